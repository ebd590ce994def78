#' The settings of a race, and each model's count of forecasts
#'
#' Use `summary()` to see how a [race][vol_race] was run, which the printout of
#' the race does not show. The summary gives the columns that were used, the
#' window, the horizons and how often the models were refitted. It says how the
#' race's [ensemble][npvol-ensemble] ranks among the models, and repeats every
#' message about the data. It also counts the forecasts that failed, and the
#' forecasts that were flagged with a status other than `"ok"`.
#'
#' @param object A race from [vol_race()], or a backtest from [vol_backtest()].
#' @param ... Not used.
#' @return A data frame with one row for each model, and for each asset if there
#'   are several. Its columns are the `model`, its `type`, its numbers of
#'   `forecasts` and of `failed` forecasts, and its `first` and `last` targets.
#'   A target is the date or row that a forecast is for. For a race, the
#'   settings and the notes are printed with the data frame.
#' @examples
#' summary(vol_race(EuStockMarkets[1:900, "DAX"], 600, models = "gjr"))
#' @export
summary.vol_backtest <- function(object, ...) {
  check_no_dots(...)
  x <- as_backtest(object)
  table <- forecast_counts(x)
  if (!is_race(x)) {
    return(table)
  }
  answer <- race_answer(x)
  about <- list(
    details = c(
      backtest_details(x), Models = listed(model_labels(x), most = 30L)
    ),
    notes = c(
      if (!is.null(answer$members)) standing_words(answer),
      race_notes(x, most = Inf), flagged_words(x), absence_words(x)
    )
  )
  structure(table, about = about, class = c("vol_race_summary", "data.frame"))
}

flagged_words <- function(x) {
  counts <- vapply(model_labels(x), function(label) {
    sum(vapply(x$forecasts, function(models) {
      if (is.null(models[[label]])) 0L else past_flags(models[[label]], x$plan)
    }, 0L))
  }, 0L)
  counts <- counts[counts > 0L]
  if (length(counts) > 0L) {
    paste0(
      "Past flagged forecasts: ",
      listed(paste(format_count(counts), "of", names(counts)), most = 30L),
      ". as.data.frame() of the race gives the status of each forecast."
    )
  }
}

#' @export
print.vol_race_summary <- function(x, ...) {
  about <- attr(x, "about")
  if (!is.null(about)) {
    cat_details(about$details)
    cat("\n")
  }
  print(as.data.frame(x), ...)
  cat_notes(about$notes)
  invisible(x)
}

# In all but its printout, the summary is a plain data frame.
#' @rawNamespace S3method(as.data.frame, vol_race_summary,
#'   as.data.frame.vol_forecasts)
#' @rawNamespace S3method("[", vol_race_summary, "[.vol_forecasts")
#' @rawNamespace S3method(all.equal, vol_race_summary, all.equal.vol_forecasts)
#' @rawNamespace S3method(waldo::compare_proxy, vol_race_summary,
#'   compared_table)
#' @noRd
NULL
