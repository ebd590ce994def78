#' Test a time-varying HAR against a parametric one
#'
#' The generalised likelihood ratio test of Chen, Gao, Li and Silvapulle (2013,
#' section 2.4). The statistic is \eqn{(RSS_0 - RSS_1) / RSS_1}, and its
#' distribution comes from a wild bootstrap of the null model.
#'
#' By default each series is rebuilt from its own past. The paper holds the
#' regressors fixed, which rejects a true null far too often; see
#' `vignette("levels")`. A bandwidth that a rule chose is chosen again in each
#' draw, which the level needs and which takes about twenty times as long. A
#' calibration's powers stay as they are.
#'
#' With `parm`, one coefficient is constant under the null and the others vary.
#' The statistic is then its mean squared distance from its own weighted mean,
#' in standard errors. The intercept of a model in logs depends on the units of
#' the series unless the sum of the slopes is constant, and so does its test.
#'
#' @inheritParams vol_bands
#' @param fit A fit from [vol_tvc_har()].
#' @param null `NULL` for constant coefficients, or the result of
#'   [vol_calibrate()] on `fit`.
#' @param multiplier `"normal"`, `"rademacher"` or `"mammen"`.
#' @param parm The name or position of one coefficient, to test it alone.
#' @return An object of class `htest`. Its p-value counts the data as one of the
#'   draws, so it is never zero. `explosive` counts the paths drawn again.
#' @examples
#' set.seed(1)
#' rv <- sim_har(2000, function(tau) cbind(0, 0.1 + 0.5 * tau, 0.3, 0))
#' fit <- vol_tvc_har(rv, bandwidth = 0.3)
#' constancy_test(fit, draws = 199)
#' constancy_test(fit, draws = 199, parm = "daily")
#' @export
constancy_test <- function(fit, null = NULL, draws = 999, method = "recursive",
                           multiplier = "normal", parm = NULL) {
  fit <- check_fit(fit, class = "vol_tvc_har")
  check_whole_fit(fit)
  if (!is.null(null)) null <- check_calibration(null, fit, parm)
  terms <- colnames(fit$coefficients)
  if (length(parm) > 1L) abort_argument("parm", "one coefficient", parm)
  term <- if (!is.null(parm)) select_coefficients(parm, terms)
  settings <- bootstrap_settings(draws, method, multiplier %||% "normal")
  run <- function(test, hypothesis) {
    test(
      fit$params$har, tvc_smoothing(setup_of(fit)),
      if (is.numeric(fit$spec$bandwidth)) "" else fit$spec$bandwidth,
      hypothesis, settings, thread_count()
    )
  }
  if (is.null(term)) {
    core <- run(cpp_tvc_constancy, as.list(null$tuning$powers))
    tested <- paste(
      if (is.null(null)) "constant" else "calibrated", "HAR coefficients"
    )
    alternative <- "the coefficients are other smooth functions of time"
  } else {
    core <- run(cpp_tvc_coefficient, match(term, terms))
    tested <- paste("a constant", term, "coefficient")
    alternative <- "it is another smooth function of time"
  }
  drawn <- core$draws[!is.na(core$draws)]
  report_explosive(core$explosive, length(drawn) > 0L)
  structure(
    list(
      statistic = c(TS = core$statistic), parameter = c(draws = length(drawn)),
      p.value = bootstrap_p(core$statistic, drawn),
      method = paste0("Test of ", tested, " (", method, " bootstrap)"),
      alternative = paste0(
        alternative, ".\nUnder fat tails that cluster, or for the intercept ",
        "alone, a p-value of\n0.05 may mean 0.1",
        if (!settings$recursive) "; by this method, 0.4"
      ),
      data.name = fit$series$name,
      explosive = core$explosive
    ),
    class = "htest"
  )
}

check_calibration <- function(null, fit, parm) {
  null <- check_fit(null, "null", "vol_calibrate")
  if (!identical(smooth_fit_of(null)$coefficients, fit$coefficients)) {
    abort(
      "argument", "`null` is not a calibration of `fit`.",
      remedy = "Pass `null = vol_calibrate(fit)`."
    )
  }
  if (!is.null(parm)) abort_ignored("parm", "with `null`", "Leave one out.")
  null
}
