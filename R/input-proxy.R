# A proxy is an observed stand-in for the variance, such as a realized measure.

as_proxy <- function(proxy) {
  if (is_string(proxy)) {
    abort_argument(
      "proxy", "a series", proxy,
      remedy = "Pass the column itself, as in `proxy = data$rv`."
    )
  }
  proxy <- as_column(proxy, "proxy")
  bad <- which(proxy$values < 0)
  if (length(bad) > 0L) {
    abort(
      "input", "`proxy` is negative at ", describe_rows(bad, proxy$dates[bad]),
      ".",
      remedy = "Pass a variance, such as a realized measure or squared returns."
    )
  }
  proxy
}

# The proxy on the kept rows of a series, with NA where it has no value.
match_proxy <- function(proxy, series) {
  by_row <- is.null(proxy$dates) || !is_dated(series)
  if (by_row) {
    if (length(proxy$values) != series$n_input) {
      abort_lengths("proxy", length(proxy$values), series$name, series$n_input)
    }
    return(proxy$values[series$row])
  }
  dates <- common_dates(list(y = series$index, proxy = proxy$dates))
  check_unique_dates(dates$proxy, "proxy")
  proxy$values[match(unclass(dates$y), unclass(dates$proxy))]
}

# Realized measures miss the overnight move, so half the variance of returns is
# usual. A factor of ten is a mistake of units.
warn_if_rescaled <- function(proxy, variance, what) {
  ratio <- mean(proxy, na.rm = TRUE) / mean(variance, na.rm = TRUE)
  if (isTRUE(ratio > 10 || ratio < 0.1)) {
    warn(
      "scale", "`proxy` is on a different scale from ", what,
      ": on average it is ",
      big(signif(ratio, 2L)), " times as large.",
      remedy = c(
        "Use a variance in the square of the returns' units. ",
        "Percent against decimal is a factor of 10,000."
      )
    )
  }
}
