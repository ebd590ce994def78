# The plots of a nonnegative power autoregression.

chart_profile <- function(fit) {
  params <- fit$params
  range <- if (length(fit$spec$lambda) == 2L) {
    fit$spec$lambda
  } else {
    c(-1, 1) * max(2, abs(params$lambda))
  }
  lambda <- unlist(
    lapply(
      lambda_sides(range),
      function(side) seq(side[1L], side[2L], length.out = 80L)
    )
  )
  loss <- function(lambda) {
    cpp_nonneg_loss(params$logs, lambda, fit$spec$loss == "absolute")
  }
  best <- loss(params$lambda)
  minima <- params$minima["lambda", ] %||% params$lambda
  layers <- list(
    layer("line", lambda, loss(lambda) / best),
    layer(
      "points", minima, loss(minima) / best,
      label = if (is.null(params$minima)) "fixed" else "best on each side",
      colour = line_colours[2L]
    )
  )
  list(
    panel(
      layers, "Prediction loss", "lambda", "Loss relative to the estimate's"
    )
  )
}

chart_residuals <- function(fit) {
  index <- fit$series$index
  list(
    panel(
      list(layer("line", index, fit$residuals)), "Residuals",
      index_label(index), "V"
    ),
    histogram_panel(fit$residuals, "Their histogram", "V")
  )
}
