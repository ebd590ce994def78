#' A long-memory model for the log of a realized measure
#'
#' Use this model to forecast a realized measure, such as the daily realized
#' variance, whose autocorrelations decay slowly. It is the ARFIMA model
#' \eqn{(1 - \beta B)(1 - B)^d (\log y_t - \mu) = \varepsilon_t}, where \eqn{B}
#' is the lag operator and \eqn{d} is the memory parameter.
#'
#' @section Results:
#' Fitted values and forecasts include the lognormal bias correction. By
#' default, `vcov()` is robust to heteroskedasticity (`type = "robust"`). The
#' other type is `"classical"`.
#'
#' The mean of a long-memory series is estimated imprecisely, especially when
#' \eqn{d} is near 0.5. The estimate of \eqn{\mu} then depends mostly on the
#' first rows. For that reason, `simulate()` uses the sample mean instead.
#'
#' @section Method:
#' The estimates of all the coefficients, including the mean, minimise the
#' conditional sum of squares. Values before the sample are set to the mean, so
#' \eqn{d} may exceed 0.5. The search for \eqn{d} runs from -0.5 to 1.5.
#' Fractional differences are computed by the fast Fourier transform.
#'
#' With `p = 1` the sum of squares has two local minima, because an
#' autoregressive root near one has nearly the same effect as adding one to
#' \eqn{d}. The fit takes the minimum with the smaller sum of squares. The
#' minimum with \eqn{d < 0} often lies just below -0.5, where the model is not
#' invertible. The estimate then stops at the bound of -0.5, and its forecasts
#' are flagged.
#'
#' `fracdiff::fracdiff()` uses a different method. It subtracts the sample mean,
#' approximates the exact likelihood, and keeps \eqn{d} below 0.5. On stationary
#' series of 2,000 rows, the two estimates of \eqn{d} are within about 0.01 of
#' each other.
#'
#' @inheritParams vol_nonneg
#' @param p The autoregressive order: the number `0` to fix \eqn{\beta} at zero,
#'   or `1` to estimate \eqn{\beta}. `coef()` gives \eqn{\beta} the name `ar1`.
#' @return A fit of class `vol_arfima`, with the coefficients `mu`, `d` and
#'   `ar1`; see [vol_model] for its methods.
#' @examples
#' set.seed(1)
#' fit <- vol_arfima(sim_har(1000))
#' summary(fit)
#' predict(fit, horizon = 5)
#' @export
vol_arfima <- function(y, data = NULL, p = 0) {
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_arfima")
  fit_model("vol_arfima", list(p = check_count(p, "p", 0, 1)), series)
}

vol_arfima_contract <- function() {
  list(
    target = "measure",
    min_rows = function(spec, series) 15L,
    domain = function(spec, series) {
      check_positive_series(series, "has no logarithm there")
    },
    fit = arfima_fit,
    core = arfima_core,
    theta = function(params) {
      c(params$theta[-1L], params$theta[1L], params$variance)
    },
    track = function(spec) c("d", if (spec$p == 1L) "ar1"),
    working = function(fit) log(fit$series$y),
    describe = arfima_describe,
    density = function(fit) transformed_name(fit$series$name, "log"),
    simulate = arfima_simulate
  )
}

arfima_core <- function(spec) list(name = "arfima", with_ar = spec$p == 1L)

arfima_params <- function(setup, series) {
  estimate <- estimate_in_core(arfima_core(setup), series)
  theta <- estimate$theta
  names(theta) <- c("d", if (setup$p == 1L) "ar1", "mu", "variance")
  list(
    theta = theta[c("mu", "d", if (setup$p == 1L) "ar1")],
    variance = theta[["variance"]], status = estimate$status,
    edge = estimate$status != "ok"
  )
}

arfima_edge <- function(params) {
  if (params$edge != 0L) {
    "The search ended on an edge: d is -0.5 or 1.5, or ar1 is 0.999 in size."
  }
}

arfima_fit <- function(setup, series) {
  params <- arfima_params(setup, series)
  if (params$edge != 0L) {
    warn(
      "edge", arfima_edge(params),
      remedy = "Try `p = 0`, or a model without long memory."
    )
  }
  residuals <- cpp_arfima_residuals(params$theta, log(series$y))
  # At the minimum, this regression's covariance is that of the estimates.
  line <- cpp_least_squares(
    cpp_arfima_jacobian(params$theta, log(series$y)), residuals, 0L
  )
  c(
    list(
      params = params, coefficients = params$theta,
      covariance = lapply(
        list(robust = line$covariance, classical = line$classical),
        named_square, names(params$theta)
      ),
      loglik = gaussian_loglik(params$variance, length(residuals)),
      df = length(params$theta) + 1L
    ),
    measure_rows(series, "log", residuals, params$variance)
  )
}

arfima_simulate <- function(fit, shocks) {
  theta <- replace(fit$params$theta, 1L, mean(log(fit$series$y)))
  errors <- sqrt(fit$params$variance) * shocks
  exp(apply(errors, 2L, cpp_arfima_integrate, theta = theta))
}

arfima_describe <- function(fit) {
  list(
    title = paste0("ARFIMA(", fit$spec$p, ",d,0)"),
    equation = paste0(
      if (fit$spec$p == 1L) "(1 - ar1 B)", "(1 - B)^d (log(", fit$series$name,
      ") - mu) = error"
    ),
    details = c(`Residual MSE` = format_numbers(fit$params$variance)),
    notes = arfima_edge(fit$params)
  )
}
