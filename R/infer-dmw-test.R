#' Test whether two forecasts are equally accurate
#'
#' Use this test to ask whether one forecast has a lower expected loss than
#' another (Diebold and Mariano, 1995; West, 1996). The statistic is the mean of
#' `loss1 - loss2` divided by its standard error. A positive statistic favours
#' the second model.
#'
#' Pass losses, such as those from [vol_loss()], and not forecast errors. You
#' get a warning if the series look like forecast errors. Identical losses give
#' a statistic of zero and a p-value of one.
#'
#' The default method needs at least `6 * horizon` pairs of losses, and never
#' fewer than 10. With fewer pairs the result is `NA`, with a warning, and its
#' element `reason` explains why.
#'
#' @section Method:
#' The standard error must allow for autocorrelation in the loss difference, so
#' it is based on a long-run variance. By default that variance is the mean
#' square of \eqn{\nu} cosine transforms of the difference (Lazarus, Lewis,
#' Stock and Watson, 2018). The statistic is compared with the t distribution on
#' \eqn{\nu} degrees of freedom. For \eqn{T} pairs at horizon \eqn{h},
#' \deqn{\nu = \min(0.4 T^{2/3}, T / (3 h)),}
#' rounded down and at least 2.
#'
#' `method = "newey-west"` gives the test of the original papers, which compares
#' the statistic with the normal distribution. Beyond one step it rejects too
#' often; `vignette("levels")` gives the sizes.
#'
#' @param loss1,loss2 Numeric series of the losses of two forecasts for the same
#'   dates, as from [vol_loss()]. Pairs with a missing value are dropped, with a
#'   message.
#' @param lags A whole number of lags for the Newey-West (Bartlett) variance.
#'   Giving `lags` selects `method = "newey-west"`. For \eqn{T} pairs, that
#'   method's default is \eqn{\lceil T^{1/3} \rceil}, or `horizon - 1` if that
#'   is more.
#' @param horizon A whole number: how many steps ahead the forecasts are.
#'   Successive forecast errors overlap by `horizon - 1` periods.
#' @param alternative A string: `"two.sided"`, `"greater"` (the second model is
#'   better) or `"less"` (the first model is better).
#' @param method A string for the estimator of the long-run variance: `"cosine"`
#'   or `"newey-west"`.
#' @return An object of class `htest`.
#' @references Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive
#'   accuracy. *Journal of Business and Economic Statistics*, 13, 253-263.
#'
#'   Lazarus, E., Lewis, D. J., Stock, J. H. and Watson, M. W. (2018). HAR
#'   inference: recommendations for practice. *Journal of Business and Economic
#'   Statistics*, 36, 541-559.
#'
#'   West, K. D. (1996). Asymptotic inference about predictive ability.
#'   *Econometrica*, 64, 1067-1084.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' squares <- (dax - mean(dax))^2
#' dmw_test(
#'   vol_loss(squares, fitted(vol_garch(dax, beta = FALSE))),
#'   vol_loss(squares, fitted(vol_garch(dax)))
#' )
#' @export
dmw_test <- function(loss1, loss2, lags = NULL, horizon = 1,
                     alternative = "two.sided", method = "cosine") {
  label <- describe_pair(substitute(loss1), substitute(loss2))
  horizon <- check_count(horizon, "horizon")
  series <- loss_difference(loss1, loss2, horizon)
  alternative <- check_choice(
    alternative, "alternative", c("two.sided", "greater", "less")
  )
  method <- check_test_method(
    method, missing(method), "newey-west", lags, "lags"
  )
  check_rows(series, if (method == "cosine") 3 else horizon + 2)
  if (!is.null(lags)) {
    lags <- check_count(lags, "lags", horizon - 1, length(series$y) - 1)
  }
  result <- dmw_result(series$y, horizon, method, lags)
  p_value <- switch(
    alternative,
    two.sided = result$p,
    greater = stats::pt(-result$statistic, result$df),
    less = stats::pt(result$statistic, result$df)
  )
  test <- list(
    statistic = c(DMW = result$statistic), parameter = result$parameter,
    p.value = p_value, estimate = c(`mean loss difference` = mean(series$y)),
    null.value = c(`mean loss difference` = 0), alternative = alternative,
    method = paste0(
      "Diebold-Mariano-West test of equal accuracy (", method, ")"
    ),
    data.name = label
  )
  test$reason <- warn_untested(result$reason)
  structure(test, class = "htest")
}

dmw_result <- function(difference, horizon, method, lags = NULL) {
  n <- length(difference)
  size <- max(abs(difference), .Machine$double.xmin)
  difference <- difference / size
  if (method == "cosine") {
    df <- cosine_count(n, horizon)
    parameter <- c(df = df)
    reason <- too_few_targets(n, horizon)
  } else {
    df <- Inf
    parameter <- c(lags = lags %||% default_lags(n, horizon))
    reason <- too_few_targets(n, horizon, horizon + 2)
  }
  statistic <- if (!is.null(reason)) {
    NA_real_
  } else if (all(difference == 0)) {
    0
  } else if (method == "cosine") {
    mean(difference) / cpp_cosine_test(cbind(difference), df, thread_count())$se
  } else {
    centred <- cbind(difference - mean(difference))
    mean(difference) / sqrt(cpp_long_run_variance(centred, parameter)[1L] / n)
  }
  list(
    statistic = statistic, parameter = parameter, df = df, reason = reason,
    p = 2 * stats::pt(-abs(statistic), df)
  )
}
