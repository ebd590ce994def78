# Finds the dates that follow the end of a series. They continue the series' own
# calendar, such as its trading days or its month ends.

next_dates <- function(index, count) {
  recent <- utils::tail(index, 2000L)
  if (inherits(index, "Date")) {
    next_days(recent, count)
  } else if (inherits(index, "POSIXct")) {
    next_times(recent, count)
  } else if (is.integer(index)) {
    index[length(index)] + seq_len(count)
  } else {
    steps <- diff(recent)
    usual <- mean(steps[steps < 1.5 * stats::median(steps)])
    index[length(index)] + usual * seq_len(count)
  }
}

# Monday is 0.
weekday_of <- function(days) (as.double(days) + 3) %% 7

# "Monday 2023-06-26" in any locale, for calendar dates.
named_days <- function(dates) {
  labels <- c(
    "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
  )
  text <- format_dates(dates)
  if (inherits(dates, "Date")) {
    text <- paste(labels[weekday_of(dates) + 1], text)
  }
  text
}

most_common <- function(values) {
  values[which.max(tabulate(match(values, values)))]
}

next_days <- function(days, count) {
  last <- days[length(days)]
  steps <- diff(as.double(utils::tail(days, 60L)))
  usual <- stats::median(steps)
  if (usual > 28) {
    return(next_months(utils::tail(days, 24L), round(usual / 30.44), count))
  }
  if (usual %% 7 == 0) {
    # A holiday may have moved the last row within its week.
    moved <- most_common(weekday_of(utils::tail(days, 60L))) - weekday_of(last)
    return(last + (moved + 3) %% 7 - 3 + usual * seq_len(count))
  }
  if (usual > 4 || (usual > 1 && all(steps == usual))) {
    return(last + round(usual * seq_len(count)))
  }
  .Date(cpp_trading_days(as.double(days), count))
}

month_number <- function(days) {
  parts <- as.POSIXlt(days)
  12L * parts$year + parts$mon
}

month_start <- function(number) {
  first <- as.POSIXlt(.Date(rep(0, length(number))))
  first$year <- number %/% 12L
  first$mon <- number %% 12L
  as.Date(first)
}

# The later rows follow the pattern of `days`: the same day of the month, the
# last day of the month, or the first or last weekday of the month.
next_months <- function(days, step, count) {
  numbers <- month_number(days)
  months <- numbers[length(numbers)] + as.integer(step) * seq_len(count)
  starts <- month_start(months)
  ends <- month_start(months + 1L) - 1
  into <- as.double(days - month_start(numbers))
  left <- as.double(month_start(numbers + 1L) - 1 - days)
  weekdays <- all(weekday_of(days) < 5)
  if (stats::median(left) < 3 && any(into != into[1L])) {
    ends - weekdays * pmax(weekday_of(ends) - 4, 0)
  } else if (weekdays && stats::median(into) < 3) {
    starts + (7 - weekday_of(starts)) * (weekday_of(starts) > 4)
  } else {
    pmin(starts + most_common(into), ends)
  }
}

# Each later day gets the times of day that occurred on most of the recent days
# with the same weekday.
next_times <- function(times, count) {
  zone <- attr(times, "tzone")[1L] %||% ""
  instants <- as.double(times)
  last <- instants[length(instants)]
  steps <- diff(instants)
  evenly <- .POSIXct(last + stats::median(steps) * seq_len(count), zone)
  wall <- instants + zone_offset(instants, zone)
  day <- floor(wall / 86400)
  days <- unique(day)
  if (diff(range(steps)) < 1e-3 || length(days) < 3L) {
    return(evenly)
  }
  # The first and the last day may be cut short.
  usual <- function(inner) {
    inner <- setdiff(inner, range(days))
    clocks <- (wall - 86400 * day)[day %in% inner]
    sort(clocks[which(tabulate(match(clocks, clocks)) > length(inner) / 2)])
  }
  by_weekday <- lapply(0:6, function(weekday) {
    of_weekday <- usual(days[weekday_of(days) == weekday])
    if (length(of_weekday) > 0L) of_weekday else usual(days)
  })
  if (min(lengths(by_weekday)) == 0L) {
    return(evenly)
  }
  needed <- ceiling(count / min(lengths(by_weekday))) + 1L
  later <- c(max(days), as.double(next_days(.Date(days), needed)))
  clocks <- by_weekday[weekday_of(later) + 1]
  found <- clock_instants(
    86400 * rep(later, lengths(clocks)) + unlist(clocks), zone
  )$first
  .POSIXct(unique(found[found > last])[seq_len(count)], zone)
}

# The length of a year in the units of the index: days, seconds or years.
year_length <- function(index) {
  switch(
    date_kind(index), `calendar dates` = 365.25,
    `times of day` = 365.25 * 86400, 1
  )
}
