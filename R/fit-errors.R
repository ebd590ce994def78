# Forecast intervals for any model, from its own errors out of sample.

# The last `most` origins in the later half of a fit's rows are forecast from,
# each with an estimate on all the rows up to at most `every` before it.
error_plan <- list(most = 1000L, every = 100L)

# Matrices of the `forecast` and the `actual` value, with a row for each step
# and a column for each origin. Steps stop at a quarter of the origins.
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

# Errors that overlap are worth one in each `step`, and the quantiles of so few
# lie too close together. They are moved out as Student's t moves those of a
# normal sample.
error_quantiles <- function(errors, level, step) {
  errors <- errors[!is.na(errors)]
  tails <- c(1 - level, 1 + level) / 2
  if (step > 1L) {
    count <- max(length(errors) / step, 2)
    tails <- stats::pnorm(stats::qt(tails, count) * sqrt(1 + 1 / count))
  }
  stats::quantile(errors, tails, names = FALSE, type = 6L)
}

# A function that gives the `lower` and `upper` limits of forecasts of steps 1
# to `horizon`. Errors are ratios, unless the series takes both signs.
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
    # Far ahead, the few errors may all lie to one side. A narrow interval may
    # rightly miss the mean of a skewed outcome.
    if (level >= 0.8) {
      limits$lower <- pmin(limits$lower, forecast)
      limits$upper <- pmax(limits$upper, forecast)
    }
    limits
  }
}
