# Fills in a missing realized measure or implied volatility, so that the day's
# return need not be dropped. Each filled value uses only its own row and
# earlier rows.

# The exponentially weighted mean of the positive values so far.
running_level <- function(values) {
  seen <- (values > 0) %in% TRUE
  if (!any(seen)) {
    return(NA_real_ * values)
  }
  smooth <- function(x) as.double(stats::filter(x, 0.94, "recursive"))
  c(NA, smooth(values[seen]) / smooth(rep(1, sum(seen))))[cumsum(seen) + 1L]
}

# Fills the gaps in a measure with rescaled squared returns, in two versions.
# The models are estimated on `fitted`, which gives half the weight to the day's
# squared return and half to the squared returns of recent days. Forecasts are
# evaluated against `scored`, which gives 99% of the weight to the day's squared
# return, so that it favours no model.
filled_measure <- function(measure, returns) {
  squares <- returns^2
  both <- !is.na(measure + squares)
  ratio <- cumsum(ifelse(both, measure, 0)) / cumsum(ifelse(both, squares, 0))
  ratio[!is.finite(ratio)] <- if (any(both)) NA else 1
  # A few days give no reliable ratio, so the last known measure is used.
  early <- cumsum(both) < 20L & any(both) & !is.na(returns)
  recent <- previous(running_level(squares))
  lapply(c(fitted = 0.5, scored = 0.99), function(weight) {
    stand_in <- ratio * (weight * squares + (1 - weight) * recent)
    stand_in[early] <- last_known(measure)[early]
    ifelse(is.na(measure), stand_in, measure)
  })
}

# Fills a gap with the last implied volatility, scaled by the change since then
# in the volatility that the recent `variances` give.
filled_implied <- function(implied, variances) {
  level <- sqrt(running_level(variances))
  ratio <- if (all(is.na(implied))) 1 else last_known(implied / level)
  ifelse(is.na(implied) & !is.na(variances), ratio * level, implied)
}
