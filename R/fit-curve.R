#' The estimated functions of a fit
#'
#' Use this function to get the values of a curve that a model has estimated,
#' such as the variance as a function of a covariate. Each value comes with a
#' pointwise confidence interval. The model's help page says which functions it
#' estimates. For a function of past returns, the points are demeaned returns.
#'
#' A kernel estimate is biased wherever the true function is curved, and at the
#' boundary of the data. By default the intervals correct for that bias, so they
#' need not be centred on the estimate. `vignette("levels")` gives their
#' coverage and their widths.
#'
#' @section Thin data:
#' A kernel estimate is unreliable where there are few observations. Every
#' smoother of a variance guards against this with the same rule, which the
#' model's argument `min_points` controls. The rule has two parts:
#'
#' 1. The bandwidth at a point is widened until the kernel window contains
#'    `min_points` rows. Such a point has the status `"widened"`.
#' 2. A local slope may move the estimate away from the local mean by a factor
#'    of at most \eqn{\sqrt{k}}, where \eqn{k} is the number of rows in the
#'    kernel window. A point that reaches this limit has the status
#'    `"few points"`.
#'
#' A point also has the status `"few points"` if its interval is based on fewer
#' than five effective rows. The effective number of rows is
#' \eqn{1 / \sum_i w_i^2}, where \eqn{w_i} is the weight of row \eqn{i} in the
#' estimate around which the interval is built. `min_points = 0` turns the rule
#' off, which gives the estimators of the original papers.
#'
#' @section Method:
#' The corrected interval is built around a local quadratic estimate, which
#' removes the smoothing bias. The width of the interval comes from the standard
#' error of that quadratic (Calonico, Cattaneo and Farrell, 2018). The quadratic
#' uses the bandwidth of the fit, but at most 1.5 times Silverman's bandwidth.
#' Its kernel window is widened if necessary to contain a minimum number of
#' rows. That minimum is 8 to 20 rows for each term of the quadratic, depending
#' on the sample size.
#'
#' For a variance, the quadratic describes the log of the variance. The limits
#' come from a gamma distribution with the same variance and skewness as the
#' quadratic estimate. So the limits are positive, and the interval extends
#' further up than down.
#'
#' Volatility often clusters more than a curve explains. Neighbouring rows then
#' carry less information than independent rows would. To allow for this, a
#' GARCH(1,1) is fitted to the standardised residuals. If its quasi-likelihood
#' ratio test is significant, the variance and skewness for the interval are
#' computed from that GARCH.
#'
#' Two kinds of curve have a further bias, because the series is regressed on
#' its own past. They are the mean or drift of a series that is close to a
#' random walk, and the coefficients of a time-varying HAR. To allow for this
#' bias, 200 series are simulated from the fitted AR(1) or from the constant
#' HAR. The width of the interval is multiplied by the root mean square of the t
#' statistic over those series. The simulations are the same in every call, and
#' do not use R's random numbers.
#'
#' @param fit A fit of a model that estimates a function.
#' @param at A numeric vector of points at which to evaluate the function.
#'   `NULL` gives 101 points across the range of the data. With several
#'   covariates, `NULL` varies each covariate in turn, with the others at their
#'   medians. A vector then varies only the first covariate. To set all the
#'   covariates, give a data frame or matrix with one row for each point.
#' @param level The confidence level, a number between 0 and 1.
#' @param interval A string. `"corrected"` allows for the bias. `"paper"` gives
#'   the estimate plus and minus a multiple of `se`, cut off at zero. The
#'   `"paper"` interval ignores the bias, so its coverage is below `level`.
#' @return A data frame with the columns `term`, `x`, `estimate`, `se`, `lower`,
#'   `upper` and `status`. `se` is the standard error of the estimate, and does
#'   not include the bias. `status` is `"ok"`, or a short reason to take care:
#'
#' * `"biased"`: the estimate lay outside the corrected interval, and the
#'   interval was extended to contain it.
#' * `"no interval"`: the limits are missing, or the interval has no width.
#' * `"widened"` and `"few points"`: see the section "Thin data".
#' @references Calonico, S., Cattaneo, M. D. and Farrell, M. H. (2018). On the
#'   effect of bias estimation on coverage accuracy in nonparametric inference.
#'   *Journal of the American Statistical Association*, 113, 767-779.
#' @examples
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' vol_curve(fit, at = c(-0.5, 0, 0.5), level = 0.9)
#' @export
vol_curve <- function(fit, at = NULL, level = 0.95, interval = "corrected") {
  fit <- check_fit(fit)
  curve_of(
    fit, if (!is.null(at)) as_plain_matrix(at, "at"), check_level(level),
    check_choice(interval, "interval", c("corrected", "paper")) == "corrected"
  )
}

curve_of <- function(fit, at, level, corrected) {
  curve <- contract_of(fit)$curve %||% abort_unavailable(fit, "estimated curve")
  flag_collapsed(curve(fit, at, level, corrected))
}

flag_points <- function(curve, flagged, status) {
  curve$status[which(flagged & curve$status == "ok")] <- status
  curve
}

flag_collapsed <- function(curve) {
  width <- curve$upper - curve$lower
  flag_points(
    curve, is.na(width) | width <= 1e-9 * abs(curve$estimate), "no interval"
  )
}

# The points at which to evaluate a function of the columns of `x`. The result
# has `at`, a matrix with a row for each point. For each point it also has the
# name of its function, `term`, and the coordinate `x` to plot it at.
curve_points <- function(at, x, term) {
  across <- if (identical(at, supported_range)) points_within else points_across
  if (identical(at, supported_range)) at <- NULL
  if (!is.null(at) && (ncol(at) > 1L || ncol(x) == 1L)) {
    at <- match_columns(at, x)
    return(list(at = at, term = term, x = at[, 1L]))
  }
  moved <- if (is.null(at)) {
    seq_len(ncol(x))
  } else {
    match(colnames(at), colnames(x), 1L)
  }
  centre <- apply(x, 2L, stats::median)
  slices <- lapply(moved, function(j) {
    values <- at %||% across(x[, j], 101L)
    slice <- matrix(rep(centre, each = length(values)), ncol = ncol(x))
    slice[, j] <- values
    slice
  })
  list(
    at = do.call(rbind, slices),
    term = if (ncol(x) == 1L) {
      term
    } else {
      rep(colnames(x)[moved], each = nrow(slices[[1L]]))
    },
    x = unlist(Map(function(slice, j) slice[, j], slices, moved))
  )
}

# Evenly spaced points that stop just inside the range of the data, so that each
# point has observations on both sides.
points_across <- function(values, count) {
  min(values) + diff(range(values)) * seq(0.002, 0.998, length.out = count)
}

# A chart passes this value as `at` to ask for points_within().
supported_range <- "supported"

# Points over the range that the data support. That range omits 1% of the rows
# at each end, or five rows if that is more. For a variable that spans orders of
# magnitude, the points are evenly spaced in logs.
points_within <- function(values, count) {
  n <- length(values)
  outer <- max(ceiling(n / 100), min(5L, n %/% 20L))
  ends <- sort(values)[c(outer + 1L, n - outer)]
  if (ends[1L] == ends[2L]) {
    points_across(values, count)
  } else if (spans_orders(ends)) {
    exp(seq(log(ends[1L]), log(ends[2L]), length.out = count))
  } else {
    seq(ends[1L], ends[2L], length.out = count)
  }
}

curve_table <- function(points, estimate, se, level, status = "ok",
                        floor = -Inf) {
  margin <- stats::qnorm((1 + level) / 2) * se
  new_table(
    term = points$term, x = points$x, estimate = estimate, se = se,
    lower = pmax(estimate - margin, floor), upper = estimate + margin,
    status = status
  )
}

# The curve of a multiplicative factor, from its `logs` and their standard
# errors.
factor_table <- function(points, logs, se, level) {
  curve <- curve_table(points, logs, se, level)
  columns <- c("estimate", "lower", "upper")
  curve[columns] <- exp(curve[columns])
  curve$se <- curve$estimate * se
  curve
}
