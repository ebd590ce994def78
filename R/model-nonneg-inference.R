#' @rdname vol_nonneg
#' @param object A fit from `vol_nonneg()`.
#' @param parm `"lambda"`, `"phi"` or their positions; both by default.
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of bootstrap draws, fixed by [set.seed()].
#' @param ... Not used.
#' @export
confint.vol_nonneg <- function(object, parm, level = 0.95, draws = 499, ...) {
  check_no_dots(...)
  check_format(object)
  level <- check_level(level)
  estimate <- coef(object)
  params <- object$params
  fixed <- length(object$spec$lambda) == 1L
  settings <- bootstrap_settings(draws)
  errors <- if (fixed) {
    rbind(
      0,
      cpp_endpoint_bootstrap(
        params$logs, params$lambda, settings, thread_count()
      )
    )
  } else {
    sides <- lambda_sides(object$spec$lambda)
    side <- Find(function(side) side[1L] * params$lambda > 0, sides)
    drawn <- cpp_nonneg_bootstrap(
      params$logs, params$lambda, side[1L], side[2L],
      object$spec$loss == "absolute", settings, thread_count()
    )
    abs(t(drawn) - estimate)
  }
  margin <- apply(errors, 1L, stats::quantile, level, type = 6L, na.rm = TRUE)
  limits <- interval_matrix(
    pmax(estimate - margin, c(-Inf, 0)), estimate + if (fixed) 0 else margin,
    level
  )
  if (missing(parm)) {
    limits
  } else {
    limits[select_coefficients(parm, names(estimate)), , drop = FALSE]
  }
}
