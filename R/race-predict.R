#' Forecast from a backtest or a race
#'
#' Gives each model's forecasts from the last row of the data. Those of a race
#' print one line for each model, as annualised percentages: the ensemble
#' first, and then the others by their QLIKE. Across assets they print one line
#' for each asset, of the ensemble. Any part of them prints as the data frame
#' that it is.
#'
#' @section Intervals:
#' An interval is for the volatility that the period will show. That is its
#' realized measure, put on the scale of the returns as the forecast is. The
#' ends are the forecast times the roots of two quantiles of the model's past
#' ratios of actual to forecast: the last 1,000, or 200 for each row of the
#' horizon if that is more. They are widened where the periods overlap, and need
#' 40 ratios and eight periods. Until there are so many, a race takes ends that
#' were learnt across assets, and it moves to the asset's own ends as the ratios
#' grow to four times that number.
#'
#' Without a measure, a period of five rows or more shows the sum of its squared
#' returns. A shorter one shows too little, so its interval is for what prices
#' within the period would show. Returns are then taken as normal given a
#' lognormal volatility (Clark, 1973), whose spread is found from their mean
#' size and mean square. `vignette("levels")` gives the coverage.
#'
#' @param object A backtest or a race.
#' @param ... Not used.
#' @param dates `TRUE` to add `target`, as in [predict.vol_model()].
#' @param level For a race, a number between 0 and 1 that adds `lower` and
#'   `upper`, the ends of an interval for `volatility`; or `NULL`.
#' @return A data frame of `model`, `horizon` and `forecast`, after any `asset`.
#'   A race adds `volatility`: each forecast as an annualised standard deviation
#'   of the returns, in their units, or `NA` if the year is not settled. It
#'   allows for clear autocorrelation in the returns; see [vol_risk()]. A race
#'   adds `origin` too, the last date that was used.
#' @references Clark, P. K. (1973). *Econometrica*, 41, 135-155.
#' @examples
#' race <- vol_race(EuStockMarkets[1:900, "DAX"], 600, per_year = 260)
#' predict(race)
#' subset(predict(race, level = 0.9), model == "combination")
#' @export
predict.vol_backtest <- function(object, ..., dates = FALSE, level = NULL) {
  check_no_dots(...)
  dates <- check_flag(dates, "dates")
  x <- as_backtest(object)
  raced <- is_race(x)
  if (!is.null(level) && !raced) {
    abort_ignored(
      "level", "except for a race", "Pass it to predict() of a fit."
    )
  }
  if (!is.null(level)) level <- check_level(level)
  rows <- by_model(x, forecasts_beyond, raced, dates, level)
  if (nrow(rows) == 0L) {
    abort(
      "unavailable",
      "This backtest was saved without its forecasts beyond the data.",
      remedy = "Run vol_backtest() again, or call predict() on each fit."
    )
  }
  at <- function(i) {
    owners <- paste0(quoted(rows$model[i]), sprintf(" in %s", rows$asset[i]))
    listed(paste("horizon", rows$horizon[i], "of", owners))
  }
  # The user did not choose a race's models, so their flags are no fault of
  # theirs.
  warn_if_flagged(rows$status, at, quietly = raced)
  table <- rows[names(rows) != "status"]
  if (!raced) {
    return(table)
  }
  structure(
    table, class = c("vol_forecasts", "data.frame"),
    about = forecast_labels(x, rows)
  )
}

forecasts_beyond <- function(x, label, raced, dates, level) {
  rows <- rows_beyond(x, label)
  table <- rows[c("model", "horizon", "forecast", "status")]
  if (raced) table$volatility <- annual_volatility(x, rows)
  if (dates) {
    ahead <- next_dates(x$models[[label]]$series$index, max(x$plan$horizon))
    table$target <- ahead[rows$horizon]
  }
  if (raced) table$origin <- rows$origin
  if (!is.null(level)) {
    factors <- interval_factors(x, forecast_record(x, label))
    ends <- vapply(rows$horizon, factors, c(0, 0), level)
    table$lower <- table$volatility * ends[1L, ]
    table$upper <- table$volatility * ends[2L, ]
  }
  table
}

# What the printout needs beside the columns. `percent` is one unit of each
# row's volatility.
forecast_labels <- function(x, rows) {
  first <- grown_view(x)
  score <- first_score(x)
  ranked <- ranked_models(score)
  leader <- leading_model(x, NULL, score)
  percent <- by_model(x, function(view, label) {
    unit <- in_percent(1, volatility_part(view, label))
    new_table(percent = rep(unit, length(x$plan$horizon)))
  })$percent
  list(
    subject = subject_of(x), ranked = length(ranked) > 0L,
    models = union(c(intersect(leader, "ensemble"), ranked), rows$model),
    leader = leader, per_year = first$meaning$per_year,
    spellings = x$market$spellings,
    spans = horizon_names(x$plan$horizon, first$meaning$per_year, TRUE),
    percent = percent, flagged = rows$status != "ok",
    columns = as.list(rows[names(rows) != "status"]),
    unsettled = unsettled_year(first)
  )
}

#' @export
as.data.frame.vol_forecasts <- function(x, ...) {
  attr(x, "about") <- NULL
  class(x) <- "data.frame"
  x
}

#' @export
`[.vol_forecasts` <- function(x, ...) {
  x <- as.data.frame(x)
  x[...]
}

# Forecasts are equal if their tables are, whatever their races are named.
#' @export
all.equal.vol_forecasts <- function(target, current, ...) {
  if (is.data.frame(current)) current <- as.data.frame(current)
  all.equal(as.data.frame(target), current, ...)
}

#' @rawNamespace S3method(waldo::compare_proxy, vol_forecasts, compared_table)
#' @noRd
compared_table <- function(x, path) list(object = as.data.frame(x), path = path)

# The `heading`, `columns` and `notes` of the printout. NULL if the table has
# been changed, or has more than they can show.
forecast_block <- function(x) {
  about <- attr(x, "about")
  x <- as.data.frame(x)
  if (!identical(as.list(x), about$columns) || !is.null(x[["target"]]) ||
        !is.null(x[["lower"]])) {
    return(NULL)
  }
  volatility <- x$volatility * about$percent
  settled <- !all(is.na(volatility))
  x$cell <- if (settled) {
    format_volatility(volatility)
  } else {
    format_numbers(x$forecast, 3L)
  }
  x$cell[about$flagged] <- paste0("*", x$cell[about$flagged])
  shown <- shown_forecasts(x, about)
  list(
    heading = c(
      paste0(about$subject, ", ", as_of(x$origin, about[["per_year"]])),
      paste0(
        if (settled) "Annualised volatility" else "Forecasts, not annualised",
        shown$order
      )
    ),
    columns = forecast_columns(shown$rows, about$spans),
    notes = c(
      if (any(startsWith(shown$rows$cell, "*"))) {
        "* is flagged; see ?predict.vol_model."
      },
      if (!settled) about$unsettled, shown$note
    )
  )
}

# The `rows` that are printed, words for their `order`, and any `note`.
shown_forecasts <- function(x, about) {
  if (is.null(x[["asset"]])) {
    return(list(
      rows = x[order(match(x$model, about$models)), ],
      order = if (about$ranked && identical(about$leader, "ensemble")) {
        ", the ensemble first and then the best model"
      } else if (about$ranked) {
        ", best model first"
      }
    ))
  }
  x$asset <- shown_names(x$asset, about)
  assets <- unique(x$asset)
  first <- utils::head(assets, most_forecast_lines)
  leader <- c(about$leader, about$models)[1L]
  list(
    rows = x[x$model == leader & x$asset %in% first, ],
    order = paste(", by", leader),
    note = paste0(
      "as.data.frame() has every model, for ", counted(length(assets), "asset"),
      "."
    )
  )
}

# A line for each value of the first column.
forecast_columns <- function(rows, spans) {
  lines <- rows[!duplicated(rows[[1L]]), ]
  origins <- format_origin(lines$origin)
  filled_columns(c(
    list(Asset = lines[["asset"]]),
    list(Model = if (is.null(lines[["asset"]])) lines$model),
    list(`As of` = if (length(unique(origins)) > 1L) origins),
    stats::setNames(split(rows$cell, rows$horizon), spans)
  ))
}

most_forecast_lines <- 15L

#' @export
print.vol_forecasts <- function(x, ...) {
  block <- if (...length() == 0L) forecast_block(x)
  if (is.null(block)) {
    print(as.data.frame(x), ...)
  } else {
    cat_wrapped(block$heading)
    cat("\n")
    cat_table(block$columns)
    cat_notes(block$notes)
  }
  invisible(x)
}
