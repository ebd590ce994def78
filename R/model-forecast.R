# What the models share in making forecasts and fitted values.

# A forecast of a variance stands only if it is a positive number.
positive_forecast <- function(forecast, status = "ok") {
  status <- rep_len(status, length(forecast))
  bad <- !(is.finite(forecast) & forecast > 0)
  if (any(bad)) {
    status[bad & status == "ok"] <- "variance not positive"
    forecast[bad] <- NA_real_
  }
  list(forecast = forecast, status = status)
}

# Forecasts by one regression per step. `project` gives the `estimate` and
# `status` for a step, or NULL when too few rows are that far apart. Widening is
# part of the estimator, so it is no fault in a forecast.
project_directly <- function(steps, project) {
  forecast <- rep(NA_real_, length(steps))
  status <- rep("horizon too long for the data", length(steps))
  for (k in seq_along(steps)) {
    result <- project(steps[k])
    if (is.null(result)) break
    forecast[k] <- result$estimate
    status[k] <- if (result$status == "widened") "ok" else result$status
  }
  positive_forecast(forecast, status)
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
