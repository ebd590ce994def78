# What stands in for a missing measure or implied volatility, so that the day's
# return is not lost with it. Each value rests on its own row and earlier ones.

# The exponentially weighted mean of the positive values so far.
running_level <- function(values) {
  seen <- (values > 0) %in% TRUE
  if (!any(seen)) {
    return(NA_real_ * values)
  }
  smooth <- function(x) as.double(stats::filter(x, 0.94, "recursive"))
  c(NA, smooth(values[seen]) / smooth(rep(1, sum(seen))))[cumsum(seen) + 1L]
}

# The measure for the models to be `fitted` to, and to be `scored` against. In a
# gap the first is half the day's squared return and half those of recent days.
# The second is all but wholly the day's, so that it favours no model.
filled_measure <- function(measure, returns) {
  squares <- returns^2
  both <- !is.na(measure + squares)
  ratio <- cumsum(ifelse(both, measure, 0)) / cumsum(ifelse(both, squares, 0))
  ratio[!is.finite(ratio)] <- if (any(both)) NA else 1
  # A few days give no ratio that can be trusted, so the last value serves.
  early <- cumsum(both) < 20L & any(both) & !is.na(returns)
  recent <- previous(running_level(squares))
  lapply(c(fitted = 0.5, scored = 0.99), function(weight) {
    stand_in <- ratio * (weight * squares + (1 - weight) * recent)
    stand_in[early] <- last_known(measure)[early]
    ifelse(is.na(measure), stand_in, measure)
  })
}

# The last implied volatility, moved in step with that of recent `variances`.
filled_implied <- function(implied, variances) {
  level <- sqrt(running_level(variances))
  ratio <- if (all(is.na(implied))) 1 else last_known(implied / level)
  ifelse(is.na(implied) & !is.na(variances), ratio * level, implied)
}
