# Estimates of the memory parameter d, with their tests of d = 0.

low_periodogram <- function(y, count) {
  n <- length(y)
  j <- seq_len(count)
  # Bluestein's chirp keeps the transform fast when n has a large prime factor.
  chirp <- exp(-1i * pi * (as.double(seq_len(n) - 1L)^2 %% (2 * n)) / n)
  size <- stats::nextn(2L * n)
  filter <- c(Conj(chirp), double(size - 2L * n + 1L), rev(Conj(chirp[-1L])))
  padded <- c((y - mean(y)) * chirp, double(size - n))
  sums <- stats::fft(stats::fft(padded) * stats::fft(filter), inverse = TRUE)
  list(
    frequency = 2 * pi * j / n,
    power = Mod(sums[j + 1L] / size)^2 / (2 * pi * n)
  )
}

normal_test <- function(estimate, se, null = 0) {
  statistic <- (estimate - null) / se
  list(
    estimate = estimate, se = se, statistic = statistic,
    p = 2 * stats::pnorm(-abs(statistic))
  )
}

# Geweke and Porter-Hudak (1983), with the asymptotic error variance pi^2 / 6.
log_periodogram <- function(spectrum) {
  kept <- spectrum$power > 0
  regressor <- -2 * log(2 * sin(spectrum$frequency[kept] / 2))
  centred <- regressor - mean(regressor)
  normal_test(
    sum(centred * log(spectrum$power[kept])) / sum(centred^2),
    sqrt(pi^2 / 6 / sum(centred^2))
  )
}

# Robinson (1995).
local_whittle <- function(spectrum) {
  logs <- log(spectrum$frequency)
  loss <- function(d) {
    log(mean(exp(2 * d * logs) * spectrum$power)) - 2 * d * mean(logs)
  }
  normal_test(
    stats::optimize(loss, c(-1, 2), tol = 1e-8)$minimum,
    0.5 / sqrt(length(logs))
  )
}

# The number of frequencies that minimises the mean squared error of the local
# Whittle estimate (Henry, 2001). That number and d are estimated in turn until
# they converge. The curvature of the short-memory part of the spectrum is
# estimated from the lowest n^0.8 frequencies.
henry_frequencies <- function(y) {
  n <- length(y)
  most <- (n - 1L) %/% 2L
  spectrum <- low_periodogram(y, most)
  lowest <- function(count) lapply(spectrum, `[`, seq_len(count))
  count <- min(floor(n^0.8), most)
  pilot <- lowest(count)
  for (round in seq_len(20L)) {
    d <- local_whittle(lowest(count))$estimate
    short <- pilot$power * (2 * sin(pilot$frequency / 2))^(2 * d)
    line <- cpp_least_squares(cbind(1, pilot$frequency^2), short, -1L)
    curvature <- line$coefficients[2L] / line$coefficients[1L] + d / 12
    best <- floor((3 * n / (4 * pi))^0.8 * abs(curvature)^-0.4)
    best <- min(max(best, floor(sqrt(n)), na.rm = TRUE), most)
    if (best == count) break
    count <- best
  }
  count
}
