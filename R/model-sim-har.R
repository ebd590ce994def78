#' Simulate a realized measure from a HAR in logs
#'
#' Use this function to make test data for models of a realized measure. The log
#' of the series follows the model of [vol_har()], with normal errors. The
#' simulation starts with a burn-in of 500 rows, which uses the initial values
#' of the coefficients and is dropped.
#'
#' @param n A whole number of rows.
#' @param coefficients A numeric vector with the intercept and one coefficient
#'   for each period. For time-varying coefficients, give a function instead. It
#'   takes a vector of times from 0 to 1, and returns a matrix with one row of
#'   coefficients for each time.
#' @param sd The standard deviation of the errors, a positive number.
#' @inheritParams vol_har
#' @return A positive numeric vector.
#' @examples
#' set.seed(1)
#' plot(sim_har(500), type = "l", log = "y")
#' @export
sim_har <- function(n, coefficients = c(-0.02, 0.3, 0.5, 0.15), sd = 0.54,
                    periods = c(1, 5, 22)) {
  periods <- check_periods(periods)
  lags <- max(periods)
  n <- check_count(n, "n", lags + 1, 5e7)
  tau <- pmax(seq.int(-499L, n) - lags, 0) / (n - lags)
  path <- if (is.function(coefficients)) {
    coefficients(tau)
  } else {
    rbind(coefficients)
  }
  if (!is.numeric(path) || !all(is.finite(path)) ||
        NCOL(path) != length(periods) + 1L ||
        !NROW(path) %in% c(1L, length(tau))) {
    abort_argument(
      "coefficients",
      paste(length(periods) + 1L, "numbers, or a function that gives them"),
      coefficients
    )
  }
  rows <- lags + length(tau)
  har <- list(periods = periods, z = double(rows), x = matrix(0, rows, 0L))
  errors <- cbind(stats::rnorm(length(tau), sd = check_number(sd, "sd", 0)))
  series <- exp(utils::tail(as.vector(cpp_har_simulate(har, path, errors)), n))
  if (!all(is.finite(series) & series > 0)) {
    abort(
      "explosive", "`coefficients` make the series explode.",
      remedy = "Keep the sum of the slope coefficients below one."
    )
  }
  series
}
