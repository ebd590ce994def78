# The plots of a comparison.

#' @rdname plot.vol_backtest
#' @export
plot.vol_comparison <- function(x, which = NULL, ...) {
  plot_chart(x, comparison_charts(x), which, list(...))
}

comparison_charts <- function(x) {
  c(
    if (is_across_assets(x)) list(ratios = chart_ratios),
    list(
      loss = chart_loss,
      forecasts = function(x, horizon = NULL, asset = NULL) {
        x <- pick_asset(x, asset)
        forecasts_panel(
          pick_case(x, horizon), sub("^the ", "", x$against), x$in_sample
        )
      }
    )
  )
}

chart_ratios <- function(x, horizon = NULL) {
  scores <- if (is.null(horizon)) {
    x$scores
  } else {
    case_scores(x, pick_case(x, horizon))
  }
  # One order serves every panel, with the best model on top.
  order <- unique(unlist(lapply(scores, ranked_models)))
  lapply(scores, function(score) {
    labels <- rev(intersect(order, score$table$model))
    ratios <- score$ratios[, labels, drop = FALSE] %||% abort(
      "unavailable", "A loss that is not positive has no ratios.",
      remedy = "Use `which = \"loss\"`."
    )
    apart <- (seq_len(nrow(ratios)) * 0.618) %% 1 - 0.5
    ends <- c(0.5, length(labels) + 0.5)
    layers <- list(
      layer("line", c(1, 1), ends, colour = data_colour),
      layer(
        "points", c(ratios), c(col(ratios)) + 0.4 * apart, label = "an asset",
        colour = line_colours[6L]
      ),
      layer(
        "points", exp(colMeans(log(ratios))), seq_along(labels),
        label = "geometric mean", colour = line_colours[2L]
      )
    )
    panel(
      layers, paste("Horizon", score$horizon),
      paste(loss_label(score$criterion), "over that of", score$benchmark), "",
      log = "x", ylim = ends, rows = labels
    )
  })
}

pick_case <- function(x, horizon) {
  check_format(x)
  x$cases[[pick_horizon(horizon, vapply(x$cases, `[[`, 0L, "horizon"))]]
}

forecasts_panel <- function(case, against, in_sample) {
  actual <- replace(case$actual, case$actual <= 0, NA)
  positive <- all(case$forecasts > 0)
  # Squared returns come arbitrarily near zero, which a log scale cannot follow.
  limits <- range(actual, case$forecasts, na.rm = TRUE)
  if (positive) limits[1L] <- max(limits[1L], min(case$forecasts) / 30)
  title <- if (in_sample) {
    "Fitted values"
  } else if (isTRUE(case$summed)) {
    paste("Forecasts of the sum over", counted(case$horizon, "step"))
  } else {
    paste("Forecasts", counted(case$horizon, "step"), "ahead")
  }
  if (isTRUE(case$rescaled)) title <- paste0(title, ", rescaled")
  # Lines in one frame hide each other, so each model has its own.
  lapply(colnames(case$forecasts), function(model) {
    layers <- list(
      layer(
        "points", case$index, actual, label = against, colour = data_colour
      ),
      layer("line", case$index, case$forecasts[, model], label = tolower(title))
    )
    panel(
      layers, model, index_label(case$index),
      if (in_sample) "Fitted value" else "Forecast",
      log = if (positive) "y" else "", ylim = limits
    )
  })
}

chart_loss <- function(x, horizon = NULL) {
  lapply(case_scores(x, pick_case(x, horizon)), function(score) {
    rivals <- which(colnames(score$losses) != score$benchmark)
    if (length(rivals) == 0L) {
      abort(
        "unavailable", "One model has no loss differences to plot.",
        remedy = "Compare two models or more, or use `which = \"forecasts\"`."
      )
    }
    sums <- score$losses
    for (j in rivals) {
      sums[, j] <- cumsum(score$losses[, j] - score$losses[, score$benchmark])
    }
    panel(
      c(
        line_layers(score$index, sums, rivals),
        list(layer("level", y = 0, colour = "grey40"))
      ),
      paste0(
        "Loss beyond that of ", score$benchmark,
        if (isTRUE(pick_case(x, horizon)$summed) && score$horizon > 1L) {
          paste(", sum over", score$horizon, "steps")
        } else if (!x$in_sample) {
          paste(", horizon", score$horizon)
        }
      ),
      index_label(score$index),
      paste0(
        "Cumulative ", if (isTRUE(score$relative)) "relative ",
        loss_label(score$criterion), " difference"
      )
    )
  })
}
