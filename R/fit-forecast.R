# Helpers that check and sum forecasts and fitted values.

# A forecast must be finite. It must also be positive, unless the series is
# `signed`. Any other forecast becomes NA, with a status that gives the reason.
checked_forecast <- function(forecast, status = "ok", signed = FALSE) {
  status <- rep_len(status, length(forecast))
  bad <- !(is.finite(forecast) & (signed | forecast > 0))
  if (any(bad)) {
    reason <- if (signed) "not finite" else "variance not positive"
    status[bad & status == "ok"] <- reason
    forecast[bad] <- NA_real_
  }
  list(forecast = forecast, status = status)
}

# Running sums down each column of `steps` values.
running_sums <- function(values, steps) {
  dim(values) <- c(steps, length(values) / steps)
  for (k in seq_len(steps)[-1L]) values[k, ] <- values[k - 1L, ] + values[k, ]
  as.vector(values)
}

# Turns forecasts of single steps into cumulative forecasts. The status of a sum
# is the first flag among its steps. If the sum is NA, its status is the status
# of the first missing step.
accumulate <- function(result, steps) {
  status <- matrix(result$status, steps)
  lost <- matrix(is.na(result$forecast), steps)
  for (k in seq_len(steps)[-1L]) {
    earlier <- lost[k - 1L, ] | (status[k - 1L, ] != "ok" & !lost[k, ])
    status[k, earlier] <- status[k - 1L, earlier]
    lost[k, ] <- lost[k, ] | lost[k - 1L, ]
  }
  result$status <- as.vector(status)
  for (part in c("forecast", "excess", "outcome")) {
    if (length(result[[part]]) > 0L) {
      result[[part]] <- running_sums(result[[part]], steps)
    }
  }
  result
}

# `at(i)` describes the positions `i` of the flagged forecasts, for the message.
warn_if_flagged <- function(status, at, quietly = FALSE) {
  if (all(status == "ok")) {
    return(invisible())
  }
  cause <- c(
    "The forecast is flagged at ", at(which(status != "ok")), ": ",
    describe_statuses(status), "."
  )
  remedy <- "Treat it with care; ?predict.vol_model explains each flag."
  if (quietly) {
    inform("forecast", cause, " ", remedy)
  } else {
    warn("forecast", cause, remedy = remedy)
  }
}

warn_if_unfitted <- function(series, rows, fitted, status, setting) {
  bad <- is.na(fitted)
  if (any(bad)) {
    warn(
      "undefined", "There is no fitted value at ",
      describe_series_rows(series, rows[bad]),
      ": ", describe_statuses(status[bad]), ".",
      remedy = c("Raise ", setting, ".")
    )
  }
}
