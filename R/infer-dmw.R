#' Test whether two forecasts are equally accurate
#'
#' The test of Diebold and Mariano (1995) and West (1996): the mean of
#' `loss1 - loss2` over its Newey-West standard error, against the normal
#' distribution. A positive statistic favours the second model.
#'
#' Identical losses give a statistic of zero and a p-value of one.
#'
#' @param loss1,loss2 Series of losses on the same targets, as from
#'   [vol_loss()]. Pairs with a missing value are dropped, with a message.
#' @param lags A whole number of Bartlett lags. The default for \eqn{T} pairs is
#'   \eqn{\lceil T^{1/3} \rceil}, or `horizon - 1` if that is more.
#' @param horizon A whole number: the steps ahead of the forecasts, whose errors
#'   overlap by `horizon - 1` periods.
#' @param alternative `"two.sided"`; `"greater"` for the second model being
#'   better; or `"less"`.
#' @return An object of class `htest`.
#' @references Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive
#'   accuracy. *Journal of Business and Economic Statistics*, 13, 253-263.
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
                     alternative = "two.sided") {
  label <- describe_pair(substitute(loss1), substitute(loss2))
  difference <- loss_difference(loss1, loss2)$y
  horizon <- check_count(horizon, "horizon")
  alternative <- check_choice(
    alternative, "alternative", c("two.sided", "greater", "less")
  )
  n <- length(difference)
  check_rows(list(y = difference, name = "loss1"), horizon + 2)
  lags <- check_count(
    lags %||% default_lags(n, horizon), "lags", horizon - 1, n - 1
  )
  statistic <- dmw_statistic(difference, lags)
  p_value <- switch(
    alternative,
    two.sided = 2 * stats::pnorm(-abs(statistic)),
    greater = stats::pnorm(-statistic),
    less = stats::pnorm(statistic)
  )
  structure(
    list(
      statistic = c(DMW = statistic), parameter = c(lags = lags),
      p.value = p_value,
      estimate = c(`mean loss difference` = mean(difference)),
      null.value = c(`mean loss difference` = 0), alternative = alternative,
      method = "Diebold-Mariano-West test of equal accuracy", data.name = label
    ),
    class = "htest"
  )
}

describe_pair <- function(first, second) {
  paste(
    deparse(first, nlines = 1L)[1L], "minus", deparse(second, nlines = 1L)[1L]
  )
}

loss_difference <- function(loss1, loss2) {
  columns <- list(as_column(loss1, "loss1"), as_column(loss2, "loss2"))
  series <- align_columns(columns)
  series$y <- series$y - series$x[, 1L]
  series
}

dmw_statistic <- function(difference, lags) {
  size <- max(abs(difference))
  if (size == 0) {
    return(0)
  }
  difference <- difference / size
  variance <- cpp_long_run_variance(cbind(difference - mean(difference)), lags)
  mean(difference) / sqrt(variance[1L] / length(difference))
}

# The regression of the actual values on a forecast, which has intercept 0 and
# slope 1 when the forecast is right on average at every level.
mincer_zarnowitz <- function(actual, forecast, horizon) {
  fit <- cpp_least_squares(
    cbind(1, forecast), actual, default_lags(length(actual), horizon)
  )
  wald <- cpp_wald(fit$coefficients - c(0, 1), fit$covariance)
  se <- sqrt(diag(fit$covariance))
  new_table(
    intercept = fit$coefficients[1L], intercept_se = se[1L],
    slope = fit$coefficients[2L], slope_se = se[2L],
    r_squared = 1 - sum(fit$residuals^2) / sum((actual - mean(actual))^2),
    p_value = stats::pchisq(wald, 2, lower.tail = FALSE)
  )
}
