#' Simple benchmarks for a realized measure
#'
#' The rivals in Preve, Eriksson and Yu; see also [vol_arfima()].
#'
#' `vol_ar()` is a first-order autoregression by least squares. It is
#' [vol_har()] with `periods = 1`, and has the same bias correction and standard
#' errors.
#'
#' `vol_ewma()` is exponential smoothing: each forecast is `alpha` times the
#' last forecast plus `1 - alpha` times the last value, starting from the first
#' value. Nothing is estimated, and the forecast is the same at every step. For
#' RiskMetrics, pass squared returns with `alpha = 0.94`.
#'
#' @inheritParams vol_har
#' @param y A realized measure, as a numeric vector or a `ts`, `zoo` or `xts`
#'   series; or a formula such as `rv ~ 1`.
#' @param transform `"log"`, `"sqrt"`, or `"none"` for levels.
#' @param alpha The weight on the past, a number between 0 and 1.
#' @return A fit of class `vol_ar` or `vol_ewma`; see [vol_model] for its
#'   methods.
#' @examples
#' set.seed(1)
#' rv <- sim_har(500)
#' vol_ar(rv)
#' predict(vol_ewma(rv, alpha = 0.9))
#' @export
vol_ar <- function(y, data = NULL, transform = "log") {
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_ar")
  fit_model("vol_ar", list(transform = check_transform(transform)), series)
}

vol_ar_contract <- function() {
  as_har <- function(setup) c(setup, list(periods = 1L, garch = FALSE))
  list(
    target = "measure",
    min_rows = function(spec, series) 7L,
    domain = check_transformable,
    fit = function(setup, series) {
      har_fit(as_har(setup), series, c("intercept", "ar1"))
    },
    refit = function(setup, series, previous) {
      har_estimate(as_har(setup), series)$params
    },
    forecast = function(setup, ...) har_forecast(as_har(setup), ...),
    describe = function(fit) {
      name <- transformed_name(fit$series$name, fit$spec$transform)
      list(
        title = "AR(1)",
        equation = paste0(name, "[t] = intercept + ar1 ", name, "[t-1] + error")
      )
    },
    simulate = function(fit, shocks) {
      har_simulate(fit, shocks, spec = as_har(fit$spec))
    },
    charts = list(volatility = chart_volatility)
  )
}

#' @rdname vol_ar
#' @export
vol_ewma <- function(y, data = NULL, alpha = 0.97) {
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_ewma")
  fit_model(
    "vol_ewma", list(alpha = check_number(alpha, "alpha", 0, 1)), series
  )
}

vol_ewma_contract <- function() {
  list(
    target = "measure",
    min_rows = function(spec, series) 5L,
    domain = function(spec, series) {
      check_positive_series(
        series, "a realized measure cannot be",
        ", or square them if they are returns", zero = TRUE
      )
    },
    fit = function(setup, series) {
      fitted <- c(
        NA, utils::head(smoothed_exponentially(series$y, setup$alpha), -1L)
      )
      residuals <- series$y - fitted
      list(
        params = list(), coefficients = c(alpha = setup$alpha), fitted = fitted,
        residuals = residuals,
        sd = sqrt(mean(residuals^2, na.rm = TRUE))
      )
    },
    refit = function(setup, series, previous) list(),
    forecast = function(setup, params, series, steps) {
      positive_forecast(
        rep(
          smoothed_exponentially(series$y, setup$alpha)[length(series$y)],
          length(steps)
        )
      )
    },
    describe = function(fit) {
      list(
        title = "Exponential smoothing",
        equation = paste0(
          "forecast[t+1] = alpha forecast[t] + (1 - alpha) ", fit$series$name,
          "[t]"
        )
      )
    },
    simulate = ewma_simulate,
    charts = list(volatility = chart_volatility)
  )
}

smoothed_exponentially <- function(y, alpha) {
  as.double(stats::filter((1 - alpha) * y, alpha, "recursive", init = y[1L]))
}

# Each value is its forecast times a lognormal error of mean one.
ewma_simulate <- function(fit, shocks) {
  errors <- log(fit$series$y / fit$fitted)
  spread <- stats::sd(errors[is.finite(errors)])
  ratios <- exp(spread * shocks - spread^2 / 2)
  ratios[1L, ] <- 1
  growth <- fit$spec$alpha + (1 - fit$spec$alpha) * ratios
  fit$series$y[1L] * apply(growth, 2L, cumprod) / growth * ratios
}
