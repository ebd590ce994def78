# Infers the number of rows in a year from an index. The result is NA if the
# index does not determine it.

rows_per_year <- function(index) {
  if (is.integer(index) || length(index) < 3L) {
    return(NA_real_)
  }
  recent <- utils::tail(as.double(index), 2000L)
  steps <- recent[-1L] - recent[-length(recent)]
  year <- year_length(index)
  usual <- stats::median(utils::tail(steps, 101L))
  if (inherits(index, "POSIXct") && usual < 20 * 3600) {
    return(bars_per_year(index))
  }
  # A long closure says nothing of the frequency.
  rate <- year / mean(steps[steps <= max(5 * usual, year / 24)])
  if (!is.object(index)) {
    return(if (counts_years(recent, round(rate))) round(rate) else NA_real_)
  }
  common <- c(1, 4, 12, 52, 252, 365)
  c(common[abs(log(rate / common)) < 0.06], signif(rate, 3L))[1L]
}

# Whether the times of a `ts` are in years. They could also be in weeks or days.
counts_years <- function(times, frequency) {
  frequency %in% c(4, 12, 52, 250:262, 365, 366) ||
    (frequency >= 1 && !frequency %in% 5:7 && all(times > 1600 & times < 2200))
}

# The bars of a trading day, times the trading days of a year.
bars_per_year <- function(times) {
  days <- rle(as.double(calendar_days(times)))
  count <- length(days$values)
  weeks <- (diff(range(days$values)) + 1) / 7
  open <- sum(tabulate(weekday_of(days$values) + 1, 7L) > floor(weeks) / 2)
  if (weeks < 1) {
    # Less than a week of data may contain no weekend. A market that closes at
    # night is assumed to close at weekends too.
    shuts <- max(diff(as.double(times))) > 8 * 3600
    weekdays <- all(weekday_of(days$values) < 5)
    return(if (shuts && weekdays) 252 * max(days$lengths) else NA_real_)
  }
  # The first and the last day may be cut short.
  bars <- if (count > 2L) mean(days$lengths[-c(1L, count)]) else NA_real_
  round(bars * if (open == 5L) 252 else 365 * open / 7)
}
