#' Test the shape of a variance curve
#'
#' Use this test to ask whether a simple parametric function could replace the
#' variance curve \eqn{m} of a nonparametric fit. A small p-value is evidence
#' against the simple shape. The result does not depend on the bandwidth. Choose
#' the shape with `null`:
#'
#' | `null` | \eqn{m(x)} | Covariate \eqn{x} |
#' |---|---|---|
#' | `"constant"` | \eqn{\omega} | Any |
#' | `"symmetric"` | Any function of \eqn{\lvert x \rvert} | Has both signs |
#' | `"power"` | \eqn{\alpha x^p} | Always positive |
#' | `"power"` | \eqn{\omega + \alpha \lvert x \rvert^p} | Not always positive |
#' | `"gjr"` | \eqn{\omega + (\alpha + \gamma 1_{x < 0}) x^2} | Has both signs |
#'
#' @section Method:
#' The null model is fitted by Gaussian quasi-likelihood, together with any
#' linear covariates of a semiparametric model. If the null model is true, its
#' squared standardised residuals are unrelated to \eqn{x}. This is checked by a
#' smooth test (Neyman, 1937), which needs no bandwidth:
#'
#' 1. Six cosine functions of the rank of \eqn{x} are formed. The part of each
#'    that the null model's own parameters can fit is removed.
#' 2. Each cosine gives a t statistic for its covariance with the squared
#'    standardised residuals. The variance in this statistic is estimated from
#'    \eqn{\sqrt{n}} blocks of rows.
#' 3. The test statistic is a weighted mean of the squared t statistics. Cosines
#'    of lower frequency have more weight.
#'
#' The p-value comes from a bootstrap that holds \eqn{x} at its observed values.
#' A GARCH(1,1) is fitted to the standardised residuals of the null model. Each
#' draw simulates squared residuals from that GARCH, with resampled shocks. So
#' the null hypothesis allows volatility to cluster. The rows of a cross-section
#' are treated as independent.
#'
#' When \eqn{x} is the previous value of the series itself, the test of symmetry
#' uses the absolute standardised residuals of a symmetric GARCH(1,1) in place
#' of the squared returns. These are far less noisy than squared returns.
#' `vignette("levels")` gives the size and power of the test.
#'
#' @inheritParams vol_bands
#' @param fit A fit with at least 50 rows. It may come from [vol_kernel()] or
#'   [vol_tilted()] with one covariate or lag, from [vol_semiarch()], or from
#'   [vol_jump_diffusion()]. For a jump diffusion, the total variance is tested.
#' @param null A string from the table.
#' @return An object of class `htest`. Its `estimate` holds the parameters of
#'   the null model. The p-value counts the observed data as one of the draws,
#'   so it is never zero.
#' @references Neyman, J. (1937). Smooth test for goodness of fit.
#'   *Skandinavisk Aktuarietidskrift*, 20, 149-199.
#' @examples
#' set.seed(1)
#' fit <- vol_semiarch(y ~ x, data = sim_semiarch(2000), bandwidth = 0.5)
#' shape_test(fit, "symmetric", draws = 199)
#' shape_test(fit, "gjr", draws = 199)
#' @export
shape_test <- function(fit, null, draws = 999) {
  fit <- check_fit(fit)
  null <- check_choice(
    if (!missing(null)) null, "null", c("constant", "symmetric", "power", "gjr")
  )
  rows <- tested_regression(fit)
  x <- rows$x[, 1L]
  if (null %in% c("symmetric", "gjr")) check_both_signs(x, null)
  serial <- !is_cross_section(fit)
  settings <- bootstrap_settings(draws, if (serial) "recursive" else "fixed")
  linear <- rows$linear %||% rows$x[, 0L]
  if (null == "symmetric" && ncol(fit$series$x) == 0L) {
    left <- residual_clustering(rows$squares, mean(rows$squares))
    rows$squares <- sqrt(left$shocks)
  }
  core <- cpp_shape_test(
    null, x, rows$squares, linear,
    if (serial) round(sqrt(length(x))) else length(x), settings, thread_count()
  )
  if (!is.finite(core$statistic)) {
    abort(
      "undefined", "The null ", quoted(null), " fits any curve on the ",
      counted(length(unique(x)), "value"), " of this covariate.",
      remedy = "Test `null = \"constant\"`, or supply more varied data."
    )
  }
  about <- null_shape(null, min(x) > 0)
  names(core$coefficients) <- c(about$terms, covariate_coefficients(linear))
  structure(
    list(
      statistic = c(T = core$statistic), parameter = c(draws = settings$draws),
      p.value = bootstrap_p(core$statistic, core$draws),
      estimate = if (length(core$coefficients) > 0L) core$coefficients,
      method = paste("Smooth test that the variance curve is", about$words),
      alternative = "it has another shape",
      data.name = paste0(
        fit$series$name, ", as a function of ",
        contract_of(fit)$describe(fit)$axes[1L] %||% "its level"
      )
    ),
    class = "htest"
  )
}

tested_regression <- function(fit) {
  regression <- contract_of(fit)$regression %||% abort(
    "unavailable", "`fit` has no nonparametric variance curve to test.",
    remedy = c(
      "Pass a fit from vol_kernel(), vol_semiarch() or vol_tilted(). For a ",
      "time-varying HAR, see constancy_test()."
    )
  )
  rows <- regression(fit)
  if (ncol(rows$x) > 1L) {
    abort(
      "unavailable", "The curve of `fit` has ",
      counted(ncol(rows$x), "covariate"), ", and the test takes one.",
      remedy = "Fit the model with one covariate or one lag."
    )
  }
  if (nrow(rows$x) < 50L) {
    abort(
      "input", "`fit` has ", counted(nrow(rows$x), "row"),
      ", and the test needs 50.", remedy = "Fit the model to more rows."
    )
  }
  rows
}

check_both_signs <- function(x, null) {
  if (min(sum(x < 0), sum(x > 0)) < 10L) {
    abort(
      "argument", "`null = ", quoted(null), "` needs 10 rows on each side of ",
      "zero, and the covariate has ", format_count(sum(x < 0)), " below and ",
      format_count(sum(x > 0)), " above.",
      remedy = "Test `null = \"constant\"` or `null = \"power\"`."
    )
  }
}

null_shape <- function(null, positive) {
  switch(
    null,
    constant = list(words = "constant", terms = "omega"),
    symmetric = list(words = "symmetric about zero"),
    power = list(
      words = if (positive) "alpha x^p" else "omega + alpha |x|^p",
      terms = c(if (!positive) "omega", "alpha", "p")
    ),
    gjr = list(words = "the GJR parabola", terms = c("omega", "alpha", "gamma"))
  )
}
