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
#'
#' @param data A data frame, matrix, `zoo` or `xts` with columns named open,
#'   high, low and close, in any case and with or without a ticker. The close
#'   may be named price or last. Dated rows may be in any order.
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
  table <- dated_table(if (!missing(data)) data)
  roles <- find_roles(table)
  lacking <- setdiff(c("open", "high", "low", "close"), names(roles))
  if (length(lacking) > 0L) {
    abort(
      "input", "`data` has no column for the ", listed(lacking, "or"),
      ": its columns are ", listed(ticked(names(table$columns)), most = 12L),
      ".",
      remedy = "Use those names. vol_race() can do with closes alone."
    )
  }
  with_dates(table$dates, range_columns(table, roles))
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

# The last value before each that is not missing.
last_known <- function(values) {
  known <- !is.na(values)
  c(NA, values[known])[cumsum(known) - known + 1L]
}

# With `drop_ticks`, a spike to twice or half the day's prices loses its `rv`.
range_columns <- function(table, roles, drop_ticks = FALSE) {
  close <- log_prices(table, roles$adjusted %||% roles$close)
  scale <- close - log_prices(table, roles$close)
  # Vendors write zero for a price that they lack.
  others <- lapply(roles[c("open", "high", "low")], function(name) {
    table$columns[[name]][table$columns[[name]] %in% 0] <- NA
    log_prices(table, name) + scale
  })
  tell <- function(days, ...) {
    days <- which(days)
    if (length(days) > 0L) {
      inform(
        "range", "On ", counted(length(days), "day"), " ", ..., ": ",
        describe_rows(table$row[days], table$dates[days]), "."
      )
    }
  }
  before <- last_known(close)
  ranged <- !is.na(others$high + others$low + close)
  tell(!ranged, "a price is missing, so there is no variance")
  open <- others$open
  unopened <- ranged & is.na(open)
  tell(unopened, "there is no open, so the previous close stands for it")
  open[unopened] <- before[unopened]
  stale <- stale_opens(open, before) & !unopened
  tell(
    stale, "the open is just the previous close, so the range holds the night"
  )
  high <- pmax(others$high, others$low, open, close)
  low <- pmin(others$high, others$low, open, close)
  judged <- ifelse(stale | unopened, close, open)
  # Adjusted prices are rounded, which is no contradiction.
  tell(
    pmax(judged, close) > others$high + 1e-6 |
      pmin(judged, close) < others$low - 1e-6,
    "the high and low contradict the open or close, and were moved to hold them"
  )
  tell(
    others$high == others$low,
    "the high is the low, so `rv` is the overnight move, or NA without one"
  )
  spikes <- lone_spikes(high, low, open, close)
  ticks <- drop_ticks & spikes > log(2)
  tell(
    ticks, "the high or low is a spike to over twice or under half the open ",
    "and close, which was taken for a bad tick"
  )
  tell(
    spikes > 0 & !ticks,
    "the high or low is a spike of over 10 usual moves, which was kept ",
    "but may be a bad tick"
  )
  garman_klass <- (high - low)^2 / 2 - (2 * log(2) - 1) * (close - open)^2
  rv <- garman_klass + (open - before)^2
  list(
    ret = close - before, rv = replace(rv, rv < 1e-24 | ticks, NA),
    parkinson = (high - low)^2 / (4 * log(2)), garman_klass = garman_klass,
    rogers_satchell = (high - close) * (high - open) +
      (low - close) * (low - open),
    overnight = open - before
  )
}

# How far the high or low lies from both the open and the close, or zero where
# that is not unusual.
lone_spikes <- function(high, low, open, close) {
  ranged <- which(high > low)
  usual <- rep(NA_real_, length(high))
  if (length(ranged) >= 41L) {
    usual[ranged] <- stats::runmed((high - low)[ranged], 41L, "constant")
  }
  spike <- pmax(high - pmax(open, close), pmin(open, close) - low)
  ifelse(spike > 10 * usual / sqrt(4 * log(2)), spike, 0)
}

# An open may equal the last close by chance, but not on most days of a month.
stale_opens <- function(open, before) {
  same <- (abs(open - before) < 1e-7) %in% TRUE
  place <- seq_along(same)
  first <- pmax(place - 10L, 1L)
  last <- pmin(place + 10L, length(same))
  totals <- c(0L, cumsum(same))
  same & totals[last + 1L] - totals[first] >= pmax(0.7 * (last - first), 5)
}
