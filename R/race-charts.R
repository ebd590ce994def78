#' Plot a backtest or a comparison
#'
#' `"answer"` draws the ensemble's recent forecasts and the fan of its
#' intervals; across assets, each one's forecast, or the fan of one `asset`.
#' `"forecasts"` draws each model's forecasts over the actual values, in a panel
#' of its own on a log scale. `"loss"` draws the running sum of each model's
#' loss less the benchmark's: a line rises while its model does worse. For a
#' comparison across assets the default is `"ratios"`: each asset's loss over
#' the benchmark's.
#'
#' A comparison has two more plots. `"fluctuation"` draws [fluctuation_test()]
#' of each model against the benchmark, and takes its `window` and `level`.
#' `"periods"` is the default when the comparison has `periods`. It draws each
#' model's mean loss in each period, over the loss of the whole sample's
#' benchmark.
#'
#' @inheritSection plot.vol_model Labels and size
#' @param x A backtest from [vol_backtest()] or a comparison from
#'   [vol_compare()].
#' @param which `"answer"`, the default for a race; `"forecasts"`, the default
#'   for a backtest; `"loss"`, the default for a comparison; or `"parameters"`
#'   for the paths in `coef()` of a backtest. `"weights"` draws those of a
#'   race's [ensemble][npvol-ensemble]. Across assets, `"pooling"` shows
#'   what a pooled `model` learned, and `"correlation"` the forecast of
#'   [vol_covariance()], whose arguments it takes. A portfolio has
#'   `"contributions"`.
#' @param ... `horizon`, a whole number that picks one of the horizons; for a
#'   backtest, `proxy` and `rescale`, and for `"loss"` also `loss` and
#'   `benchmark`, as in [vol_compare()]; `asset`, a string that picks one of the
#'   assets, by default the first; `model`, the name of the model whose answer
#'   is drawn in place of the ensemble's; `past`, the whole number of rows
#'   before a fan; and graphical settings such as `main` and `ylim`.
#' @return `x`, invisibly.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' backtest <- vol_backtest(
#'   list(garch = vol_garch(dax), arch = vol_garch(dax, beta = FALSE)),
#'   window = 1500
#' )
#' plot(backtest)
#' plot(vol_compare(backtest))
#' @export
plot.vol_backtest <- function(x, which = NULL, ...) {
  backtest <- answered(x)
  plot_chart(backtest, backtest_charts(backtest, ...), which, list(...))
  invisible(x)
}

# A race leads with its answer, unless there is an argument that only the
# forecasts take, or no annual figure.
backtest_charts <- function(x, ...) {
  leads <- is_race(x) && is.null(unsettled_year(view_of(x))) &&
    !any(c("proxy", "horizon", "rescale") %in% names(list(...)))
  charts <- list(
    forecasts = function(x, proxy = NULL, horizon = NULL, rescale = NULL,
                         asset = NULL, model = NULL) {
      if (!is.null(model)) x <- model_subset(x, leading_model(x, model))
      proxy <- asset_part(proxy, x$market, check_asset(x, asset))
      x <- view_of(x, asset)
      proxy <- proxy %||% x[["proxy"]]
      horizon <- x$plan$horizon[pick_horizon(horizon, x$plan$horizon)]
      case <- build_cases(x, proxy, horizon, rescale = rescale)[[1L]]
      forecasts_panel(case, if (is.null(proxy)) "actual" else "proxy", FALSE)
    },
    parameters = chart_parameters,
    loss = function(x, proxy = NULL, horizon = NULL, loss = "qlike",
                    benchmark = NULL, rescale = NULL) {
      league <- vol_compare(x, proxy, loss, benchmark, rescale = rescale)
      chart_loss(league, horizon)
    },
    weights = chart_weights, pooling = chart_pooling,
    correlation = chart_correlation,
    contributions = chart_contributions
  )
  append(charts, list(answer = chart_answer), if (leads) 0L else 1L)
}

chart_parameters <- function(x, asset = NULL) {
  rows <- stack_tables(lapply(view_of(x, asset)$models, `[[`, "estimates"))
  if (nrow(rows) == 0L) {
    abort(
      "unavailable", "No model in this backtest records its parameters.",
      remedy = "vol_nonneg() and vol_arfima() do."
    )
  }
  label <- paste0(rows$model, ": ", rows$term)
  lapply(unique(label), function(name) {
    of_term <- rows[label == name, ]
    panel(
      list(layer("line", of_term$origin, of_term$estimate)), name,
      index_label(of_term$origin), "Estimate"
    )
  })
}

# Points for named rows, the first on top, beside a line at zero.
dot_panel <- function(labels, columns, main, xlab) {
  places <- rev(seq_along(labels))
  ends <- c(0.5, length(labels) + 0.5)
  points <- Map(function(values, label, colour) {
    layer("points", values, places, label = label, colour = colour)
  }, columns, names(columns), rep_len(line_colours, length(columns)))
  panel(
    c(list(layer("line", c(0, 0), ends, colour = data_colour)), unname(points)),
    main, xlab, "", ylim = ends, rows = rev(labels)
  )
}

chart_pooling <- function(x, model = NULL) {
  pools <- stages_of_kind(x, "pool")
  if (length(pools) == 0L) {
    abort(
      "unavailable", "This backtest has no pooled model.",
      remedy = "Add one with vol_pool()."
    )
  }
  model <- check_choice(model %||% names(pools)[1L], "model", names(pools))
  table <- pools[[model]]$state$effects
  if (all(is.na(table$effect))) {
    abort(
      "unavailable", quoted(model),
      " has too few forecasts to have learned from.",
      remedy = "Use more rows or a shorter `window`."
    )
  }
  effects <- split(100 * expm1(table$effect), table$horizon)
  names(effects) <- paste("horizon", names(effects))
  list(dot_panel(
    unique(table$term), effects, paste("What", model, "has learned"),
    "Change in the forecast for one standard deviation, in percent"
  ))
}

chart_contributions <- function(x, horizon = NULL, model = NULL) {
  portfolio <- x$market$portfolio %||% abort(
    "unavailable", "This backtest is not of a portfolio.",
    remedy = "Make one with vol_portfolio()."
  )
  horizon <- x$plan$horizon[pick_horizon(horizon, x$plan$horizon)]
  shares <- portfolio$shares[portfolio$shares$horizon == horizon, ]
  model <- leading_model(x, model)
  shares$share <- mixed_by_model(
    portfolio_of_risk(x, model), list(model = model, horizon = horizon),
    shares$share, shares[["past"]]
  )
  shown <- utils::head(shares[order(-abs(shares$share)), ], 40L)
  shown <- shown[order(-shown$share), ]
  list(dot_panel(
    shown_names(shown$asset, x$market),
    list(
      `share of the risk` = 100 * shown$share,
      weight = 100 * unname(portfolio$weights[shown$asset])
    ),
    paste0(
      "Contributions to the risk at horizon ", horizon,
      if (nrow(shares) > 40L) ": the 40 largest"
    ),
    "Percent"
  ))
}

# Assets that move together stand together.
chart_correlation <- function(x, horizon = NULL, origins = NULL, models = NULL,
                              closes = NULL) {
  if (length(origins) > 1L) abort_argument("origins", "one date", origins)
  horizon <- horizon %||% x$plan$horizon[1L]
  found <- vol_covariance(x, horizon, origins, models, closes)
  labels <- shown_names(rownames(found), x$market)
  values <- matrix(found, length(labels))
  kept <- which(!is.na(diag(values)))
  values <- stats::cov2cor(values[kept, kept, drop = FALSE])
  order <- if (length(kept) > 2L) {
    stats::hclust(stats::as.dist(1 - values), "average")$order
  } else {
    seq_along(kept)
  }
  date <- origins %||% utils::tail(asset_calendar(x)$index, 1L)
  list(tile_panel(
    values[order, order, drop = FALSE], labels[kept][order],
    paste0(
      "Correlations at horizon ", horizon, ", after ", describe_targets(date)
    )
  ))
}
