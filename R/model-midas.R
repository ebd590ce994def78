#' GARCH-MIDAS: a long-run variance that follows a slow covariate
#'
#' Use this model to ask whether a weekly, monthly or quarterly series, such as
#' industrial production or an index of financial conditions, explains the
#' volatility of daily returns (Engle, Ghysels and Sohn, 2013). The variance is
#' the product of a long-run component \eqn{\tau} and a short-run component
#' \eqn{g}. With \eqn{e_t = y_t - \mu},
#' \deqn{\log \tau_t = m + \theta \sum_{k=1}^K \phi_k x_{(k)},}
#' \deqn{g_t = 1 - \alpha - \gamma / 2 - \beta + (\alpha + \gamma
#'   1\{e_{t-1} < 0\}) e_{t-1}^2 / \tau_{t-1} + \beta g_{t-1}.}
#' Here \eqn{x_{(k)}} is the covariate's value \eqn{k} periods before the period
#' of day \eqn{t}. The weights \eqn{\phi_k} add to one. They are in proportion
#' to \eqn{u^{w_1 - 1} (1 - u)^{w_2 - 1}}, where \eqn{u = k / (K + 1)}.
#'
#' @section How to give the covariate:
#' * **A column of the daily data:** `vol_midas(ret ~ ip, data = d)`. The column
#'   may repeat each month's value on all its days, or have one value a month
#'   and `NA` elsewhere. If it changes daily, its monthly mean is used.
#' * **A separate series** with dates, or a monthly or quarterly `ts`:
#'   `vol_midas(ret ~ 1, x = ip, data = d)`.
#' * **No covariate:** `vol_midas(ret ~ 1, data = d)`.
#'
#' Without a covariate, the model uses each period's realized volatility: the
#' root of the mean squared return. The returns need calendar dates. No daily
#' row is dropped, but rows have no fitted value until \eqn{K} periods of the
#' covariate have passed. A separate series may begin before the returns. A
#' period without a value is skipped, with a message.
#'
#' In a backtest, each window takes its first lags from the periods before it.
#'
#' @section When a value is used:
#' Date each value anywhere within the period that it describes. It is first
#' used when that period is over, and never before its own date. A week runs
#' from Sunday to Saturday.
#'
#' Most economic figures are published some weeks after their period. For an
#' honest backtest, set `delay = 1`: March's value is then first used in May.
#' The package cannot know of later revisions, so use first releases if you have
#' them.
#'
#' A forecast holds \eqn{\tau} at its value for the next day, and lets \eqn{g}
#' return to its mean. [vol_filter()] and `update()` of a backtest take later
#' values of the covariate from a column with its name.
#'
#' @section Results:
#' `plot(fit)` draws the long-run component beside the whole volatility, and
#' `plot(fit, "weights")` draws \eqn{\phi}. They are stored as `fit$long_run`
#' and `fit$lag_weights`. The printout's variance ratio is the variance of
#' \eqn{\log \tau} over the variance of \eqn{\log(\tau g)}.
#'
#' If \eqn{\theta} is zero, the weights have no meaning. The usual test of
#' \eqn{\theta} then rejects too often, and the printout gives a better critical
#' value where that matters; see `vignette("levels")`. `vcov()` has the types of
#' [vol_garch()].
#'
#' The search uses exact derivatives, and starts from three shapes of the
#' weights. \eqn{g} starts at one. \eqn{w_1} and \eqn{w_2} are kept between 1
#' and \eqn{8 K}, and the persistence of \eqn{g} is kept below one.
#'
#' @param y Daily returns with dates, as a data frame or a `zoo` or `xts`
#'   series; or a formula such as `ret ~ ip`.
#' @param x `NULL`, or the covariate as one series. It may have dates of its
#'   own. With a formula and `data`, write the formula as `ret ~ 1`.
#' @param data A data frame for the formula.
#' @param period A string: `"week"`, `"month"` or `"quarter"`. `NULL` gives the
#'   longest of these within which the covariate never changes, or else
#'   `"month"`. A period's value is the mean of its observations.
#' @param lags A whole number \eqn{K} of periods, from 2 to 520. `NULL` gives
#'   one year.
#' @param delay A whole number of periods that must pass between the end of a
#'   period and the first use of its value.
#' @param asymmetric `TRUE` to have the term \eqn{\gamma}.
#' @param weights A string. `"restricted"` sets \eqn{w_1 = 1}, so that the
#'   weights fall with the lag. `"unrestricted"` allows a hump.
#' @param distribution A string: `"normal"`, `"t"` or `"skew-t"`, as in
#'   [vol_garch()].
#' @return A fit of class `vol_midas`; see [vol_model] for its methods.
#'   Depending on the model, its coefficients are some of `mu`, `alpha`,
#'   `gamma`, `beta`, `m`, `theta`, `w1`, `w2`, `nu` and `skew`.
#' @references Engle, R. F., Ghysels, E. and Sohn, B. (2013). Stock market
#'   volatility and macroeconomic fundamentals. *Review of Economics and
#'   Statistics*, 95, 776-797.
#' @examples
#' set.seed(1)
#' stress <- ts(arima.sim(list(ar = 0.8), 144), start = 2000, frequency = 12)
#' days <- data.frame(date = as.Date("2001-01-01") + 0:3999)
#' month <- 12 * (as.POSIXlt(days$date)$year - 100) + as.POSIXlt(days$date)$mon
#' level <- exp(0.1 * (2 * stress[month] + stress[month - 1]))
#' days$ret <- level * sim_ar_arch(4000)
#' fit <- vol_midas(ret ~ 1, x = stress, data = days)
#' summary(fit)
#' plot(fit)
#' @export
vol_midas <- function(y, x = NULL, data = NULL, period = NULL, lags = NULL,
                      delay = 0, asymmetric = TRUE, weights = "restricted",
                      distribution = "normal") {
  beside <- !missing(y) && inherits(y, "formula") && !is.null(data)
  series <- if (beside) {
    with_slow_beside(as_series(y, data = data, slow = TRUE), x, data)
  } else {
    as_series(y, x, data, slow = TRUE)
  }
  weights <- check_choice(weights, "weights", c("restricted", "unrestricted"))
  spec <- list(
    delay = check_count(delay, "delay", 0, 520),
    asymmetric = check_flag(asymmetric, "asymmetric"), weights = weights,
    distribution = check_choice(
      distribution, "distribution", error_distributions
    )
  )
  if (!is.null(period)) {
    spec$period <- check_choice(period, "period", rev(names(slow_periods)))
  }
  if (!is.null(lags)) {
    spec$lags <- check_count(lags, "lags", 2L + (weights != "restricted"), 520)
  }
  fit_model("vol_midas", spec, series)
}

# A covariate that is given as `x` beside a formula and its `data`.
with_slow_beside <- function(series, x, data) {
  if (is.null(x)) {
    return(series)
  }
  if (!is.null(series$slow$name)) {
    abort_ignored(
      "x", "when the formula has a covariate", "Write the formula as `ret ~ 1`."
    )
  }
  dates <- as_table(data, "data")$dates
  rows <- list(name = "data", values = seq_len(series$n_input), dates = dates)
  columns <- as_columns(x, "x")
  if (length(columns) == 0L) abort_argument("x", "one series of numbers", x)
  series$slow <- c(as_slow(columns, rows), beside = TRUE)
  series
}

vol_midas_contract <- function() {
  list(
    target = "variance",
    paper = "Engle, Ghysels and Sohn (2013)",
    returns = TRUE,
    slow = TRUE,
    resets = list(period = "lags"),
    prepare = midas_series,
    min_rows = function(spec, series) midas_rows(series),
    domain = function(spec, series) warn_if_slow_is_stale(series),
    check = function(spec, series) note_slow_gaps(series$slow),
    own_paths = function(spec) TRUE,
    fit = midas_fit,
    core = midas_core,
    describe = midas_describe,
    shape = fitted_shape,
    simulate = function(fit, shocks) {
      tau <- fit$long_run
      tau[is.na(tau)] <- tau[!is.na(tau)][1L]
      cpp_midas_returns(fit$params$theta, tau, shocks)
    },
    charts = list(
      components = chart_components, volatility = chart_volatility,
      weights = chart_lag_weights
    )
  )
}

# The number of rows that a fit needs. It needs four periods and 60 rows after
# the lags become available. NA if the series ends before that.
midas_rows <- function(series) {
  newest <- slow_lags(series)$values[, 1L]
  numbers <- cpp_period_numbers(
    series$slow$rule$period, floor(index_days(series$index))
  )
  known <- which(!is.na(newest))
  max(known[1L] + 60L, known[!duplicated(numbers[known])][5L])
}

midas_series <- function(spec, series) {
  check_series(series, 61L)
  series <- with_slow_rule(series, spec)
  rule <- series$slow$rule
  if (!isTRUE(midas_rows(series) <= length(series$y))) {
    abort(
      "input", backquoted(series$name), " has too few rows after the first ",
      counted(rule$lags + rule$delay, rule$period), " of ",
      backquoted(series$slow$name %||% series$name), ", which the lags need. ",
      "The model needs 60 rows and four ", rule$period, "s after the lags.",
      remedy = "Supply a longer series, or use fewer `lags`."
    )
  }
  series
}

midas_core <- function(spec) {
  list(
    name = "midas", asymmetric = spec$asymmetric,
    restricted = spec$weights == "restricted", distribution = spec$distribution
  )
}

midas_fit <- function(setup, series) {
  core <- midas_core(setup)
  result <- cpp_midas_fit(core, core_series(series))
  if (anyNA(result$theta)) {
    abort(
      "input", "The lags of ", backquoted(series$slow$name %||% series$name),
      " do not change during ", describe_span(series$index), ".",
      remedy = "Give the covariate values for the dates of the returns."
    )
  }
  labels <- c(
    "mu", "alpha", if (core$asymmetric) "gamma", "beta", "m", "theta",
    if (!core$restricted) "w1", "w2", shape_names(setup)
  )
  known <- function(values) replace(values, is.na(result$variance), NA_real_)
  c(
    garch_inference(
      result, labels, labels, "Use a longer series, or other `lags`."
    ),
    list(
      params = result[c("theta", "status")], fitted = known(result$variance),
      sd = known(sqrt(result$variance)), df = length(labels),
      residuals = known(series$y - result$theta[1L]),
      long_run = known(result$long_run), lag_weights = result$weights
    )
  )
}

describe_slow <- function(series) {
  rule <- series$slow$rule
  what <- if (is.null(series$slow$name)) {
    paste("the realized volatility of", series$name, "in each")
  } else if (identical(rule$own, rule$period)) {
    paste0(series$slow$name, ", which has one value a")
  } else {
    paste("the mean of", series$slow$name, "in each")
  }
  c(
    Covariate = paste("x is", what, rule$period),
    Timing = paste0(
      "a value is first used ",
      if (rule$delay > 0L) paste(counted(rule$delay, rule$period), ""),
      "after its ", rule$period, " is over; the latest in use is of ",
      period_label(rule$period, slow_lags(series)$newest)
    )
  )
}

midas_describe <- function(fit) {
  values <- c(as.list(fit$coefficients), gamma = 0)
  shape <- fitted_shape(fit)
  persistence <- values$alpha + values$beta +
    cpp_error_moments(shape)$fall * values$gamma
  spread <- function(variance) stats::var(log(variance), na.rm = TRUE)
  news <- if (fit$spec$asymmetric) "(alpha + gamma [e[t-1] < 0])" else "alpha"
  list(
    title = paste0(
      if (fit$spec$asymmetric) "GJR-", "GARCH-MIDAS", errors_suffix(shape)
    ),
    equation = "variance[t] = tau[t] g[t]",
    details = c(
      `Long run` = paste0(
        "log tau[t] = m + theta (the weighted mean of ",
        counted(length(fit$lag_weights), "lag"), " of x)"
      ),
      `Short run` = equation_text("g", c(
        paste0("1 - alpha", if (fit$spec$asymmetric) " - gamma / 2", " - beta"),
        paste(news, "e[t-1]^2 / tau[t-1]"), "beta g[t-1]"
      )),
      Shock = paste0("e = ", fit$series$name, " - mu"),
      describe_slow(fit$series), Errors = describe_errors(shape),
      Persistence = paste(format(persistence, digits = 4L), "in the short run"),
      `Variance ratio` = paste0(
        format_fixed(100 * spread(fit$long_run) / spread(fit$fitted), 1L),
        "% (the variance of log tau over the variance of log(tau g))"
      )
    ),
    notes = c(garch_notes(fit, persistence), theta_note(fit))
  )
}

# The critical values are simulated in inst/replication/levels-rivals.R.
theta_note <- function(fit) {
  z <- abs(fit$coefficients[["theta"]]) / sqrt(vcov(fit)["theta", "theta"])
  if (isTRUE(z > 1.6 && z < 3.5)) {
    paste0(
      "The p-value of theta is too small, because the weights of the lags ",
      "were chosen to fit these data. Its z statistic is ", format_fixed(z),
      " in size, and a test at 5% needs about ",
      if (fit$spec$weights == "restricted") "2.5." else "2.8."
    )
  }
}

chart_components <- function(fit) {
  index <- fit$series$index
  layers <- list(
    layer("line", index, fit$sd, label = "whole", colour = data_colour),
    layer("line", index, sqrt(fit$long_run), label = "long-run component")
  )
  list(panel(
    layers, "Volatility and its long-run component", "", "Standard deviation"
  ))
}

chart_lag_weights <- function(fit) {
  lags <- seq_along(fit$lag_weights)
  list(panel(
    list(layer("bars", lags - 0.5, fit$lag_weights, lags + 0.5)),
    "Weights of the covariate's lags",
    paste0("Lag, in ", fit$series$slow$rule$period, "s"), "Weight",
    columns = if (length(lags) <= 12L) as.character(lags)
  ))
}
