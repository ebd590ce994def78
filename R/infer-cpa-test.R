#' Test for equal conditional predictive ability
#'
#' Use this test to ask whether you could have predicted which of two forecasts
#' would be more accurate (Giacomini and White, 2006). The null hypothesis is
#' that the loss difference `loss1 - loss2` has a mean of zero, given what was
#' known when the forecasts were made. [dmw_test()] asks only whether one
#' forecast is better on average.
#'
#' The information used to predict the loss difference is called the *test
#' functions*, or instruments. By default they are a constant and the latest
#' loss difference known when the forecasts were made. That difference lies
#' `horizon` rows back.
#'
#' Chen, Gao, Li and Silvapulle (2013) lag the difference by one row at every
#' horizon, which you can reproduce with `instrument_lag = 1`. Beyond one step,
#' that difference is not yet known at the forecast origin. The test then almost
#' always rejects a true null hypothesis.
#'
#' @section Method:
#' The test checks whether the products of the test functions and the loss
#' difference have a mean of zero. By default their long-run variance is
#' estimated from \eqn{\nu} cosine transforms. A cosine transform is a weighted
#' sum of a series, whose weights follow a slow cosine wave. For \eqn{n} pairs
#' of losses at horizon \eqn{h}, \eqn{\nu = \min(0.4 n^{2/3}, n / (3 h))},
#' rounded down and at least 2, as in [dmw_test()].
#'
#' The statistic is Hotelling's \eqn{T^2}, scaled to have an F distribution.
#' Beyond one step, that statistic rejects a little too often, so it is divided
#' by \eqn{\min(1 + 3 / \nu, 1.3)}. This correction was chosen by simulation.
#'
#' `method = "newey-west"` gives the chi-squared test of Giacomini and White.
#' They use `horizon - 1` lags, with which the test rejects too often. So with
#' this method, `lags` defaults to `2 * (horizon - 1)`, which is zero at one
#' step. The cost of the extra lags is that the test has no power in a short
#' sample. `vignette("levels")` gives the size and power of the tests.
#'
#' @inheritParams dmw_test
#' @param horizon A whole number: how many steps ahead the forecasts are.
#' @param instruments `NULL`, or your own test functions as a numeric matrix or
#'   data frame with one row for each loss. A row must hold only values that
#'   were known at the origin of that forecast. Include a column of ones if you
#'   want a constant.
#' @param instrument_lag A whole number: the lag of the loss difference in the
#'   default test functions.
#' @param lags A whole number of lags for the Newey-West (Bartlett) variance, at
#'   least `horizon - 1`. Giving `lags` selects `method = "newey-west"`.
#' @return An object of class `htest`. Its `estimate` holds the shares of dates
#'   on which the decision rule prefers the `first` and the `second` model. The
#'   rule regresses the loss difference on the test functions, and prefers the
#'   second model where the fitted value is above zero.
#' @references Giacomini, R. and White, H. (2006). Tests of conditional
#'   predictive ability. *Econometrica*, 74, 1545-1578.
#' @examples
#' set.seed(1)
#' cpa_test(rexp(300) + 0.2, rexp(300))
#' @export
cpa_test <- function(loss1, loss2, horizon = 1, instruments = NULL,
                     instrument_lag = horizon, lags = NULL,
                     method = "cosine") {
  label <- describe_pair(substitute(loss1), substitute(loss2))
  horizon <- check_count(horizon, "horizon", highest = 1e5)
  series <- loss_difference(loss1, loss2, horizon)
  method <- check_test_method(
    method, missing(method), "newey-west", lags, "lags"
  )
  n <- length(series$y)
  check_rows(series, cpa_min_rows(if (method == "cosine") 1L else horizon))
  if (is.null(instruments)) {
    lag <- if (missing(instrument_lag)) {
      min(horizon, n - 5L)
    } else {
      check_count(instrument_lag, "instrument_lag", 1, n - 5)
    }
    pairs <- lagged_instruments(series$y, lag)
  } else {
    if (!missing(instrument_lag)) {
      abort_ignored(
        "instrument_lag", "with `instruments`", "Lag them yourself."
      )
    }
    check_same_dates(
      c(as_columns(loss1, "loss1"), as_columns(instruments, "instruments"))
    )
    instruments <- as_plain_matrix(instruments, "instruments")
    if (nrow(instruments) != series$n_input) {
      abort_lengths("instruments", nrow(instruments), "loss1", series$n_input)
    }
    pairs <- list(x = instruments[series$row, , drop = FALSE], y = series$y)
  }
  if (method == "newey-west") {
    lags <- check_count(lags %||% cpa_lags(horizon), "lags", horizon - 1, n)
  }
  result <- cpa_result(pairs, n, horizon, lags)
  if (is.na(result$p) && is.null(result$reason)) {
    abort_collinear(
      "The test",
      c(
        "Use `instruments` that differ from each other, and losses whose ",
        "difference varies."
      )
    )
  }
  test <- list(
    statistic = c(CPA = result$statistic), parameter = result$df,
    p.value = result$p,
    estimate = c(
      `share preferring first` = 1 - result$share,
      `share preferring second` = result$share
    ),
    method = paste0(
      "Giacomini-White test of conditional predictive ability (", method, ")"
    ),
    data.name = label, lags = lags
  )
  test$reason <- warn_untested(result$reason)
  structure(test, class = "htest")
}

cpa_lags <- function(horizon) 2L * (horizon - 1L)

cpa_min_rows <- function(horizon) 4L * horizon + 6L

lagged_instruments <- function(difference, lag) {
  size <- max(abs(difference), .Machine$double.xmin)
  lagged_pairs(cbind(1, difference / size), difference, lag)
}

# `n` counts the targets before any were lost to a lag. `lags` is NULL for the
# cosine method.
cpa_result <- function(pairs, n, horizon, lags) {
  q <- ncol(pairs$x)
  result <- list(
    statistic = NA_real_, share = NA_real_, p = NA_real_, df = c(df = q)
  )
  count <- min(cosine_count(n, horizon), length(pairs$y) - 1L)
  if (is.null(lags)) {
    # Each test function needs a cosine.
    needed <- max(3 * q * horizon, ceiling((2.5 * q)^1.5) * (q > 2L))
    result$reason <- too_few_targets(
      n, horizon, max(needed, cosine_min_rows(horizon))
    )
  }
  if (!is.null(result$reason)) {
    return(result)
  }
  if (all(pairs$y == 0)) {
    return(replace(result, c("statistic", "share", "p"), list(0, 0.5, 1)))
  }
  y <- pairs$y / max(abs(pairs$y))
  core <- cpp_cpa(y, pairs$x, lags %||% 0L)
  result$share <- core[2L]
  if (!is.null(lags) || is.na(core[2L])) {
    result$statistic <- core[1L]
    result$p <- stats::pchisq(core[1L], q, lower.tail = FALSE)
    return(result)
  }
  # Products of overlapping sums are skewed. In simulations, this factor gives
  # the test the right size. Unlike a bootstrap factor, it cannot grow with an
  # outlier.
  factor <- if (horizon > 1L) min(1 + 3 / count, 1.3) else 1
  utils::modifyList(result, cosine_f_test(pairs$x * y, count, factor))
}
