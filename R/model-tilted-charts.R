# The plots of a variance function.

# Adds points beneath a panel's other layers, and makes room for them.
with_points <- function(panel, x, y, label) {
  ends <- panel_limits(panel)$x
  y <- y[x >= ends[1L] & x <= ends[2L]]
  x <- x[x >= ends[1L] & x <= ends[2L]]
  if (any(y <= 0)) panel$log <- sub("y", "", panel$log)
  panel$layers <- c(
    list(layer("points", x, y, label = label, colour = data_colour)),
    panel$layers
  )
  panel$ylim <- range(panel$ylim, y)
  panel
}

chart_mean_variance <- function(fit, level = 0.95, at = NULL, bands = NULL) {
  params <- fit$params
  axes <- contract_of(fit)$describe(fit)$axes
  band <- chosen_band(fit, at %||% supported_range, level, bands, !is.null(at))
  lapply(rev(names(band$terms)), function(term) {
    j <- match(sub("^[a-z]+:", "", term), colnames(params$x), 1L)
    mean <- startsWith(term, "mean")
    panel <- curve_panel(
      band$terms[[term]], band$label, params$x[, j],
      if (mean) "Mean" else "Variance", axes[j],
      if (mean) axis_label(fit$series$name) else "Variance"
    )
    if (mean && ncol(params$x) == 1L) {
      with_points(panel, params$x[, 1L], params$y, NULL)
    } else {
      panel
    }
  })
}

# The estimate of each method at the points `at`, without any constraint on its
# shape. Each method has one column.
method_estimates <- function(fit, at, h = fit$tuning$h) {
  params <- fit$params
  if (ncol(params$x) > 1L) {
    abort(
      "unavailable", "This plot needs a model of one covariate.",
      remedy = "Use `which = \"curve\"`."
    )
  }
  methods <- stats::setNames(
    nm = c("tilted", "linear", "constant", "exponential")
  )
  do.call(cbind, lapply(methods, function(method) {
    how <- smoother(
      h, fit$spec$kernel, method, min_points_of(setup_of(fit)), variance = TRUE
    )
    smooth_at(params$x, params$residuals^2, cbind(at), how)$estimate
  }))
}

zero_line <- function() {
  list(layer("level", y = 0, colour = "grey40", dashed = TRUE))
}

chart_methods <- function(fit, at = NULL) {
  x <- fit$params$x[, 1L]
  # The methods differ most at the edges of the data, so the plot includes them.
  at <- sort(as_plain_matrix(at %||% points_across(x, 201L), "at")[, 1L])
  squares <- fit$params$residuals^2
  estimates <- method_estimates(fit, at)
  shown <- x >= min(at) & x <= max(at)
  top <- max(
    estimates[, c("tilted", "constant")], stats::quantile(squares, 0.9),
    na.rm = TRUE
  )
  points <- layer(
    "points", x[shown], squares[shown], label = "squared residuals",
    colour = data_colour
  )
  layers <- c(list(points), zero_line(), rev(line_layers(at, estimates)))
  list(panel(
    layers, "Variance by four methods",
    axis_label(contract_of(fit)$describe(fit)$axes), "Variance",
    ylim = c(min(0, estimates, na.rm = TRUE), top)
  ))
}

chart_sensitivity <- function(fit, at = NULL, bandwidths = NULL) {
  at <- as_plain_matrix(
    at %||% signif(stats::quantile(fit$params$x[, 1L], c(0.02, 0.5)), 3L), "at"
  )[, 1L]
  bandwidths <- bandwidths %||%
    (fit$tuning$h[[1L]] * seq(0.25, 2, length.out = 71L))
  bandwidths <- sort(
    check_bandwidth(
      bandwidths, covariates = max(length(bandwidths), 1L), name = "bandwidths"
    )
  )
  lapply(at, function(point) {
    estimates <- do.call(
      rbind, lapply(bandwidths, function(h) method_estimates(fit, point, h))
    )
    layers <- c(
      if (any(estimates < 0, na.rm = TRUE)) zero_line(),
      rev(line_layers(bandwidths, estimates))
    )
    panel(
      layers,
      paste(
        "At", term_in_words(contract_of(fit)$describe(fit)$axes), "=",
        format_count(point)
      ),
      "Bandwidth", "Variance"
    )
  })
}
