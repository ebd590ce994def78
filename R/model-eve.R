#' The extreme value estimator
#'
#' Use this function to estimate \eqn{\phi} in the autoregression
#' \eqn{y_t^\lambda = \phi y_{t-1}^\lambda + V_t}, when the errors \eqn{V_t} are
#' never negative. The estimate is the smallest of the ratios
#' \eqn{(y_t / y_{t-1})^\lambda}. It is consistent even when the errors are
#' serially dependent, and it is never below the true \eqn{\phi}.
#'
#' @param y A positive series: a numeric vector, or a `ts`, `zoo` or `xts`.
#' @param lambda The power: a number from -10 to 10, other than zero.
#' @param path `TRUE` for recursive estimates: one for each row, from the data
#'   up to that row.
#' @return A number. With `path = TRUE`, a numeric vector with one estimate for
#'   each row that is kept. Its first element is `NA`.
#' @examples
#' set.seed(1)
#' y <- sim_nonneg(100, lambda = 1, phi = 0.5, theta = 0.75)
#' eve(y)
#' plot(eve(y, path = TRUE), type = "s")
#' @export
eve <- function(y, lambda = 1, path = FALSE) {
  series <- as_series(y)
  check_no_covariates(series, "eve")
  check_rows(series, 2L)
  check_powerable(NULL, series)
  ratios <- (series$y[-1L] / series$y[-length(series$y)])^check_lambda(lambda)
  if (check_flag(path, "path")) c(NA, cummin(ratios)) else min(ratios)
}
