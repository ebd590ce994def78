#' The path model
#'
#' Use this model to forecast a realized measure, such as the daily realized
#' variance, or the variance of returns. The forecast is built from smooth
#' functions of the recent path of the measure and of the returns. **This is the
#' package's own model, and it has not been peer reviewed.**
#' `vignette("accuracy")` compares it with the other models.
#'
#' Zhang and Han (2013) estimate an unrestricted news impact curve for the last
#' return. This model extends that idea to trends of returns.
#'
#' The constants on this page were chosen once, on daily data from 19 markets,
#' and are used for all data. Everything else is estimated from your data.
#' Below, \eqn{E_k} is an exponentially weighted mean with a half-life of
#' \eqn{k} rows.
#'
#' @section Results:
#' [vol_curve()] gives each function as the factor by which it multiplies the
#' next row's forecast of the measure. The terms are:
#'
#' * `measure_<k>`: the mean of the log measure with half-life \eqn{k}, minus
#'   the sample mean of the log measure;
#' * `trend_<k>`: the trend of the returns with half-life \eqn{k}, in standard
#'   deviations;
#' * each covariate, and its change (with the suffix `_change`), in the
#'   covariate's own units.
#'
#' The argument `at` is one vector for all terms, or a data frame with a column
#' for each term that you want.
#'
#' The estimates are shrunk toward default values; see "The penalty". The
#' default confidence interval is centred on a fit with almost no penalty, so it
#' is valid whether or not those defaults are right. `interval = "paper"` gives
#' a narrower interval, which assumes that they are right. (This model has no
#' paper. The name is the one that [vol_curve()] uses for any interval without a
#' bias correction.) Neither interval allows for detail that is finer than the
#' splines can show; see `vignette("levels")`.
#'
#' `coef()` gives the slope of the straight line that is nearest to each
#' function, and the effects of events, in logs. Events are calendar effects and
#' `known()` terms; see the section "Events". `logLik()` gives the Gaussian
#' log-likelihood of the log measure or of the returns, with the effective
#' degrees of freedom. `plot()` also has `which = "events"`. `simulate()` draws
#' the series that `target` selects, and keeps the other series as observed.
#'
#' @section The model:
#' Let \eqn{l_t} be the log of the measure, minus its mean and minus the effect
#' \eqn{c_t} of events. Then
#' \deqn{l_{t+1} = a + \sum_k f_k(E_k(l)_t) + \sum_k g_k(T_{k,t}) +
#'   \sum_j h_j(x_{j,t}) + e_{t+1}.}
#'
#' * The means \eqn{E_k(l)} have half-lives of 0 (the last row alone), 1.5, 4,
#'   16 and 128. The slowest mean starts from zero. The others start from the
#'   mean of the first 10 rows.
#' * The trends \eqn{T_k} have half-lives of 0, 2, 6, 32 and 128. They use the
#'   standardised return \eqn{z_t}. This is the return divided by
#'   \eqn{\exp(E_{32}(l)_{t-1} / 2)}, and then scaled to have the mean absolute
#'   value of a standard normal variable. \eqn{T_k} is \eqn{E_k(z)}, divided by
#'   the standard deviation that \eqn{E_k(z)} would have if the \eqn{z_t} were
#'   independent.
#' * Each covariate gives two inputs: its value and its change. The change is
#'   the value minus the covariate's \eqn{E_2} on the row before. Each input is
#'   divided by its standard deviation.
#'
#' Each function is a quadratic spline: a linear term plus three spline terms,
#' which are centred on -1.5, 0 and 1.5. A spline term is a parabola within 1.5
#' of its centre. Further out it is a straight line, with a slope of one in
#' absolute value. The means with half-lives of 1.5, 16 and 128, and the changes
#' of covariates, have only the linear term.
#'
#' @section The penalty:
#' The model is fitted by penalised weighted least squares. The weights rise
#' linearly from 0.5 on the first row to 1.5 on the last row. For each
#' coefficient, the loss adds a penalty times the squared distance of the
#' coefficient from a default value:
#'
#' | Coefficient | Default | Penalty |
#' |---|---|---|
#' | Linear terms of the four faster means | 0.2, 0.25, 0.25, 0.2 | 500 |
#' | Linear term of the slowest mean | 0.05 | 100,000 |
#' | Spline terms of the means | 0 | 2,000 |
#' | Linear term of a trend | 0 | 250 |
#' | Middle spline term of a trend | 0.08 | 1,000 |
#' | Outer spline terms of a trend | 0 | 4,000 |
#' | Linear and spline terms of a covariate | 0 | 10 and 100 |
#'
#' The defaults describe a persistent measure that rises after strong trends in
#' the returns. In a short sample the estimates stay close to these defaults. In
#' a long sample the data decide.
#'
#' The penalties form two groups: the linear terms of the means, and all other
#' terms. The penalties of a group are divided by 20 if that raises the log
#' marginal likelihood by more than 20. With covariates, the penalties of the
#' first group are always divided by 20.
#'
#' @section Events:
#' The effect \eqn{c_t} of events is estimated first, so that a holiday or an
#' earnings day is not mistaken for lasting news. It is estimated from each
#' row's departure \eqn{d}. This is the log measure minus an exponentially
#' weighted mean of the rows on both sides, with a half-life of 8.
#'
#' \eqn{c_t} has a slope for each `known()` term; see [npvol-formulas]. With
#' daily dates, it also has these calendar effects:
#'
#' * One effect for the days from 22 December to 1 January. It is shrunk toward
#'   -0.5 with a penalty of 20.
#' * One effect for each weekday. It is shrunk as if that weekday had 100 more
#'   rows with a departure of zero.
#' * Four seasonal effects, which capture half days, foreign holidays, expiry
#'   days and earnings days.
#'
#' Each seasonal effect is a mean over the other rows that match the day. The
#' four kinds of match are: the same day and month in any year, such as 3 July;
#' the same n-th weekday of the same month, such as the third Friday of March;
#' the same n-th weekday of the same month of any quarter, such as the third
#' Friday of March, June, September or December; and a distance that is a
#' multiple of 13 weeks.
#'
#' The mean is taken of \eqn{d + d^2 / 4}, with \eqn{d} kept between -2 and 2.
#' The square makes a rise count for more than a fall, as it does in the mean of
#' the measure itself. The mean includes 3 extra rows of zero. The weight of
#' each seasonal effect is estimated. It is shrunk toward 0.2, and kept at or
#' above zero.
#'
#' Future dates are predicted in the same way as by `predict(dates = TRUE)`,
#' even in a backtest. Data that are not daily, or that have no dates, get no
#' calendar effects.
#'
#' @section Forecasts:
#' The forecast of each step updates the means of the measure for the next step.
#' In this iteration, the sum of the linear coefficients of those means is kept
#' at or below 0.995. The contribution of every other function decays toward its
#' mean, at the same rate as the function's input.
#'
#' Two factors correct the bias from taking logs. At every step, the forecast is
#' multiplied by the mean of \eqn{\exp(e)}. At step \eqn{h > 1}, it is also
#' multiplied by \eqn{\exp((v_h - v_1) / 2)}, if that exceeds one. Here
#' \eqn{v_h} is the variance of the \eqn{h}-step errors within the sample.
#'
#' With `target = "variance"`, the forecast of the measure is multiplied by a
#' ratio, which is fitted by penalised quasi-likelihood. The log of the ratio is
#' linear in these inputs:
#'
#' * The logs of \eqn{E_5}, \eqn{E_{30}} and \eqn{E_{120}} of the squared return
#'   divided by the one-step forecast of the measure for the same row. Their
#'   coefficients are shrunk toward 0, 0.2 and 0.4, with a penalty of 100.
#' * The trend \eqn{T_6}. Its coefficient is shrunk toward 0, with a penalty of
#'   1,000.
#' * The `known()` terms.
#'
#' @section Outliers and zeros:
#' These limits reduce the influence of outliers:
#'
#' * \eqn{l_t} is kept within 2.5 of \eqn{E_4(l)_{t-1}}.
#' * \eqn{z} is kept between -5 and 5, a standardised covariate between -6 and
#'   6, and \eqn{e} between -3 and 3.
#' * A squared return is kept at or below 40 times its forecast.
#' * Before the effect of events is added, a forecast of \eqn{l} is kept between
#'   the smallest \eqn{l} in the sample and 1.5 above the largest.
#'
#' A measure of zero, or a measure below a thousandth of the geometric mean,
#' marks a day without trading. Such a day does not update the means, and has no
#' residual. So the forecasts are for days with trading. The printout counts the
#' days without trading.
#'
#' @inheritParams vol_har
#' @param returns Returns on the same rows as `y`, as a series or the name of a
#'   column of `data`. `NULL` gives a model without returns. The units of the
#'   returns do not affect a forecast of the measure.
#' @param target A string: `"measure"` to forecast the realized measure, or
#'   `"variance"` to forecast the variance of `returns`.
#' @param calendar `FALSE` to leave out the calendar effects.
#' @return A fit of class `vol_path`; see [vol_model] for its methods.
#' @examplesIf requireNamespace("mfGARCH", quietly = TRUE)
#' spx <- na.omit(mfGARCH::df_mfgarch[c("date", "return", "rv")])
#' fit <- vol_path(rv ~ 1, data = spx, returns = "return")
#' fit
#' plot(fit)
#' predict(fit, horizon = 5, dates = TRUE)
#' @export
vol_path <- function(y, x = NULL, data = NULL, returns = NULL,
                     target = "measure", calendar = TRUE) {
  returns <- found_or_refused(returns, "returns", "ret")
  series <- as_series(y, x, data, returns = list(returns = returns))
  spec <- list(
    target = check_choice(target, "target", c("measure", "variance")),
    calendar = check_flag(calendar, "calendar"),
    has_returns = has_returns(series)
  )
  if (spec$target == "variance" && !spec$has_returns) {
    abort(
      "argument", "`target = \"variance\"` needs `returns`.",
      remedy = "Name their column, as in `returns = \"ret\"`."
    )
  }
  fit_model("vol_path", spec, series)
}

vol_path_contract <- function(spec) {
  variance <- spec$target == "variance"
  list(
    target = spec$target,
    prepare = function(spec, series) {
      series$calendar <- spec$calendar && is.object(series$index)
      series
    },
    returns = variance,
    known = TRUE,
    outcome = function(spec, series) {
      if (variance) returns_series(series) else series
    },
    min_rows = function(spec, series) 40L + 5L * ncol(series$x),
    domain = function(spec, series) {
      check_positive_series(
        series, "a realized measure cannot be",
        ", or pass the measure, not its log", zero = TRUE
      )
    },
    fit = path_fit,
    core = path_core,
    describe = path_describe,
    density = function(fit) {
      if (variance) {
        returns_series(fit$series)$name
      } else {
        transformed_name(fit$series$name, "log")
      }
    },
    working = function(fit) if (!variance) log(fit$series$y),
    simulate = function(fit, shocks) {
      cpp_path_simulate(
        path_core(fit$spec), core_series(fit$series), fit$params$theta, shocks
      )
    },
    curve = path_curve,
    charts = list(
      curve = chart_path, volatility = chart_volatility, events = chart_events
    )
  )
}

path_core <- function(spec) {
  list(
    name = "path", returns = spec$has_returns,
    variance = spec$target == "variance"
  )
}

path_fit <- function(setup, series) {
  found <- cpp_path_fit(path_core(setup), core_series(series))
  if (length(found) == 0L) {
    abort(
      "input", backquoted(series$name), " has under 30 rows that are not zero.",
      remedy = "Supply a longer series, or one with trading on more days."
    )
  }
  if (!any(is.finite(found$fitted))) {
    abort_collinear("The path model", "Check that the returns vary.")
  }
  functions <- path_functions(found, series)
  sd <- if (length(found$sd) > 0L) found$sd else sqrt(found$fitted)
  estimates <- path_estimates(found, functions, series)
  c(
    list(
      params = list(theta = utils::head(found$penalised$coefficients, -1L)),
      functions = functions, sd = sd,
      loglik = sum(stats::dnorm(found$residuals, 0, sd, TRUE), na.rm = TRUE),
      df = found$penalised$degrees + 1 +
        length(estimates$coefficients) - nrow(functions$terms)
    ),
    estimates,
    found[c("fitted", "residuals", "events", "dated", "gaps", "eased")]
  )
}

# The slopes of the functions, and the effects of events.
path_estimates <- function(found, functions, series) {
  slopes <- functions$slopes
  weekdays <- c(
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
  )
  labels <- make.unique(c(
    functions$terms$term, colnames(series$x)[is_known(series)],
    if (found$dated) c("year_end", weekdays)
  ))
  places <- seq_len(nrow(slopes))
  covariance <- matrix(0, length(labels), length(labels))
  covariance[places, places] <- slopes %*% found$penalised$covariance %*% t(
    slopes
  )
  covariance[-places, -places] <- found$event_covariance
  values <- c(slopes %*% found$penalised$coefficients, found$event_coefficients)
  kept <- !is.na(values)
  list(
    coefficients = stats::setNames(values, labels)[kept],
    covariance = list(
      penalised = named_square(covariance, labels)[kept, kept]
    )
  )
}

path_describe <- function(fit) {
  series <- fit$series
  returns <- if (has_returns(series)) returns_series(series)$name
  inputs <- c(
    "its own means", if (!is.null(returns)) paste("trends of", returns),
    covariate_labels(series)[covariate_places(series)]
  )
  variance <- fit$spec$target == "variance"
  eased <- c("the measure's lines", "the curves")[fit$eased]
  list(
    title = paste0("Path model", if (variance) " of the variance"),
    equation = paste0(
      "log(", series$name, ")[t] on smooth functions of ",
      listed(inputs, most = 10L),
      if (variance) paste("; the variance of", returns, "is a multiple of it")
    ),
    details = c(
      Calendar = if (fit$dated) {
        "weekdays, the year's end, and seasonal effects"
      } else if (fit$spec$calendar) {
        "none, since the rows have no daily dates"
      },
      Penalty = if (length(eased) > 0L) paste("eased for", listed(eased)),
      `No trading` = if (fit$gaps > 0L) {
        paste(counted(fit$gaps, "row"), "at or near zero, skipped")
      }
    ),
    notes = paste(
      "The numbers after measure_ and trend_ are half-lives in rows. Each",
      "estimate is the mean slope of a function; plot() shows the functions.",
      "The standard errors assume that the penalty is right, so they cannot",
      "test it. Where a function bends more sharply than the splines can, its",
      "band may miss the true value half the time."
    )
  )
}
