# One panel per coefficient of a time-varying HAR, over calendar time.

coefficient_panels <- function(fit, level, bands, calibrated = NULL) {
  band <- chosen_band(fit, NULL, level, bands)
  index <- utils::tail(fit$series$index, nobs(fit))
  constant <- har_estimate(
    c(fit$spec, garch = FALSE), fit$series
  )$params$coefficients
  lapply(seq_along(band$terms), function(j) {
    rows <- band$terms[[j]]
    when <- index[pmax(round(rows$x * length(index)), 1)]
    layers <- list(
      band_layer(rows, band$label, when),
      layer("line", when, rows$estimate, label = "estimate"),
      layer(
        "level", y = constant[j], label = "constant", colour = "grey30",
        dashed = TRUE
      ),
      if (!is.null(calibrated)) {
        layer(
          "line", index, calibrated$path[, j], label = "calibrated",
          colour = line_colours[2L]
        )
      }
    )
    panel(layers, names(band$terms)[j], index_label(index), "Coefficient")
  })
}

chart_coefficients <- function(fit, level = 0.9, bands = NULL) {
  coefficient_panels(fit, level, bands)
}

chart_calibration <- function(fit, level = 0.9, bands = NULL) {
  coefficient_panels(smooth_fit_of(fit), level, bands, fit)
}
