# Tests of a constant variance and of a unit root.

# The squared deviations from the mean, centred and divided by their long-run
# standard deviation.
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

# Loretan and Phillips (1994): the range of the cumulative sum of squares. Given
# a finite fourth moment, it is distributed as the range of a Brownian bridge.
cusum_range_test <- function(y) {
  statistic <- diff(range(0, cumsum(standardized_squares(y)))) / sqrt(length(y))
  square <- (seq_len(100L) * statistic)^2
  list(
    statistic = statistic,
    p = min(1, 2 * sum((4 * square - 1) * exp(-2 * square)))
  )
}

# The statistic, with the 5% critical value that urca gives for it.
unit_root_tests <- function(y, trend) {
  if (!requireNamespace("urca", quietly = TRUE)) {
    inform(
      "dependency", "The ADF and KPSS tests need the urca package: ",
      "install.packages(\"urca\")."
    )
    return(list(adf = list(), kpss = list()))
  }
  y <- y / stats::sd(y)
  lags <- min(floor(12 * (length(y) / 100)^0.25), length(y) %/% 5L, 30L)
  # urca warns or fails when the series follows its own past exactly.
  adf <- tryCatch(
    adf_by_bic(y, lags, trend), warning = identity, error = identity
  )
  if (inherits(adf, "condition")) {
    warn(
      "undefined", "The unit-root tests are undefined for this series: ",
      conditionMessage(adf), "."
    )
    return(list(adf = list(), kpss = list()))
  }
  kpss <- urca::ur.kpss(y, if (trend) "tau" else "mu", "long")
  list(
    adf = list(
      statistic = adf@teststat[1L], critical = adf@cval[1L, "5pct"],
      p = unit_root_p(adf@teststat[1L], trend)
    ),
    kpss = list(statistic = kpss@teststat[1L], critical = kpss@cval[1L, "5pct"])
  )
}

# Chooses the ADF lag order by BIC, because urca's own search never tries zero
# lags. Every order is fitted to the same rows.
adf_by_bic <- function(y, most, trend) {
  changes <- stats::embed(diff(y), most + 1L)
  n <- nrow(changes)
  fixed <- cbind(1, y[most + seq_len(n)], if (trend) seq_len(n))
  design <- qr(cbind(fixed, changes[, -1L]))
  if (design$rank < ncol(design$qr)) stop("it follows its own past exactly")
  rest <- rev(cumsum(rev(qr.qty(design, changes[, 1L])^2)))
  sizes <- ncol(fixed) + 0:most
  lags <- which.min(n * log(rest[sizes + 1L]) + sizes * log(n)) - 1L
  type <- if (trend) "trend" else "drift"
  urca::ur.df(utils::tail(y, n + lags + 1L), type, lags)
}

# MacKinnon's p-values are not monotone beyond the ends of his tables, so they
# are extended there by a normal tail.
unit_root_p <- function(statistic, trend) {
  inside <- min(max(statistic, -4.5), 0.5)
  p <- urca::punitroot(inside, trend = if (trend) "ct" else "c")
  stats::pnorm(stats::qnorm(p) + statistic - inside)
}

# Whether large moves cluster. The sizes of the moves are centred within each
# quarter of the sample, so that a shift in the variance between quarters does
# not look like clustering.
volatility_persists <- function(y) {
  n <- length(y)
  size <- abs(y - mean(y))
  size <- size - stats::ave(size, ceiling(4 * seq_len(n) / n))
  lags <- min(20L, n %/% 20L)
  correlations <- stats::acf(size, lags, plot = FALSE)$acf[-1L]
  isTRUE(sum(correlations + 4 / n) * sqrt(n / lags) > stats::qnorm(0.975))
}
