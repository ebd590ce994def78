# Estimates of the memory parameter d, and tests of constant variance. Each
# returns an `estimate` or `statistic`, and what it has of `se` and `p`.

low_periodogram <- function(y, count) {
  n <- length(y)
  j <- seq_len(count)
  # Bluestein's chirp keeps the transform fast when n has a large prime factor.
  chirp <- exp(-1i * pi * (as.double(seq_len(n) - 1L)^2 %% (2 * n)) / n)
  size <- stats::nextn(2L * n)
  filter <- c(Conj(chirp), double(size - 2L * n + 1L), rev(Conj(chirp[-1L])))
  product <- stats::fft(
    c((y - mean(y)) * chirp, double(size - n))
  ) * stats::fft(filter)
  list(
    frequency = 2 * pi * j / n,
    power = Mod(
      stats::fft(product, inverse = TRUE)[j + 1L] / size
    )^2 / (2 * pi * n)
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

# Squares about their mean, in units of their long-run standard deviation.
standardized_squares <- function(y) {
  squares <- (y - mean(y))^2 / stats::var(y)
  squares <- squares - mean(squares)
  squares / sqrt(
    cpp_long_run_variance(cbind(squares), default_lags(length(y)))[1L]
  )
}

# Pagan and Schwert (1990): the variance of the first half against the second.
sample_split_test <- function(y) {
  squares <- standardized_squares(y)
  first <- seq_len(length(y) %/% 2L)
  test <- normal_test(
    mean(squares[first]) - mean(squares[-first]),
    sqrt(1 / length(first) + 1 / (length(y) - length(first)))
  )
  test[c("statistic", "p")]
}

# Loretan and Phillips (1994): the range of the cumulative sum of squares, which
# under a finite fourth moment is that of a Brownian bridge.
cusum_range_test <- function(y) {
  statistic <- diff(range(0, cumsum(standardized_squares(y)))) / sqrt(length(y))
  square <- (seq_len(100L) * statistic)^2
  list(
    statistic = statistic,
    p = min(1, 2 * sum((4 * square - 1) * exp(-2 * square)))
  )
}

# The statistic, with the 5% critical value that urca gives for it.
unit_root_tests <- function(y) {
  if (!requireNamespace("urca", quietly = TRUE)) {
    inform(
      "dependency",
      paste0(
        "The ADF and KPSS tests need the urca package: ",
        "install.packages(\"urca\")."
      )
    )
    return(list(adf = list(), kpss = list()))
  }
  y <- y / stats::sd(y)
  lags <- min(floor(12 * (length(y) / 100)^0.25), length(y) %/% 5L, 30L)
  # urca warns or fails when the series follows its own past exactly.
  adf <- tryCatch(
    urca::ur.df(y, "drift", lags, "BIC"), warning = identity, error = identity
  )
  if (inherits(adf, "condition")) {
    warn(
      "undefined", "The unit-root tests are undefined for this series: ",
      conditionMessage(adf), "."
    )
    return(list(adf = list(), kpss = list()))
  }
  kpss <- urca::ur.kpss(y, "mu", "long")
  list(
    adf = list(
      statistic = adf@teststat[1L], critical = adf@cval[1L, "5pct"],
      p = urca::punitroot(adf@teststat[1L], trend = "c")
    ),
    kpss = list(statistic = kpss@teststat[1L], critical = kpss@cval[1L, "5pct"])
  )
}
