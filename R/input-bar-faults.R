# Detects faults in daily bars of open, high, low and close. A `bar` is a list
# of the log prices `open`, `high`, `low` and `close`, and of the previous log
# close, `before`. A rule that changes the data uses only the day itself and
# earlier days, so it causes no look-ahead bias.

# How many of the last `size` flags are TRUE, at each place.
trailing_count <- function(flags, size) {
  totals <- cumsum(flags %in% TRUE)
  totals - c(integer(size), totals)[seq_along(totals)]
}

# Finds runs of days on which the close equals the same day's open. There are
# two causes. `early` marks the days whose close was recorded at the open, so
# that each range covers the next day's return. `copied` marks the days whose
# open was copied from the close.
still_bars <- function(bar) {
  width <- bar$high - bar$low
  still <- width > 0 & abs(bar$close - bar$open) <= 0.05 * width
  # A price that seldom moves a tick also closes where it opened.
  moved <- still & abs(bar$open - bar$before) > 0.05 * width
  run <- (trailing_count(still, 5L) == 5L & trailing_count(moved, 5L) >= 4L) |
    (trailing_count(still, 20L) >= 14L & trailing_count(moved, 20L) >= 11L)
  holds <- function(high, low, price) {
    margin <- 0.05 * (high - low)
    trailing_count(still & price <= high + margin & price >= low - margin, 60L)
  }
  early <- holds(previous(bar$high), previous(bar$low), bar$close) >=
    holds(bar$high, bar$low, bar$before)
  list(early = run & early, copied = run & !early)
}

# Finds the days whose close is on a different scale from the other prices, as
# happens when only the close is adjusted. The difference narrows over the years
# and becomes hard to detect. So once it is detected on a run of days, it is
# assumed to last.
apart_closes <- function(bar) {
  margin <- 1e-4
  opened <- bar$open <= bar$high + margin & bar$open >= bar$low - margin
  side <- opened * ((bar$close > bar$high + margin) -
                      (bar$close < bar$low - margin))
  gap <- abs(bar$close - bar$open)
  alone <- side != 0 & gap > 2 * (bar$high - bar$low) &
    abs(bar$close - bar$before) < gap / 2
  run <- pmax(trailing_count(side > 0, 20L), trailing_count(side < 0, 20L))
  cummax(run >= 8L) > 0L | alone %in% TRUE
}

# The distance of the high or low from both the open and the close. It is set to
# zero unless it is unusually large compared with the 41 previous ranges.
lone_spikes <- function(high, low, open, close) {
  ranged <- which(high > low)
  widths <- (high - low)[ranged]
  early <- vapply(seq_len(min(length(widths), 41L)), function(i) {
    if (i > 5L) stats::median(widths[seq_len(i - 1L)]) else NA_real_
  }, 0)
  later <- if (length(widths) > 41L) {
    stats::runmed(widths, 41L, "keep")[21:(length(widths) - 21L)]
  }
  usual <- replace(rep(NA_real_, length(high)), ranged, c(early, later))
  spike <- pmax(high - pmax(open, close), pmin(open, close) - low)
  ifelse((spike > 10 * usual / sqrt(4 * log(2))) %in% TRUE, spike, 0)
}

# An open may equal the previous close by chance, but not on most days of a
# month. The result is used only for a message, so it may use later days.
stale_opens <- function(open, before) {
  same <- (abs(open - before) < 1e-7) %in% TRUE
  place <- seq_along(same)
  first <- pmax(place - 10L, 1L)
  last <- pmin(place + 10L, length(same))
  totals <- c(0L, cumsum(same))
  same & totals[last + 1L] - totals[first] >= pmax(0.7 * (last - first), 5)
}
