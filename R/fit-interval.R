# The intervals of the smoothed curves. ?vol_curve gives the method.

# The window of the local quadratic, which reaches `each` rows for each of its
# terms. A bandwidth that was chosen to forecast well can be too wide for it,
# and so is capped.
pivot_smoother <- function(x, h, kernel, each = NULL) {
  each <- each %||% min(max(nrow(x) %/% 15L, 8L), slope_points)
  cap <- 1.5 * scaled_bandwidth(x, 1 / (4 + ncol(x)))
  smoother(
    kernel_widths[["epanechnikov"]] * pmin(h / kernel_widths[[kernel]], cap),
    "epanechnikov", min_points = each * choose(ncol(x) + 2L, 2L)
  )
}

# The variance of a squared standardized residual, over its squared mean.
excess_kurtosis <- function(squares, variance) {
  ratios <- squares / variance
  ratios <- ratios[is.finite(ratios)]
  max(mean(ratios^2) / mean(ratios)^2 - 1, 0)
}

# Squared weights that add to more than this are worth under five rows.
thin_squares <- 0.2

# A weighted mean of squares is near to a gamma variable. The weights' cubes
# give its skewness, and their squares its spread.
gamma_limits <- function(pivots, excess, level) {
  spread <- excess * pivots$squares
  shape <- pivots$squares^3 / pivots$cubes^2 / excess
  shape <- pmin(pmax(shape, 0.5), 1e6)
  limit <- function(tail) {
    pivots$centre * stats::qgamma(tail, shape, shape)^-sqrt(shape * spread)
  }
  list(
    lower = limit((1 + level) / 2), upper = limit((1 - level) / 2),
    thin = pivots$squares > thin_squares
  )
}

# Each row's variance by a mean of many, so that no ratio to it is wild.
steady_variance <- function(x, squares, how) {
  pivot <- pivot_smoother(x, how$h, how$kernel)
  steady <- smoother(pivot$h / 2, "gaussian", min_points = slope_points)
  smooth_at(x, squares, x, steady, loo = TRUE)$estimate
}

variance_limits <- function(x, squares, at, how, level) {
  pivots <- cpp_pivots(
    x, squares, double(), at, pivot_smoother(x, how$h, how$kernel),
    thread_count()
  )
  excess <- excess_kurtosis(squares, steady_variance(x, squares, how))
  gamma_limits(pivots, excess, level)
}

# `variances` are those of each row's error.
mean_limits <- function(x, y, variances, at, how, level) {
  pivots <- cpp_pivots(
    x, y, variances, at, pivot_smoother(x, how$h, how$kernel, 5L),
    thread_count()
  )
  margin <- stats::qnorm((1 + level) / 2) * sqrt(pivots$squares)
  list(lower = pivots$centre - margin, upper = pivots$centre + margin)
}

# Gives a curve its `limits`, stretched where need be to hold the estimate. One
# that the rows hardly support is flagged.
with_limits <- function(curve, limits) {
  curve$lower <- pmin(limits$lower, curve$estimate)
  curve$upper <- pmax(limits$upper, curve$estimate)
  thin <- which(limits$thin & curve$status == "ok")
  curve$status[thin] <- "few points"
  curve
}
