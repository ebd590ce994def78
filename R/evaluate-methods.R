# The methods of a backtest.

# One sentence for each model that has a status other than "ok".
status_notes <- function(backtest) {
  flagged <- backtest$forecasts[backtest$forecasts$status != "ok", ]
  vapply(unique(flagged$model), function(label) {
    own <- flagged[flagged$model == label, ]
    paste0(
      quoted(label), " has ", counted(nrow(own), "flagged forecast"), ", ",
      big(sum(is.na(own$forecast))), " of them NA, from origin ",
      format(own$origin[1L]),
      " on: ", describe_statuses(own$status), "."
    )
  }, "", USE.NAMES = FALSE)
}

#' @export
as.data.frame.vol_backtest <- function(x, ...) {
  check_format(x)
  x$forecasts[setdiff(names(x$forecasts), c("common", "excess"))]
}

#' @rdname vol_backtest
#' @param object A backtest.
#' @param ... Not used.
#' @param dates `TRUE` to add `target`, as in [predict.vol_model()].
#' @export
predict.vol_backtest <- function(object, ..., dates = FALSE) {
  check_no_dots(...)
  check_format(object)
  rows <- object$beyond %||% abort(
    "unavailable",
    "This backtest was saved without its forecasts beyond the data.",
    remedy = "Run vol_backtest() again, or call predict() on each fit."
  )
  warn_if_flagged(rows$status, function(i) {
    listed(paste("horizon", rows$horizon[i], "of", quoted(rows$model[i])))
  })
  table <- rows[c("model", "horizon", "forecast")]
  if (check_flag(dates, "dates")) {
    table$target <- do.call(c, lapply(unique(rows$model), function(label) {
      horizon <- rows$horizon[rows$model == label]
      next_dates(object$models[[label]]$series$index, max(horizon))[horizon]
    }))
  }
  table
}

#' @export
coef.vol_backtest <- function(object, ...) {
  check_format(object)
  object$estimates
}

#' @export
summary.vol_backtest <- function(object, ...) {
  check_no_dots(...)
  rows <- as.data.frame(object)
  stack_tables(lapply(names(object$models), function(label) {
    own <- rows[rows$model == label, ]
    new_table(
      model = label, type = object$models[[label]]$title,
      forecasts = sum(!is.na(own$forecast)),
      failed = sum(is.na(own$forecast)), first = min(own$target),
      last = max(own$target)
    )
  }))
}

describe_plan <- function(plan) {
  c(
    Window = paste0(
      plan$scheme, if (plan$scheme == "rolling") ", " else " from ",
      counted(plan$window, "row")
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

backtest_columns <- function(x) {
  table <- summary(x)
  list(
    Model = table$model, Type = table$type, Forecasts = big(table$forecasts),
    Failed = big(table$failed),
    From = format(table$first), To = format(table$last)
  )
}

#' @export
print.vol_backtest <- function(x, ...) {
  columns <- backtest_columns(x)
  cat("Backtest of ", counted(length(x$models), "model"), "\n\n", sep = "")
  cat_details(describe_plan(x$plan))
  cat("\n")
  cat_table(columns)
  cat_notes(c(status_notes(x), "Rank the models with vol_compare()."))
  invisible(x)
}
