# The methods of a backtest.

#' @export
as.data.frame.vol_backtest <- function(x, ...) {
  rows <- by_model(as_backtest(x), model_rows)
  rows[setdiff(names(rows), c("common", "excess"))]
}

#' @export
coef.vol_backtest <- function(object, ...) kept_tables(object, "estimates")

#' @rawNamespace S3method(bandwidth, vol_backtest, backtest_bandwidths)
#' @noRd
backtest_bandwidths <- function(object, ...) kept_tables(object, "bandwidths")

kept_tables <- function(x, part) {
  by_model(as_backtest(x), function(view, label) view$models[[label]][[part]])
}

forecast_counts <- function(x) {
  by_model(x, function(view, label) {
    rows <- model_rows(view, label, bare = TRUE)
    failed <- sum(is.na(rows$forecast))
    new_table(
      model = label, type = view$models[[label]]$title,
      forecasts = nrow(rows) - failed, failed = failed,
      first = rows$target[which.min(rows$target)[1L]],
      last = rows$target[which.max(rows$target)[1L]]
    )
  })
}

describe_plan <- function(plan) {
  c(
    Window = paste0(
      plan$scheme, if (plan$scheme == "rolling") ", " else " from ",
      counted(plan$window, "row"),
      if (!is.null(plan$begin)) paste(", growing from", plan$begin)
    ),
    Refit = if (plan$refit_every == 1) {
      "at every origin"
    } else if (is.finite(plan$refit_every)) {
      paste("every", counted(plan$refit_every, "origin"))
    } else {
      "at the first origin only"
    },
    Horizon = paste0(
      listed(plan$horizon, most = 8L),
      if (isTRUE(plan$cumulative)) ", summed from step 1"
    )
  )
}

# One row for each model, over all assets.
backtest_columns <- function(x) {
  table <- forecast_counts(x)
  models <- unname(split(table, factor(table$model, unique(table$model))))
  each <- function(f) do.call(c, lapply(models, f))
  columns <- list(
    Model = unique(table$model), Type = each(function(rows) rows$type[1L]),
    Forecasts = format_count(each(function(rows) sum(rows$forecasts))),
    Failed = format_count(each(function(rows) sum(rows$failed))),
    From = format_dates(each(function(rows) min(rows$first))),
    To = format_dates(each(function(rows) max(rows$last)))
  )
  # A race's models share their rows, and its names are long.
  if (is_race(x)) columns[c("From", "To")] <- NULL
  columns
}

backtest_details <- function(x) {
  plan <- describe_plan(x$plan)
  seldom <- unlist(lapply(grown_view(x)$models, `[[`, "refit_every"))
  seldom <- seldom[seldom > 1L]
  if (length(seldom) > 0L) {
    plan[["Refit"]] <- paste0(
      plan[["Refit"]], "; every ", seldom[1L], " for ", listed(names(seldom))
    )
  }
  c(
    Assets = if (is_across_assets(x)) {
      listed(shown_names(names(x$forecasts), x$market), most = 30L)
    },
    data_details(x), plan, Given = given_details(view_of(x)$models)
  )
}

given_details <- function(models) {
  given <- unlist(lapply(models, `[[`, "given"))
  if (length(given) > 0L) {
    listed(paste(backquoted(given), "to", names(given)), most = 12L)
  }
}

backtest_notes <- function(x) {
  c(
    sprintf(
      "There is no answer, because the models cannot be compared. %s",
      stage_state(x, "(answer)")$reason
    ),
    failure_notes(x$market), status_notes(x), scale_notes(x),
    pretrained_notes(x)
  )
}

print_backtest <- function(x) {
  columns <- backtest_columns(x)
  cat(
    "Backtest of ", counted(length(columns$Model), "model"),
    if (is_across_assets(x)) c(" on ", counted(length(x$forecasts), "asset")),
    "\n\n", sep = ""
  )
  cat_details(backtest_details(x))
  cat("\n")
  cat_table(columns)
  cat_notes(c(
    data_notices(x, 6L), backtest_notes(x),
    "Rank the models with vol_compare()."
  ))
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
