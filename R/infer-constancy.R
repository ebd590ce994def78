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

#' Test whether a HAR has the same coefficients in each subsample
#'
#' Fits the regression with separate coefficients between the breaks, and gives
#' the Wald test that they are all equal. The breaks must be chosen without
#' looking at the data.
#'
#' This is the test of Chen, Gao, Li and Silvapulle (2013). It rejects too often
#' on a persistent series, and most with a short subsample. Cosines are no
#' remedy here, since a short subsample spans few of them. [constancy_test()]
#' holds its level better.
#'
#' @param fit A fit from [vol_har()] without GARCH errors.
#' @param breaks The first date of each subsample after the first, or its row
#'   number for undated data.
#' @param type The covariance: `"newey-west"` or `"classical"`.
#' @return An object of class `htest`, whose `estimate` is a matrix of each
#'   subsample's coefficients.
#' @examples
#' set.seed(1)
#' subsample_test(vol_har(sim_har(1500)), breaks = c(500, 1000))
#' @export
subsample_test <- function(fit, breaks, type = "newey-west") {
  fit <- check_fit(fit, class = "vol_har")
  if (fit$spec$garch) {
    abort(
      "argument", "`fit` has GARCH errors, which this test does not use.",
      remedy = "Pass update(fit, garch = FALSE)."
    )
  }
  type <- check_choice(type, "type", c("newey-west", "classical"))
  index <- utils::tail(fit$series$index, nobs(fit))
  if (missing(breaks) || length(breaks) == 0L) {
    abort_argument("breaks", "one date or more", NULL)
  }
  starts <- sort(
    vapply(
      seq_along(breaks), function(i) check_limit(breaks[i], "breaks", index), 0
    )
  )
  part <- findInterval(index_days(index), starts) + 1L
  har <- har_data(fit$spec, fit$series)
  design <- cpp_har_design(har)
  p <- ncol(design)
  sizes <- tabulate(part, length(starts) + 1L)
  if (any(sizes < 3L * p)) {
    abort(
      "argument", "`breaks` leave subsample ", which.min(sizes), " with ",
      counted(min(sizes), "row"), ".",
      remedy = c(
        "Leave each at least ", 3L * p, " rows within ", describe_span(index),
        "."
      )
    )
  }
  # The later blocks estimate each subsample's change from the first.
  blocks <- lapply(seq_along(starts), function(k) design * (part == k + 1L))
  line <- cpp_least_squares(
    do.call(cbind, c(list(design), blocks)), har_response(har),
    default_lags(length(part))
  )
  changes <- -seq_len(p)
  covariance <- if (type == "classical") line$classical else line$covariance
  statistic <- cpp_wald(
    line$coefficients[changes], covariance[changes, changes]
  )
  if (is.na(statistic)) abort_collinear("A subsample", "Use fewer `breaks`.")
  estimate <- t(
    cbind(0, matrix(line$coefficients[changes], p)) +
      line$coefficients[seq_len(p)]
  )
  dimnames(estimate) <- list(
    vapply(split(index, part), describe_span, "", USE.NAMES = FALSE),
    names(coef(fit))
  )
  structure(
    list(
      statistic = c(Wald = statistic), parameter = c(df = p * length(starts)),
      p.value = stats::pchisq(
        statistic, p * length(starts), lower.tail = FALSE
      ),
      estimate = estimate,
      method = paste0("Wald test of equal HAR coefficients (", type, ")"),
      data.name = fit$series$name
    ),
    class = "htest"
  )
}
