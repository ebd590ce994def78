#' The estimated functions of a fit
#'
#' Evaluates what a model estimates as a function, with pointwise intervals. The
#' model's help page says which functions those are and how the intervals are
#' made. A function of past returns takes them demeaned.
#'
#' @param fit A fit.
#' @param at A numeric vector of points; by default 101 across the data. With
#'   several covariates the default is one slice per covariate with the others
#'   at their medians, a vector moves the first covariate, and a data frame or
#'   matrix gives whole points.
#' @param level The confidence level, a number between 0 and 1.
#' @return A data frame of `term`, `x`, `estimate`, `se`, `lower`, `upper` and
#'   `status`. The status is `"ok"` or a short reason for care, such as
#'   `"widened"` where `min_points` widened the bandwidth. The lower limit of a
#'   variance stops at zero.
#' @examples
#' set.seed(1)
#' fit <- vol_kernel(y ~ x, data = sim_near_integrated(1000))
#' vol_curve(fit, at = c(-0.5, 0, 0.5), level = 0.9)
#' @export
vol_curve <- function(fit, at = NULL, level = 0.95, interval = "corrected") {
  fit <- check_fit(fit)
  curve <- contract_of(fit)$curve %||% abort_unavailable(fit, "estimated curve")
  curve(
    fit, if (!is.null(at)) as_plain_matrix(at, "at"), check_level(level),
    check_choice(interval, "interval", c("corrected", "paper")) == "corrected"
  )
}

# Where to evaluate a function of the columns of `x`: the whole points `at`, and
# for each its `term` and the coordinate `x` that labels it.
curve_points <- function(at, x, term) {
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
    values <- at %||% points_across(x[, j], 101L)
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

curve_table <- function(points, estimate, se, level, status = "ok",
                        floor = -Inf) {
  margin <- stats::qnorm((1 + level) / 2) * se
  new_table(
    term = points$term, x = points$x, estimate = estimate, se = se,
    lower = pmax(estimate - margin, floor), upper = estimate + margin,
    status = status
  )
}
