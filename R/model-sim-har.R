#' Simulate a realized measure from a HAR in logs
#'
#' The log of the series follows [vol_har()] with normal errors. It starts from
#' 500 unrecorded rows at the first coefficients.
#'
#' @param n A whole number of rows.
#' @param coefficients A numeric vector of the intercept and one coefficient per
#'   period; or a function of a vector of times from 0 to 1 that returns a
#'   matrix with a row of them for each.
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
      remedy = "Keep the slopes' sum below one."
    )
  }
  series
}
