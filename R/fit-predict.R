#' Forecast from a fit
#'
#' A model of returns forecasts the variance of each period ahead, and a model
#' of a realized measure forecasts that measure. [vol_backtest()] and
#' [vol_filter()] make their forecasts by the same routine.
#'
#' @section Flags:
#' A warning here, or the `status` of a backtest, tells of these.
#'
#' | Flag | Meaning |
#' |---|---|
#' | `"explosive"` | An autoregressive root is on or inside the unit circle |
#' | `"stabilised"` | Held back: [vol_har()], [vol_tvc_har()], [vol_race()] |
#' | `"estimate on an edge"` | A parameter is at an end of its allowed range |
#' | `"not converged"` | The search for the parameters did not settle |
#' | `"boundary"`, `"one-sided"` | The last value is at the rim of the data |
#' | `"few points"` | Thin data held a slope back; see [vol_curve()] |
#' | `"beyond the data"` | Outside a `shape`, or tenfold outside the data |
#' | `"floored"` | An additive variance was raised; see [vol_tilted()] |
#'
#' A measure that is `"beyond the data"` is held to ten times its largest value.
#' Any other flag says why the forecast is `NA`.
#'
#' @section Intervals:
#' An interval is for what will be observed: the measure, or the squared return,
#' or their sum. For a single squared return it starts near zero. No
#' distribution is assumed. The model forecasts the last 1,000 of its own rows,
#' or their later half, from estimates on the rows before, and the quantiles of
#' outcome over forecast at each step scale today's forecast; beyond one step
#' they are widened, since those errors overlap. Steps beyond a quarter of those
#' rows keep the last quantiles. [vol_nonneg()] has its own intervals for single
#' steps. `vignette("levels")` gives the coverage, and `plot(fit, "forecast")`
#' draws a fan.
#'
#' @section Dates:
#' `dates = TRUE` goes on as the series did: by month, by week, or on the days
#' of the week and the times of day that it has. It leaves out a holiday that
#' the last five years always left out, whether that falls on a date, on a
#' weekday of a month, or around Easter. Other closures cannot be foreseen.
#' Dates in `ahead` are taken as they are.
#'
#' @param object A fit.
#' @param horizon A whole number \eqn{h}: forecast steps 1 to \eqn{h} beyond the
#'   data.
#' @param newdata Optional values to forecast from, in place of the last row of
#'   the data. A data frame names the covariates, and may name the response too,
#'   in its original units. A plain vector gives the only covariate, or the last
#'   response for a model without covariates. Columns `lag1`, `lag2`, ... give
#'   the last few responses. Terms such as `scale(x)` keep what they took from
#'   the fit's data; see [npvol-formulas]. Each row is a separate what-if. To
#'   move on through later days, use [vol_filter()].
#' @param level A number between 0 and 1, which adds the limits `lower` and
#'   `upper` of a forecast interval.
#' @param ... Not used.
#' @param cumulative `TRUE` for the sum over steps 1 to each horizon, such as
#'   next month's variance.
#' @param ahead For a fit with `known()` terms, their values at each step: a
#'   data frame with a row per step, or a vector for a single term. Without
#'   `horizon`, every row is forecast.
#' @param dates `TRUE` to add `target`, the date of each step, or its row number
#'   for undated data.
#' @return A data frame of `horizon` and `forecast`. With `newdata` it holds
#'   steps 1 to \eqn{h} for the first row, then for the second, and so on.
#'
#'   If a fit of [vol_garch()] has a model of the mean, `forecast` is the
#'   variance of the shock. Two more columns then describe the return itself,
#'   or with `cumulative` the sum of the returns: its `mean`, and its standard
#'   deviation `sd`. The latter includes the effect of earlier shocks through
#'   the ARMA terms. It takes the covariates and the risk premium as known.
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

# A function of a list of what-if series, or of NULL for the fit's own. With
# `forecaster$level` it adds the model's own limits, and with
# `forecaster$summed` the mean and the standard deviation of the returns.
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
      ", but each of its rows is a separate what-if for that day.",
      remedy = "To carry the fit through later days, use vol_filter()."
    )
  }
}

# A value that the model could not have been fitted to is no base for a
# forecast.
check_scenario <- function(contract, spec, series, row) {
  tryCatch(contract$domain(spec, series), npvol_error = function(e) {
    abort(
      "input", "Row ", row, " of `newdata` is outside the model: ",
      sub(" at row.*", ".", conditionMessage(e)),
      remedy = "Use values of the kind that the model was fitted to."
    )
  })
}
