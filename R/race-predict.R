#' Forecast from a backtest or a race
#'
#' Use `predict()` to get every model's forecasts for the period after the data.
#' The forecasts are made at the last row. The section "Terms" of
#' [npvol-package] defines race, row, horizon, realized measure and QLIKE.
#'
#' The forecasts of a race print as annualised volatilities in percent, with one
#' line for each model. The [ensemble][npvol-ensemble] comes first, and the
#' other models follow in the order of their QLIKE loss. With several assets,
#' the printout has the ensemble's forecasts, with one line for each asset. The
#' result is a data frame, and any subset of it prints as an ordinary data
#' frame.
#'
#' @section Intervals:
#' For a race, `level` adds an interval to each forecast. The interval should
#' contain the volatility that is later measured over the period of the
#' forecast. How that volatility is measured depends on the data.
#'
#' * With a realized measure, it comes from that measure. The measure is put on
#'   the scale of the returns in the same way as the forecast.
#' * Without a measure, it comes from the sum of the squared returns, if the
#'   period has five rows or more.
#' * A shorter period has too few returns to measure volatility. The interval is
#'   then for the volatility that intraday prices would show.
#'
#' `vignette("levels")` gives the coverage of the intervals.
#'
#' @section Method:
#' An interval is computed from the model's past ratios of the actual variance
#' to the forecast variance. It uses the last 1,000 ratios, or the last
#' \eqn{200 h} ratios at horizon \eqn{h} if that is more. Each end of the
#' interval is the forecast volatility times the square root of a quantile of
#' these ratios. The interval is widened if the periods of the ratios overlap.
#'
#' This needs at least 40 ratios, and at least eight periods that do not
#' overlap. With fewer ratios, a race uses quantiles that were learnt from many
#' assets. It moves to the asset's own quantiles as the number of ratios grows
#' from that minimum to four times the minimum.
#'
#' For a period of under five rows without a measure, returns are assumed to be
#' normal given their volatility, and the volatility is assumed to be lognormal
#' (Clark, 1973). The spread of the lognormal distribution is estimated from the
#' mean absolute value and the mean square of the standardised returns.
#'
#' @param object A backtest from [vol_backtest()], or a race from [vol_race()].
#' @param ... Not used.
#' @param dates `TRUE` to add the column `target`, the date that each forecast
#'   is for, as in [predict.vol_model()].
#' @param level For a race, a number between 0 and 1: the coverage of an
#'   interval for `volatility`. It adds the columns `lower` and `upper`. `NULL`
#'   gives no interval.
#' @return A data frame with the columns `model`, `horizon` and `forecast`. With
#'   several assets, the first column is `asset`. A race has two more columns:
#'   * `volatility` is the forecast as an annualised standard deviation of the
#'     returns, in the units of the returns. It is `NA` if the number of rows in
#'     a year is not known. It allows for significant autocorrelation in the
#'     returns; see [vol_risk()].
#'   * `origin` is the last date of the data that the forecast used.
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

# The labels that the printout needs in addition to the table. For each row,
# `percent` is the factor that converts its volatility to percent.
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

# The `heading`, `columns` and `notes` of the printout. NULL if the user has
# changed the table, or if it has dates or intervals, which this layout cannot
# show.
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
        "* marks a flagged forecast; see ?predict.vol_model."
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
      "as.data.frame() gives the forecasts of every model for the ",
      counted(length(assets), "asset"), "."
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
