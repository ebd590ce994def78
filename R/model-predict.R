#' Forecast from a fit
#'
#' A model of returns forecasts the variance of each single period ahead; sum
#' them for the variance over several. A model of a realized measure forecasts
#' that measure.
#'
#' @param object A fit.
#' @param horizon A whole number \eqn{h}: forecast steps 1 to \eqn{h} beyond the
#'   data.
#' @param newdata Optional values to forecast from, in place of the last row of
#'   the data. A data frame names the covariates, and may name the response too,
#'   in its original units. A plain vector gives the only covariate, or the last
#'   response for a model without covariates. Columns `lag1`, `lag2`, ... give
#'   the last few responses. Terms such as `scale(x)` keep what they took from
#'   the fit's data; see [npvol-formulas].
#' @param level For [vol_nonneg()], a number between 0 and 1 that adds the
#'   limits `lower` and `upper` of a forecast interval.
#' @param ... Not used.
#' @param ahead For a fit with `known()` terms, their values at each step: a
#'   data frame with a row per step, or a vector for a single term. Without
#'   `horizon`, every row is forecast.
#' @return A data frame of `horizon` and `forecast`. With `newdata` it holds
#'   steps 1 to \eqn{h} for the first row, then for the second, and so on.
#' @examples
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' predict(fit, horizon = 3)
#' predict(fit, newdata = data.frame(x = c(0, 0.5)))
#' @export
predict.vol_model <- function(object, horizon = 1, newdata = NULL, level = NULL,
                              ..., ahead = NULL) {
  check_no_dots(...)
  contract <- contract_of(object)
  if (is.data.frame(horizon)) {
    abort_argument(
      "horizon", "a whole number", horizon, "Pass a data frame as `newdata = `."
    )
  }
  setup <- setup_of(object)
  series <- object$series
  ahead <- as_ahead(ahead, series, parent.frame())
  if (missing(horizon) && !is.null(ahead)) horizon <- max(nrow(ahead), 1L)
  steps <- seq_len(check_count(horizon, "horizon", highest = 1e5))
  if (!is.null(ahead) && nrow(ahead) < horizon) {
    abort(
      "input", "`ahead` has ", counted(nrow(ahead), "row"), " for ",
      counted(horizon, "step"), ".",
      remedy = "Give it a row for each step, or lower `horizon`."
    )
  }
  if (is.null(newdata) || horizon > 1) {
    check_looks_ahead(contract, series, "This fit")
  }
  forecast <- function(series) {
    series <- with_ahead(series, ahead, length(steps))
    c(
      contract$forecast(setup, object$params, series, steps),
      if (!is.null(level)) {
        interval <- contract$interval %||%
          abort_unavailable(object, "forecast intervals")
        interval(setup, object$params, series, steps, check_level(level))
      }
    )
  }
  results <- if (is.null(newdata)) {
    list(forecast(series))
  } else {
    cases <- as_scenarios(newdata, series, parent.frame())
    check_size(as.double(nrow(cases$x)) * length(steps), "newdata")
    warn_if_unreached(series, cases, length(steps))
    lapply(seq_len(nrow(cases$x)), function(i) {
      series <- with_scenario(series, cases, i)
      check_scenario(contract, object$spec, series, i)
      forecast(series)
    })
  }
  status <- as.character(unlist(lapply(results, `[[`, "status")))
  if (any(status != "ok")) {
    warn(
      "forecast", "The forecast is flagged at ",
      describe_rows(which(status != "ok")),
      ": ", describe_statuses(status), ".",
      remedy = c(
        "Treat those values with care; the model's help page explains each ",
        "flag."
      )
    )
  }
  columns <- c("forecast", if (!is.null(level)) c("lower", "upper"))
  values <- lapply(
    stats::setNames(nm = columns),
    function(name) as.double(unlist(lapply(results, `[[`, name)))
  )
  do.call(new_table, c(list(horizon = steps), values))
}

# A value that the model could not have been fitted to is no base for a
# forecast.
check_scenario <- function(contract, spec, series, row) {
  if (is.null(contract$domain)) {
    return(invisible())
  }
  tryCatch(contract$domain(spec, series), npvol_error = function(e) {
    abort(
      "input", "Row ", row, " of `newdata` is outside the model: ",
      sub(" at row.*", ".", conditionMessage(e)),
      remedy = "Use values of the kind that the model was fitted to."
    )
  })
}
