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
#' @inheritParams vol_bands
#' @param fit A fit from [vol_tvc_har()].
#' @param null `NULL` for constant coefficients, or the result of
#'   [vol_calibrate()] on `fit`.
#' @param multiplier `"normal"`, `"rademacher"` or `"mammen"`.
#' @return An object of class `htest`. Its p-value counts the data as one of the
#'   draws, so it is never zero. `explosive` counts the paths drawn again.
#' @examples
#' set.seed(1)
#' rv <- sim_har(2000, function(tau) cbind(0, 0.1 + 0.5 * tau, 0.3, 0))
#' constancy_test(vol_tvc_har(rv, bandwidth = 0.3), draws = 199)
#' @export
constancy_test <- function(fit, null = NULL, draws = 999, method = "recursive",
                           multiplier = "normal") {
  fit <- check_fit(fit, class = "vol_tvc_har")
  check_whole_fit(fit)
  if (!is.null(null)) {
    null <- check_fit(null, "null", "vol_calibrate")
    if (!identical(smooth_fit_of(null)$coefficients, fit$coefficients)) {
      abort(
        "argument", "`null` is not a calibration of `fit`.",
        remedy = "Pass `null = vol_calibrate(fit)`."
      )
    }
  }
  settings <- bootstrap_settings(draws, method, multiplier %||% "normal")
  core <- cpp_tvc_constancy(
    fit$params$har, tvc_smoothing(setup_of(fit)),
    if (is.numeric(fit$spec$bandwidth)) "" else fit$spec$bandwidth,
    as.list(null$tuning$powers),
    settings, thread_count()
  )
  drawn <- core$draws[!is.na(core$draws)]
  report_explosive(core$explosive, length(drawn) > 0L)
  structure(
    list(
      statistic = c(TS = core$statistic), parameter = c(draws = length(drawn)),
      p.value = (1 + sum(drawn >= core$statistic)) / (1 + length(drawn)),
      method = paste0(
        "Test of ", if (is.null(null)) "constant" else "calibrated",
        " HAR coefficients (", method, " bootstrap)"
      ),
      alternative = "the coefficients are other smooth functions of time",
      data.name = fit$series$name, explosive = core$explosive
    ),
    class = "htest"
  )
}
