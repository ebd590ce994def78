without_open <- paste(
  "Without opens, put a column `open` of NA beside `high`, `low` and `close`:",
  "the previous close is then used as the open."
)

#' Returns and variances from open, high, low and close
#'
#' Use this function if you have daily prices but no intraday prices, as in most
#' free downloads. It computes each day's return, and estimates the day's
#' variance from the open, high, low and close. You can then use the column `rv`
#' in any model of a realized measure. The section "Terms" of
#' [npvol][npvol-package] defines realized measure.
#'
#' In the table, \eqn{o}, \eqn{h}, \eqn{l} and \eqn{c} are the logs of the open,
#' high, low and close.
#'
#' | Column | Value |
#' |---|---|
#' | `ret` | \eqn{c_t - c_{t-1}} |
#' | `rv` | `garman_klass` plus `overnight` squared |
#' | `parkinson` | \eqn{(h - l)^2 / (4 \log 2)} |
#' | `garman_klass` | \eqn{(h - l)^2 / 2 - (2 \log 2 - 1)(c - o)^2} |
#' | `rogers_satchell` | \eqn{(h - c)(h - o) + (l - c)(l - o)} |
#' | `overnight` | \eqn{o_t - c_{t-1}} |
#'
#' If the data have an adjusted close, each day's other prices are rescaled to
#' match it. Stock splits and dividends then cause no false returns.
#'
#' @section Faults in the prices:
#' Downloaded prices often have the faults below. For each kind of fault, a
#' message names the days. Each correction uses only the day itself and earlier
#' days, so it causes no look-ahead bias.
#'
#' * **The open or close lies outside the range.** The high or low is moved so
#'   that the range contains both.
#' * **The high equals the low.** The three estimates from the range are zero,
#'   and `rv` is the squared overnight return. If that return is also zero,
#'   nothing was traded, and `rv` is `NA`.
#' * **The open is the previous close**, as in many old files. The range is
#'   widened, if necessary, to contain that open. It then includes the overnight
#'   move, so `rv` still covers the whole day. An open that is missing or zero
#'   is replaced by the previous close, and treated in the same way.
#' * **The high or low is an outlier.** It lies more than 10 typical daily moves
#'   beyond both the open and the close. It is kept, because a flash crash looks
#'   the same as a bad tick (a wrongly recorded price). If it is a bad tick, set
#'   it to `NA`.
#' * **The high or low is missing.** The day has a return, but no variance.
#' * **Each close equals the same day's open**, as in some files of exchange
#'   rates. If the close was recorded at the open, each range covers the *next*
#'   row's return. Each return is then paired with the range of the row before.
#'   If instead the open is a copy of the close, the open is treated as missing.
#'   To decide between the two cases, the function makes two counts over such
#'   days in the last 60 rows: how often the close lies in the previous row's
#'   range, and how often the previous close lies in the day's own range. It
#'   assumes the first case unless the second count is larger.
#' * **Only the close is adjusted.** The close is then on a different scale from
#'   the high and low. From the day on which this is detected, `rv` equals
#'   `parkinson`. The estimates that combine the close with the other prices are
#'   `NA`.
#'
#' @param data A data frame, matrix, `zoo` or `xts` series with columns for the
#'   open, high, low and close. The columns are identified as in [vol_race()].
#'   Rows with dates may be in any order.
#' @return A data frame, oldest row first, with the columns in the table under
#'   "Details". If the data have dates, it also has the column `date`. The
#'   values are in decimals, not in percent. In the first row, `ret` and `rv`
#'   are `NA`.
#' @references Parkinson (1980) and Garman and Klass (1980), *Journal of
#'   Business*, 53, 61-65 and 67-78; Rogers and Satchell (1991), *Annals of
#'   Applied Probability*, 1, 504-512.
#' @examples
#' range_measures(data.frame(
#'   date = as.Date("2024-03-04") + 0:2, open = c(100, 102, 99),
#'   high = c(103, 103, 101), low = c(99, 98, 97), close = c(101, 99, 100)
#' ))
#' @export
range_measures <- function(data) {
  table <- with_mid_prices(dated_table(if (!missing(data)) data))
  roles <- with_ordered_bars(table, named_roles(table))
  lacking <- setdiff(bar_roles, names(roles))
  if (length(lacking) > 0L) {
    abort(
      "input", "`data` has no column for the ", listed(lacking, "or"),
      ": its columns are ",
      listed(backquoted(names(table$columns)), most = 12L),
      ".",
      remedy = c(
        "Name them open, high, low and close. vol_race() needs only closes.",
        if (identical(lacking, "open")) c(" ", without_open)
      )
    )
  }
  with_dates(table$dates, range_columns(table, sound_bars(table, roles)))
}

# The logs of a column of prices.
log_prices <- function(table, name) {
  prices <- table_values(table, name)
  series <- list(
    y = prices, name = name, row = table$row, index = table$dates %||% table$row
  )
  check_positive_series(series, "has no logarithm there")
  log(prices)
}

# The logs of each day's prices, on the scale of any adjusted close.
log_bars <- function(table, roles) {
  close <- log_prices(table, roles$adjusted %||% roles$close)
  # Vendors write zero for a price that they lack.
  logs <- lapply(roles[bar_roles], function(name) {
    prices <- table_values(table, name)
    log(replace(prices, prices <= 0, NA))
  })
  bar <- lapply(logs, `+`, close - logs$close)
  bar$close <- close
  c(bar, list(before = last_known(close)))
}

# Repairs the bars so that each range contains the open and the close. The
# exceptions are the days marked `apart`, whose close is on a different scale.
# `flat` marks the days whose high equalled their low in the input.
sound_bars <- function(table, roles) {
  tell <- function(days, ...) tell_days(table, days, "range", ...)
  bar <- log_bars(table, roles)
  still <- still_bars(bar)
  tell(
    still$early, "the close is the day's own open, so that the range holds ",
    "the next return; each return was given the range of the row before"
  )
  for (end in c("high", "low")) {
    bar[[end]][still$early] <- previous(bar[[end]])[still$early]
  }
  bar$apart <- apart_closes(bar) & !still$early
  tell(
    bar$apart, "the close is on another scale than the high and low, as if it ",
    "alone were adjusted, so `rv` is from the high and low alone"
  )
  ranged <- !is.na(bar$high + bar$low + bar$close)
  tell(!ranged, "a price is missing or not positive, so there is no range")
  unopened <- ranged & !bar$apart & (is.na(bar$open) | still$copied)
  tell(
    unopened, "there is no open",
    if (any(still$copied)) " but a copy of the close",
    ", so the previous close was used as the open"
  )
  unopened <- unopened | still$early
  bar$open[unopened] <- bar$before[unopened]
  stale <- stale_opens(bar$open, bar$before) & !unopened & !bar$apart
  tell(
    stale, "the open is just the previous close, so the range covers the night"
  )
  judged <- ifelse(stale | unopened, bar$close, bar$open)
  # Adjusted prices are rounded, which is no contradiction.
  tell(
    !bar$apart & !still$early & (
      pmax(judged, bar$close) > bar$high + 1e-6 |
        pmin(judged, bar$close) < bar$low - 1e-6
    ),
    "the high and low contradict the open or close, and were moved to hold them"
  )
  bar$flat <- (bar$high == bar$low) %in% TRUE
  bar$open <- ifelse(bar$apart & is.na(bar$open), bar$low, bar$open)
  held <- list(
    bar$high, bar$low, bar$open, ifelse(bar$apart, bar$open, bar$close)
  )
  bar[c("high", "low")] <- list(do.call(pmax, held), do.call(pmin, held))
  bar
}

# In a race, `rv` is NA on a flat day. It is also NA if the high is over twice,
# or the low is under half, both the open and the close.
range_columns <- function(table, bar, raced = FALSE) {
  tell <- function(days, ...) tell_days(table, days, "range", ...)
  tell(
    bar$flat & !raced,
    "the high is the low, so `rv` is the overnight move, or NA without one"
  )
  high <- bar$high
  low <- bar$low
  open <- bar$open
  spikes <- lone_spikes(high, low, open, ifelse(bar$apart, open, bar$close))
  ticks <- raced & spikes > log(2)
  tell(
    ticks, "the high or low is a spike to over twice or under half the open ",
    "and close, so the range was taken for a bad tick"
  )
  tell(
    spikes > 0 & !ticks,
    "the high or low is a spike of over 10 usual moves, which was kept ",
    "but may be a bad tick"
  )
  open[bar$apart] <- NA
  close <- replace(bar$close, bar$apart, NA)
  parkinson <- (high - low)^2 / (4 * log(2))
  garman_klass <- (high - low)^2 / 2 - (2 * log(2) - 1) * (close - open)^2
  rv <- ifelse(bar$apart, parkinson, garman_klass + (open - bar$before)^2)
  list(
    ret = bar$close - bar$before,
    rv = replace(rv, rv < 1e-24 | ticks | (raced & bar$flat), NA),
    parkinson = parkinson, garman_klass = garman_klass,
    rogers_satchell = (high - close) * (high - open) +
      (low - close) * (low - open),
    overnight = open - bar$before
  )
}
