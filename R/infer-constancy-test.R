#' Test a time-varying HAR against a parametric one
#'
#' Use this test to ask whether the coefficients of a [vol_tvc_har()] fit really
#' change over time. By default the null hypothesis is that all the coefficients
#' are constant. With `null`, it is that they follow the parametric functions
#' from [vol_calibrate()]. A small p-value is evidence against the null
#' hypothesis.
#'
#' With `parm`, the null hypothesis is that one coefficient is constant, while
#' the others may vary. Take care when you test the intercept of a model in
#' logs. Unless the sum of the slopes is constant, that intercept depends on the
#' units of the series, and so does the result of its test.
#'
#' @section Method:
#' This is the generalised likelihood ratio test of Chen, Gao, Li and Silvapulle
#' (2013, section 2.4). The statistic is \eqn{(RSS_0 - RSS_1) / RSS_1}, where
#' \eqn{RSS_0} and \eqn{RSS_1} are the residual sums of squares of the null
#' model and the time-varying model. Its distribution comes from a wild
#' bootstrap of the null model.
#'
#' By default each bootstrap series is rebuilt recursively from its own past.
#' The paper holds the regressors fixed, as `method = "fixed"` does. That method
#' rejects a true null hypothesis far too often; see `vignette("levels")`.
#'
#' If a rule chose the bandwidth, the rule chooses it again in each draw.
#' Without this step, the test would not have the right size. The step makes the
#' test take about twenty times as long. If `null` is a calibration, every draw
#' uses the same polynomial terms (the `powers` of [vol_calibrate()]).
#'
#' With `parm`, the statistic is the mean squared distance between the
#' time-varying coefficient and its own weighted mean. The distance is measured
#' in standard errors. The weighted mean gives each row a weight of one over the
#' variance of the coefficient's estimate at that row.
#'
#' @inheritParams vol_bands
#' @param fit A fit from [vol_tvc_har()].
#' @param null `NULL` for constant coefficients, or the result of
#'   [vol_calibrate()] on `fit`.
#' @param multiplier A string for the distribution of the wild bootstrap's
#'   multipliers: `"normal"`, `"rademacher"` or `"mammen"`.
#' @param parm A string or a whole number: the name or position of one
#'   coefficient to test alone. `NULL` tests all the coefficients together.
#' @return An object of class `htest`. The p-value counts the observed data as
#'   one of the draws, so it is never zero. The element `explosive` is the
#'   number of bootstrap series that exploded and were drawn again.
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
        alternative, ".\nWith fat tails and volatility clustering, or for the ",
        "intercept alone,\na test at 5% may reject a true null in 10% of ",
        "samples",
        if (!settings$recursive) "\n(40% with the fixed bootstrap)"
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
