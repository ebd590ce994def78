# What tails and intervals start from while a history is short. It was learnt
# across assets with the first pretrained weights, and is their `shape`:
#   residuals   ascending quantiles of returns over their forecast volatility
#   clustering  alpha, gamma and beta of a typical GJR model
#   intervals   for a "measure" and for "squares" of returns, the logs of the
#               ends of an interval over the forecast volatility. Each is a
#               matrix, by `interval_steps` and `interval_ends`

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

# Fewer squared returns than this do not show a period's volatility.
fewest_squares <- 5L

# The two factors that turn a forecast of the sum over some `steps` into the
# interval of that sum itself. For a few squared returns that is far wider than
# the interval of the volatility.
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
