# The interface between semiparametric ARCH-X and its routines in the core.

# The regression's rows for the core, with returns in units of their `sd`.
semiarch_pairs <- function(series) {
  e <- series$y - mean(series$y)
  sd <- sqrt(sum(e * e) / length(e))
  e <- e / sd
  pairs <- lagged_pairs(series$x, e)
  list(z = e[pairs$rows - 1L], y = pairs$y^2, x = pairs$x, sd = sd)
}

# Adds two fields to `pairs`: each row's `variance` under the weighted estimate,
# and the volatility `clustering` that remains after dividing by that variance.
with_variances <- function(pairs, setup, variance = NULL) {
  variance <- variance %||% cpp_semiarch_variances(
    pairs, news_smoother(setup, pairs$sd), thread_count()
  )
  if (length(variance) > 0L) {
    pairs$clustering <- residual_clustering(pairs$y, variance)
  }
  c(pairs, list(variance = variance, weighted = isTRUE(setup$weighted)))
}

# A fit that was saved in format 1 or 2 does not store these variances.
fitted_pairs <- function(fit) {
  with_variances(
    semiarch_pairs(fit$series), fit$spec, as.double(fit$params[["variance"]])
  )
}

# How to smooth, for returns in units of `sd`.
news_smoother <- function(setup, sd = 1) {
  list(
    h = setup$tuning$h / sd, linear = setup$degree == 1L,
    min_points = min_points_of(setup), weighted = isTRUE(setup$weighted)
  )
}

semiarch_core <- function(setup, pairs, at = NULL, errors = FALSE) {
  cpp_semiarch(
    pairs, news_smoother(setup, pairs$sd), if (!is.null(at)) at / pairs$sd,
    errors, thread_count()
  )
}
