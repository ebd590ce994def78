#' Test for equal conditional predictive ability
#'
#' The test of Giacomini and White (2006) asks whether the loss difference
#' `loss1 - loss2` could have been predicted when the forecasts were made. By
#' default the test functions are a constant and the latest loss difference
#' known then, which is the one `horizon` rows back.
#'
#' Chen, Gao, Li and Silvapulle (2013) lag the difference by one row at every
#' horizon, which `instrument_lag = 1` reproduces. That difference is not yet
#' known at the origin, so beyond one step the test then rejects a true null
#' almost always.
#'
#' Bartlett weights with the `horizon - 1` lags of Giacomini and White shrink
#' the very covariances that overlapping forecasts create, and reject too often.
#' The default is twice as many; `vignette("har")` gives the sizes.
#'
#' @inheritParams dmw_test
#' @param horizon A whole number: the steps ahead of the forecasts.
#' @param instruments Your own test functions: a numeric matrix or data frame
#'   with one row per loss, holding values known at that forecast's origin.
#'   Include a column of ones for a constant.
#' @param instrument_lag A whole number: the lag of the default test function.
#' @param lags A whole number of Bartlett lags, at least `horizon - 1`.
#' @return An object of class `htest`. Its `estimate` holds the shares of dates
#'   on which the decision rule prefers the `first` and the `second` model. The
#'   rule prefers the second when the regression of the loss difference on the
#'   test functions is above zero.
#' @references Giacomini, R. and White, H. (2006). Tests of conditional
#'   predictive ability. *Econometrica*, 74, 1545-1578.
#' @examples
#' set.seed(1)
#' cpa_test(rexp(300) + 0.2, rexp(300))
#' @export
cpa_test <- function(loss1, loss2, horizon = 1, instruments = NULL,
                     instrument_lag = horizon, lags = NULL) {
  label <- describe_pair(substitute(loss1), substitute(loss2))
  series <- loss_difference(loss1, loss2)
  horizon <- check_count(horizon, "horizon", highest = 1e5)
  series$name <- "loss1"
  check_rows(series, cpa_min_rows(horizon))
  if (is.null(instruments)) {
    lag <- check_count(
      instrument_lag, "instrument_lag", 1, length(series$y) - 5
    )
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
  lags <- check_count(
    lags %||% cpa_lags(horizon), "lags", horizon - 1, length(series$y)
  )
  result <- cpa_result(pairs, lags)
  if (is.na(result$p)) {
    abort_collinear(
      "The test",
      paste0(
        "Use `instruments` that differ from each other, and losses whose ",
        "difference varies."
      )
    )
  }
  structure(
    list(
      statistic = c(CPA = result$statistic), parameter = c(df = ncol(pairs$x)),
      p.value = result$p,
      estimate = c(
        `share preferring first` = 1 - result$share,
        `share preferring second` = result$share
      ),
      method = "Giacomini-White test of conditional predictive ability",
      data.name = label, lags = lags
    ),
    class = "htest"
  )
}

cpa_lags <- function(horizon) 2L * (horizon - 1L)

cpa_min_rows <- function(horizon) 4L * horizon + 6L

lagged_instruments <- function(difference, lag) {
  size <- max(abs(difference), .Machine$double.xmin)
  lagged_pairs(cbind(1, difference / size), difference, lag)
}

cpa_result <- function(pairs, lags) {
  if (all(pairs$y == 0)) {
    return(list(statistic = 0, share = 0.5, p = 1))
  }
  core <- cpp_cpa(pairs$y / max(abs(pairs$y)), pairs$x, lags)
  list(
    statistic = core[1L], share = core[2L],
    p = stats::pchisq(core[1L], ncol(pairs$x), lower.tail = FALSE)
  )
}
