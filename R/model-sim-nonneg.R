#' Simulate a nonnegative power autoregression
#'
#' Use this function to make test data for [vol_nonneg()] and [eve()]. It
#' follows the design of Preve, Eriksson and Yu (section 3.3): \eqn{y_t^\lambda
#' = \phi y_{t-1}^\lambda + Z_t + \sum_i \theta_i Z_{t-i}}, where \eqn{Z_t} is
#' standard exponential. The first 200 values are dropped as a burn-in.
#'
#' @param n A whole number: the length of the series.
#' @param lambda The power: a number from -10 to 10, other than zero.
#' @param phi The autoregressive coefficient, a number between 0 and 1.
#' @param theta A numeric vector of moving-average coefficients, none negative.
#' @return A positive numeric vector.
#' @examples
#' set.seed(1)
#' plot(sim_nonneg(200), type = "l")
#' @export
sim_nonneg <- function(n, lambda = -0.28, phi = 0.64, theta = 0.15) {
  n <- check_count(n, "n", 1, 5e7)
  if (!is.numeric(theta) || !all(is.finite(theta) & theta >= 0)) {
    abort_argument("theta", "numbers from zero up", theta)
  }
  errors <- stats::filter(
    stats::rexp(n + 200L + length(theta)), c(1, theta), sides = 1L
  )
  powers <- stats::filter(
    utils::tail(as.double(errors), n + 200L), check_number(phi, "phi", 0, 1),
    "recursive"
  )
  as.double(powers)[-(1:200)]^(1 / check_lambda(lambda))
}
