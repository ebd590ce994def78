#' The extreme value estimator
#'
#' Estimates \eqn{\phi} in \eqn{y_t^\lambda = \phi y_{t-1}^\lambda + V_t} by the
#' least ratio \eqn{(y_t / y_{t-1})^\lambda}. For nonnegative errors it is
#' consistent even when they are serially dependent, and it is never too low.
#'
#' @param y A positive series: a numeric vector, or a `ts`, `zoo` or `xts`.
#' @param lambda The power, a number other than zero, from -10 to 10.
#' @param path `TRUE` for the estimate from the rows up to each row.
#' @return A number; or with `path`, one per row kept, the first being `NA`.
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
