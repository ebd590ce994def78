# Sorts intraday prices (ticks) by time, and assigns them to trading days.

# The opening and the close, in seconds after the midnight that begins the day
# of the close. A session that crosses midnight opens at a negative time.
check_session <- function(session) {
  if (is.null(session)) {
    return(NULL)
  }
  clocks <- if (is.character(session)) cpp_read_clocks(session)
  hours <- clocks$seconds
  if (length(hours) != 2L || anyNA(hours) || !all(is.na(clocks$offset))) {
    abort_argument(
      "session", "an opening and a closing time", session,
      "Write c(\"09:30\", \"16:00\"), or c(\"17:00\", \"17:00\") overnight."
    )
  }
  if (hours[2L] == 0) hours[2L] <- 86400
  hours - c(86400 * (hours[1L] >= hours[2L]), 0)
}

tick_times <- function(time, tz) {
  if (inherits(time, "POSIXt")) {
    return(as.POSIXct(time))
  }
  plain <- is.numeric(time) && !is.object(time)
  if (plain && !is.null(date_style(time, "date"))) {
    return(as_dates(time, "date", tz))
  }
  if (!is.character(time) && !is.object(time)) {
    abort_argument(
      "time", "the dates or times of the prices", time,
      "Convert them with as.POSIXct() or as.Date()."
    )
  }
  as_dates(time, "time", tz)
}

# Prices in time order, with their `seconds` since 1970 and time `zone`.
as_ticks <- function(price, time, tz) {
  column <- as_column(price, "price", zone = tz)
  time <- tick_times(time %||% column$dates, tz)
  price <- column$values
  if (length(time) != length(price)) {
    abort_lengths("time", length(time), "price", length(price))
  }
  check_positive_series(
    list(y = price, name = "price", row = seq_along(price), index = time),
    "has no logarithm there"
  )
  dated <- inherits(time, "Date")
  if (dated && !is.null(tz)) {
    abort_ignored("tz", "for dates without times", "Leave it out.")
  }
  ticks <- list(
    price = price,
    seconds = if (dated) 86400 * as.double(time) else as.double(time),
    zone = if (dated) "UTC" else tz %||% attr(time, "tzone")[1L] %||% ""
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

# Checks for prices that jump away and back. Many such jumps, on one day or in
# the whole sample, indicate two assets mixed together. A few are bad ticks.
check_one_asset <- function(ticks, days) {
  leaps <- cpp_leaps_back(ticks$price)
  day <- findInterval(leaps, days$first)
  inside <- day > 0L & leaps <= days$last[pmax(day, 1L)]
  leaps <- leaps[inside]
  if (length(leaps) == 0L) {
    return(invisible())
  }
  counts <- tabulate(day[inside], length(days$first))
  sizes <- days$last - days$first + 1L
  when <- format(.POSIXct(ticks$seconds[leaps[1L] - 1L], ticks$zone))
  example <- paste(signif(ticks$price[leaps[1L] - 1:0], 6L), collapse = " to ")
  if (any(c(counts, sum(counts)) >= 4 + 0.02 * c(sizes, sum(sizes)))) {
    abort(
      "input", "`price` jumps between two levels ", format_count(length(leaps)),
      " times, as from ", example, " at ", when,
      ", so it seems to mix several symbols.",
      remedy = "Pass one asset; `symbol` in read_series() picks it from a file."
    )
  }
  inform(
    "suspect", "`price` jumps away and back ", counted(length(leaps), "time"),
    ", as at a bad tick: first from ", example, " at ", when, ". Those prices ",
    "are kept, on ", describe_targets(days$dates[counts > 0L]), "."
  )
}

# Returns the days that have a price: their `dates`, their `first` and `last`
# tick, and the instant `opens` at which each begins. With `linked`, there is no
# pause between the days, and each day starts from the previous day's last
# price.
split_days <- function(ticks, hours, linked) {
  seconds <- ticks$seconds
  # The calendar is consulted once per day, not once per tick.
  dates <- .Date(tick_days(seconds))
  at_clock <- function(clock) {
    clock_instants(86400 * as.double(dates) + clock, ticks$zone)$first
  }
  opens <- at_clock(hours[1L])
  closes <- at_clock(hours[2L])
  whole <- diff(hours) == 86400
  first <- findInterval(opens, seconds, left.open = !linked) + 1L
  last <- findInterval(closes, seconds, left.open = whole && !linked)
  if (linked) {
    # If a day's only price is at its close, as on a Sunday, that price serves
    # only to open the next day.
    before <- seconds[pmax(first - 1L, 1L)]
    at_first <- seconds[pmin(first, length(seconds))]
    joined <- first > 1L & (before == opens | at_first - before < 86400)
    lone <- !joined & at_first == closes & c(last[-1L] >= first[-1L], FALSE)
    used <- last >= first & !lone
    first[joined] <- 1L +
      findInterval(before[joined], seconds, left.open = TRUE)
  } else {
    used <- last >= first
  }
  list(
    dates = dates[used], first = first[used], last = last[used],
    opens = opens[used]
  )
}

# Every day in UTC that has a tick, with those around it.
tick_days <- function(seconds) {
  ends <- floor(seconds[c(1L, length(seconds))] / 86400)
  days <- if (diff(ends) < 1e5) {
    seq(ends[1L], ends[2L])
  } else {
    unique(floor(seconds / 86400))
  }
  sort(unique(c(days - 2, days - 1, days, days + 1, days + 2)))
}

# A market trades round the clock if, on most nights, its pause at midnight is
# no longer than the longest within a day.
trades_all_day <- function(ticks, days) {
  count <- length(days$first)
  if (count < 2L) {
    return(FALSE)
  }
  nights <- ticks$seconds[days$first[-1L]] - ticks$seconds[days$last[-count]]
  within <- vapply(unique(round(seq(1, count, length.out = 25L))), function(i) {
    max(diff(ticks$seconds[days$first[i]:days$last[i]]), 0)
  }, 0)
  stats::quantile(nights, 0.5, type = 1L) <= stats::median(within) + 1e-3
}

trading_days <- function(ticks, session) {
  if (is.null(session)) {
    days <- split_days(ticks, c(0, 86400), linked = FALSE)
    if (!trades_all_day(ticks, days)) {
      return(days)
    }
  }
  hours <- session %||% c(0, 86400)
  days <- split_days(ticks, hours, linked = diff(hours) == 86400)
  if (length(days$dates) == 0L) {
    abort(
      "input", "No price lies within `session`.",
      remedy = "Check the time zone of `time`, or name the market's as `tz`."
    )
  }
  outside <- length(ticks$seconds) - sum(days$last - days$first + 1L)
  if (diff(hours) < 86400 && outside > 0L) {
    inform(
      "dropped", "Left out ", counted(outside, "price"), " outside `session`."
    )
  }
  days
}

# Weeks begin on Monday. Each day's last price stands for the day.
split_calendar <- function(ticks, days, by) {
  closing <- ticks$seconds ==
    rep(ticks$seconds[days$last], days$last - days$first + 1L)
  period <- if (by == "week") {
    as.double(days$dates) - weekday_of(days$dates)
  } else {
    format(days$dates, "%Y-%m")
  }
  ends <- !duplicated(period, fromLast = TRUE)
  last <- cumsum(closing)[days$last[ends]]
  list(
    ticks = keep_ticks(ticks, closing), dates = days$dates[ends],
    first = c(1L, last[-length(last)] + 1L), last = last
  )
}
