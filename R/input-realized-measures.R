#' Realized measures from prices
#'
#' Use this function to measure the variance of each day from intraday prices.
#' It can also measure the variance of each week or month from daily prices. The
#' results are the realized measures that models such as [vol_har()] take.
#'
#' Only the returns inside a period are used. So a daily measure leaves out the
#' price change while the market is closed. A weekly or monthly measure leaves
#' out the change from the previous period's last price.
#'
#' | Column | For the \eqn{n} log returns \eqn{r} of a period |
#' |---|---|
#' | `rv` | \eqn{\sum r_i^2} |
#' | `bv` | Bipower variation, \eqn{(\pi/2) \sum \lvert r_i r_{i-1} \rvert} |
#' | `rs_down`, `rs_up` | The parts of `rv` from falls and from rises |
#' | `rq` | Quarticity, \eqn{(n/3) \sum r_i^4} |
#' | `rk`, `rk_lags` | By day: the Parzen realized kernel, and its bandwidth |
#' | `vol` | By week or month: \eqn{\sqrt{rv / m}}, for \eqn{m} prices |
#' | `n` | The number of returns |
#' | `short` | Whether the period is short |
#'
#' `vol` is the standardised volatility of Preve, Eriksson and Yu, whose model
#' is [vol_nonneg()]. It is a volatility per trading day. Its divisor is
#' therefore the number of daily prices in the period, \eqn{m = n + 1}, and not
#' the number of returns.
#'
#' A day is short if the time from its first to its last price is under 80% of
#' the median over all days. A week or month is short if it has under 60% of the
#' median number of prices. Short periods are kept, and a message lists them.
#'
#' If the prices jump back and forth between two levels many times, they
#' probably mix several symbols, and you get an error. If there are only a few
#' such jumps, the prices are kept, and you get a message.
#'
#' @section Trading days:
#' Use `session` and `tz` to say when the trading day opens and closes.
#'
#' | Market | Call |
#' |---|---|
#' | Shares | `session = c("09:30", "16:00"), tz = "America/New_York"` |
#' | Futures | `session = c("17:00", "16:00"), tz = "America/Chicago"` |
#' | Currencies | `session = c("17:00", "17:00"), tz = "America/New_York"` |
#' | Round the clock | `session = c("00:00", "24:00")`, or no `session` |
#'
#' A session that crosses midnight gets the date of its close. In a session of
#' 24 hours, each day starts from the last price at or before its opening time,
#' so that no return is lost. The exception is a day that follows a pause in
#' trading of a day or more.
#'
#' Without `session`, the function checks whether the market trades for 24
#' hours. It assumes so if the typical pause between prices at midnight is no
#' longer than the longest pause within a typical day.
#'
#' On a day when the clocks change, the session has its true length. If the
#' clocks skip the opening or closing time, the moment of the change is used. If
#' that time occurs twice, its first occurrence is used.
#'
#' @section Method:
#' Prices with the same time stamp are replaced by their median. With `every`,
#' the prices are sampled on a regular grid of times. Each grid point takes the
#' last price at or before it. Grid points before the day's first price take
#' that first price.
#'
#' The realized kernel `rk` uses every price, whatever the value of `every`. Its
#' bandwidth is \eqn{3.5134 \xi^{4/5} n^{3/5}}, as in Barndorff-Nielsen, Hansen,
#' Lunde and Shephard (2009). The noise-to-signal ratio \eqn{\xi^2} is estimated
#' from returns over about 2 minutes and about 20 minutes. The prices at the
#' start and end of the day are not averaged.
#'
#' @param price Positive prices: a numeric vector, or a series with dates or
#'   times.
#' @param time The times of the prices: `POSIXct`, `Date`, Unix time, or text in
#'   a format that [read_series()] knows. You may leave it out if `price` has
#'   its own dates or times.
#' @param by A string that gives the period: `"day"`, `"week"` or `"month"`.
#' @param every The spacing of the sampling grid, for `by = "day"`. It is a
#'   string such as `"5 min"` or `"30 sec"`, or a number of seconds. `NULL` uses
#'   every price.
#' @param session Two strings, for `by = "day"`: the opening time and the
#'   closing time. Prices outside these hours are left out, and the grid starts
#'   at the opening time. `NULL` keeps all prices, and puts the grid at round
#'   clock times.
#' @param tz A string from [OlsonNames()]: the time zone of the days and of
#'   `session`. Text without an offset from UTC is read as local time in this
#'   zone, and other times are converted to it. `NULL` keeps the zone of `time`.
#' @return A data frame with one row for each period, and the columns in the
#'   table under "Details". Its column `date` is the period's last day that has
#'   a price. The measures are `NA` for a period with only one price.
#' @references Barndorff-Nielsen, O. E., Hansen, P. R., Lunde, A. and Shephard,
#'   N. (2009). Realized kernels in practice: trades and quotes. *The
#'   Econometrics Journal*, 12, C1-C32.
#'
#'   Preve, D., Eriksson, A. and Yu, J. Forecasting realized volatility using a
#'   nonnegative semiparametric model. Working paper.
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
