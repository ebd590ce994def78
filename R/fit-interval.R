# The intervals of the smoothed curves. ?vol_curve gives the method.

# The smoother for the local quadratic, on which an interval is centred (the
# "pivot"). Its window contains at least `each` rows for each term of the
# quadratic. A bandwidth that was chosen to forecast well can be too wide for
# the quadratic, so the bandwidth is capped.
pivot_smoother <- function(x, h, kernel, each = NULL) {
  each <- each %||% min(max(nrow(x) %/% 15L, 8L), slope_points)
  cap <- 1.5 * scaled_bandwidth(x, 1 / (4 + ncol(x)))
  smoother(
    kernel_widths[["epanechnikov"]] * pmin(h / kernel_widths[[kernel]], cap),
    "epanechnikov", min_points = each * choose(ncol(x) + 2L, 2L)
  )
}

# Fits a GARCH(1,1) to `squares / variance`, to measure the clustering that the
# variance does not explain. Returns the GARCH's `alpha` and `persistence`, and
# `surprise_variance`, the variance of the part that it cannot predict.
residual_clustering <- function(squares, variance) {
  cpp_residual_clustering(squares / variance)
}

# If the squared weights add to more than this, the effective sample size is
# under five rows.
thin_squares <- 0.2

# A weighted mean of squares has approximately a gamma distribution. The sum of
# the squared weights gives its variance, and the sum of the cubed weights gives
# its skewness.
gamma_limits <- function(pivots, clustering, level) {
  spread <- clustering$surprise_variance * pivots$squares
  shape <- pivots$squares^3 / pivots$cubes^2 / clustering$surprise_variance
  shape <- pmin(pmax(shape, 0.5), 1e6)
  limit <- function(tail) {
    pivots$centre * stats::qgamma(tail, shape, shape)^-sqrt(shape * spread)
  }
  list(
    lower = limit((1 + level) / 2), upper = limit((1 - level) / 2),
    thin = pivots$leverage > thin_squares
  )
}

# Estimates each row's variance as a mean over many other rows, so that dividing
# by the estimate does not create outliers.
steady_variance <- function(x, squares, how) {
  pivot <- pivot_smoother(x, how$h, how$kernel)
  steady <- smoother(pivot$h / 2, "gaussian", min_points = slope_points)
  smooth_at(x, squares, x, steady, loo = TRUE)$estimate
}

variance_limits <- function(x, squares, at, how, level) {
  clustering <- residual_clustering(squares, steady_variance(x, squares, how))
  pivots <- cpp_pivots(
    x, squares, double(), at, pivot_smoother(x, how$h, how$kernel),
    thread_count(), clustering
  )
  gamma_limits(pivots, clustering, level)
}

# The rows of vol_bands() for a model whose contract has a `regression`.
variance_bands <- function(fit, at, settings) {
  check_no_multiplier(settings)
  rows <- contract_of(fit)$regression(fit)
  at <- at %||% supported_range
  points <- curve_points(at, rows$x, "")$at
  check_size(as.double(nrow(points)) * settings$draws, "draws")
  curve <- contract_of(fit)$curve(fit, at, 0.5, FALSE)[seq_len(nrow(points)), ]
  pivot <- pivot_smoother(rows$x, rows$how$h, rows$how$kernel)
  band <- cpp_variance_band(
    rows$x, rows$squares,
    rows$squares / steady_variance(rows$x, rows$squares, rows$how), points,
    pivot, settings, thread_count()
  )
  curve$se <- abs(curve$estimate) * band$se
  with_limits(curve, band)
}

# `variances` holds the error variance of each row. `lagged` says that `x` is
# the previous value of the series itself.
mean_limits <- function(x, y, variances, at, how, level, lagged = FALSE) {
  pivot <- pivot_smoother(x, how$h, how$kernel, 5L)
  pivots <- cpp_pivots(x, y, variances, at, pivot, thread_count())
  margin <- stats::qnorm((1 + level) / 2) * sqrt(pivots$squares)
  if (lagged) margin <- margin * unit_root_factor(x[, 1L], at[, 1L], pivot)
  list(lower = pivots$centre - margin, upper = pivots$centre + margin)
}

# How much wider the interval for a mean must be at each point of `at`, for a
# series near a random walk. A long one is simulated at a coarser step.
unit_root_factor <- function(x, at, pivot) {
  n <- length(x)
  # In a random walk, least squares estimates n (1 - root) at about 5.4.
  reversion <- n * (1 - stats::cor(x[-1L], x[-n])) - 5.4
  rows <- min(n, 2000L)
  if (!isTRUE(reversion < rows / 10)) {
    return(1)
  }
  pivot$h <- pivot$h / stats::sd(x)
  ranks <- c(0, 0.003, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5)
  spread <- cpp_unit_root_spread(
    rows, max(reversion, 0), pivot, ranks, thread_count()
  )
  below <- stats::ecdf(x)(at)
  pmax(stats::approx(ranks, spread, pmin(below, 1 - below))$y, 1)
}

# Adds the `limits` to a curve, and extends them where necessary to contain the
# estimate. Such a point is flagged "biased". A point with too few effective
# rows is flagged "few points".
with_limits <- function(curve, limits) {
  outside <- curve$estimate < limits$lower | curve$estimate > limits$upper
  curve$lower <- pmin(limits$lower, curve$estimate)
  curve$upper <- pmax(limits$upper, curve$estimate)
  curve <- flag_points(curve, limits$thin, "few points")
  flag_points(curve, outside, "biased")
}
