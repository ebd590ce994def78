# Tests and a loss for value at risk and expected shortfall. `share` is the
# probability beyond the value at risk.

# The exact p-value of Kupiec's test: the probability of a count of exceedances
# whose likelihood ratio is at least as large as the observed ratio.
kupiec_p <- function(count, n, share) {
  counts <- 0:n
  ratios <- stats::dbinom(counts, n, counts / n, TRUE) -
    stats::dbinom(counts, n, share, TRUE)
  min(
    sum(stats::dbinom(counts[ratios >= ratios[count + 1L] - 1e-9], n, share)), 1
  )
}

# Forecasts that are one horizon apart do not overlap. So the rows are split
# into `horizon` sets of such forecasts, and each set is tested. The smallest
# p-value is reported, with Bonferroni's correction (Diebold, Gunther and Tay,
# 1998).
coverage_tests <- function(exceeded, share, horizon) {
  sets <- split(exceeded, (seq_along(exceeded) - 1L) %% horizon)
  found <- vapply(sets, function(set) {
    c(cpp_coverage(set, share), kupiec_p(sum(set), length(set), share))
  }, double(4L), USE.NAMES = FALSE)
  rate <- which.min(found[4L, ])
  joint <- order(found[3L, ], -found[2L, ])[1L]
  list(
    kupiec = found[1L, rate], kupiec_p = min(length(sets) * found[4L, rate], 1),
    christoffersen = found[2L, joint],
    christoffersen_p = min(length(sets) * found[3L, joint], 1)
  )
}

# Tests whether the losses beyond the value at risk are greater than the
# expected shortfall predicted (McNeil and Frey, 2000). Exceedances less than a
# horizon apart count as one observation.
shortfall_test <- function(actual, es, exceeded, horizon) {
  at <- which(exceeded)
  excess <- actual[at] / es[at] - 1
  spells <- if (!anyNA(excess)) {
    rowsum(excess, cumsum(diff(c(-Inf, at)) >= horizon))[, 1L]
  }
  count <- length(spells)
  statistic <- if (count >= 3L) sqrt(count) * mean(spells) / stats::sd(spells)
  list(
    shortfall = if (length(at) > 0L) 1 + mean(excess) else NA_real_,
    shortfall_p = stats::pt(-(statistic %||% NA_real_), max(count - 1L, 1L))
  )
}

# The loss in the family of Fissler and Ziegel (2016) whose differences do not
# depend on the units of the returns (Patton, Ziegel and Chen, 2019).
fissler_ziegel <- function(actual, var, es, share) {
  es[es >= 0] <- NA
  pmin(actual - var, 0) / (share * es) + var / es + log(-es) - 1
}

tail_tests <- function(rows, share, horizon, coverage = TRUE) {
  n <- nrow(rows)
  exceeded <- rows$actual < rows$var
  coverage <- if (n > 0L && coverage) {
    coverage_tests(exceeded, share, horizon)
  } else {
    list(
      kupiec = NA_real_, kupiec_p = NA_real_, christoffersen = NA_real_,
      christoffersen_p = NA_real_
    )
  }
  c(
    list(
      n = n, exceedances = sum(exceeded), expected = n * share,
      rate = if (n > 0L) mean(exceeded) else NA_real_
    ),
    coverage, shortfall_test(rows$actual, rows$es, exceeded, horizon)
  )
}
