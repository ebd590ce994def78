#' @rdname vol_nonneg
#' @param object A fit from `vol_nonneg()`.
#' @param parm The names `"lambda"` or `"phi"`, or their positions. The default
#'   is both.
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of bootstrap draws. Use [set.seed()] to make them
#'   reproducible.
#' @param ... Not used.
#' @export
confint.vol_nonneg <- function(object, parm, level = 0.95, draws = 499, ...) {
  check_no_dots(...)
  check_format(object)
  level <- check_level(level)
  estimate <- coef(object)
  settings <- bootstrap_settings(draws)
  limits <- if (length(object$spec$lambda) == 1L) {
    fixed_limits(object, level, settings)
  } else {
    searched_limits(object, level, settings)
  }
  limits <- interval_matrix(
    stats::setNames(pmax(limits[, 1L], c(-Inf, 0)), names(estimate)),
    limits[, 2L], level
  )
  if (missing(parm)) {
    limits
  } else {
    limits[select_coefficients(parm, names(estimate)), , drop = FALSE]
  }
}

# The limits with lambda fixed. The extreme value estimate is too high if the
# errors stay far from zero. Least squares has no such bias, so it sets the
# lower limit when its estimate is below the bootstrap's limit.
fixed_limits <- function(fit, level, settings) {
  params <- fit$params
  errors <- cpp_endpoint_bootstrap(
    params$logs, params$lambda, settings, thread_count()
  )
  phi <- coef(fit)[["phi"]]
  lower <- phi - upper_quantile(errors, level)
  exponents <- params$lambda * params$logs
  pairs <- lag_matrix(exp(exponents - max(exponents)), 2L)
  slope <- cpp_least_squares(cbind(1, pairs[, 2L]), pairs[, 1L], -1L)
  slope <- slope$coefficients[2L]
  if (isTRUE(slope < lower)) {
    lower <- slope -
      stats::qnorm(level) * sqrt(max(1 - slope^2, 0) / nrow(pairs))
  }
  # An error of exactly zero gives phi itself, but for rounding.
  rbind(rep(coef(fit)[["lambda"]], 2L), c(lower, phi + 1e-12))
}

upper_quantile <- function(values, level) {
  stats::quantile(values, level, type = 6L, na.rm = TRUE, names = FALSE)
}

# The confidence limits of lambda and phi when lambda is estimated. They are
# first computed for the side of zero on which the estimate lies. They are then
# widened to include the limits for the other side, unless the bootstrap rejects
# that side. It is rejected if its relative loss in the data is larger than in
# most of the samples that are drawn from its own fit.
searched_limits <- function(fit, level, settings) {
  params <- fit$params
  ranges <- nonneg_core(fit$spec)$ranges
  best <- match(params$lambda, params$minima["lambda", ])
  draw <- function(side, searched) {
    cpp_nonneg_bootstrap(
      params$logs, params$minima["lambda", side],
      ranges[, searched, drop = FALSE], fit$spec$loss == "absolute", settings,
      thread_count()
    )
  }
  tail <- (1 + level) / 2
  phi_at <- function(lambda) cpp_nonneg_fit(params$logs, lambda)$phi
  limits_on <- function(side, drawn) {
    lambda <- params$minima["lambda", side]
    estimate <- c(lambda, phi_at(lambda))
    errors <- t(drawn[, 1:2]) - estimate
    normal <- stats::qnorm(tail) * apply(errors, 1L, stats::sd)
    reach <- function(errors) {
      pmax(apply(errors, 1L, upper_quantile, tail), normal, na.rm = TRUE)
    }
    limits <- cbind(estimate - reach(errors), estimate + reach(-errors))
    limits[1L, ] <- pmin(pmax(limits[1L, ], ranges[1L, side]), ranges[2L, side])
    limits[2L, ] <- range(limits[2L, ], vapply(limits[1L, ], phi_at, 0))
    limits
  }
  limits <- limits_on(best, draw(best, best))
  if (ncol(ranges) == 1L) {
    return(limits)
  }
  other <- 3L - best
  drawn <- draw(other, c(other, best))
  losses <- params$minima["loss", ]
  critical <- upper_quantile(drawn[, 3L] / drawn[, 6L], tail)
  if (isTRUE(losses[other] / losses[best] > critical)) {
    return(limits)
  }
  t(apply(cbind(limits, limits_on(other, drawn)), 1L, range))
}
