#' Realized measures from prices
#'
#' Measures the variance within each day from intraday prices, or within each
#' week or month from daily ones. Only returns inside a period count, so the
#' move while the market is closed, or from the last week or month, is left out.
#'
#' | Column | For the \eqn{n} log returns \eqn{r} of a period |
#' |---|---|
#' | `rv` | \eqn{\sum r_i^2} |
#' | `bv` | Bipower variation, \eqn{(\pi/2) \sum \lvert r_i r_{i-1} \rvert} |
#' | `rs_down`, `rs_up` | The parts of `rv` from falls and from rises |
#' | `rq` | Quarticity, \eqn{(n/3) \sum r_i^4} |
#' | `rk`, `rk_lags` | By day: the Parzen realized kernel, and its bandwidth |
#' | `vol` | By week or month: the root of `rv` over the number of prices |
#' | `n` | The number of returns |
#' | `short` | Whether the period is short |
#'
#' `vol` is the standardised volatility of Preve, Eriksson and Yu. `rk` uses
#' every tick whatever `every` is, with the bandwidth \eqn{3.5134 \xi^{4/5}
#' n^{3/5}} of Barndorff-Nielsen, Hansen, Lunde and Shephard (2009). Its noise
#' ratio comes from returns about 2 and 20 minutes long, and the end prices are
#' not averaged.
#'
#' Repeated time stamps take their median price. On a grid, each point takes the
#' last price at or before it, and the day's first price stands for earlier
#' points. A day is short when its prices span under 80% of the median day's
#' hours, and a week or month when it has under 60% of the median number of
#' prices. Short periods stay, and a message lists them.
#'
#' Prices that leap to and fro between two levels are taken for a mix of
#' symbols, and refused. A few such leaps are kept, with a message.
#'
#' @section Trading days:
#' | Market | Call |
#' |---|---|
#' | Shares | `session = c("09:30", "16:00"), tz = "America/New_York"` |
#' | Futures | `session = c("17:00", "16:00"), tz = "America/Chicago"` |
#' | Currencies | `session = c("17:00", "17:00"), tz = "America/New_York"` |
#' | Round the clock | `session = c("00:00", "24:00")`, or no `session` |
#'
#' A session that crosses midnight is dated by its close. In one of 24 hours, a
#' day starts from the last price at or before its opening, so that no return is
#' lost, unless trading paused for a day or more. Without `session`, a market is
#' taken to be of this kind if its usual pause at midnight is no longer than a
#' day's longest.
#'
#' When the clocks change, a day is as long as it really was. An opening or
#' close that the clock skips falls at the change, and one that it repeats falls
#' at its first passing.
#'
#' @param price Positive prices: a numeric vector, or a dated series.
#' @param time Their times, as `POSIXct`, `Date`, Unix time, or text in a form
#'   that [read_series()] knows. It may be left out for a dated series.
#' @param by `"day"`, `"week"` or `"month"`.
#' @param every For `by = "day"`, the spacing of the grid, as a string such as
#'   `"5 min"` or `"30 sec"` or a number of seconds. `NULL` uses every price.
#' @param session For `by = "day"`, two strings: the opening and the close.
#'   Prices outside these hours are left out, and the grid starts at the first.
#'   `NULL` keeps all prices, on a grid of round clock times.
#' @param tz A string from [OlsonNames()]: the zone of the days and of
#'   `session`. Text without an offset from UTC is on its clock, and other times
#'   are converted to it. `NULL` keeps the zone of `time`.
#' @return A data frame with one row per period. `date` is its last day with a
#'   price. A period with one price has `NA` measures.
#' @references Barndorff-Nielsen, O. E., Hansen, P. R., Lunde, A. and Shephard,
#'   N. (2009). Realized kernels in practice: trades and quotes. *The
#'   Econometrics Journal*, 12, C1-C32.
#' @examples
#' set.seed(1)
#' open <- as.POSIXct("2024-03-04 09:30", tz = "UTC") + 86400 * 0:2
#' time <- rep(open, each = 391) + 60 * 0:390
#' price <- 100 * exp(cumsum(rnorm(length(time), sd = 5e-4)))
#' realized_measures(price, time, every = "5 min")
#' @export
realized_measures <- function(price, time, by = "day", every = NULL,
                              session = NULL, tz = NULL) {
  by <- check_choice(by, "by", c("day", "week", "month"))
  daily <- by == "day"
  if (!daily && !is.null(c(every, session))) {
    abort_ignored(
      if (is.null(every)) "session" else "every", "unless `by = \"day\"`",
      "Leave it out."
    )
  }
  step <- if (is.null(every)) 0 else check_spacing(every)
  hours <- check_session(session)
  ticks <- as_ticks(price, if (!missing(time)) time, check_zone(tz))
  periods <- if (daily) {
    measured_days(ticks, hours, step)
  } else {
    measured_periods(ticks, by)
  }
  ticks <- periods$ticks
  core <- cpp_realized(
    ticks$seconds, ticks$price, periods$first, periods$last, periods$opens,
    step, daily, thread_count()
  )
  size <- periods$span %||% core[, 1L]
  table <- new_table(
    date = periods$dates, rv = core[, 3L], bv = core[, 4L],
    rs_down = core[, 5L], rs_up = core[, 6L], rq = core[, 7L]
  )
  table <- cbind(
    table,
    if (daily) {
      new_table(rk = core[, 8L], rk_lags = as.integer(core[, 9L]))
    } else {
      new_table(vol = sqrt(core[, 3L] / core[, 1L]))
    },
    n = as.integer(core[, 2L]),
    short = size < (if (daily) 0.8 else 0.6) * stats::median(size) |
      core[, 2L] == 0
  )
  report_short(table, by)
  table
}

# Trading days with their `ticks`, the `span` of their prices, and in `opens`
# the start of their grids.
measured_days <- function(ticks, hours, step) {
  days <- trading_days(ticks, hours)
  check_one_asset(ticks, days)
  start <- pmax(ticks$seconds[days$first], days$opens)
  if (is.null(hours) && step > 0) {
    days$opens <- start - (start - days$opens) %% step
  }
  c(days, list(ticks = ticks, span = ticks$seconds[days$last] - start))
}

measured_periods <- function(ticks, by) {
  days <- split_days(ticks, c(0, 86400), linked = FALSE)
  check_one_asset(ticks, days)
  note_suspects(
    diff(log(ticks$price[days$last])), "the return on `price`",
    function(i) describe_targets(days$dates[i + 1L])
  )
  periods <- split_calendar(ticks, days, by)
  c(periods, list(opens = periods$ticks$seconds[periods$first]))
}

report_short <- function(table, by) {
  if (all(table$n == 0L)) {
    abort(
      "input", "No ", by, " has two prices at different times.",
      remedy = "For daily prices use `by = \"week\"` or `by = \"month\"`."
    )
  }
  if (any(table$short)) {
    inform(
      "short", counted(sum(table$short), paste("short", by)),
      ", marked in `short`: ", describe_targets(table$date[table$short]), "."
    )
  }
}

check_spacing <- function(every) {
  seconds <- if (inherits(every, "difftime")) {
    as.double(every, units = "secs")
  } else {
    every
  }
  if (is_string(every)) {
    unit <- pmatch(
      sub("^[0-9.]* *([a-z]{1,3}).*", "\\1", tolower(every)),
      c("sec", "min", "hou")
    )
    amount <- sub("^$", "1", sub(" *[a-zA-Z]+$", "", every))
    seconds <- suppressWarnings(as.double(amount)) * 60^(unit - 1L)
  }
  if (!is_number(seconds) || seconds < 0.01 || seconds > 86400) {
    abort_argument(
      "every", "a spacing from 0.01 seconds to a day, such as \"5 min\"", every
    )
  }
  as.double(seconds)
}
