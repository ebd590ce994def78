#' The ensemble: a race's answer
#'
#' The ensemble is a weighted mean of the models in a [race][vol_race]. The
#' volatility, interval and value at risk that a race prints all come from this
#' model, whose name is `ensemble`. So does the printed *verdict*, which is the
#' result of the backtest of that value at risk; see [vol_risk()]. The ensemble
#' forecasts better than the single model with the lowest loss so far. Its
#' forecast also does not jump when another model takes the lead.
#'
#' `weights()` gives the ensemble's weights, and `plot(race, "weights")` draws
#' them. To see the figures of a single model instead, pass its name as `model`
#' to `print()`, `plot()`, [vol_risk()] or [vol_report()]. The section "Terms"
#' of [npvol-package] defines row, origin, horizon, realized measure and QLIKE.
#'
#' `ensemble` forecasts the variance of returns, or the realized measure if
#' there are no returns. If the data have both, a second ensemble,
#' `ensemble_measure`, forecasts the measure. It has its own weights.
#'
#' The members of an ensemble are the models that [vol_race()] chose, the pooled
#' models, and every model that you add with [vol_add()]. A pooled model
#' corrects another model's forecasts with data from the other assets; see
#' [vol_pool()]. A combination is an average of other models; see
#' [vol_combine()]. A combination is not a member, because the models in the
#' combination are members already.
#'
#' A race has no ensemble if its argument `models` leaves the ensemble out, or
#' if it was saved by a release of the package that had none. Such a race prints
#' the figures of the model with the lowest loss.
#'
#' @section The weights:
#' A member's weight is proportional to
#' \deqn{p \exp(-0.03 S).}
#' Here \eqn{p} is the member's prior weight, from the table below. \eqn{S} is a
#' discounted sum of past differences in loss: the member's QLIKE loss minus the
#' ensemble's QLIKE loss, at the shortest horizon. Each day's difference is
#' clipped to lie between -2 and 2, and is discounted with a half-life of 500
#' rows. If the ensemble forecasts the variance of returns and there is a
#' realized measure, each loss is the mean of two losses. One is against the
#' squared return, and the other is against the measure.
#'
#' | Member | Prior in `ensemble` | Prior in an ensemble of the measure |
#' |---|---|---|
#' | The pretrained model of the ensemble's own series | 1 | 1 |
#' | `path_variance`, `pooled_variance` | 0.5 | 0.01 |
#' | `path`, `pooled` | 0.2 | 0.8 |
#' | `gjr` | 0.05 | 0.01 |
#' | `gjr_x` | 0.1 | 0.01 |
#' | A portfolio's `covariance` | 3 | |
#' | A model that you add | 0.1 | 0.1 |
#' | Any other | 0.01 | 0.01 |
#'
#' The section "The models" of [vol_race()] describes these members. A
#' [pretrained model][vol_pretrained] is a neural network that was trained in
#' advance on many assets. If a race has both returns and a measure, the first
#' line of the table means `pretrained` in `ensemble`, and `pretrained_measure`
#' in `ensemble_measure`.
#'
#' If a member's forecast is missing, or is flagged with a status other than
#' `"ok"`, the member has no weight for that day and horizon. Flagged forecasts
#' are used only if every member is flagged, and the ensemble's forecast is then
#' flagged too. A short history therefore starts with the pretrained model
#' alone. The other models join when they have enough rows.
#'
#' @section The forecast:
#' 1. A member may forecast a different series from the ensemble, such as the
#'    measure in place of the variance of returns. Its forecast is then rescaled
#'    by the ratio of the two series' means over the window.
#' 2. Each member's forecast is clipped to lie between a third of the members'
#'    weighted median and three times that median. This stops one outlier from
#'    dominating the mean. The median is also computed with the prior weights.
#'    If that second median is higher, the upper limit is three times the second
#'    median.
#' 3. The forecast is the weighted mean of the clipped forecasts.
#' 4. The forecast must rise after a large move in the price. Let \eqn{z} be the
#'    move, in forecast standard deviations. If \eqn{|z|} is over 2.5, the
#'    forecast at horizon \eqn{h} is at least \eqn{1 + 0.01 \min(z^2, 50) /
#'    \sqrt{h}} times the forecast of the day before.
#'
#' @param object A race from [vol_race()], or a portfolio from
#'   [vol_portfolio()].
#' @param ... Not used.
#' @param model A string: `"ensemble"` or `"ensemble_measure"`.
#' @return A data frame with the columns `origin`, `model` and `weight`. With
#'   several assets, the first column is `asset`. The weights are for the
#'   shortest horizon, and add to one at each origin. A member whose forecast is
#'   missing or flagged has a weight of zero.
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
