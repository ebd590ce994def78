#' Kernel smoothing
#'
#' The smoother beneath the models: the local constant (Nadaraya-Watson) or
#' local linear estimate of the mean of `y` given `x`.
#'
#' One covariate takes time linear in the data, after a sort. Several use a
#' product kernel, at one pass over the data per point.
#'
#' Gaussian weights are scaled by the largest, so far from the data the local
#' constant estimate is the response at the nearest observation.
#'
#' Results match the plain sums to a relative 1e-8. The exception is a point
#' with over 8,192 distinct values within reach whose estimate is below about
#' 1e-5 of the responses there; its error is below 1e-12 of those responses.
#'
#' @param x A numeric vector, or a matrix or data frame with one column per
#'   covariate. Ties are allowed; missing values are not.
#' @param y A numeric vector with one value per row of `x`.
#' @param at Where to evaluate, in the same form as `x`.
#' @param bandwidth A positive number, or one per covariate, in the units of
#'   `x`: the standard deviation of the Gaussian kernel or the half-width of a
#'   compact one.
#' @param kernel `"gaussian"`, `"epanechnikov"` or `"triweight"`.
#' @param method `"constant"` or `"linear"`.
#' @param loo `TRUE` to evaluate at each row of `x` without that row. Rows tied
#'   with it stay in.
#' @return A numeric vector with one value per point. It is `NA`, with a
#'   warning, where the window is empty or does not determine a line.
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
  x <- as_plain_matrix(x, "x")
  y <- as_plain_matrix(as_column(y, "y")$values, "y")[, 1L]
  if (length(y) != nrow(x)) abort_lengths("y", length(y), "x", nrow(x))
  check_rows(list(y = y, name = "y"), 1L + loo)
  at <- match_columns(at, x)
  if (missing(bandwidth)) bandwidth <- NULL
  fit <- smooth_at(
    x, y, at, check_bandwidth(bandwidth, covariates = ncol(x)),
    check_kernel(kernel),
    method = check_choice(method, "method", smoothing_methods), loo = loo
  )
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

smoothing_methods <- c("constant", "linear")

# Points in the column order of `x`: by name where the names agree.
match_columns <- function(at, x) {
  if (ncol(at) != ncol(x)) {
    abort(
      "input", "`at` has ", counted(ncol(at), "column"), " for ",
      counted(ncol(x), "covariate"), ".",
      remedy = "Give `at` one column per covariate."
    )
  }
  named <- setequal(colnames(at), colnames(x)) &&
    anyDuplicated(colnames(x)) == 0L
  if (named) at[, colnames(x), drop = FALSE] else at
}

# The `estimate`, kernel `mass` and `status` at each row of `at`.
smooth_at <- function(x, y, at, h, kernel, method = "constant", min_points = 0L,
                      loo = FALSE) {
  cpp_smooth(
    x, y, at, h, kernel, min_points, method == "linear", loo, thread_count()
  )
}
