#' Kernel smoothing
#'
#' The smoother beneath the models: an estimate of the mean of `y` given `x`.
#'
#' | `method` | Fits near each point |
#' |---|---|
#' | `"constant"` | A weighted mean (Nadaraya-Watson) |
#' | `"linear"` | A line, which has less bias but can leave the range of `y` |
#' | `"exponential"` | The exponential of a line, by least squares |
#' | `"tilted"` | A mean whose positive weights are tilted to balance |
#'
#' The tilted estimate (Xu and Phillips, 2011) has the bias of the line and
#' stays within the range of `y`. With data on one side only it cannot balance,
#' and is the local constant estimate, flagged `"one-sided"`. An exponential
#' whose slope runs off is stopped and flagged `"boundary"`. A message lists
#' such points.
#'
#' The first two methods take linear time in one covariate, after a sort. The
#' others, and several covariates by a product kernel, pass over each point's
#' window.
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
#' @param method `"constant"`, `"linear"`, `"exponential"` or `"tilted"`.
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

# The rows that a fit's windows must reach. A fit saved without the setting
# reached none.
min_points_of <- function(setup) {
  setup$tuning$min_points %||% setup$min_points %||% 0L
}

# What the rule for thin data asks of a fit with a slope, unless told otherwise.
slope_points <- 20L

check_min_points <- function(min_points) {
  if (!is.null(min_points)) check_count(min_points, "min_points", lowest = 0)
}

# The `estimate`, kernel `mass` and `status` at each row of `at`.
smooth_at <- function(x, y, at, how, loo = FALSE) {
  cpp_smooth(x, y, at, how, loo, thread_count())
}

# The standard error at each row of `at`, from the responses' `errors`, or from
# their distances to the `estimate` there.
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
