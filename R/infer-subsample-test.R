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
