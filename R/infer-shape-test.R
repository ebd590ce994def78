#' Test the shape of a variance curve
#'
#' Asks whether the curve \eqn{m} of a nonparametric fit could be a simple one.
#'
#' | `null` | \eqn{m(x)} | Suits |
#' |---|---|---|
#' | `"constant"` | \eqn{\omega} | Any covariate |
#' | `"symmetric"` | Any function of the size of \eqn{x} | One of both signs |
#' | `"power"` | \eqn{\alpha x^p} | A positive one |
#' | | \eqn{\omega + \alpha \lvert x \rvert^p} | Any other |
#' | `"gjr"` | \eqn{\omega + (\alpha + \gamma 1_{x < 0}) x^2} | Both signs |
#'
#' The null is fitted by Gaussian quasi-likelihood, with the linear covariates
#' of a semiparametric model beside it. If it is true, the squared standardised
#' residuals are unrelated to \eqn{x}. The test is a smooth test of that
#' (Neyman, 1937), and so does not depend on the bandwidth. It takes six cosines
#' of the rank of \eqn{x}, less what the null's own parameters can fit. Each
#' gives a squared t statistic, whose variance comes from \eqn{\sqrt{n}} blocks
#' of rows. The statistic is their mean, weighted toward the slower cosines.
#'
#' The bootstrap keeps \eqn{x}, and draws the squares from the GARCH(1,1) that
#' is left in the null's standardised residuals, with its shocks resampled. So
#' volatility may cluster under the null. The rows of a cross-section are taken
#' as independent. Symmetry in the series' own last value is tested on the
#' absolute residuals of a symmetric GARCH(1,1), which are far less noisy than
#' squared returns. `vignette("levels")` gives the size and the power.
#'
#' @inheritParams vol_bands
#' @param fit A fit from [vol_kernel()] or [vol_tilted()] with one covariate or
#'   lag, from [vol_semiarch()], or from [vol_jump_diffusion()], whose total
#'   variance is tested. It needs at least 50 rows.
#' @param null A string from the table.
#' @return An object of class `htest`, with the null's parameters as `estimate`.
#'   Its p-value counts the data as one of the draws, so it is never zero.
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
