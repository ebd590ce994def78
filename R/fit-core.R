# Calls from R to a model's routines in the C++ core.

# `ahead` holds the known() values of the rows beyond the data, if there are
# any.
core_series <- function(series, steps = 1L, ahead = NULL) {
  series <- unclass(series)
  x <- series$x
  shift <- covariate_shifts(series)
  if (!is.null(series[["slow"]])) {
    x <- slow_lags(series)$values
    shift <- integer(ncol(x))
  } else if (!is.null(series$timing)) {
    n <- length(series$y)
    x <- shifted_rows(series$timing, seq_len(n + steps - 1L))
    x[n, ] <- series$x[n, ]
    if (!is.null(ahead)) {
      x[n - 1L + seq_len(steps), is_known(series)] <- ahead[seq_len(steps), ]
    }
    twins <- known_twins(series$timing)
    later <- n + seq_len(steps - 1L)
    for (j in which(!is.na(twins))) {
      x[later, j] <- x[later - shift[j] - 1L, twins[j]]
      shift[j] <- -1L
    }
  }
  list(
    y = series$y, x = x, offset = as.double(series$offset),
    shift = as.double(shift),
    days = as.double(if (isTRUE(series$calendar)) index_days(series$index))
  )
}

core_of <- function(contract, spec, tuning) {
  core <- contract$core(c(spec, list(tuning = tuning)))
  if (contract$target == "measure") core$measure <- TRUE
  core$ends <- spec[["block_ends"]]
  core
}

# The `theta` and `status` of the model `core` on a whole series.
estimate_in_core <- function(core, series) {
  cpp_estimate(core, core_series(series), thread_count())
}

# What is needed to forecast from a fit: the settings of the C++ model (`core`),
# its `estimate`, and the number of `rows` that it was estimated on.
forecaster_of <- function(contract, fit) {
  fit <- unclass(fit)
  series <- fit$estimated$series %||% fit$series
  fitted <- list(
    tuning = fit$tuning,
    estimate = list(
      theta = as.double(contract$theta(fit$params)),
      status = fit$params$status %||% "ok"
    )
  )
  forecaster <- fit$forecasting %||% retuned(contract, fit$spec, series) %||%
    fitted
  list(
    core = core_of(contract, fit$spec, forecaster$tuning),
    estimate = forecaster$estimate, rows = length(unclass(series)$y)
  )
}

# The `tuning` and `estimate` for forecasts. NULL if forecasts use the fit's
# own.
retuned <- function(contract, spec, series) {
  tuning <- contract$retune(spec, series)
  if (!is.null(tuning)) {
    core <- core_of(contract, spec, tuning)
    list(tuning = tuning, estimate = estimate_in_core(core, series))
  }
}

# The parts of the fit of a model that estimates nothing. Each fitted value is
# the forecast from the row before, and the core needs three rows for that.
unestimated_fit <- function(core, series) {
  found <- cpp_filter(
    core, core_series(series), list(theta = double(), status = "ok"), 3L, 3L,
    FALSE, 1L
  )
  padded <- function(values) pad_front(values, length(series$y))
  fitted <- padded(found$forecast)
  list(
    params = list(), fitted = fitted, sd = padded(found$sd),
    residuals = replace(padded(found$residuals), is.na(fitted), NA)
  )
}
