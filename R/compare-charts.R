#' Plot a backtest or a comparison
#'
#' `"forecasts"` draws each model's forecasts over the actual values, in a panel
#' of its own on a log scale. `"loss"` draws the running sum of each model's
#' loss less the benchmark's: a line rises while its model does worse. For a
#' comparison across assets the default is `"ratios"`: each asset's loss over
#' the benchmark's.
#'
#' @param x A backtest from [vol_backtest()] or a comparison from
#'   [vol_compare()].
#' @param which `"forecasts"`, the default for a backtest; `"loss"`, the default
#'   for a comparison; or `"parameters"` for the paths in `coef()` of a
#'   backtest.
#' @param ... `horizon`, a whole number that picks one of the horizons; for a
#'   backtest, `proxy` and `rescale`, and for `"loss"` also `loss` and
#'   `benchmark`, as in [vol_compare()]; `asset`, a string that picks one of the
#'   assets, by default the first; and graphical settings such as `main` and
#'   `ylim`.
#' @return `x`, invisibly.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' race <- vol_backtest(
#'   list(garch = vol_garch(dax), arch = vol_garch(dax, beta = FALSE)),
#'   window = 1500
#' )
#' plot(race)
#' plot(vol_compare(race))
#' @export
plot.vol_backtest <- function(x, which = NULL, ...) {
  plot_chart(x, backtest_charts(), which, list(...))
}

#' @rdname plot.vol_backtest
#' @export
plot.vol_comparison <- function(x, which = NULL, ...) {
  plot_chart(x, comparison_charts(x), which, list(...))
}

backtest_charts <- function() {
  list(
    forecasts = function(x, proxy = NULL, horizon = NULL, rescale = NULL,
                         asset = NULL) {
      check_format(x)
      if (is_across_assets(x)) {
        proxy <- asset_part(proxy, x, asset %||% names(x$assets)[1L])
      }
      x <- pick_asset(x, asset)
      proxy <- proxy %||% x[["proxy"]]
      horizon <- x$plan$horizon[pick_horizon(horizon, x$plan$horizon)]
      case <- build_cases(x, proxy, horizon, rescale = rescale)[[1L]]
      forecasts_panel(case, if (is.null(proxy)) "actual" else "proxy", FALSE)
    },
    parameters = function(x, asset = NULL) {
      chart_parameters(pick_asset(x, asset))
    },
    loss = function(x, proxy = NULL, horizon = NULL, loss = "qlike",
                    benchmark = NULL, rescale = NULL) {
      league <- vol_compare(x, proxy, loss, benchmark, rescale = rescale)
      chart_loss(league, horizon)
    }
  )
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
  labels <- scores[[1L]]$table$model[order(-scores[[1L]]$table$loss)]
  lapply(scores, function(score) {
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

pick_horizon <- function(horizon, horizons) {
  at <- if (is.null(horizon)) {
    1L
  } else {
    match(check_count(horizon, "horizon"), horizons)
  }
  if (is.na(at)) abort_argument("horizon", listed(horizons, "or"), horizon)
  at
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
      paste("Cumulative", loss_label(score$criterion), "difference")
    )
  })
}

chart_parameters <- function(x) {
  rows <- coef(x)
  if (nrow(rows) == 0L) {
    abort(
      "unavailable", "No model in this backtest records its parameters.",
      remedy = "vol_nonneg() and vol_arfima() do."
    )
  }
  label <- paste0(rows$model, ": ", rows$term)
  lapply(unique(label), function(name) {
    own <- rows[label == name, ]
    panel(
      list(layer("line", own$origin, own$estimate)), name,
      index_label(own$origin), "Estimate"
    )
  })
}
