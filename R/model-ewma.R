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
      fitted <- c(NA, cpp_ewma_fitted(series$y, setup$alpha))
      residuals <- series$y - fitted
      list(
        params = list(), coefficients = c(alpha = setup$alpha), fitted = fitted,
        residuals = residuals,
        sd = sqrt(mean(residuals^2, na.rm = TRUE))
      )
    },
    core = function(setup) list(name = "ewma", alpha = setup$alpha),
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
    shocks = ewma_errors
  )
}

ewma_errors <- function(fit) {
  errors <- log(fit$series$y / fit$fitted)
  errors[is.finite(errors)]
}

# Each simulated value is its forecast times a random error. The log of that
# error has the same standard deviation as the log errors of the fit. The errors
# are scaled so that the log of the forecast has no drift.
ewma_simulate <- function(fit, shocks) {
  alpha <- fit$spec$alpha
  ratios <- exp(max(stats::sd(ewma_errors(fit)), 0, na.rm = TRUE) * shocks)
  drift <- function(size) mean(log(alpha + (1 - alpha) * ratios / exp(size)))
  size <- stats::uniroot(drift, range(log(ratios)) + c(-1, 1))$root
  levels <- c(fit$fitted[which(fit$fitted > 0)], mean(fit$series$y))
  cpp_ewma_simulate(
    ratios / exp(size), alpha, stats::median(levels), min(levels), max(levels)
  )
}
