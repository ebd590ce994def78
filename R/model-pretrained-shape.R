# Default tails and intervals, which are used while an asset's history is short.
# They were estimated across assets together with the first pretrained weights,
# and are stored with the weights as the list `shape`:
#   residuals   ascending quantiles of returns divided by their forecast
#               volatility
#   clustering  alpha, gamma and beta of a typical GJR model
#   intervals   two matrices, for a "measure" and for "squares" of returns.
#               Each holds log(interval limit / forecast volatility), with a
#               row for each of `interval_steps` and a column for each of
#               `interval_ends`

# NULL for a race, backtest or fit that has no `version` of the weights.
learnt_shape <- function(version) {
  if (!is.null(version)) pretrained_weights(version)$shape
}

interval_steps <- c(1L, 2L, 3L, 5L, 10L, 22L, 66L)

# The ends of intervals, as quantiles of the standard normal distribution.
interval_ends <- c(-3, -2.5, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3)

# The two factors that turn a forecast volatility into its interval.
learnt_factors <- function(shape, steps, level, squares) {
  logs <- shape$intervals[[if (squares) "squares" else "measure"]]
  at_steps <- apply(logs, 2L, function(column) {
    stats::approx(log(interval_steps), column, log(steps), rule = 2L)$y
  })
  ends <- stats::qnorm(c(1 - level, 1 + level) / 2)
  exp(stats::approx(interval_ends, at_steps, ends, rule = 2L)$y)
}

# Fewer squared returns than this are too noisy to measure a period's
# volatility.
fewest_squares <- 5L

# The two factors that turn the forecast of a sum over some `steps` into a
# prediction interval for the observed sum. For a sum of a few squared returns,
# that interval is far wider than the interval for the volatility.
learnt_outcomes <- function(steps, shape, level, squares) {
  if (!squares || steps >= fewest_squares) {
    return(learnt_factors(shape, steps, level, squares)^2)
  }
  one <- stats::quantile(
    shape$residuals^2, c(1 - level, 1 + level) / 2, names = FALSE
  )
  five <- learnt_outcomes(fewest_squares, shape, level, TRUE)
  one + (five - one) * (steps - 1) / (fewest_squares - 1)
}
