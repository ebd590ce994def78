# The news impact curve of semiparametric ARCH-X: its intervals, bands and
# chart.

semiarch_curve <- function(fit, at, level, corrected) {
  pairs <- fitted_pairs(fit)
  points <- curve_points(at, cbind(pairs$sd * pairs$z), "news")
  core <- semiarch_core(setup_of(fit), pairs, points$x, errors = TRUE)
  curve <- curve_table(
    points, pairs$sd^2 * core$m, pairs$sd^2 * sqrt(core$variance), level,
    core$status, floor = 0
  )
  if (!corrected) {
    return(curve)
  }
  with_limits(curve, news_limits(fit, pairs, points$x, level))
}

# Local quadratic estimates of m plus a shift, at the points `at`, from a
# `routine` of the core; see pivot.h. The result also has the volatility
# `clustering` that remains in the fit's residuals.
news_pivots <- function(routine, fit, pairs, at, ...) {
  h <- fit$tuning$h / pairs$sd
  variance <- fit$fitted[-1L] / pairs$sd^2
  pairs$clustering <- residual_clustering(pairs$y, variance)
  pivots <- routine(
    pairs, variance, h, pivot_smoother(cbind(pairs$z), h, "gaussian"),
    at / pairs$sd, thread_count(), ...
  )
  c(pivots, pairs["clustering"])
}

# Confidence limits for m, which lie `down` below and `up` above the centres in
# `pivots`. They are multiplied by `unit`.
limits_about <- function(pivots, down, up, unit) {
  centre <- pivots$centre - pivots$shift
  list(
    lower = unit * pmax(centre - down, least_news),
    upper = unit * (pmax(centre, 0) + up),
    thin = pivots$leverage > thin_squares
  )
}

# The core keeps m above this share of the sample variance.
least_news <- 1e-6

# Computes the limits of m plus a shift, and widens them to allow for the
# estimation error in pi.
news_limits <- function(fit, pairs, at, level) {
  pivots <- news_pivots(cpp_semiarch_pivots, fit, pairs, at)
  limits <- gamma_limits(pivots, pivots$clustering, level)
  passed <- stats::qnorm((1 + level) / 2)^2 * pivots$passed
  moved <- function(limit) sqrt((limit - pivots$centre)^2 + passed)
  limits_about(pivots, moved(limits$lower), moved(limits$upper), pairs$sd^2)
}

semiarch_bands <- function(fit, at, settings) {
  check_no_multiplier(settings)
  pairs <- fitted_pairs(fit)
  curve <- semiarch_curve(
    fit, at %||% cbind(points_within(pairs$sd * pairs$z, 51L)), 0.5, FALSE
  )
  check_size(as.double(nrow(curve)) * settings$draws, "draws")
  band <- news_pivots(cpp_semiarch_bands, fit, pairs, curve$x, settings)
  curve$se <- pairs$sd^2 * band$se
  with_limits(curve, limits_about(band, band$down, band$up, pairs$sd^2))
}

chart_news <- function(fit, level = 0.95, at = NULL, bands = NULL,
                       parametric = FALSE) {
  about <- contract_of(fit)$describe(fit)
  band <- chosen_band(fit, at %||% supported_range, level, bands, !is.null(at))
  rows <- band$terms[[1L]]
  parabola <- if (check_flag(parametric, "parametric")) {
    rival <- vol_garch(
      fit$series, asymmetric = TRUE, beta = FALSE, positive = FALSE
    )
    theta <- coef(rival)
    values <- theta[["omega"]] + theta[["alpha"]] * rows$x^2 +
      theta[["gamma"]] * pmin(rows$x, 0)^2
    list(
      layer(
        "line", rows$x, values, label = "GJR-ARCH-X", colour = line_colours[3L],
        dashed = TRUE
      )
    )
  }
  list(curve_panel(
    rows, band$label, about$rug, "News impact curve", about$axes,
    "Added to the variance", parabola, logged = FALSE
  ))
}
