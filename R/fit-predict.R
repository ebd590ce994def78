#' Forecast from a fit
#'
#' Forecasts the periods that follow the last row of a fit's data. A model of
#' returns forecasts the variance of each period. A model of a realized measure,
#' such as a realized variance, forecasts that measure. [vol_backtest()] and
#' [vol_filter()] compute their forecasts in the same way.
#'
#' @section Flags:
#' A forecast that needs care is flagged. `predict()` reports flags in a
#' warning, and a backtest records them in its `status` column.
#'
#' | Flag | Meaning |
#' |---|---|
#' | `"explosive"` | An autoregressive root is on or inside the unit circle |
#' | `"stabilised"` | An unstable forecast was replaced by a safer one |
#' | `"capped"` | An extreme forecast was lowered; see [vol_race()] |
#' | `"estimate on an edge"` | A parameter is at an end of its allowed range |
#' | `"not converged"` | The search for the parameters did not converge |
#' | `"boundary"`, `"one-sided"` | The last value is at the edge of the data |
#' | `"few points"` | Sparse data limited a local slope; see [vol_curve()] |
#' | `"beyond the data"` | The forecast extrapolates; see below |
#' | `"floored"` | An additive variance was raised; see [vol_tilted()] |
#'
#' [vol_har()], [vol_tvc_har()] and [vol_race()] explain when they stabilise a
#' forecast.
#'
#' `"beyond the data"` has these meanings:
#'
#' * A forecast of a realized measure is above ten times the largest value of
#'   the measure, or below a tenth of the smallest value. A forecast that is too
#'   high is lowered to ten times the largest value.
#' * In [vol_realized_garch()], the forecast is above ten times the largest
#'   squared return.
#' * In [vol_midas()], the long-run component is above ten times its largest
#'   fitted value, or below a tenth of its smallest fitted value.
#' * In [vol_tilted()], the covariate is outside the range on which the argument
#'   `shape` constrained the curve.
#'
#' A flag that is not in the table gives the reason why the forecast is `NA`.
#'
#' @section Intervals:
#' Give `level` to add a forecast interval. The interval should contain the
#' value that is later observed: the realized measure or the squared return.
#' With `cumulative = TRUE`, it should contain the sum of those values. For a
#' single squared return, the lower limit is near zero. `plot(fit, "forecast")`
#' draws the intervals as a fan chart, and `vignette("levels")` gives their
#' coverage.
#'
#' The interval assumes no distribution. It comes from the model's own
#' out-of-sample errors:
#'
#' 1. The model forecasts the later half of its own sample, or the last 1,000
#'    rows if that is fewer. Each forecast uses an estimate from earlier rows
#'    only.
#' 2. At each step ahead, the outcomes are divided by their forecasts, and the
#'    quantiles of these ratios are taken. Beyond one step the errors overlap,
#'    so the quantiles are moved further apart.
#' 3. The current forecast is multiplied by the quantiles.
#'
#' Quantiles are computed for at most a quarter as many steps as there are past
#' forecasts. Later steps use the quantiles of the last such step.
#' [vol_nonneg()] has its own intervals for single steps.
#'
#' @section Dates:
#' `dates = TRUE` continues the calendar of the series. The dates advance by
#' month, by week, or through the days of the week and the times of day that the
#' series has. A holiday is skipped if the series skipped it in each of the last
#' five years. The holiday may fall on a fixed date, on a given weekday of a
#' month, or around Easter. Other market closures cannot be predicted. If
#' `ahead` has dates, those dates are used unchanged.
#'
#' @param object A fit.
#' @param horizon A whole number \eqn{h}. Steps 1 to \eqn{h} beyond the data are
#'   forecast.
#' @param newdata `NULL`, or a data frame or vector of values to forecast from,
#'   in place of the last row of the data. Each row is a separate scenario for
#'   that last row. To add later days instead, use [vol_filter()].
#'
#'   A data frame has a column for each covariate. It may also have a column for
#'   the response, in its original units. To set the last few responses, give
#'   columns `lag1`, `lag2`, ... instead of that column. `lag1` is the response
#'   on the last row, and `lag2` is the response on the row before. A plain
#'   vector gives the only covariate, or the last response if the model has no
#'   covariates. A term such as `scale(x)` keeps the constants that it computed
#'   from the fit's data; see [npvol-formulas].
#' @param level `NULL`, or a number between 0 and 1: the coverage of a forecast
#'   interval. Its limits are added as the columns `lower` and `upper`.
#' @param ... Not used.
#' @param cumulative `TRUE` to forecast the sum over steps 1 to each horizon,
#'   such as next month's variance.
#' @param ahead For a fit with `known()` terms, the values of those terms at
#'   each step. A `known()` term is a covariate whose value is known in advance,
#'   such as a weekday; see [npvol-formulas]. Give a data frame with a row for
#'   each step, or a vector for a single term. If you omit `horizon`, there is
#'   one step for each row of `ahead`.
#' @param dates `TRUE` to add the column `target`, which is the date of each
#'   step, or its row number for undated data.
#' @return A data frame with the columns `horizon` and `forecast`. With
#'   `newdata`, it holds steps 1 to \eqn{h} for the first row of `newdata`, then
#'   for the second row, and so on.
#'
#'   If a fit of [vol_garch()] has a model of the mean, `forecast` is the
#'   variance of the shock. Two more columns then give the `mean` and the
#'   standard deviation `sd` of the return itself. With `cumulative = TRUE`,
#'   they describe the sum of the returns. `sd` includes the effect of earlier
#'   shocks through the ARMA terms. It treats the covariates and the risk
#'   premium as known.
#' @examples
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' predict(fit, horizon = 3)
#' predict(fit, horizon = 3, cumulative = TRUE, dates = TRUE)
#' predict(fit, newdata = data.frame(x = c(0, 0.5)))
#' @export
predict.vol_model <- function(object, horizon = 1, newdata = NULL, level = NULL,
                              ..., cumulative = FALSE, ahead = NULL,
                              dates = FALSE) {
  check_no_dots(...)
  contract <- contract_of(object)
  series <- object$series
  ahead <- as_ahead(ahead, series, parent.frame())
  if (missing(horizon) && !is.null(ahead)) horizon <- max(nrow(ahead), 1L)
  horizon <- check_horizon(horizon, ahead)
  cumulative <- check_flag(cumulative, "cumulative")
  if (is.null(newdata) || horizon > 1L) {
    check_looks_ahead(contract, series, "This fit")
  }
  if (!is.null(level)) level <- check_level(level)
  steps <- seq_len(horizon)
  forecaster <- asked_forecaster(contract, object, level, cumulative)
  forecast <- case_forecaster(contract, object, forecaster, steps, ahead)
  result <- if (is.null(newdata)) {
    forecast(NULL)
  } else {
    over_scenarios(forecast, contract, object, newdata, horizon, parent.frame())
  }
  if (cumulative) result <- accumulate(result, horizon)
  if (!identical(level, forecaster$level)) {
    limits <- interval_maker(contract, object, forecaster, horizon, cumulative)
    result <- c(result, limits(result$forecast, level))
  }
  warn_if_flagged(result$status, describe_rows)
  targets <- if (check_flag(dates, "dates")) {
    days <- attr(ahead, "dates") %||% next_dates(series$index, horizon)
    list(target = days[steps])
  }
  result$status <- NULL
  table_of(c(list(horizon = steps), result, targets))
}

asked_forecaster <- function(contract, fit, level, cumulative) {
  forecaster <- forecaster_of(contract, fit)
  forecaster$level <- if (!is.null(contract$interval) && !cumulative) level
  forecaster$summed <- if (contract$outlook(fit$spec)) cumulative
  forecaster
}

# Returns a function that forecasts from a list of scenario series, or from the
# fit's own series if it is given NULL. If `forecaster$level` is set, the
# function adds the model's own interval. If `forecaster$summed` is set, it adds
# the mean and the standard deviation of the returns.
case_forecaster <- function(contract, fit, forecaster, steps, ahead) {
  prepare <- function(series) core_series(series, length(steps), ahead)
  whole <- prepare(fit$series)
  function(cases) {
    prepared <- if (is.null(cases)) list(whole) else lapply(cases, prepare)
    result <- cpp_predict(
      forecaster$core, whole, forecaster$estimate, forecaster$rows, prepared,
      steps, thread_count()
    )[c("forecast", "status")]
    if (!is.null(forecaster[["summed"]])) {
      result <- c(result, cpp_outlook(
        forecaster$core, whole, forecaster$estimate, forecaster$rows, prepared,
        length(steps), forecaster$summed
      ))
    }
    if (is.null(forecaster$level)) {
      return(result)
    }
    c(result, join_parts(lapply(cases %||% list(fit$series), function(case) {
      contract$interval(fit$params, case, steps, forecaster$level)
    })))
  }
}

check_horizon <- function(horizon, ahead) {
  if (is.data.frame(horizon)) {
    abort_argument(
      "horizon", "a whole number", horizon, "Pass a data frame as `newdata = `."
    )
  }
  horizon <- check_count(horizon, "horizon", highest = 1e5)
  if (!is.null(ahead) && nrow(ahead) < horizon) {
    abort(
      "input", "`ahead` has ", counted(nrow(ahead), "row"), " for ",
      counted(horizon, "step"), ".",
      remedy = "Give it a row for each step, or lower `horizon`."
    )
  }
  horizon
}

# Each case is a copy of the series, so they go to `forecast` a few at a time.
over_scenarios <- function(forecast, contract, fit, newdata, horizon, env) {
  series <- fit$series
  cases <- as_scenarios(newdata, series, env)
  rows <- seq_len(nrow(cases$x))
  if (length(rows) == 0L) {
    return(lapply(forecast(NULL), `[`, 0L))
  }
  check_size(as.double(length(rows)) * horizon, "newdata")
  warn_if_unreached(series, cases, horizon)
  if (!contract$same_row(series)) warn_if_later(cases$dates, series)
  size <- ceiling(5e6 / (length(series$y) + length(series$x)))
  join_parts(lapply(unname(split(rows, rows %/% size)), function(batch) {
    forecast(lapply(batch, function(i) {
      case <- with_scenario(series, cases, i)
      check_scenario(contract, fit$spec, case, i)
      case
    }))
  }))
}

warn_if_later <- function(dates, series) {
  last <- series$index[length(series$y)]
  if (is.null(dates) || !is_dated(series) ||
        is.object(dates) != is.object(last)) {
    return(invisible())
  }
  both <- common_dates(list(data = last, newdata = dates))
  if (any(both$newdata > both$data, na.rm = TRUE)) {
    warn(
      "later", "`newdata` has dates after the fit's last, ", format(last),
      ", but each of its rows is treated as a separate scenario for that day.",
      remedy = "To carry the fit through later days, use vol_filter()."
    )
  }
}

# Refuses a scenario with a value that the model could not have been fitted to.
check_scenario <- function(contract, spec, series, row) {
  tryCatch(contract$domain(spec, series), npvol_error = function(e) {
    abort(
      "input", "Row ", row, " of `newdata` is outside the model: ",
      sub(" at row.*", ".", conditionMessage(e)),
      remedy = "Use values of the kind that the model was fitted to."
    )
  })
}
