#' Update a backtest or a race with new data
#'
#' Use `update()` when new data arrive, for example after each day's close. The
#' result is the same as a new run on all the data, with the same window and the
#' same schedule of refits. But only the windows that the new rows affect are
#' run. Pooled models, combinations and portfolios are updated too. The section
#' "Terms" of [npvol][npvol-package] defines race, row and window.
#'
#' `data` may be one new row, the last few rows, or the whole history again. Its
#' values replace the stored values of the same dates, and the other stored rows
#' are kept. A message says how many rows were added and revised, and which
#' assets had no new data. `object` itself never changes, so it is still usable
#' if the update stops with an error.
#'
#' | What `data` has | What happens |
#' |---|---|
#' | The stored prices times a factor | A message; nothing is run again |
#' | Revised past values | A message; windows from that date on are run again |
#' | A blank, a zero or a frozen price | The stored value is kept |
#' | No row for a stored date | The stored row is usually kept; see below |
#' | Prices that seem to be of another asset | An error |
#' | A gap of over five days after the stored rows | A warning |
#' | Different units | An error |
#' | No column for a series that the models use | An error |
#' | An extra column | A message; the column is left out |
#' | No rows for an asset | That asset is unchanged |
#' | A new asset | A message; it is run if it has enough rows |
#'
#' A price is *frozen* if `data` repeats it in five or more consecutive rows,
#' while the stored prices of those dates take more than three different values.
#' Prices seem to be of another asset if they do not rise and fall with the
#' stored prices of the same dates.
#'
#' A vendor sometimes withdraws a row, such as one for a holiday. So a stored
#' date is removed if it lies within the period of `data` but is missing from
#' `data`. This happens only if at most one in fifty of the stored dates in that
#' period are missing. If more are missing, they are treated as a gap in the
#' download, and the stored rows are kept.
#'
#' @section Dividends and splits:
#' After a dividend or a stock split, a vendor multiplies all earlier adjusted
#' prices by one factor. The package finds this factor from the dates that are
#' both stored and in `data`. It uses the factor that most of those dates show,
#' so a price that was corrected in the same download does not mislead it. If
#' those dates are not enough to distinguish a factor from a correction, the
#' update stops with an error.
#'
#' When you pass adjusted prices, include the last two weeks. If `data` repeats
#' no stored date, the factor cannot be detected, and the first new return is
#' wrong by that factor. Forecasts made before a readjustment are not
#' recomputed, so they still reflect the rounding of the old prices.
#'
#' @section Other cases:
#' * **Times without a time zone** are stored with the zone of the R session
#'   that first ran the backtest. Later times without a zone are read in that
#'   stored zone.
#' * **Rows without dates** are appended after the last stored row. But if they
#'   begin by repeating the first stored rows, they are taken as the whole
#'   history.
#' * **In a backtest of your own fits**, each fit is extended to the new rows as
#'   by [vol_filter()]. To revise past values, you must pass the whole history,
#'   and the fit must have been made with a formula.
#' * **Models from [vol_add()]** are updated too. Such a model may read any
#'   column, so a revision in any column makes the windows run again from that
#'   date.
#' * **A race saved by npvol 0.2.0** is run again from the start. Its first
#'   update therefore needs the whole history.
#'
#' @param object A backtest, a race or a portfolio.
#' @param data The new rows, in the same form as the data that `object` was run
#'   on, such as a data frame. For a portfolio, pass the new rows of its assets.
#' @param ... Not used.
#' @param closes `NULL` to keep the stored closing times. Or a numeric vector of
#'   closing times, as in [npvol-closes], for example to include a new asset.
#' @param events `NULL` to keep the race's events. Or events in one of the forms
#'   of [npvol-events]. These replace the stored events, so give all of them,
#'   including the past events.
#' @return An updated object of the same class as `object`.
#' @examples
#' prices <- data.frame(
#'   date = as.Date("2020-01-01") + 0:699, close = EuStockMarkets[1:700, "DAX"]
#' )
#' race <- vol_race(prices[-700, ], 400, models = "combination")
#' predict(update(race, prices[700, ]))
#' @export
update.vol_backtest <- function(object, data, ..., closes = NULL,
                                events = NULL) {
  check_no_dots(...)
  x <- as_backtest(object)
  if (missing(data) || is.null(data) || is.character(data)) {
    abort_argument(
      "data", "the new rows", if (!missing(data)) data,
      "Read a file first, as in update(race, read_series(\"today.csv\"))."
    )
  }
  race <- x$market$portfolio$race %||% x
  if (!is.null(closes) && !is_across_assets(race)) {
    abort_ignored("closes", "for one asset", "Leave it out.")
  }
  closes <- by_matched_assets(closes, race$market)
  check_closes(closes, names(race$forecasts))
  if (!is.null(events) && race$market$reading$kind != "race") {
    abort_ignored("events", "except for a race", "Leave it out.")
  }
  after <- updated(
    x, data, list(closes = closes, events = events), parent.frame()
  )
  if (is.null(after)) {
    inform("update", "`data` has no new row, so nothing was run.")
  }
  after %||% x
}

# The updated backtest, or NULL if nothing is new. Each kind of market has a
# function extend_*(), which returns NULL if nothing is new. Otherwise it
# returns the backtest `x` with its extended market, and `from`, the first date
# on which each asset's data changed. `changes` has any new `closes` and
# `events`.
updated <- function(x, data, changes, env) {
  later <- method_for("extend", x$market$reading)(x, data, changes, env)
  if (is.null(later$from)) {
    return(later$x)
  }
  after <- advance(
    later$x, later$from, env = env, progress = interactive(), before = x
  )
  own <- own_models(after)
  if (length(own) > 0L) warn_about_models(after, own, later$from)
  after
}

has_news <- function(split, closes) {
  any(split$from < Inf, split$readjusted, !is.null(closes))
}

# Gives the backtest its extended `market`. The name, the notices and the
# closing times of the old market are carried over.
on_market <- function(x, market, data, closes) {
  x$market <- remade(
    new_market, market, name = x$market$name,
    notices = as.character(union(x$market$notices, source_of(data)$notices)),
    closes = closes %||% x$market$closes
  )
  x
}

extend_tables <- function(x, data, changes, env) {
  closes <- changes$closes
  split <- later_tables(x$market, data, table_uses(x), x$plan$window)
  if (has_news(split, closes)) {
    market <- table_market(split, x$market$reading)
    list(x = on_market(x, market, data, closes), from = split$from)
  }
}

extend_race <- function(x, data, changes, env) {
  closes <- changes$closes
  old <- x$market
  old$assets <- c(old$assets, old$waiting)
  own <- Filter(function(spec) !spec$lineup, x$specs)
  added <- named_columns(own)
  split <- later_tables(old, data, function(asset) {
    named <- intersect(added, number_labels(as_table(asset$data, "data")))
    list(
      used = union(asset$choices$used, named), prices = asset$choices$prices,
      watched = reads_any_column(x)
    )
  }, if (is.null(x$plan$weights)) x$plan$window else fewest_rows - 1L)
  events <- later_events(old$events, changes$events, data, split)
  if (!has_news(split, closes) && identical(events, old$events)) {
    return(NULL)
  }
  market <- race_market(split, old$reading, x$plan, FALSE, old)$market
  from <- vapply(names(market$assets), function(name) {
    first_new_input(
      market$assets[[name]], old$assets[[name]], split$from[[name]],
      split$readjusted[[name]]
    )
  }, 0)
  # More rows may bring a column into use, and with it other models.
  roles <- function(market) names(market$assets[[1L]]$labels)
  if (is_race(x) && !identical(roles(old), roles(market))) {
    x$specs <- c(lineup_specs(market, x$plan), own)
    x <- with_ensemble_members(x)
  }
  list(x = with_events(on_market(x, market, data, closes), events), from = from)
}
