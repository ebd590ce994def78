# Paths of GJR with t(5) shocks, a column each: the `returns`, and the variance
# `after` each. The tests and levels-risk.R share them.
gjr_paths <- function(steps, paths, variance = 1) {
  returns <- after <- matrix(stats::rt(steps * paths, 5) * sqrt(0.6), steps)
  for (t in seq_len(steps)) {
    e <- returns[t, ] <- sqrt(variance) * returns[t, ]
    news <- (0.03 + 0.1 * (e < 0)) * e^2
    variance <- after[t, ] <- 0.02 + news + 0.9 * variance
  }
  list(returns = returns, after = after)
}
