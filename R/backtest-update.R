#' Carry a backtest or a race through new rows
#'
#' Gives what a new run on all the rows would, with the same window and the same
#' schedule of refits, but runs only the windows that the new rows touch. Pooled
#' models, combinations and portfolios follow. `object` itself never changes, so
#' a refusal leaves it as it was.
#'
#' `data` may be one new row, the last few, or the whole download again. Its
#' values replace the stored values of the same dates, and the other rows stay.
#' A message says how many rows were added and revised, and which assets had
#' nothing new.
#'
#' | What `data` has | What happens |
#' |---|---|
#' | The stored prices times a factor | A message; nothing is run again |
#' | Other values in the past | A message; the windows from there run again |
#' | A blank, a zero or a frozen price | The stored value stays |
#' | No row for a stored date | The stored row stays; see below |
#' | Prices that do not move with the stored prices | An error |
#' | A gap of over five days before its rows | A warning |
#' | Other units, or none of a column in use | An error |
#' | Another column | A message; the column is left out |
#' | No rows of an asset | The asset stays as it was |
#' | A new asset | A message; it is run if it has enough rows |
#'
#' A vendor sometimes withdraws a row, such as a holiday. So a stored date that
#' `data` passes over is removed, if such dates are at most one in fifty of the
#' dates that `data` spans. More than that are taken for a gap in the download.
#'
#' @section Dividends and splits:
#' After a dividend or a split, a vendor multiplies all earlier prices by one
#' factor. That factor is found from most of the rows that `data` repeats, so a
#' price that was corrected in the same download does not hide it. If the
#' repeated rows cannot tell a factor from a correction, the update is refused.
#'
#' Pass adjusted prices with their last two weeks. If `data` repeats no row, a
#' factor cannot be seen, and the first new return is wrong by that factor.
#' Forecasts from before a readjustment keep the rounding of the old prices.
#'
#' @section Other cases:
#' Times without a zone are stored with the zone of the R session that first ran
#' them. Later times without a zone are read on the clock of that stored zone.
#'
#' Rows without dates follow the last, unless they begin with the first again.
#'
#' In a backtest of your own fits, each is carried on as by [vol_filter()]. It
#' takes a revision only with the whole history, and a formula.
#'
#' Models that [vol_add()] added follow too. A revision of any column runs the
#' windows again from that date, since such a model may read any column.
#'
#' A race that npvol 0.2.0 saved is run afresh, and needs the whole history
#' once.
#'
#' @param object A backtest, a race or a portfolio.
#' @param data Rows in the form of those that it was run on. For a portfolio,
#'   those of the assets.
#' @param ... Not used.
#' @param closes `NULL` to keep the hours of closing, or new ones as in
#'   [npvol-closes], such as with that of a new asset.
#' @param events `NULL` to keep the race's events, or all of its events as in
#'   [npvol-events]. They replace the earlier ones.
#' @return An object like `object`.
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

# NULL if nothing is new. Each kind of market has a function extend_*(). It
# gives the backtest `x` with its later market, and the date `from` which each
# asset differs; or NULL. `changes` has any new `closes` and `events`.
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

# The backtest on a later `market`, with what its own had beside the data.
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
