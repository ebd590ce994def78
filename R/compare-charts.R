# The plots of a comparison.

#' @rdname plot.vol_backtest
#' @export
plot.vol_comparison <- function(x, which = NULL, ...) {
  plot_chart(x, comparison_charts(x), which, list(...))
}

comparison_charts <- function(x) {
  c(
    if (!is.null(x[["periods"]])) list(periods = chart_periods),
    if (is_across_assets(x)) list(ratios = chart_ratios),
    list(
      loss = chart_loss, fluctuation = chart_fluctuation,
      forecasts = function(x, horizon = NULL, asset = NULL) {
        x <- pick_asset(x, asset)
        forecasts_panel(
          pick_case(x, horizon), term_in_words(sub("^the ", "", x$against)),
          x$in_sample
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
  labels <- rev(unique(unlist(lapply(scores, ranked_models))))
  lapply(scores, function(score) {
    at <- match(labels, score$table$model)
    ratios <- score$ratios[, at, drop = FALSE] %||% abort(
      "unavailable", "Some mean losses are not positive, so there are no ",
      "ratios to plot.",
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
      paste(loss_label(score$criterion), "relative to", score$benchmark), "",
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

# The columns of `score$losses` for all the models except the benchmark.
rivals_of <- function(score) {
  rivals <- which(colnames(score$losses) != score$benchmark)
  if (length(rivals) == 0L) {
    abort(
      "unavailable", "One model has no loss differences to plot.",
      remedy = "Compare two models or more, or use `which = \"forecasts\"`."
    )
  }
  rivals
}

chart_loss <- function(x, horizon = NULL) {
  lapply(case_scores(x, pick_case(x, horizon)), function(score) {
    rivals <- rivals_of(score)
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
        "Excess loss over ", score$benchmark,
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

# Each model has a panel, because each has its own critical value.
chart_fluctuation <- function(x, horizon = NULL, window = 0.3, level = 0.95) {
  scores <- case_scores(x, pick_case(x, horizon))
  level <- check_test_level(level)
  do.call(c, lapply(scores, function(score) {
    n <- length(score$index)
    reason <- too_few_targets(n, score$horizon)
    if (!is.null(reason)) {
      abort("unavailable", reason, remedy = "Use `which = \"loss\"`.")
    }
    rows <- check_fluctuation_window(window, n)
    lapply(unname(rivals_of(score)), function(j) {
      test <- fluctuation_result(
        score$losses[, j] - score$losses[, score$benchmark], score$horizon,
        rows, level, x$method %||% "newey-west"
      )
      fluctuation_panel(
        score$index[rows:n], test$path, c(-1, 1) * test$critical, level,
        paste0(
          colnames(score$losses)[j],
          if (length(scores) > 1L) paste(",", loss_label(score$criterion))
        ),
        paste("Above zero:", score$benchmark, "is better")
      )
    })
  }))
}

# Every period is measured against the benchmark of the whole sample.
chart_periods <- function(x, horizon = NULL) {
  horizon <- pick_case(x, horizon)$horizon
  places <- which(vapply(x$scores, `[[`, 0L, "horizon") == horizon)
  lapply(places, function(k) {
    whole <- x$scores[[k]]
    scores <- utils::head(period_scores(x, k), -1L)
    losses <- do.call(rbind, lapply(scores, function(score) {
      score$table$loss[match(whole$table$model, score$table$model)]
    }))
    colnames(losses) <- whole$table$model
    positive <- all(losses > 0, na.rm = TRUE)
    gaps <- (if (positive) `/` else `-`)(losses, losses[, whole$benchmark])
    lines <- line_layers(seq_along(scores), gaps, rivals_of(whole))
    dots <- lapply(lines, function(line) {
      layer("points", line$x, line$y, colour = line$colour)
    })
    level <- layer("level", y = as.double(positive), colour = "grey40")
    panel(
      c(lines, dots, list(level)), paste(score_heading(x, k), "by period"), "",
      paste(
        "Loss", if (positive) "relative to" else "minus that of",
        whole$benchmark
      ),
      log = if (positive) "y" else "", columns = names(scores)
    )
  })
}
