#' Kernel smoothing
#'
#' Estimates the mean of `y` given `x`, without assuming a functional form. This
#' is the kernel regression that the package's nonparametric models use. Call it
#' directly to smooth data of your own.
#'
#' | `method` | What is fitted near each point |
#' |---|---|
#' | `"constant"` | A weighted mean (Nadaraya-Watson) |
#' | `"linear"` | A line, which has less bias but can leave the range of `y` |
#' | `"exponential"` | The exponential of a line, by least squares |
#' | `"tilted"` | A weighted mean, with positive weights adjusted to cut bias |
#'
#' The tilted estimator (Xu and Phillips, 2011) adjusts the weights so that the
#' weighted mean of `x` equals the point of evaluation. It has the same bias as
#' the local linear estimator, and it stays within the range of `y`.
#'
#' A message lists the points that have either of these flags:
#'
#' * `"one-sided"`: all the nearby data lie on one side of the point, so the
#'   weights cannot be tilted. The local constant estimate is returned.
#' * `"boundary"`: the slope of the exponential was diverging, and the search
#'   for it was stopped.
#'
#' @section Method:
#' With one covariate, `"constant"` and `"linear"` sort the data, and then take
#' time proportional to the number of rows. The other methods go through all the
#' rows in the kernel window of each point. So does every method with several
#' covariates, for which a product kernel is used.
#'
#' Gaussian weights are divided by the largest weight, so that they cannot all
#' underflow to zero. The local constant estimate therefore exists even at a
#' point that is far from all the data. At such a point, it equals the response
#' at the nearest observation.
#'
#' The results agree with direct evaluation of the kernel sums to a relative
#' error of 1e-8. There is one exception: a point with over 8,192 distinct
#' values of `x` within reach of the kernel, where the estimate is less than
#' about 1e-5 times the nearby responses. At such a point, the error is less
#' than 1e-12 times those responses.
#'
#' @param x A numeric vector, or a matrix or data frame with one column per
#'   covariate. Ties are allowed; missing values are not.
#' @param y A numeric vector with one value per row of `x`.
#' @param at The points at which to estimate the mean: a vector, matrix or data
#'   frame of the same form as `x`.
#' @param bandwidth A positive number, or one for each covariate, in the units
#'   of `x`. It is the standard deviation of the Gaussian kernel, or the
#'   half-width of a compact kernel.
#' @param kernel A string: `"gaussian"`, `"epanechnikov"` or `"triweight"`.
#' @param method A string: `"constant"`, `"linear"`, `"exponential"` or
#'   `"tilted"`.
#' @param loo `TRUE` for leave-one-out estimates: the estimate at each row of
#'   `x` is made without that row. Other rows with the same `x` are still used.
#' @return A numeric vector with one value per point. A value is `NA`, with a
#'   warning, if the kernel window is empty or its data do not determine a line.
#' @examples
#' plot(cars)
#' speed <- seq(4, 25, by = 0.5)
#' lines(speed, local_smooth(cars$speed, cars$dist, speed, bandwidth = 2))
#' @export
local_smooth <- function(x, y, at = x, bandwidth, kernel = "gaussian",
                         method = "constant", loo = FALSE) {
  loo <- check_flag(loo, "loo")
  if (loo && !identical(at, x)) {
    abort_ignored("at", "when `loo = TRUE`", "Leave `at` out.")
  }
  at <- as_plain_matrix(at, if (missing(at)) "x" else "at")
  check_same_dates(c(as_columns(x, "x"), as_columns(y, "y")))
  x <- as_plain_matrix(x, "x")
  y <- as_plain_matrix(as_column(y, "y")$values, "y")[, 1L]
  if (length(y) != nrow(x)) abort_lengths("y", length(y), "x", nrow(x))
  check_rows(list(y = y, name = "y"), 1L + loo)
  at <- match_columns(at, x)
  if (missing(bandwidth)) bandwidth <- NULL
  how <- smoother(
    check_bandwidth(bandwidth, covariates = ncol(x)), check_kernel(kernel),
    check_choice(method, "method", smoothing_methods)
  )
  if (method == "exponential" && min(y) < 0) {
    abort(
      "input", "`y` is negative at ", describe_rows(which(y < 0)),
      ", which an exponential cannot fit.",
      remedy = "Use another `method`."
    )
  }
  fit <- smooth_at(x, y, at, how, loo)
  flagged <- which(fit$status != "ok" & !is.na(fit$estimate))
  if (length(flagged) > 0L) {
    inform(
      "flagged", "The estimate is flagged at ", describe_rows(flagged),
      " of `at`: ",
      describe_statuses(fit$status[flagged]), ". See ?local_smooth."
    )
  }
  undefined <- which(is.na(fit$estimate))
  if (length(undefined) > 0L) {
    warn(
      "undefined", "The estimate is NA at ", describe_rows(undefined),
      " of `at`: ",
      describe_statuses(fit$status[undefined]), ".",
      remedy = "Use a larger `bandwidth`, or points nearer the data."
    )
  }
  fit$estimate
}

smoothing_methods <- c("constant", "linear", "exponential", "tilted")

# Points in the column order of `x`: by name where the names agree.
match_columns <- function(at, x) {
  if (ncol(at) != ncol(x)) {
    abort(
      "input", "`at` has ", counted(ncol(at), "column"), " for ",
      counted(ncol(x), "covariate"), ".",
      remedy = "Give `at` one column per covariate."
    )
  }
  named <- ncol(x) > 1L && setequal(colnames(at), colnames(x)) &&
    anyDuplicated(colnames(x)) == 0L
  if (named) at[, colnames(x), drop = FALSE] else at
}

# How to smooth, as the core takes it.
smoother <- function(h, kernel, method = "constant", min_points = 0L,
                     variance = FALSE) {
  list(
    h = h, kernel = kernel, method = method, min_points = min_points,
    variance = variance
  )
}

# The least number of rows that a fit's kernel windows must contain. It is zero
# for a fit that was saved without this setting.
min_points_of <- function(setup) {
  setup$tuning$min_points %||% setup$min_points %||% 0L
}

# The default `min_points` for a smoother that fits a local slope.
slope_points <- 20L

check_min_points <- function(min_points) {
  if (!is.null(min_points)) check_count(min_points, "min_points", lowest = 0)
}

# The `estimate`, kernel `mass` and `status` at each row of `at`.
smooth_at <- function(x, y, at, how, loo = FALSE) {
  cpp_smooth(x, y, at, how, loo, thread_count())
}

# The standard error at each row of `at`. It uses the residuals in `errors` if
# they are given, and otherwise the differences between `y` and the `estimate`
# at that point.
smooth_se <- function(x, y, at, how, estimate = NULL, errors = NULL) {
  vapply(seq_len(nrow(at)), function(i) {
    weights <- cpp_smoother_weights(x, y, at[i, ], how)
    sqrt(sum((weights * (errors %||% (y - estimate[i])))^2))
  }, 0)
}

kernel_names <- function(setup, series) {
  if (ncol(series$x) > 0L) {
    colnames(series$x)
  } else {
    paste0("lag", seq_len(setup$lags))
  }
}
