# Tests of whether a forecast is biased.

# The regression of the actual values on a forecast, which has intercept 0 and
# slope 1 when the forecast is right on average at every level.
mincer_zarnowitz <- function(actual, forecast, horizon, method) {
  n <- length(actual)
  lags <- if (method == "newey-west") default_lags(n, horizon) else -1L
  fit <- cpp_least_squares(cbind(1, forecast), actual, lags)
  test <- if (method == "newey-west") {
    wald <- cpp_wald(fit$coefficients - c(0, 1), fit$covariance)
    list(
      se = sqrt(diag(fit$covariance)),
      p = stats::pchisq(wald, 2, lower.tail = FALSE)
    )
  } else if (n < cosine_min_rows(horizon) || anyNA(fit$coefficients)) {
    list(se = c(NA_real_, NA_real_), p = NA_real_)
  } else {
    cosine_regression(actual, forecast, fit$residuals, cosine_count(n, horizon))
  }
  weighted <- weighted_slope(actual, forecast, horizon)
  new_table(
    intercept = fit$coefficients[1L], intercept_se = test$se[1L],
    slope = fit$coefficients[2L], slope_se = test$se[2L],
    r_squared = 1 - sum(fit$residuals^2) / sum((actual - mean(actual))^2),
    p_value = test$p, weighted_slope = weighted[1L],
    weighted_slope_se = weighted[2L]
  )
}

# The slope and its standard error when each row is divided by its forecast, as
# it is in the test. One huge forecast can determine the unweighted slope, and
# make its standard error far too small. The result is NA unless the forecasts
# are positive.
weighted_slope <- function(actual, forecast, horizon) {
  n <- length(actual)
  if (min(forecast) <= 0 || min(actual) < 0 || n < cosine_min_rows(horizon)) {
    return(c(NA_real_, NA_real_))
  }
  inverse <- mean(forecast) / forecast
  line <- cpp_least_squares(cbind(1, inverse), actual / forecast, -1L)
  if (anyNA(line$coefficients)) {
    return(c(NA_real_, NA_real_))
  }
  centred <- inverse - mean(inverse)
  influence <- (1 - mean(inverse) * centred / mean(centred^2)) * line$residuals
  c(
    line$coefficients[1L],
    cpp_cosine_test(
      cbind(influence), cosine_count(n, horizon), thread_count()
    )$se
  )
}

# The test estimates its variance from the forecast errors, not from the
# regression residuals. The regression removes the slow movement that the errors
# share with a persistent forecast, so the residuals would understate the
# variance. Errors grow with a positive forecast, so each is divided by its
# forecast (Patton and Sheppard, 2009). Otherwise one crisis would leave the
# test with no power.
#
# A persistent forecast depends on past errors, so a joint test would have a
# Dickey-Fuller distribution. The level and the slope are therefore tested
# separately, and the two p-values are combined by Bonferroni's bound. The
# instrument for the slope is +1 where the forecast is above its running mean,
# and -1 where it is below (So and Shin, 1999).
cosine_regression <- function(actual, forecast, residuals, count) {
  centred <- forecast - mean(forecast)
  slope <- centred / mean(centred^2)
  weights <- cbind(1 - mean(forecast) * slope, slope)
  relative <- min(forecast) > 0 && min(actual) >= 0
  errors <- if (relative) actual / forecast - 1 else actual - forecast
  level <- if (relative) log(forecast / forecast[1L]) else centred - centred[1L]
  high <- sign(level - cumsum(level) / seq_along(level))
  p <- vapply(list(errors, high * errors), function(moment) {
    cosine_f_test(cbind(moment), count, skew_factor(moment, count))$p
  }, 0)
  list(
    se = cpp_cosine_test(weights * residuals, count, thread_count())$se,
    p = min(2 * p, 1)
  )
}

# The 5% critical value from a block bootstrap, divided by the 5% critical value
# of the F distribution. One outlier can make that ratio huge and leave the test
# with no power, so the ratio is kept between 1 and 1.5.
skew_factor <- function(values, count) {
  blocks <- min(max(count, 3L), length(values))
  critical <- cpp_block_critical_value(cbind(values), blocks)
  min(max(critical / stats::qf(0.95, 1, count), 1, na.rm = TRUE), 1.5)
}
