#' Realized measures from prices
#'
#' Measures the variance within each day from intraday prices, or within each
#' week or month from daily ones. Only returns inside a period count, so the
#' overnight move, or the move from the last period's close, is left out.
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
#' @param price Positive prices: a numeric vector, or a dated series.
#' @param time Their times, as `POSIXct`, `Date` or ISO text. It may be left out
#'   for a dated series. Days and hours are those of its time zone.
#' @param by `"day"`, `"week"` or `"month"`.
#' @param every For `by = "day"`, the spacing of the grid, as a string such as
#'   `"5 min"` or `"30 sec"` or a number of seconds. `NULL` uses every price.
#' @param session For `by = "day"`, two strings such as `c("09:30", "16:00")`.
#'   Prices outside these hours are left out, and the grid starts at the first.
#'   `NULL` keeps all prices, on a grid of round clock times.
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
                              session = NULL) {
  by <- check_choice(by, "by", c("day", "week", "month"))
  daily <- by == "day"
  if (!daily && !is.null(c(every, session))) {
    abort_ignored(
      if (is.null(every)) "session" else "every", "unless `by = \"day\"`",
      "Leave it out."
    )
  }
  step <- if (is.null(every)) 0 else check_spacing(every)
  ticks <- as_ticks(price, if (!missing(time)) time)
  periods <- if (daily) {
    split_days(ticks, check_session(session))
  } else {
    split_calendar(ticks, by)
  }
  ticks <- periods$ticks
  first <- c(1L, periods$ends[-length(periods$ends)] + 1L)
  start <- ticks$seconds[first]
  opens <- periods$opens %||% if (step > 0) start -
    periods$clock %% step else start
  core <- cpp_realized(
    ticks$seconds, ticks$price, periods$ends, opens, step, daily, thread_count()
  )
  size <- if (daily) ticks$seconds[periods$ends] - start else core[, 1L]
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
    seconds <- suppressWarnings(
      as.double(sub("^$", "1", sub(" *[a-zA-Z]+$", "", every)))
    ) * 60^(unit - 1L)
  }
  if (!is_number(seconds) || seconds < 0.01 || seconds > 86400) {
    abort_argument(
      "every", "a spacing from 0.01 seconds to a day, such as \"5 min\"", every
    )
  }
  as.double(seconds)
}

# Seconds after midnight.
check_session <- function(session) {
  if (is.null(session)) {
    return(NULL)
  }
  written <- is.character(session) && length(session) == 2L &&
    all(grepl("^[0-2]?[0-9](:[0-5][0-9]){1,2}$", session))
  seconds <- if (written) {
    vapply(
      strsplit(session, ":"),
      function(p) sum(as.double(p) * c(3600, 60, 1)[seq_along(p)]), 0
    )
  }
  if (!written || seconds[1L] >= seconds[2L]) {
    abort_argument(
      "session",
      "an opening and a later closing time, as in c(\"09:30\", \"16:00\")",
      session
    )
  }
  seconds
}

# Prices in time order, with their `seconds` since 1970 and time `zone`.
as_ticks <- function(price, time) {
  column <- as_column(price, "price")
  time <- if (is.null(time)) {
    column$dates
  } else {
    if (inherits(time, "POSIXct")) time else as_dates(time, "time")
  }
  if (!is.object(time)) {
    abort_argument("time", "the dates or times of the prices", time)
  }
  price <- column$values
  if (length(time) != length(price)) {
    abort_lengths("time", length(time), "price", length(price))
  }
  check_positive_series(
    list(y = price, name = "price", row = seq_along(price), index = time),
    "has no logarithm there"
  )
  dated <- inherits(time, "Date")
  ticks <- list(
    price = price,
    seconds = if (dated) 86400 * as.double(time) else as.double(time),
    zone = if (dated) "UTC" else attr(time, "tzone")[1L] %||% ""
  )
  if (anyNA(price) || anyNA(ticks$seconds)) {
    missing <- is.na(price) | is.na(ticks$seconds)
    report_dropped(which(missing), time, "with a missing price or time")
    ticks <- keep_ticks(ticks, !missing)
  }
  check_rows(list(y = ticks$price, name = "price"), 2L)
  if (is.unsorted(ticks$seconds)) {
    inform("sorted", "Sorted the prices by time, oldest first.")
    ticks <- keep_ticks(ticks, order(ticks$seconds))
  }
  ticks
}

keep_ticks <- function(ticks, rows) {
  list(
    price = ticks$price[rows], seconds = ticks$seconds[rows], zone = ticks$zone
  )
}

# The calendar is consulted once per day, not once per tick.
split_days <- function(ticks, session) {
  ends <- calendar_days(
    .POSIXct(ticks$seconds[c(1L, length(ticks$seconds))], ticks$zone)
  )
  days <- seq(ends[1L], ends[2L], by = 1L)
  at_clock <- function(seconds) {
    clock <- as.POSIXlt(.POSIXct(86400 * as.double(days) + seconds, "UTC"))
    as.double(
      as.POSIXct(
        format(clock, "%Y-%m-%d %H:%M:%S"), ticks$zone,
        format = "%Y-%m-%d %H:%M:%S"
      )
    )
  }
  # Where summer time skips midnight, the day begins an hour later.
  midnight <- pmax(at_clock(0), at_clock(3600) - 3600, na.rm = TRUE)
  opens <- if (is.null(session)) midnight else at_clock(session[1L])
  before <- findInterval(opens, ticks$seconds, left.open = TRUE)
  through <- if (is.null(session)) {
    c(before[-1L], length(ticks$seconds))
  } else {
    findInterval(at_clock(session[2L]), ticks$seconds)
  }
  counts <- through - before
  outside <- length(ticks$seconds) - sum(counts)
  if (sum(counts) == 0L) {
    abort(
      "input", "No price lies within `session`.",
      remedy = "Check the time zone of `time`."
    )
  }
  clock <- (ticks$seconds[before + 1L] - midnight)[counts > 0L]
  if (outside > 0L) {
    inform(
      "dropped", "Left out ", counted(outside, "price"), " outside `session`."
    )
    ticks <- keep_ticks(ticks, sequence(counts, before + 1L))
  }
  list(
    ticks = ticks, ends = cumsum(counts[counts > 0L]),
    dates = days[counts > 0L], clock = clock,
    opens = if (!is.null(session)) opens[counts > 0L]
  )
}

# Weeks begin on Monday. Each day's last price stands for the day.
split_calendar <- function(ticks, by) {
  days <- split_days(ticks, NULL)
  closing <- ticks$seconds == rep(
    ticks$seconds[days$ends], diff(c(0L, days$ends))
  )
  period <- if (by == "week") {
    (as.double(days$dates) + 3) %/% 7
  } else {
    format(days$dates, "%Y-%m")
  }
  last <- !duplicated(period, fromLast = TRUE)
  list(
    ticks = keep_ticks(ticks, closing), ends = cumsum(closing)[days$ends[last]],
    dates = days$dates[last]
  )
}

#' Log returns from prices
#'
#' @param price Positive prices: a numeric vector, or a `ts`, `zoo` or `xts`.
#' @param percent `TRUE` to multiply by 100.
#' @return A series like `price` and of its length, so that it can join the same
#'   data frame. It is `NA` at the first price and wherever the price is
#'   missing; the return after a gap spans the gap.
#' @examples
#' log_returns(c(100, 101, NA, 99), percent = TRUE)
#' @export
log_returns <- function(price, percent = FALSE) {
  if (is.list(price)) {
    abort_argument(
      "price", "one series", price, "Pass the column, as in `data$close`."
    )
  }
  column <- as_column(price, "price")
  values <- column$values
  series <- list(
    y = values, name = "price", row = seq_along(values),
    index = column$dates %||% seq_along(values)
  )
  check_positive_series(series, "has no logarithm there")
  known <- which(!is.na(values))
  values[known] <- c(NA, diff(log(values[known])))[seq_along(known)]
  price[] <- values * if (check_flag(percent, "percent")) 100 else 1
  price
}
