#' Carry a backtest or a race through new rows
#'
#' Gives what a new run on all the rows would, with the same window and the same
#' schedule of refits, but runs only the windows that the new rows touch. Pooled
#' models, combinations and portfolios follow. `object` itself never changes, so
#' a refusal leaves it as it was.
#'
#' `data` may be one new row, the last few, or the whole download again. It
#' takes the place of the earlier rows over the dates that it spans, and the
#' rows outside them stay.
#'
#' | What `data` has | What happens |
#' |---|---|
#' | The old prices times a factor | A message; nothing is rerun |
#' | Other values, or other dates, in the past | A message; rerun from there |
#' | A gap of over five days before its rows | A warning |
#' | Other units, or none of a column in use | An error |
#' | Another column | A message; it is left out |
#' | No rows of an asset | A message; the asset stays as it was |
#' | A new asset | A message; it is run if it has enough rows |
#'
#' A readjustment for a dividend or a split shows only where `data` repeats two
#' rows or more, or one whole bar. Without those, the first new return spans
#' both bases, so pass adjusted prices with their last week. Forecasts from
#' before a readjustment keep the rounding of the old prices.
#'
#' Rows without dates follow the last, unless they begin with the first again.
#'
#' In a backtest of your own fits, each is carried on as by [vol_filter()]. It
#' takes a revision only with the whole history, and a formula.
#'
#' A race that an earlier release saved is run afresh, and needs the whole
#' history once.
#'
#' @param object A backtest, a race or a portfolio.
#' @param data Rows in the form of those that it was run on. For a portfolio,
#'   those of the assets.
#' @param ... Not used.
#' @param closes `NULL` to keep the hours of closing, or new ones as in
#'   [npvol-closes], such as with that of a new asset.
#' @return An object like `object`.
#' @examples
#' prices <- data.frame(
#'   date = as.Date("2020-01-01") + 0:699, close = EuStockMarkets[1:700, "DAX"]
#' )
#' race <- vol_race(prices[-700, ], 400, models = "combination")
#' predict(update(race, prices[700, ]))
#' @export
update.vol_backtest <- function(object, data, ..., closes = NULL) {
  check_no_dots(...)
  check_format(object)
  if (missing(data) || is.null(data) || is.character(data)) {
    abort_argument(
      "data", "the new rows", if (!missing(data)) data,
      "Read a file first, as in update(race, read_series(\"today.csv\"))."
    )
  }
  after <- updated(with_closes(object, closes), data, parent.frame())
  after$name <- object[["name"]] %||% after[["name"]]
  after
}

with_closes <- function(x, closes) {
  if (is.null(closes)) {
    return(x)
  }
  if (!is.null(x[["portfolio"]])) {
    x$portfolio$assets <- with_closes(x$portfolio$assets, closes)
    x$portfolio$settings$closes <- NULL
  } else if (is_across_assets(x)) {
    check_closes(closes, names(x$assets))
    x$closes <- closes
  } else {
    abort_ignored("closes", "for one asset", "Leave it out.")
  }
  x
}

updated <- function(x, data, env) {
  after <- if (!is.null(x[["portfolio"]])) {
    update_portfolio(x, data, env)
  } else if (!isTRUE(x$raced)) {
    (if (is_across_assets(x)) update_templates else update_fits)(x, data, env)
  } else if (is.null(pick_asset(x, NULL)[["recipe"]])) {
    race_afresh(x, data)
  } else if (is_across_assets(x)) {
    update_races(x, data)
  } else {
    update_race(x, data)
  }
  after$file_notices <- x[["file_notices"]]
  after
}

update_race <- function(x, data) {
  recipe <- x$recipe
  merged <- merge_rows(x$data, data, recipe$used, recipe$prices)
  if (merged$from == Inf && !merged$readjusted) {
    return(unchanged(x))
  }
  earlier <- x
  earlier[c("from", "readjusted")] <- merged[c("from", "readjusted")]
  after <- without_repeats(
    race_one(merged$data, recipe$chosen, recipe$stated, x$plan, FALSE, earlier),
    x
  )
  with_derived_again(after, x)
}

update_races <- function(x, data) {
  reading <- x$reading
  new <- if (reading$wide) {
    split_like(x, as_tabular(data))
  } else {
    split_new_rows(x, data)
  }
  assets <- merge_assets(x, new, function(asset) {
    asset$recipe[c("used", "prices")]
  })
  assets$chosen <- lapply(names(assets$tables), function(asset) {
    x$assets[[asset]]$recipe$chosen %||% new$chosen[[asset]] %||% reading$chosen
  })
  after <- race_many(assets, NULL, x$assets[[1L]]$recipe$stated, x$plan, FALSE)
  after$reading <- reading
  without_repeats(
    with_derived_again(with_lost_assets(after, x), x),
    list(meaning = list(notices = x[["closing"]]))
  )
}

# A wide table by the columns that each asset had. A few rows cannot tell what
# another column holds, so a new asset needs a history.
split_like <- function(x, data) {
  table <- suppressMessages(dated_table(data))
  dates <- if (!is.null(table$dates)) on_input_rows(table$dates, table)
  columns <- lapply(x$assets, function(asset) {
    intersect(undated_labels(table), column_names(asset$data))
  })
  present <- mapply(function(asset, labels) {
    asset$recipe$used[1L] %in% labels
  }, x$assets, columns)
  size <- NROW(table$columns[[1L]])
  assets <- list(size = size)
  assets$tables <- lapply(columns[present], function(labels) {
    like_input(table$columns[labels], dates, data)
  })
  others <- setdiff(undated_labels(table), unlist(columns))
  if (length(others) > 0L && size > x$plan$window) {
    all <- captured(split_wide(data, x$reading$chosen))$value
    added <- setdiff(names(all$tables), names(x$assets))
    assets$tables[added] <- all$tables[added]
    assets$chosen <- all$chosen[added]
    others <- setdiff(others, unlist(lapply(all$tables[added], column_names)))
  }
  if (length(others) > 0L) {
    inform(
      "update", "Left out ", listed(backquoted(others)),
      ", which the race has no ",
      "asset for. A new asset needs its whole history."
    )
  }
  assets$rows <- lapply(assets$tables, function(table) seq_len(size))
  assets
}

update_portfolio <- function(x, data, env) {
  portfolio <- x$portfolio
  assets <- updated(portfolio$assets, data, env)
  earlier <- portfolio[["booked"]] %||% x
  earlier[c("from", "readjusted", "taken")] <- list(
    Inf, FALSE, c(Returns = "the portfolio")
  )
  without_repeats(portfolio_of(assets, portfolio$settings, earlier), x)
}

race_afresh <- function(x, data) {
  index <- pick_asset(x, NULL)$models[[1L]]$series$index
  by <- if (isTRUE(x[["by"]] %in% colnames(data))) x$by
  dates <- captured(as_table(as_tabular(data), "data")$dates)$value
  whole <- NROW(data) >= length(index) &&
    (is.null(dates) || isTRUE(min(dates, na.rm = TRUE) <= index[1L]))
  if (!whole) {
    abort_outdated("race", c(
      "Pass the whole history once, from ", describe_targets(index[1L]),
      " on. After that, new rows are enough."
    ))
  }
  inform("update", "This race is of an earlier release, and was run afresh.")
  # Passed as a value, so that the race is not named after this argument.
  do.call(vol_race, list(data, x$plan$window, x$plan$horizon, by), quote = TRUE)
}
