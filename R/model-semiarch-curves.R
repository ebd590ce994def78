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

# The limits of m plus a shift, moved out by the error in pi, less that shift.
news_limits <- function(fit, pairs, at, level) {
  unit <- pairs$sd^2
  h <- fit$tuning$h / pairs$sd
  variance <- fit$fitted[-1L] / unit
  pairs$clustering <- residual_clustering(pairs$y, variance)
  pivots <- cpp_semiarch_pivots(
    pairs, variance, h, pivot_smoother(cbind(pairs$z), h, "gaussian"),
    at / pairs$sd, thread_count()
  )
  limits <- gamma_limits(pivots, pairs$clustering, level)
  passed <- stats::qnorm((1 + level) / 2)^2 * pivots$passed
  moved <- function(limit) sqrt((limit - pivots$centre)^2 + passed)
  centre <- pivots$centre - pivots$shift
  limits$lower <- unit * pmax(centre - moved(limits$lower), least_news)
  limits$upper <- unit * (pmax(centre, 0) + moved(limits$upper))
  limits
}

# The core keeps m above this share of the sample variance.
least_news <- 1e-6

semiarch_bands <- function(fit, at, settings) {
  check_no_multiplier(settings)
  pairs <- fitted_pairs(fit)
  curve <- semiarch_curve(
    fit, at %||% cbind(points_within(pairs$sd * pairs$z, 51L)), 0.5, FALSE
  )
  check_size(as.double(nrow(curve)) * settings$draws, "draws")
  band <- cpp_semiarch_bands(
    fit$residuals / pairs$sd, pairs$x, news_smoother(setup_of(fit), pairs$sd),
    curve$x / pairs$sd, settings, thread_count()
  )
  shift <- sum(colMeans(pairs$x) * fit$coefficients)
  whole <- curve$estimate + shift
  curve$se <- whole * band$se
  least <- pmin(least_news * pairs$sd^2, curve$estimate)
  curve$lower <- pmax(whole * exp(-band$half_width) - shift, least)
  curve$upper <- whole * exp(band$half_width) - shift
  curve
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
    "m, added to the variance", parabola, logged = FALSE
  ))
}
