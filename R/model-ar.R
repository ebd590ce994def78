#' Simple benchmarks for a realized measure
#'
#' Use these models as simple benchmarks for forecasts of a realized measure,
#' such as the daily realized variance. They are the rival models in the working
#' paper of Preve, Eriksson and Yu. [vol_arfima()] is another of those rivals.
#'
#' `vol_ar()` fits a first-order autoregression by least squares. It is the same
#' as [vol_har()] with `periods = 1`, and has the same bias correction and
#' standard errors.
#'
#' `vol_ewma()` is exponential smoothing. Each forecast is `alpha` times the
#' last forecast plus `1 - alpha` times the last value. The recursion starts
#' from the first value. Nothing is estimated, and the forecast is the same at
#' every step ahead. For the RiskMetrics model, pass squared returns with
#' `alpha = 0.94`. The model has no long-run mean, so `simulate()` keeps the
#' simulated forecast within the range of the fitted values.
#'
#' @section The Box-Cox transform:
#' `transform = "box-cox"` fits the autoregression to
#' \eqn{(y^\lambda - 1) / \lambda}, by Gaussian maximum likelihood. The
#' likelihood is the likelihood of `y` itself, and not of the transformed
#' series.
#'
#' The standard errors come from a jackknife that leaves out blocks of about
#' \eqn{n^{1/3}} rows. `vcov(type = "newey-west")` gives the sandwich estimate
#' instead, which is too small if the errors have fat tails.
#'
#' A forecast is the expected value of the inverse transform. The inverse does
#' not exist in one tail of the normal distribution, so its values are limited.
#' Let \eqn{G} be the geometric mean of the data, and let \eqn{R} be the largest
#' of the ratios \eqn{y / G} and \eqn{G / y}. The inverse is kept between
#' \eqn{G / (10 R)} and \eqn{10 R G}.
#'
#' @inheritParams vol_har
#' @param y A realized measure, as a numeric vector or a `ts`, `zoo` or `xts`
#'   series; or a formula such as `rv ~ 1`.
#' @param transform A string: `"log"`, `"sqrt"`, `"box-cox"`, or `"none"` for a
#'   model in levels.
#' @param lambda The power of the Box-Cox transform: a number from -2 to 2, or
#'   `NULL` to estimate it within that range.
#' @param alpha A number between 0 and 1: the weight of the last forecast.
#' @return A fit of class `vol_ar` or `vol_ewma`; see [vol_model] for its
#'   methods.
#' @examples
#' set.seed(1)
#' rv <- sim_har(500)
#' vol_ar(rv)
#' vol_ar(rv, transform = "box-cox")
#' predict(vol_ewma(rv, alpha = 0.9))
#' @export
vol_ar <- function(y, data = NULL, transform = "log", lambda = NULL) {
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_ar")
  spec <- list(transform = check_choice(
    transform, "transform", c("log", "sqrt", "none", "box-cox")
  ))
  if (!is.null(lambda)) {
    if (spec$transform != "box-cox") {
      abort_ignored(
        "lambda", "unless `transform = \"box-cox\"`", "Pass both, or neither."
      )
    }
    if (!is_number(lambda) || abs(lambda) > 2) {
      abort_argument("lambda", "a number from -2 to 2", lambda)
    }
    spec$lambda <- as.double(lambda)
  }
  fit_model("vol_ar", spec, series)
}

vol_ar_contract <- function(spec) {
  if (identical(spec$transform, "box-cox")) {
    return(box_cox_contract())
  }
  as_har <- function(setup) c(setup, list(periods = 1L, garch = FALSE))
  list(
    target = "measure",
    min_rows = function(spec, series) 7L,
    domain = check_transformable,
    working = working_measure,
    fit = function(setup, series) {
      har_fit(as_har(setup), series, c("intercept", "ar1"))
    },
    core = function(setup) har_core(as_har(setup)),
    theta = har_theta,
    describe = function(fit) {
      name <- transformed_name(fit$series$name, fit$spec$transform)
      list(
        title = "AR(1)",
        equation = paste0(name, "[t] = intercept + ar1 ", name, "[t-1] + error")
      )
    },
    simulate = function(fit, shocks) {
      har_simulate(fit, shocks, spec = as_har(fit$spec))
    }
  )
}
