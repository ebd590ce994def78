# The news impact curve of a semiparametric ARCH-X.

chart_news <- function(fit, level = 0.95, at = NULL, bands = NULL,
                       parametric = FALSE) {
  about <- contract_of(fit)$describe(fit)
  # The curve's far tails rest on a few returns, and would dwarf the rest.
  ends <- stats::quantile(fit$residuals, c(0.005, 0.995), names = FALSE)
  band <- chosen_band(
    fit, at %||% seq(ends[1L], ends[2L], length.out = 101L), level, bands,
    !is.null(at)
  )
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
    "m, added to the variance", parabola
  ))
}
