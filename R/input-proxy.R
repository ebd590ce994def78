# Reads and checks a proxy: an observed series that stands in for the true
# variance, such as a realized measure.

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
match_proxy <- function(proxy, series, name = "proxy") {
  by_row <- is.null(proxy$dates) || !is_dated(series)
  if (by_row) {
    if (length(proxy$values) != series$n_input) {
      abort_lengths(name, length(proxy$values), series$name, series$n_input)
    }
    return(proxy$values[series$row])
  }
  dates <- stats::setNames(list(series$index, proxy$dates), c("y", name))
  dates <- common_dates(dates)
  check_unique_dates(dates[[2L]], name)
  proxy$values[match(unclass(dates$y), unclass(dates[[2L]]))]
}

# Realized measures leave out the overnight move, so a proxy that is half the
# variance of the returns is normal. A factor of ten indicates wrong units.
warn_if_rescaled <- function(proxy, variance, what) {
  ratio <- mean(proxy, na.rm = TRUE) / mean(variance, na.rm = TRUE)
  if (isTRUE(ratio > 10 || ratio < 0.1)) {
    warn(
      "scale", "`proxy` is on a different scale from ", what,
      ": on average it is ",
      format_count(signif(ratio, 2L)), " times as large.",
      remedy = c(
        "Use a variance in the square of the returns' units. ",
        "Percent against decimal is a factor of 10,000."
      )
    )
  }
}

# Warns if `proxy` looks like a volatility. With `either`, it also warns if
# `variance` looks like a volatility.
warn_if_volatility <- function(proxy, variance, what, either = FALSE,
                               name = "`proxy`") {
  steep <- function(x, y) {
    slope <- block_slope(x, y)
    isTRUE(slope$value > max(1.5, 1 + 3 * slope$error))
  }
  what <- paste(what, collapse = "")
  pair <- if (steep(proxy, variance)) {
    c(name, what)
  } else if (either && steep(variance, proxy)) {
    c(what, name)
  }
  if (!is.null(pair)) {
    warn(
      "scale", "On any scale, ", pair[1L], " moves like the square root of ",
      pair[2L], ": it looks like a volatility where a variance belongs.",
      remedy = "Square it, so that both are variances."
    )
  }
  !is.null(pair)
}
