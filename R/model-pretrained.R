#' The pretrained model
#'
#' Use this model when the history is short, when there are many assets, or as a
#' strong rival for a model of your own. It forecasts the variance of daily
#' returns, or a daily realized measure, and estimates nothing from your data.
#' It forecasts from the 20th row on, at any horizon, and in any units. **This
#' is the package's own model, and it has not been peer reviewed.**
#' `vignette("accuracy")` compares it with the other models on assets that it
#' was not trained on.
#'
#' The model is a small neural network, which was trained once on about 500
#' assets. They are mostly US stocks and funds. The others are French and
#' Japanese stocks, Korean funds, stock indices, currencies, commodities and
#' crypto coins. **These assets are all survivors:** each still traded when its
#' prices were collected. So the model has not seen a firm fail, and it may
#' understate the risk of a firm in distress.
#'
#' The rows must be days. Weekly, monthly and intraday rows are refused.
#'
#' @section No look-ahead bias:
#' The package has four sets of weights, which are the trained parameters of the
#' network. They were trained on data up to the ends of 2003, 2012 and 2019, and
#' up to 1 May 2026. A forecast uses the latest set whose training data end
#' before the forecast origin, which is the date on which the forecast is made.
#' Both the inputs and the outcomes that were used in training lie on or before
#' a set's end date. The earliest set ends in 2003, so there is no forecast from
#' a date before 2004.
#'
#' Data without dates, such as a `ts`, get the last set of weights on every row.
#' That set may have been trained on the same period, so such forecasts may look
#' more accurate than they would have been in real time. The printout says so.
#'
#' A fit records the version of its weights. A later release of the package may
#' add a version. A saved fit or [vol_race()] then keeps the version that it
#' had.
#'
#' @section In a backtest:
#' The model has no estimation window. At each forecast origin, it reads all the
#' rows up to that origin. In [vol_backtest()], `window` only sets the row at
#' which the forecasts begin. In [vol_race()] they begin at the 20th row.
#'
#' @section The network:
#' All the inputs are ratios. So the units of the returns and of the measure do
#' not matter, and need not agree. The inputs are:
#'
#' * exponentially weighted means of the measure or the squared return, with
#'   half-lives of 1 to 1,024 rows, each divided by a recent level;
#' * trends of the standardised returns;
#' * how this asset's volatility has responded to its returns so far;
#' * the asset's weekday effects, and the end of the year;
#' * the asset's volatility spikes at the same time in earlier quarters and
#'   years, which identify earnings days.
#'
#' Each input is kept within the range that it had in the training data. The
#' returns are demeaned only if their mean is more than three standard errors
#' from zero, as it is for a cash fund. Even then, the mean is shrunk toward
#' zero before it is subtracted.
#'
#' A network has a linear term and hidden layers of 64 and 32 units. It gives
#' the forecasts of steps 1, 2, 3, 5, 10, 22, 66 and 250. Forecasts are
#' interpolated linearly between those steps, and are constant after the last
#' step. The outputs of a few networks are averaged. There are separate networks
#' for returns alone, for a measure alone, and for both together. They were
#' trained on the QLIKE loss, which [npvol-package] defines, by the script
#' `training/train.R` in the installed package.
#'
#' The networks cannot foresee a crisis, so their forecasts of later steps are
#' too low out of sample. The forecast of step \eqn{h} is therefore raised by
#' \eqn{2.5 \log(\min(h, 22))} percent.
#'
#' After a return of more than 2.5 forecast standard deviations, the forecast is
#' not allowed to fall. The forecast of step \eqn{h} is then at least
#' \eqn{1 + 0.01 \min(s, 50) / \sqrt{h}} times the forecast of step \eqn{h} that
#' was made the day before. Here \eqn{s} is the day's squared return divided by
#' its forecast. With `target = "measure"`, \eqn{s} is the measure divided by
#' its forecast, and the rule applies when \eqn{s > 2.5^2}. The rule applies
#' only to the forecasts made on that day; see [npvol-ensemble].
#'
#' @param y The returns: a series, or a formula such as `ret ~ 1` or `ret ~ rv`.
#'   With `target = "measure"` it is the measure, as in `rv ~ 1` or `rv ~ ret`.
#' @param x `NULL`, or one series on the same rows: a daily realized variance or
#'   range variance. With `target = "measure"` it is the returns.
#' @param data A data frame or series that has the formula's columns.
#' @param target A string: `"variance"` to forecast the variance of returns, or
#'   `"measure"` to forecast a realized measure.
#' @param version A string that names the version of the trained neural network.
#'   The only version is `"1"`.
#' @return A fit of class `vol_pretrained`; see [vol_model] for its methods. It
#'   has no coefficients. Each fitted value is a true forecast, made from the
#'   rows before it. `simulate()` draws `y`, and keeps `x` as it was observed.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fit <- vol_pretrained(dax)
#' fit
#' predict(fit, horizon = 5)
#' # Twenty days are enough.
#' vol_risk(vol_pretrained(tail(dax, 20)), horizon = c(1, 10))
#' @export
vol_pretrained <- function(y, x = NULL, data = NULL, target = "variance",
                           version = "1") {
  spec <- list(
    target = check_choice(target, "target", c("variance", "measure")),
    version = check_choice(version, "version", pretrained_version)
  )
  fit_model("vol_pretrained", spec, as_series(y, x, data))
}

vol_pretrained_contract <- function(spec) {
  list(
    target = spec$target,
    returns = spec$target == "variance",
    prepare = function(spec, series) {
      series$calendar <- is.object(series$index)
      series
    },
    min_rows = function(spec, series) fewest_rows_of(series),
    first_origin = function(spec, series) {
      rows_before_weights(series$index, spec$version) + 1L
    },
    domain = pretrained_domain,
    check = pretrained_check,
    fit = function(setup, series) {
      unestimated_fit(pretrained_core(setup), series)
    },
    core = pretrained_core,
    describe = pretrained_describe,
    simulate = pretrained_simulate,
    limits = pretrained_limits,
    shocks = function(fit) {
      if (spec$target == "measure") ewma_errors(fit) else fit$residuals / fit$sd
    }
  )
}

# The covariate as a series of its own.
other_series <- function(series) {
  if (ncol(series$x) > 0L) returns_series(series)
}

pretrained_domain <- function(spec, series) {
  measure <- if (spec$target == "measure") series else other_series(series)
  if (!is.null(measure)) {
    check_positive_series(
      measure, "is no realized measure", ", or pass the measure, not its log",
      zero = TRUE
    )
  }
}

pretrained_check <- function(spec, series) {
  if (ncol(series$x) > 1L || !is.null(series$timing)) {
    abort(
      "argument",
      "vol_pretrained() takes at most one covariate, without lag().",
      remedy = "Write `ret ~ 1`, or `ret ~ rv` with a daily realized variance."
    )
  }
  check_daily(series$index, series$meaning$per_year)
  first <- pretrained_weights(spec$version)$trained_to[1L]
  if (length(series$y) <= rows_before_weights(series$index, spec$version)) {
    abort(
      "unavailable", "The data end on ", describe_targets(max(series$index)),
      ", and the first weights of the pretrained model were trained up to ",
      format(first), ".",
      remedy = c(
        "Use another model. To use the weights in spite of the look-ahead, ",
        "pass the data without dates."
      )
    )
  }
  check_pretrained_roles(spec, series)
}

# Checks that the user has not swapped the returns and the measure.
check_pretrained_roles <- function(spec, series) {
  if (spec$target == "variance" && min(series$y) >= 0 &&
        tolower(series$name) %in% c("rv", "rk", "bv")) {
    abort(
      "input", backquoted(series$name), " looks like a realized measure, and ",
      "not like returns.",
      remedy = "To forecast it, pass `target = \"measure\"`."
    )
  }
  pair <- list(series, other_series(series))
  if (spec$target == "measure") pair <- rev(pair)
  if (!is.null(pair[[2L]])) warn_if_not_variance(pair[[2L]], pair[[1L]]$y)
  if (spec$target == "measure" && !is.null(pair[[1L]])) {
    warn_if_prices(pair[[1L]])
  }
}

check_daily <- function(index, per_year = NULL) {
  reason <- unlike_training(index, per_year %||% rows_per_year(index))
  if (!is.null(reason)) {
    abort(
      "unavailable",
      "The pretrained model was trained on daily rows, and here ",
      reason, ".",
      remedy = "Pass daily rows, or use a model such as vol_garch()."
    )
  }
}

warn_if_not_variance <- function(measure, returns) {
  kind <- measure_part(measure$y, measure$name, returns)$kind
  if (identical(kind, "volatility")) {
    warn(
      "scale", backquoted(measure$name), " looks like a volatility, and the ",
      "pretrained model needs a variance.",
      remedy = c("Use its square, `I(", measure$name, "^2)`.")
    )
  }
}

pretrained_core <- function(setup) {
  weights <- pretrained_weights(setup$version)
  list(
    name = "pretrained", of_measure = setup$target == "measure",
    trained_to = as.double(weights$trained_to), networks = weights$networks
  )
}

# A fit with fewer than 120 fitted values takes its prediction intervals from
# learnt_shape().
pretrained_limits <- function(fit, cumulative) {
  if (sum(!is.na(fit$fitted)) >= 120L) {
    return(NULL)
  }
  function(forecast, level) {
    steps <- if (cumulative) seq_along(forecast) else 1L
    ends <- vapply(
      steps, learnt_outcomes, c(0, 0), learnt_shape(fit$spec$version), level,
      fit$spec$target == "variance"
    )
    list(lower = forecast * ends[1L, ], upper = forecast * ends[2L, ])
  }
}

# A simulated path cannot have look-ahead bias. So the first set of weights is
# also used for dates before the end of its training data.
pretrained_simulate <- function(fit, shocks) {
  core <- pretrained_core(fit$spec)
  core$trained_to[1L] <- -Inf
  if (core$of_measure) {
    spread <- max(stats::sd(ewma_errors(fit)), 0, na.rm = TRUE)
    shocks <- exp(spread * shocks - spread^2 / 2)
  }
  levels <- c(fit$fitted, predict(fit)$forecast)
  cpp_pretrained_simulate(
    core, core_series(fit$series), shocks, range(levels, na.rm = TRUE)
  )
}

pretrained_describe <- function(fit) {
  series <- fit$series
  trained_to <- pretrained_weights(fit$spec$version)$trained_to
  dated <- is.object(series$index)
  if (dated) {
    last <- max(index_days(series$index))
    trained_to <- trained_to[as.double(trained_to) < last]
  }
  variance <- fit$spec$target == "variance"
  list(
    title = paste0("Pretrained model", if (!variance) " of the measure"),
    equation = paste0(
      if (variance) "the variance of ", series$name, "[t] from a network on ",
      "the past of ", listed(c(series$name, colnames(series$x)))
    ),
    details = c(Weights = paste0(
      "version ", fit$spec$version,
      "; the last forecast uses the weights trained up to ",
      format(max(trained_to))
    )),
    notes = c(
      "Nothing was estimated on these data. The model is not peer reviewed.",
      if (!dated) undated_weights_words
    )
  )
}
