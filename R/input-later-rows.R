# Checks that rows added to a series continue its first `done` rows: they should
# be in the same units, and should leave no gap in the dates.

warn_if_other_units <- function(series, done) {
  columns <- series_values(series)
  labels <- c(series$name, colnames(series$x))
  for (j in seq_along(labels)) {
    values <- columns[, j]
    if (startsWith(labels[j], "log(")) values <- exp(values)
    ratio <- change_of_scale(values[seq_len(done)], values[-seq_len(done)])
    if (!is.null(ratio)) {
      warn(
        "scale", backquoted(labels[j]),
        " in `data` seems to be in other units ",
        "than the fit's: from ", describe_series_rows(series, done + 1L),
        " its size is ", format_count(signif(ratio, 2L)),
        " times the earlier size.",
        remedy = c(
          "Give it the fit's units. Percent against decimal is a factor of ",
          "100, and of 10,000 in a variance."
        )
      )
    }
  }
}

# Detects a change of units. Returns the typical size of the first `new` values
# divided by the typical size of the last `old` values, if this ratio is too
# extreme for a crash or a calm period to explain. Otherwise returns NULL.
change_of_scale <- function(old, new) {
  sizes <- function(values) abs(values[values != 0])
  before <- stats::median(utils::tail(sizes(old), 22L))
  after <- utils::head(sizes(new), 22L)
  ratio <- stats::median(after) / before
  if (!is.finite(ratio)) {
    return(NULL)
  }
  # One small return is not surprising. `chance` is roughly the probability that
  # all the new returns are this small.
  chance <- (max(after) / before / 2)^length(after)
  squares <- min(old) < 1e-3 * before
  larger <- ratio > 25 && stats::median(after) > max(abs(old))
  smaller <- ratio < 1 / 25 && if (min(old) < 0) {
    chance < 1e-3
  } else {
    !squares || chance < 1e-6
  }
  if (larger || smaller) ratio
}

# A step between dates counts as a gap if it is longer than a long weekend, and
# longer than the recent steps in the fit's data.
warn_if_gap <- function(series, done) {
  if (!is_dated(series)) {
    return(invisible())
  }
  index <- series$index
  steps <- diff(as.double(index))
  old <- utils::tail(steps[seq_len(done - 1L)], 1000L)
  day <- if (is.object(index)) year_length(index) / 365.25 else 0
  longest <- max(
    1.5 * stats::median(old), 5 * day, min(1.01 * max(old), 12 * day)
  )
  gaps <- which(steps > longest & seq_along(steps) >= done)
  if (length(gaps) > 0L) {
    first <- gaps[1L]
    warn(
      "gap", "`data` leaves a gap",
      if (day > 0) c(" of ", counted(round(steps[first] / day), "day")),
      " between ", format_dates(index[first]), " and ",
      format_dates(index[first + 1L]),
      if (length(gaps) > 1L) c(", and ", length(gaps) - 1L, " more later"),
      ". The rows on either side were treated as consecutive.",
      remedy = "Unless the market was closed, add the rows between them."
    )
  }
}
