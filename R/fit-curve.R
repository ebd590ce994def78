#' The estimated functions of a fit
#'
#' Evaluates what a model estimates as a function, with pointwise intervals. The
#' model's help page says which functions those are. A function of past returns
#' takes them demeaned.
#'
#' A kernel estimate is biased wherever the function is curved, and at a
#' boundary. So by default an interval is built about a local quadratic, which
#' has that bias taken out, and is as wide as that fit's own error (Calonico,
#' Cattaneo and Farrell, 2018). Its window is the estimate's, but no wider than
#' 1.5 times Silverman's bandwidth, and it reaches at least 8 to 20 rows for
#' each of its terms. For a variance the quadratic is in the log, and the limits
#' are those of a gamma variable with the fit's spread and skewness, so they are
#' positive and reach further up than down. `vignette("levels")` gives the
#' coverage and the widths.
#'
#' Volatility often clusters beyond what a curve explains, and neighbouring rows
#' then say less than independent ones. So a GARCH(1,1) is fitted to the
#' standardised residuals, and if its quasi-likelihood ratio is significant the
#' interval takes its spread and skewness from that.
#'
#' Two curves are also biased because the series is its own regressor: the mean
#' or drift of a series near a random walk, and the coefficients of a
#' time-varying HAR. Their intervals are widened by the root mean square of the
#' t statistic over 200 simulated series, from the fitted AR(1) or the constant
#' HAR. These draws are fixed, and use none of R's random numbers.
#'
#' @section Thin data:
#' Every smoother of a variance follows one rule, which `min_points` sets. The
#' bandwidth at a point widens until it reaches that many rows, with the status
#' `"widened"`. And a slope may move the estimate from the local mean by a
#' factor of at most the root of the rows in its window; a point held there has
#' the status `"few points"`, as has one whose interval rests on under five
#' rows. `min_points = 0` turns the rule off, and so gives the estimators of
#' the papers.
#'
#' @param fit A fit.
#' @param at A numeric vector of points; by default 101 across the data. With
#'   several covariates the default is one slice per covariate with the others
#'   at their medians, a vector moves the first covariate, and a data frame or
#'   matrix gives whole points.
#' @param level The confidence level, a number between 0 and 1.
#' @param interval `"corrected"`, or `"paper"` for the estimate plus and minus a
#'   multiple of `se`, cut off at zero. That leaves out the bias, and covers too
#'   seldom.
#' @return A data frame of `term`, `x`, `estimate`, `se`, `lower`, `upper` and
#'   `status`. `se` measures the spread of the estimate alone. The status is
#'   `"ok"` or a short reason for care. It is `"biased"` where the estimate lies
#'   outside the corrected interval, which is stretched to hold it, and
#'   `"no interval"` where the limits are missing or have no width.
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

# Where to evaluate a function of the columns of `x`: the whole points `at`, and
# for each its `term` and the coordinate `x` that labels it.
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

# Even points that stop just inside the data, where there are rows on both
# sides.
points_across <- function(values, count) {
  min(values) + diff(range(values)) * seq(0.002, 0.998, length.out = count)
}

# What a chart passes as `at` for points_within().
supported_range <- "supported"

# Points over the range that the data support: all but the outer 1% at each end,
# or five rows if that is more. They are even in the log of a skewed variable.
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

# The curve of a factor, from its log and the standard error of that.
factor_table <- function(points, logs, se, level) {
  curve <- curve_table(points, logs, se, level)
  columns <- c("estimate", "lower", "upper")
  curve[columns] <- exp(curve[columns])
  curve$se <- curve$estimate * se
  curve
}
