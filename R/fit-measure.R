# Helpers for the models of a realized measure: the transform of the measure,
# and the inverse transform with its bias correction.

check_transform <- function(transform) {
  check_choice(transform, "transform", c("log", "sqrt", "none"))
}

check_transformable <- function(spec, series) {
  if (spec$transform == "log") {
    check_positive_series(
      series, "has no logarithm there",
      if (any(series$y < 0)) {
        ", or use `transform = \"none\"`. For returns, use vol_garch()"
      } else {
        ", or use `transform = \"sqrt\"` or \"none\""
      }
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

# The `fitted`, `residuals` and `sd` of a fit, for every row of the series. The
# arguments `residuals` and `variance` are on the transformed scale, and cover
# only the last rows, because the first rows are lost to lags.
measure_rows <- function(series, transform, residuals, variance,
                         z = transformed(series$y, transform)) {
  n <- length(series$y)
  residuals <- pad_front(residuals, n)
  if (length(variance) > 1L) variance <- pad_front(variance, n)
  list(
    fitted = back_transformed(z - residuals, variance, transform),
    residuals = residuals, sd = sqrt(variance)
  )
}

gaussian_loglik <- function(variance, n) -0.5 * n * (log(2 * pi * variance) + 1)

named_square <- function(square, labels) {
  dimnames(square) <- list(labels, labels)
  square
}

default_lags <- function(n, horizon = 1L) {
  as.integer(max(ceiling(n^(1 / 3)), horizon - 1L))
}

working_measure <- function(fit) {
  transform <- fit$spec$transform
  if (transform != "none") transformed(fit$series$y, transform)
}
