#' The settings of a race, and each model's count of forecasts
#'
#' The printout of a race gives its answer alone. `summary()` gives the rest:
#' which columns were used, how the models were run, how the answer's model
#' ranks, and how many forecasts failed or were flagged.
#'
#' @param object A race from [vol_race()], or a backtest from [vol_backtest()].
#' @param ... Not used.
#' @return A data frame with one row for each model, and for each asset if there
#'   are several. It has the `model`, its `type`, its numbers of `forecasts` and
#'   of `failed` forecasts, and its `first` and `last` targets. For a race, the
#'   data frame prints with the settings and the notes.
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
