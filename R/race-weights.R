#' The ensemble: a race's answer
#'
#' The volatility, interval, value at risk and verdict that a race prints all
#' belong to its model `ensemble`. That is a weighted mean of the race's models.
#' It forecasts better than the model with the lowest loss so far, and it does
#' not jump when that model changes. `weights()` gives its weights, and
#' `plot(race, "weights")` draws them. To see one model's figures instead, pass
#' its name as `model` to `print()`, `plot()`, [vol_risk()] or [vol_report()].
#'
#' `ensemble` forecasts the variance of returns, or the measure if there are no
#' returns. With both, `ensemble_measure` forecasts the measure, and has weights
#' of its own.
#'
#' The members are the race's line-up, its pooled models, and every model that
#' [vol_add()] adds. Combinations are not members, since their own members are.
#' A race whose `models` leave out the ensemble answers with the model that has
#' the lowest loss. So does a race that was saved by a release without one.
#'
#' @section The weights:
#' A member's weight is in proportion to its prior times \eqn{\exp(-0.03 S)}.
#' \eqn{S} is the sum of its past QLIKE losses less the ensemble's, at the
#' shortest horizon. Each day's difference is held within 2, and has a half-life
#' of 500 rows. For the variance of returns, the loss is the mean of that
#' against the squared return and that against any measure.
#'
#' | Member | Prior in `ensemble` | In an ensemble of the measure |
#' |---|---|---|
#' | The pretrained model of the same target | 1 | 1 |
#' | `path_variance`, `pooled_variance` | 0.5 | 0.01 |
#' | `path`, `pooled` | 0.2 | 0.8 |
#' | `gjr`, `gjr_x` | 0.05, 0.1 | 0.01 |
#' | A portfolio's `covariance` | 3 | |
#' | A model that you add | 0.1 | 0.1 |
#' | Any other | 0.01 | 0.01 |
#'
#' A member whose forecast is absent or flagged gives up its weight for that day
#' and horizon. Only if every member is flagged are those forecasts used, and
#' the ensemble is then flagged too. A short history so starts with the
#' pretrained model alone, and the other models join when they have enough rows.
#'
#' @section The forecast:
#' 1. A member of another series is put on the ensemble's scale, by the ratio of
#'    the two series' means over the window.
#' 2. Each member is held within a factor of three of the members' weighted
#'    median. So one wild forecast cannot carry the mean. If the median under
#'    the priors is higher, the upper limit is three times that median.
#' 3. The weighted mean is taken.
#' 4. After a move of \eqn{z} forecast standard deviations, where \eqn{|z|} is
#'    over 2.5, the forecast must rise. At horizon \eqn{h} it is at least
#'    \eqn{1 + 0.01 \min(z^2, 50) / \sqrt{h}} times that of the day before.
#'
#' @param object A race or a portfolio.
#' @param ... Not used.
#' @param model `"ensemble"` or `"ensemble_measure"`.
#' @return A data frame of `origin`, `model` and `weight`, after any `asset`.
#'   The weights are those of the shortest horizon, and add to one at each
#'   origin. A member that is absent or flagged has a weight of zero.
#' @examples
#' race <- vol_race(EuStockMarkets[1:900, "DAX"], 600, per_year = 260)
#' tail(weights(race))
#' plot(race, "weights")
#' @name npvol-ensemble
#' @export
weights.vol_backtest <- function(object, ..., model = "ensemble") {
  check_no_dots(...)
  x <- as_backtest(object)
  assets <- stats::setNames(nm = names(ensemble_state(x, model)))
  stack_assets(lapply(assets[assets %in% names(x$forecasts)], function(asset) {
    found <- ensemble_weights(x, model, asset)
    new_table(
      origin = rep(found$origin, each = ncol(found$weights)),
      model = colnames(found$weights), weight = c(t(found$weights))
    )
  }), x)
}

ensemble_state <- function(x, model) {
  labels <- names(stages_of_kind(x, "ensemble"))
  if (length(labels) == 0L) {
    abort(
      "unavailable", "This backtest has no ensemble, and so no weights.",
      remedy = "Run vol_race() without `models`, or with \"ensemble\" in them."
    )
  }
  stage_state(x, check_choice(model, "model", labels))
}

# One asset's `weights` by `origin` and member.
ensemble_weights <- function(x, model, asset) {
  state <- ensemble_state(x, model)[[asset]]
  index <- x$forecasts[[asset]][[model]]$series$index
  made <- which(rowSums(state$weights) > 0)
  list(
    origin = index[state$first - 1L + made],
    weights = proportions(state$weights[made, , drop = FALSE], 1L)
  )
}

# The members' weights at the last origin, as a mean over the assets, with the
# largest first.
last_weights <- function(x, model) {
  assets <- intersect(names(x$forecasts), names(stage_state(x, model)))
  each <- lapply(stage_state(x, model)[assets], function(state) {
    last <- as.double(last_row(state$weights))
    stats::setNames(last / max(sum(last), 1), colnames(state$weights))
  })
  weights <- unlist(unname(each))
  means <- vapply(split(weights, names(weights)), sum, 0) / length(each)
  sort(means[means > 0], decreasing = TRUE)
}

most_drawn_members <- 5L

chart_weights <- function(x, asset = NULL, model = NULL) {
  model <- model %||% "ensemble"
  name <- check_asset(x, asset)
  found <- ensemble_weights(x, model, name)
  weights <- 100 * found$weights
  order <- order(-colMeans(weights) - last_row(weights))
  shown <- utils::head(order, most_drawn_members + (length(order) == 6L))
  lines <- as.list(as.data.frame(weights[, shown, drop = FALSE]))
  if (length(shown) < length(order)) {
    lines[[counted(length(order) - length(shown), "other")]] <-
      rowSums(weights[, -shown, drop = FALSE])
  }
  layers <- Map(function(values, label, colour) {
    layer("line", found$origin, values, label = label, colour = colour)
  }, lines, names(lines), rep_len(line_colours, length(lines)))
  list(panel(
    unname(layers),
    paste0(
      "The weights of ", model,
      if (is_across_assets(x)) paste(" in", shown_names(name, x$market))
    ),
    index_label(found$origin), "Weight, %"
  ))
}
