# The verdict on a backtest of value at risk, which claims no more than the
# exceedances can show. `share` is the nominal rate of exceedances.

# The 95% interval of Clopper and Pearson (1934) for a `rate` that was observed
# over `periods` independent periods.
rate_interval <- function(rate, periods) {
  count <- rate * periods
  c(
    stats::qbeta(0.025, count, periods - count + 1),
    stats::qbeta(0.975, count + 1, periods - count)
  )
}

# A p-value for the clustering of exceedances, given their total number. It
# combines two counts: the exceedances on the row just after another, and the
# exceedances within a tenth of the mean gap after another. Evenly spaced
# exceedances give a p-value of one.
clustered_p <- function(exceeded, horizon) {
  sets <- split(exceeded, (seq_along(exceeded) - 1L) %% horizon)
  least <- vapply(sets, function(set) {
    n <- length(set)
    gaps <- diff(which(set))
    count <- length(gaps) + 1L
    if (count < 2L) {
      return(1)
    }
    near <- max(n %/% (10L * count), 1L)
    chance <- 1 - prod(1 - count / (n - seq_len(near) + 1))
    2 * min(
      stats::phyper(1L + sum(gaps > 1L), n - count + 1L, count - 1L, count),
      stats::pbinom(sum(gaps <= near) - 1L, count - 1L, chance, FALSE)
    )
  }, 0)
  min(length(sets) * least, 1)
}

# The three tests together may reject a true model in up to 10% of samples.
tail_verdict <- function(exceeded, share, horizon, shortfall_p) {
  n <- length(exceeded)
  if (n == 0L) {
    return(list(
      periods = 0L, rate_lower = NA_real_, rate_upper = NA_real_,
      clustered_p = NA_real_, verdict = NA_character_
    ))
  }
  periods <- max(n %/% as.integer(horizon), 1L)
  ends <- rate_interval(mean(exceeded), periods)
  clustered <- clustered_p(exceeded, horizon)
  found <- c(
    `too many` = ends[1L] > share, `too few` = ends[2L] < share,
    clustered = clustered < 0.025,
    `shortfall too small` = isTRUE(shortfall_p < 0.025),
    `too little data` = rate_interval(2 * share, periods)[1L] <= share,
    `not rejected` = TRUE
  )
  list(
    periods = periods, rate_lower = ends[1L], rate_upper = ends[2L],
    clustered_p = clustered, verdict = names(which.max(found))
  )
}
