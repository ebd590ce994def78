# How simulate() draws paths. Each way of drawing is a "drawer", a list of:
#
#   rows   The length of a path.
#   pool   A function that returns the shocks to resample in a bootstrap.
#   paths  A function of (shocks, pool) that returns one path for each column of
#          shocks. `pool` is NULL unless the shocks were resampled.

sample_drawer <- function(contract, fit) {
  list(
    rows = length(fit$series$y),
    pool = function() {
      shocks <- contract$shocks(fit)
      as.vector(scale(shocks[is.finite(shocks)]))
    },
    paths = function(shocks, pool) contract$simulate(fit, shocks)
  )
}

# `env` is where the terms in `ahead` are evaluated.
forecast_drawer <- function(contract, fit, horizon, ahead, env) {
  arguments <- list(fit, horizon, ahead = ahead)
  forecast <- do.call(predict, arguments, quote = TRUE, envir = env)$forecast
  if (contract$own_paths(fit$spec)) {
    return(own_drawer(contract, fit, length(forecast), ahead, env))
  }
  y <- contract$outcome(fit$spec, fit$series)$y
  drawer <- switch(contract$target, variance = returns_drawer, measure_drawer)
  c(list(rows = length(forecast)), drawer(contract, fit, y, forecast))
}

own_drawer <- function(contract, fit, steps, ahead, env) {
  forecaster <- forecaster_of(contract, fit)
  series <- core_series(fit$series, steps, as_ahead(ahead, fit$series, env))
  list(
    rows = steps,
    pool = function() unit_shocks(fit$residuals / sqrt(fit$fitted)),
    paths = function(shocks, pool) {
      cpp_paths(
        forecaster$core, series, forecaster$estimate, forecaster$rows, shocks
      )
    }
  )
}

unit_shocks <- function(values) {
  values <- values[is.finite(values)]
  values <- values - mean(values)
  values / sqrt(mean(values^2))
}

returns_drawer <- function(contract, fit, y, forecast) {
  errors <- fit$residuals
  known <- is.finite(errors)
  clustering <- contract$clustering(fit) %||%
    if (sum(known) >= 60L) cpp_clustering(errors[known]) else double(3L)
  centre <- if (min(y) < 0) mean((y - errors)[known]) else 0
  list(
    pool = function() unit_shocks(errors / sqrt(fit$fitted)),
    paths = function(shocks, pool) {
      fall <- if (is.null(pool)) 0.5 else mean(pmin(pool, 0)^2)
      centre + cpp_forecast_paths(clustering, fall, forecast, shocks)
    }
  )
}

measure_drawer <- function(contract, fit, y, forecast) {
  signed <- min(y) < 0
  # Zero has no log. If the series has a zero, a small constant is added to
  # every value.
  lift <- if (min(y) == 0) 0.01 * mean(y) else 0
  working <- function(values) {
    if (signed) values else log(pmax(values, 0) + lift)
  }
  errors <- working(y) - working(fit$fitted)
  spread <- stats::sd(errors[is.finite(errors)])
  order <- min(22L, length(y) %/% 5L)
  lags <- c(stats::ar.yw(working(y), order.max = max(order, 1L))$ar, 0)
  carried <- function(shocks) {
    spread * matrix(stats::filter(shocks, lags, "recursive"), nrow(shocks))
  }
  list(
    pool = function() unit_shocks(errors),
    paths = function(shocks, pool) {
      if (signed) {
        return(forecast + carried(shocks))
      }
      weights <- carried(cbind(as.double(seq_along(forecast) == 1L)))
      # A shock multiplies a later step by exp(weight * shock). This is the log
      # of the mean of that factor, which is removed so that the paths have the
      # forecast as their mean.
      growth <- vapply(weights, function(weight) {
        if (is.null(pool)) weight^2 / 2 else log(mean(exp(weight * pool)))
      }, 0)
      forecast * exp(carried(shocks) - cumsum(growth))
    }
  )
}
