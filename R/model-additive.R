#' The additive model of news and covariates
#'
#' Estimates \eqn{\sigma_t^2 = m(y_{t-1}) + f(x_{t-1})}, model (2) of Zhang and
#' Han (2013), with one \eqn{f} for each covariate. [vol_semiarch()] is the case
#' in which \eqn{f} is a straight line.
#'
#' The functions are splines, fitted together by Gaussian quasi-likelihood.
#' Each \eqn{f} is zero at zero and straight between its knots. \eqn{m} is
#' straight in the signed square of the demeaned return, so the GJR parabola is
#' one of its shapes. The knots are quantiles that crowd toward the extremes,
#' beyond which a function grows in proportion. No \eqn{f} goes below zero, nor
#' \eqn{m} below 0.5% of the sample variance.
#'
#' A forecast several steps ahead fits the squared return that many rows later.
#' [vol_curve()] gives the term `"news"`, and one named for each covariate. Its
#' `at` is a vector of returns, or a data frame with columns of those names. The
#' intervals allow for clustering, but not for curvature between the knots.
#'
#' @inheritParams vol_semiarch
#' @param knots A whole number from 1 to 20: the knots of each \eqn{f}, and of
#'   \eqn{m} on each side of zero. `AIC()` can choose among them.
#' @return A fit of class `vol_additive`; see [vol_model] for its methods.
#' @inherit vol_semiarch references
#' @examples
#' set.seed(1)
#' fit <- vol_additive(y ~ x, data = sim_semiarch(2000))
#' summary(fit)
#' plot(fit)
#' @export
vol_additive <- function(y, x = NULL, data = NULL, knots = 4) {
  series <- as_series(y, x, data)
  spec <- list(knots = check_count(knots, "knots", 1, 20))
  fit_model("vol_additive", spec, series)
}

vol_additive_contract <- function() {
  list(
    target = "variance",
    returns = TRUE,
    paper = "Zhang and Han (2013), model (2)",
    min_rows = function(spec, series) {
      10L + 5L * spec$knots * (2L + ncol(series$x))
    },
    domain = function(spec, series) {
      check_nonnegative_covariates(series, ", as the paper does")
    },
    fit = additive_fit,
    core = function(setup) list(name = "additive", knots = setup$knots),
    theta = function(params) params$mean,
    describe = additive_describe,
    simulate = function(fit, shocks) {
      fit$params$mean + cpp_additive_simulate(
        additive_inputs(fit$series), fit$spec$knots, fit$params$values, shocks
      )
    },
    curve = additive_curve,
    charts = list(curve = chart_additive, volatility = chart_volatility)
  )
}

# The demeaned return and the covariates, on every row but the last.
additive_inputs <- function(series) {
  inputs <- cbind(series$y - mean(series$y), series$x)
  colnames(inputs) <- make.unique(c("news", colnames(series$x)))
  inputs[-nrow(inputs), , drop = FALSE]
}

additive_fit <- function(setup, series) {
  centre <- mean(series$y)
  residuals <- series$y - centre
  core <- cpp_additive_fit(
    additive_inputs(series), residuals[-1L]^2, setup$knots
  )
  if (anyNA(core$covariance)) abort_collinear("The additive model")
  warn_if_unsettled(core$status, "Use fewer `knots`, or a longer series.")
  fitted <- c(NA, core$variance)
  list(
    params = c(list(mean = centre), core[c("values", "covariance", "status")]),
    fitted = fitted, residuals = residuals, sd = sqrt(fitted),
    loglik = normal_loglik(residuals, fitted), df = length(core$values) + 1L
  )
}

# For each term wanted, its points.
additive_points <- function(inputs, at) {
  if (is.null(at) || identical(at, supported_range)) {
    across <- if (is.null(at)) points_across else points_within
    return(lapply(as.data.frame(inputs), function(values) {
      ends <- across(values, 2L)
      seq(ends[1L], ends[2L], length.out = 101L)
    }))
  }
  if (ncol(at) == 1L && !any(colnames(at) %in% colnames(inputs))) {
    return(list(news = at[, 1L]))
  }
  if (is.null(colnames(at)) || !all(colnames(at) %in% colnames(inputs))) {
    abort(
      "argument", "`at` has columns that are not terms of this fit.",
      remedy = c("Name them from ", listed(backquoted(colnames(inputs))), ".")
    )
  }
  as.list(as.data.frame(at))
}

additive_curve <- function(fit, at, level, corrected) {
  inputs <- additive_inputs(fit$series)
  points <- additive_points(inputs, at)
  stack_tables(Map(function(x, term) {
    j <- match(term, colnames(inputs))
    if (j > 1L && any(x < 0)) {
      abort_argument(
        "at", paste("zero or more for", backquoted(term)), x[x < 0]
      )
    }
    design <- cpp_additive_terms(inputs, fit$spec$knots, j, x)
    se <- sqrt(pmax(rowSums((design %*% fit$params$covariance) * design), 0))
    curve_table(
      list(term = term, x = x), drop(design %*% fit$params$values), se, level,
      floor = 0
    )
  }, points, names(points)))
}

additive_describe <- function(fit) {
  series <- fit$series
  inputs <- c(paste0(series$name, "[t-1]"), covariate_labels(series))
  count <- ncol(series$x)
  functions <- c("m", if (count == 1L) "f" else sprintf("f%d", seq_len(count)))
  list(
    title = "Additive ARCH-X",
    equation = paste(
      "variance[t] =", paste0(functions, "(", inputs, ")", collapse = " + ")
    ),
    details = c(Splines = paste(
      counted(fit$spec$knots, "knot"), "to a side of zero,",
      counted(length(fit$params$values), "coefficient"), "in all"
    )),
    notes = c(
      if (fit$params$status != "ok") "The optimiser did not converge.",
      if (count > 0L) {
        paste(
          "Only f(0) = 0 tells the heights of the functions apart. Where f",
          "curves near zero, their 95% intervals cover 75% to 95% of the time."
        )
      }
    ),
    axes = replace(inputs, 1L, paste("demeaned", inputs[1L])),
    rug = additive_inputs(series), functions = functions
  )
}

chart_additive <- function(fit, level = 0.95, at = NULL) {
  about <- additive_describe(fit)
  band <- chosen_band(fit, at %||% supported_range, level)
  lapply(match(names(band$terms), colnames(about$rug)), function(j) {
    curve_panel(
      band$terms[[colnames(about$rug)[j]]], band$label, about$rug[, j],
      if (j == 1L) "News impact curve" else "Effect of the covariate",
      about$axes[j], paste0(about$functions[j], ", added to the variance"),
      logged = FALSE
    )
  })
}
