#' Plot a backtest or a comparison
#'
#' Use these plots to see what the models forecast, and when one model did
#' better than another. The argument `which` chooses the plot. The section
#' "Terms" of [npvol-package] defines race, horizon and proxy.
#'
#' * `"answer"` is the default for a race. It draws the recent forecasts of the
#'   [ensemble][npvol-ensemble], followed by a fan chart of its intervals. With
#'   several assets it draws each asset's forecast, or the fan chart of the
#'   asset that you name as `asset`.
#' * `"forecasts"` is the default for other backtests. It draws each model's
#'   forecasts and the actual values on a log scale, with one panel for each
#'   model.
#' * `"loss"` is the default for a comparison. It draws the cumulative sum of
#'   each model's loss minus the benchmark's loss. A line rises while its model
#'   does worse than the benchmark.
#' * `"parameters"` draws the estimates in `coef()` of a backtest over time.
#' * `"weights"` draws the weights of a race's ensemble over time.
#'
#' These plots need several assets:
#'
#' * `"ratios"` is the default for a comparison across assets. For each asset,
#'   it draws each model's loss divided by the benchmark's loss.
#' * `"pooling"` shows the effects that a pooled `model` has estimated; see
#'   [vol_pool()].
#' * `"correlation"` draws the correlations that [vol_covariance()] forecasts,
#'   and takes the arguments of that function.
#' * `"contributions"` is for a portfolio. It draws each holding's share of the
#'   risk; see [vol_portfolio()].
#'
#' A comparison has two more plots:
#'
#' * `"fluctuation"` draws [fluctuation_test()] of each model against the
#'   benchmark. It takes the arguments `window` and `level` of that test.
#' * `"periods"` is the default if the comparison has `periods`. It draws each
#'   model's mean loss in each period, divided by the loss of the benchmark. The
#'   benchmark is the one chosen for the whole sample.
#'
#' @inheritSection plot.vol_model Labels and size
#' @param x A race from [vol_race()], a backtest from [vol_backtest()], or a
#'   comparison from [vol_compare()].
#' @param which A string that names one of the plots that this page lists, or
#'   `NULL` for the default.
#' @param ... Graphical settings such as `main` and `ylim`, and these arguments:
#'   * `horizon`: a whole number that picks one of the horizons.
#'   * `proxy` and `rescale`, for a backtest, as in [vol_compare()]. Its plot
#'     `"loss"` also takes `loss` and `benchmark`.
#'   * `asset`: a string that picks one of the assets. The default is the first
#'     asset.
#'   * `model`: a string that names the model to draw in place of the ensemble.
#'   * `past`: the whole number of past rows that are drawn before a fan chart.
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

# The default plot of a race is its answer. The default is the plot of the
# forecasts if the user passed an argument that only that plot takes, or if the
# volatility cannot be annualised.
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

# The assets are ordered by a clustering, so that correlated assets are
# adjacent.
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
