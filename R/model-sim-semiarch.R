#' Simulate a semiparametric ARCH-X
#'
#' Use this function to make test data for [vol_semiarch()]. It simulates the
#' model of Zhang and Han (2013) under their Assumption 2.2A:
#' \eqn{\sigma_t^2 = m(y_{t-1}) + \pi x_{t-1}}. The covariate \eqn{x_t} is the
#' square of Gaussian fractional noise of order \eqn{d}. The noise is scaled to
#' unit variance, and is drawn exactly, by circulant embedding.
#'
#' @param n A whole number of rows.
#' @param d The memory parameter, a number between -0.5 and 0.5. The variance
#'   has long memory when `d` is above 0.25.
#' @param pi The covariate's coefficient, a number that is zero or more.
#' @param m A function that gives the news impact of a return. Its values must
#'   be positive.
#' @return A data frame of `y`, `x` and the true `variance` of `y`.
#' @examples
#' set.seed(1)
#' head(sim_semiarch(500))
#' @export
sim_semiarch <- function(n, d = 0.35, pi = 0.5,
                         m = function(y) 0.3 + (0.05 + 0.2 * (y < 0)) * y^2) {
  n <- check_count(n, "n", 2, 5e6)
  d <- check_number(d, "d", -0.5, 0.5)
  if (!is_number(pi) || !is.finite(pi) || pi < 0) {
    abort_argument("pi", "a number from zero up", pi)
  }
  burn <- 200L
  size <- stats::nextn(n + burn)
  lag <- seq_len(size)
  correlation <- cumprod((lag - 1 + d) / (lag - d))
  spectrum <- Re(stats::fft(c(1, correlation, rev(correlation[-size]))))
  noise <- complex(
    real = stats::rnorm(2 * size), imaginary = stats::rnorm(2 * size)
  )
  x <- Re(
    stats::fft(sqrt(pmax(spectrum, 0) / (2 * size)) * noise)
  )[seq_len(n + burn)]^2
  y <- stats::rnorm(n + burn)
  variance <- rep(1, n + burn)
  for (t in seq_along(y)[-1L]) {
    variance[t] <- call_variance_function(m, y[t - 1L]) + pi * x[t - 1L]
    y[t] <- sqrt(variance[t]) * y[t]
  }
  kept <- -seq_len(burn)
  new_table(y = y[kept], x = x[kept], variance = variance[kept])
}
