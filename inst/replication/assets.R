# Markets whose truth is known, for the tests, the levels and the benchmarks.

# A long table of `id`, `date`, `ret` and `rv`. A day has three sessions, and
# each asset closes at the end of the one in `closes`. Returns have this
# `correlation`, and share a volatility unless it is zero. The attribute
# `shocks` has what each session adds to the common `return` and `volatility`.
true_assets <- function(n, closes, correlation = 0.5, degrees = 8) {
  size <- 3 * (n + 1)
  slow <- function(shocks, root) c(stats::filter(shocks, root, "recursive"))
  fat <- function(n) stats::rt(n, degrees) * sqrt(1 - 2 / degrees)
  common <- fat(size)
  news <- 0.08 * stats::rnorm(size) - 0.04 * common
  level <- if (correlation > 0) slow(news, 0.993) else 0
  rows <- seq_len(n) - 1
  tables <- lapply(seq_along(closes), function(i) {
    alone <- if (correlation > 0) 0.02 else 0.09
    variance <- 4e-5 * exp(level + slow(alone * stats::rnorm(size), 0.993))
    moves <- sqrt(variance) *
      (sqrt(correlation) * common + sqrt(1 - correlation) * fat(size))
    by_day <- function(x) colSums(matrix(x[closes[i] + seq_len(3 * n)], 3L))
    data.frame(
      id = sprintf("a%03d", i),
      date = as.Date("2001-01-01") + rows + 2 * (rows %/% 5),
      ret = by_day(moves),
      rv = by_day(variance) * exp(stats::rnorm(n, -0.125, 0.5))
    )
  })
  by_session <- function(x) matrix(x[-(1:3)], ncol = 3L, byrow = TRUE)
  structure(
    do.call(rbind, tables),
    shocks = list(return = by_session(common), volatility = by_session(news))
  )
}

# The regret of Johansson and others (2023), on these `rows` of a table of dates
# and returns, of an array of `forecasts` for them.
regret <- function(table, rows, forecasts) {
  returns <- as.matrix(table[-1L])
  dates <- as.Date(table[[1L]])
  quarter <- paste(format(dates, "%Y"), quarters(dates))
  loglik <- function(covariance, rows) {
    root <- chol(covariance)
    errors <- forwardsolve(t(root), t(returns[rows, , drop = FALSE]))
    -sum(log(diag(root))) - mean(colSums(errors^2)) / 2
  }
  reached <- vapply(seq_along(rows), function(k) {
    loglik(forecasts[, , k], rows[k])
  }, 0)
  mean(vapply(unique(quarter[rows - 1L]), function(name) {
    at <- quarter[rows - 1L] == name
    days <- returns[quarter == name, , drop = FALSE]
    # A quarter that is cut short has no inverse.
    if (nrow(days) < 50L) {
      return(NA_real_)
    }
    loglik(crossprod(days) / nrow(days), rows[at]) - mean(reached[at])
  }, 0), na.rm = TRUE)
}
