#' Simulate an autoregression with ARCH errors
#'
#' Use this function to make test data whose mean and variance functions are
#' known. It follows the design of Xu and Phillips (2011, equation 11), but with
#' the shock outside the square root: \eqn{Y_t = \phi Y_{t-1} + \sqrt{\omega +
#' \alpha Y_{t-1}^2} \varepsilon_t}. The first 200 values are dropped as a
#' burn-in.
#'
#' @param n A whole number: the length of the series.
#' @param phi The autoregressive coefficient, a number between -1 and 1.
#' @param omega,alpha Numbers. `omega` must be above 0. `alpha` must be at least
#'   0 and below 1.
#' @return A numeric vector.
#' @examples
#' set.seed(1)
#' vol_curve(
#'   vol_tilted(sim_ar_arch(500, phi = 0.4), bandwidth = 1, mean_bandwidth = 2),
#'   at = 0:1
#' )
#' @export
sim_ar_arch <- function(n, phi = 0, omega = 1, alpha = 0.4) {
  y <- c(0, stats::rnorm(check_count(n, "n", 1, 5e7) + 199L))
  phi <- check_number(phi, "phi", -1, 1)
  omega <- check_number(omega, "omega", 0)
  if (!is_number(alpha) || alpha < 0 || alpha >= 1) {
    abort_argument("alpha", "a number from 0 to below 1", alpha)
  }
  for (t in seq_along(y)[-1L]) {
    y[t] <- phi * y[t - 1L] + sqrt(omega + alpha * y[t - 1L]^2) * y[t]
  }
  y[-(1:200)]
}
