without_open <- paste(
  "Without opens, put a column `open` of NA beside `high`, `low` and `close`:",
  "the previous close then stands for it."
)

#' Returns and variances from open, high, low and close
#'
#' Gives each day's return and estimates of its variance, so that the models of
#' a realized measure can be used on a free download of prices. With \eqn{o},
#' \eqn{h}, \eqn{l} and \eqn{c} the logs of the prices:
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
#' An adjusted close, if there is one, scales the day's other prices, so that
#' splits and dividends are no returns. A message names the days of each kind
#' below.
#'
#' * A high or low that does not hold the open and the close is moved to hold
#'   them.
#' * On a flat day, with the high at the low, the range estimates are zero and
#'   `rv` is the squared overnight return. If that is zero too, nothing traded,
#'   and `rv` is `NA`.
#' * Old files give the previous close as the open. The night is then within the
#'   range, which is made to hold that open, and `rv` still covers the whole
#'   day. An open that is missing or zero is taken in the same way.
#' * A high or low over 10 usual moves beyond both the open and the close is
#'   kept, since a flash crash looks like a bad tick. Set it to `NA` if it is
#'   one.
#' * Without a high or a low, the day has a return and no variance.
#' * In some files of currencies each close is its own day's open, so that a
#'   range holds the *next* return. Each return then gets the range of the row
#'   before. Where instead the open is a copy of the close, it counts as
#'   missing.
#' * Where the close alone is adjusted, it is on another scale than the range.
#'   From the day that this shows, `rv` is `parkinson`, and the estimates that
#'   mix the two are `NA`.
#'
#' Each rule reads only a day and those before it.
#'
#' @param data A data frame, matrix, `zoo` or `xts` with columns of the open,
#'   high, low and close, which are found as in [vol_race()]. Dated rows may be
#'   in any order.
#' @return A data frame of `date`, if there are dates, and the columns above, in
#'   decimal units and oldest first. The first row has no `ret` or `rv`.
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
        "Use those names. vol_race() can do with closes alone.",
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

# Bars whose range holds the open and the close, except on the days that are
# `apart`. `flat` marks those that came without a range.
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
    ", so the previous close stands for it"
  )
  unopened <- unopened | still$early
  bar$open[unopened] <- bar$before[unopened]
  stale <- stale_opens(bar$open, bar$before) & !unopened & !bar$apart
  tell(
    stale, "the open is just the previous close, so the range holds the night"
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

# For a race, a flat day has no `rv`, and nor has a spike to twice or half the
# day's prices.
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
