# What the models of a realized measure share: the transform, and the way back
# from it with its bias correction.

check_transform <- function(transform) {
  check_choice(transform, "transform", c("log", "sqrt", "none"))
}

check_positive_series <- function(series, purpose, remedy = NULL,
                                  zero = FALSE) {
  if (min(series$y, Inf, na.rm = TRUE) > 0) {
    return(invisible())
  }
  bad <- which(if (zero) series$y < 0 else series$y <= 0)
  if (length(bad) > 0L) {
    abort(
      "input", ticked(series$name), " is ", if (!zero) "zero or ",
      "negative at ",
      describe_series_rows(series, bad), ", and ", purpose, ".",
      remedy = c("Set those values to NA to drop their rows", remedy, ".")
    )
  }
}

check_transformable <- function(spec, series) {
  if (spec$transform == "log") {
    check_positive_series(
      series, "has no logarithm there",
      ", or use `transform = \"sqrt\"` or \"none\""
    )
  } else if (spec$transform == "sqrt") {
    check_positive_series(
      series, "has no square root there", ", or use `transform = \"none\"`",
      zero = TRUE
    )
  }
}

transformed <- function(y, transform) {
  switch(transform, log = log(y), sqrt = sqrt(y), none = y)
}

transformed_name <- function(name, transform) {
  if (transform == "none") name else paste0(transform, "(", name, ")")
}

# The mean of the series when its transform has this mean and variance. Under
# the log, the errors are taken to be normal.
back_transformed <- function(mean, variance, transform) {
  switch(
    transform, log = exp(mean + variance / 2), sqrt = mean^2 + variance,
    none = mean
  )
}

# A series that takes both signs may have forecasts of either.
measure_forecast <- function(forecast, series, status = "ok") {
  if (min(series$y) >= 0) {
    return(positive_forecast(forecast, status))
  }
  status <- rep_len(status, length(forecast))
  status[!is.finite(forecast) & status == "ok"] <- "not finite"
  list(forecast = replace(forecast, !is.finite(forecast), NA), status = status)
}

# The rows of a fit, from the `residuals` and error `variance` of its last rows
# on the transformed scale.
measure_rows <- function(series, transform, residuals, variance,
                         z = transformed(series$y, transform)) {
  n <- length(series$y)
  residuals <- pad_front(residuals, n)
  if (length(variance) > 1L) variance <- pad_front(variance, n)
  list(
    fitted = back_transformed(z - residuals, variance, transform
    ),
    residuals = residuals, sd = sqrt(variance)
  )
}

gaussian_loglik <- function(variance, n) -0.5 * n * (log(2 * pi * variance) + 1)

named_square <- function(square, labels) {
  structure(square, dimnames = list(labels, labels))
}
