# The methods of value at risk.

#' @export
as.data.frame.vol_risk <- function(x, ...) {
  if (x$kind == "fit") predict(x) else by_asset(x, risk_rows)
}

#' @rdname vol_risk
#' @param object The result of `vol_risk()`.
#' @param ... Not used.
#' @param contributions `TRUE` to split each risk figure of a portfolio among
#'   its holdings. The result then has the columns `asset`, `weight` and
#'   `share`; see [vol_portfolio()].
#' @param groups `NULL`, or a character vector named by a portfolio's holdings,
#'   such as the sector of each holding. The contributions are then summed by
#'   `group`. Cash and currencies need no group, and keep their own rows.
#' @param changes `TRUE` to split the change in a portfolio's one-step figures
#'   since the previous date into its causes; see [vol_portfolio()]. Each model
#'   and level has five rows. Their column `part` is `"previous"`, `"holdings"`,
#'   `"volatilities"`, `"correlations"` and `"current"`. The first four rows add
#'   up to the last.
#' @export
predict.vol_risk <- function(object, ..., contributions = FALSE, groups = NULL,
                             changes = FALSE) {
  check_no_dots(...)
  split <- check_flag(contributions, "contributions")
  if (!is.null(groups) && !split && !missing(contributions)) {
    abort_ignored("groups", "without `contributions`", "Leave one of them out.")
  }
  split <- split || !is.null(groups)
  if (check_flag(changes, "changes")) {
    if (split) {
      abort_ignored(
        "changes", "beside `contributions`", "Ask for one at a time."
      )
    }
    return(risk_changes(object))
  }
  if (split) {
    return(risk_contributions(object, groups))
  }
  table <- by_asset(object, function(asset) asset$beyond)
  if (object$kind == "fit") {
    table[c("model", if (!isTRUE(object$by_horizon)) "horizon")] <- NULL
  }
  table
}

#' @export
summary.vol_risk <- function(object, ...) {
  check_no_dots(...)
  by_asset(object, function(asset) asset$tests)
}

#' @export
print.vol_risk <- function(x, ...) {
  parts <- risk_blocks(x)
  cat("Value at risk and expected shortfall\n")
  cat_notes(parts$cautions)
  for (block in parts$blocks) {
    cat_notes(block$heading)
    cat_table(block$columns)
  }
  cat_notes(parts$notes)
  invisible(x)
}

#' @export
plot.vol_risk <- function(x, which = NULL, ...) {
  plot_chart(x, risk_charts(), which, list(...))
}

risk_charts <- function() {
  # "limit" is its released name.
  list(exceedances = chart_exceedances, limit = chart_exceedances)
}

chart_exceedances <- function(x, model = NULL, horizon = NULL, level = NULL,
                        asset = NULL) {
  model <- model %||% risk_leader(x)
  x <- pick_asset(x, asset)
  best <- leading_tests(x)[1L, ]
  model <- check_choice(model, "model", unique(x$tests$model))
  horizons <- unique(x$tests$horizon)
  horizon <- horizons[pick_horizon(horizon %||% best$horizon, horizons)]
  level <- check_level(level %||% best$level)
  if (!level %in% x$tests$level) {
    abort_argument("level", listed(unique(x$tests$level), "or"), level)
  }
  rows <- risk_rows(x, model)
  rows <- rows[rows$horizon == horizon & rows$level == level, ]
  if (nrow(rows) == 0L) {
    abort(
      "unavailable", "There were too few forecasts for any value at risk at ",
      "this horizon and level.",
      remedy = "Use a longer backtest, a shorter `horizon` or a lower `level`."
    )
  }
  exceeded <- side_sign(x[["side"]]) * (rows$actual - rows$var) < 0
  layers <- list(
    layer(
      "points", rows$target, rows$actual, label = "return", colour = data_colour
    ),
    layer("line", rows$target, rows$var, label = "value at risk"),
    if (any(exceeded)) {
      layer(
        "points", rows$target[exceeded], rows$actual[exceeded],
        label = "exceedance", colour = line_colours[2L]
      )
    }
  )
  title <- paste0(
    model, ": ", level_label(level), " VaR exceeded on ",
    percent(mean(exceeded)), " of rows"
  )
  span <- if (x$summed && horizon > 1L) paste(" over", horizon, "rows")
  list(panel(layers, title, index_label(rows$target), paste0("Return", span)))
}
