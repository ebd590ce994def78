# Simulators for the papers' Monte Carlo designs.

# Calls a user's function, which must give one positive number per value.
call_variance_function <- function(m, values, name = "m") {
  if (!is.function(m)) abort_argument(name, "a function", m)
  variance <- m(values)
  if (!is.numeric(variance) || length(variance) != length(values) ||
        !all(is.finite(variance) & variance > 0)) {
    abort(
      "argument", ticked(name),
      " must return one positive number for each value, but gave ",
      describe_value(variance), ".",
      remedy = "Use a vectorised function such as function(x) 0.01 + 0.1 * x^2."
    )
  }
  variance
}

#' Simulate returns driven by a near-integrated covariate
#'
#' The design of Han and Zhang (2012, section 4): \eqn{y_t = \sigma_t
#' \varepsilon_t} with \eqn{\sigma_t^2 = m(x_{t-1})} and \eqn{x_t = \rho x_{t-1}
#' + v_t}, from \eqn{x_1 = 0}. The shocks are standard normal, and \eqn{v_t} has
#' standard deviation 0.1.
#'
#' The paper's Table 1 reproduces at `n = 2000` only with `root = 1 - 1/500`,
#' not with the `1 - 1/n` of its text.
#'
#' @param n A whole number of rows.
#' @param dependent `TRUE` for \eqn{v_{t+1} = 0.1 \varepsilon_t}; `FALSE` for a
#'   covariate that is independent of the returns.
#' @param root The number \eqn{\rho}, from -1 to 1.
#' @param m A vectorised function that gives the variance.
#' @return A data frame of `y`, `x` and the true `variance` of `y`.
#' @examples
#' set.seed(1)
#' head(sim_near_integrated(500))
#' @export
sim_near_integrated <- function(n, dependent = TRUE, root = 1 - 1 / n,
                                m = function(x) 0.01 + 0.1 * x^2) {
  n <- check_count(n, "n", 2, 5e7)
  dependent <- check_flag(dependent, "dependent")
  if (!is_number(root) || abs(root) > 1) {
    abort_argument("root", "a number from -1 to 1", root)
  }
  shocks <- stats::rnorm(n)
  steps <- 0.1 * if (dependent) shocks[-n] else stats::rnorm(n - 1L)
  x <- as.double(stats::filter(c(0, steps), root, method = "recursive"))
  variance <- call_variance_function(m, c(0, x[-n]))
  new_table(y = sqrt(variance) * shocks, x = x, variance = variance)
}

#' Simulate a semiparametric ARCH-X
#'
#' The model of Zhang and Han (2013) under their Assumption 2.2A:
#' \eqn{\sigma_t^2 = m(y_{t-1}) + \pi x_{t-1}}, where \eqn{x_t} is the square of
#' Gaussian fractional noise of order \eqn{d}, scaled to unit variance. The
#' noise is drawn exactly, by circulant embedding.
#'
#' @param n A whole number of rows.
#' @param d The memory parameter, a number between -0.5 and 0.5. The variance
#'   has long memory when it is above 0.25.
#' @param pi The covariate's coefficient, a number from zero up.
#' @param m A function that gives the news impact of a return, always positive.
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

#' Simulate an autoregression with ARCH errors
#'
#' The design of Xu and Phillips (2011, equation 11), with the shock outside the
#' root: \eqn{Y_t = \phi Y_{t-1} + \sqrt{\omega + \alpha Y_{t-1}^2}
#' \varepsilon_t}. The first 200 values are dropped.
#'
#' @param n A whole number of values.
#' @param phi The autoregressive coefficient, a number between -1 and 1.
#' @param omega,alpha Numbers: the first above 0, the second from 0 to below 1.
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

#' Simulate a nonnegative power autoregression
#'
#' The design of Preve, Eriksson and Yu (section 3.3): \eqn{y_t^\lambda = \phi
#' y_{t-1}^\lambda + Z_t + \sum_i \theta_i Z_{t-i}}, with standard exponential
#' \eqn{Z_t}. The first 200 values are dropped.
#'
#' @param n A whole number of values.
#' @param lambda The power, a number other than zero, from -10 to 10.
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
