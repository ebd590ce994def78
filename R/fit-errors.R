# Forecast intervals for any model, from its own out-of-sample forecast errors.

# The past errors come from forecast origins in the later half of a fit's rows.
# At most the last `most` origins are used. The model is estimated again on an
# expanding window, at least once in `every` origins.
error_plan <- list(most = 1000L, every = 100L)

# Matrices of the `forecast` and the `actual` value, with a row for each step
# and a column for each origin. The number of steps is at most a quarter of the
# number of origins.
past_forecasts <- function(contract, fit, forecaster, horizon) {
  series <- fit$series
  if (contract$same_row(series)) {
    return(list(forecast = rbind(fit$fitted), actual = rbind(fit$residuals^2)))
  }
  n <- length(series$y)
  # A window must hold more than one value of each series.
  varied <- apply(cbind(series$y, series$x), 2L, function(values) {
    match(TRUE, values != values[1L], n) + 1L
  })
  needed <- max(contract$min_rows(fit$spec, series), varied)
  check_rows(series, max(needed, 20L) + 20L)
  origin <- max(n %/% 2L, n - error_plan$most, needed):(n - 1L)
  steps <- seq_len(min(horizon, length(origin) %/% 4L))
  refit <- (origin - origin[1L]) %% min(
    error_plan$every, length(origin) %/% 5L
  ) == 0L
  moving <- contract$moving_mean(fit$spec)
  rolled <- cpp_roll(
    forecaster$core, core_series(series, length(steps)),
    list(
      first = rep(1L, length(origin)), origin = origin, refit = refit,
      cold = refit
    ),
    list(
      steps = steps, summed = FALSE, tracked = 0L, moving_mean = moving,
      measure = FALSE
    ),
    thread_count()
  )[[1L]]
  y <- contract$outcome(fit$spec, series)$y
  if (contract$target == "variance") y <- (y - mean(y))^2
  actual <- if (moving) rolled$outcome else y[outer(steps, origin, `+`)]
  list(
    forecast = matrix(rolled$forecast, length(steps)),
    actual = matrix(actual, length(steps))
  )
}

# Errors at `step` steps ahead overlap, so n of them carry the information of
# about n / step independent errors. The quantiles of so small a sample lie too
# close together. They are moved outward, in the same way that Student's t
# widens a prediction interval for a normal sample.
error_quantiles <- function(errors, level, step) {
  errors <- errors[!is.na(errors)]
  tails <- c(1 - level, 1 + level) / 2
  if (step > 1L) {
    count <- max(length(errors) / step, 2)
    tails <- stats::pnorm(stats::qt(tails, count) * sqrt(1 + 1 / count))
  }
  stats::quantile(errors, tails, names = FALSE, type = 6L)
}

# Returns a function that gives the `lower` and `upper` limits for forecasts of
# steps 1 to `horizon`. An error is the actual value divided by the forecast. If
# the series has negative values, an error is their difference instead.
interval_maker <- function(contract, fit, forecaster, horizon, cumulative) {
  own <- if (!is.null(contract$limits)) contract$limits(fit, cumulative)
  if (!is.null(own)) {
    return(own)
  }
  past <- past_forecasts(contract, fit, forecaster, horizon)
  reach <- nrow(past$forecast)
  if (cumulative) {
    past <- lapply(past, function(m) matrix(running_sums(c(m), reach), reach))
  }
  signed <- min(past$actual, na.rm = TRUE) < 0
  errors <- (if (signed) `-` else `/`)(past$actual, past$forecast)
  steps <- seq_len(horizon)
  function(forecast, level) {
    ends <- vapply(seq_len(reach), function(step) {
      error_quantiles(errors[step, ], level, step)
    }, double(2L))[, pmin(steps, reach), drop = FALSE]
    grown <- if (cumulative) pmax(steps / reach, 1) else 1
    limit <- function(end) {
      if (signed) forecast + grown * end else forecast * end
    }
    limits <- list(lower = limit(ends[1L, ]), upper = limit(ends[2L, ]))
    # Far ahead, the few errors may all lie on one side of the forecast, so a
    # wide interval is extended to contain the forecast. A narrow interval is
    # not, because it may correctly exclude the mean of a skewed outcome.
    if (level >= 0.8) {
      limits$lower <- pmin(limits$lower, forecast)
      limits$upper <- pmax(limits$upper, forecast)
    }
    limits
  }
}
