#' Diagnostics of a series, or of a fit's residuals
#'
#' The tests with which the papers begin, in one table. The series is taken as
#' it is given, so pass `log(rv) ~ 1` or `I(ret^2) ~ 1` to study those.
#'
#' | `test` | What it is |
#' |---|---|
#' | `mean`, `sd`, `skewness`, `kurtosis` | The normal has kurtosis 3 |
#' | `jarque_bera` | Against normality |
#' | `ljung_box`, `ljung_box_squares` | Against no autocorrelation |
#' | `ar1` | The least-squares root, with its classical error |
#' | `adf` | Against a unit root; with lags from zero up, by BIC |
#' | `kpss` | Against stationarity about a level or trend |
#' | `d_log_periodogram`, `d_local_whittle` | Memory, tested against 0 |
#' | `pagan_schwert` | The variance of one half against the other |
#' | `loretan_phillips` | The range of the cumulative sum of squares |
#'
#' ADF and KPSS come from the urca package, and are `NA` without it. KPSS has a
#' critical value and no p-value.
#'
#' The last two test for a constant unconditional variance, with a Newey-West
#' variance and a finite fourth moment. They reject too often under persistent
#' GARCH, so the printout gives no verdict when large moves cluster, and the
#' element `persistent` is `TRUE`; `vignette("levels")` gives their sizes.
#'
#' `plot()` shows the series, its histogram, its autocorrelations with
#' Bartlett's band for no correlation from each lag on, and its
#' moving correlations with its own daily, weekly and monthly means of the day
#' before.
#'
#' @section A fit:
#' Given a fit, it tests the standardized residuals \eqn{z}. The table has the
#' rows above down to `ljung_box_squares`, and these:
#'
#' | `test` | What it is |
#' |---|---|
#' | `arch_lm` | \eqn{n R^2} of \eqn{z^2} on its own `lags` (Engle, 1982) |
#' | `sign_bias` | Whether \eqn{z^2} is larger after a fall |
#' | `negative_size_bias` | Whether it moves with the size of a fall |
#' | `positive_size_bias` | Whether it moves with the size of a rise |
#' | `joint_bias` | The three together, by \eqn{n R^2} |
#'
#' The last four are one regression of \eqn{z^2} on the last raw residual, in
#' its standard deviations (Engle and Ng, 1993). A cross-section gets no test
#' that needs its rows in order. `plot()` shows the residuals, a QQ plot against
#' the model's normal or t, and the autocorrelations of \eqn{z} and \eqn{z^2},
#' with `which` as `"series"`, `"qq"`, `"autocorrelations"` or `"squares"`.
#'
#' @inheritParams vol_kernel
#' @param y A series of at least 50 rows, as a numeric vector or a `ts`, `zoo`
#'   or `xts`; a formula such as `rv ~ 1`; or a fit, which takes `lags` alone.
#' @param lags A whole number of autocorrelations for the Ljung-Box tests.
#' @param exponent A number between 0 and 1. The estimates of \eqn{d} use the
#'   lowest `n^exponent` frequencies. `"henry"` chooses their number for local
#'   Whittle from the data (Henry, 2001).
#' @param window A whole number of rows for the moving correlations. `NULL`
#'   gives 200, or half the rows available if that is less.
#' @param trend `TRUE` to add a linear trend to the constant in `ar1`, `adf` and
#'   `kpss`.
#' @return An object of class `vol_diagnosis`. `as.data.frame()` gives `test`,
#'   `estimate`, `se`, `statistic`, `p_value` and the 5% `critical` value, each
#'   `NA` where it does not apply. Its elements `autocorrelations` and `moving`
#'   are data frames of what is plotted.
#' @references Engle, R. F. (1982). Autoregressive conditional
#'   heteroscedasticity with estimates of the variance of United Kingdom
#'   inflation. *Econometrica*, 50, 987-1007.
#'
#'   Engle, R. F. and Ng, V. K. (1993). Measuring and testing the impact of news
#'   on volatility. *Journal of Finance*, 48, 1749-1778.
#' @examples
#' set.seed(1)
#' checks <- vol_diagnose(log(sim_har(1000)))
#' checks
#' plot(checks)
#' vol_diagnose(vol_garch(100 * diff(log(EuStockMarkets[, "FTSE"]))))
#' @export
vol_diagnose <- function(y, data = NULL, lags = 10, exponent = 0.8,
                         window = NULL, trend = FALSE) {
  if (inherits(y, "vol_model")) {
    for (name in setdiff(names(match.call())[-1L], c("y", "lags"))) {
      abort_ignored(name, "for a fit", "Leave it out.")
    }
    return(diagnose_fit(y, lags))
  }
  trend <- check_flag(trend, "trend")
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_diagnose")
  check_series(series, 50L)
  y <- series$y
  n <- length(y)
  lags <- check_count(lags, "lags", 1, n - 1)
  count <- if (identical(exponent, "henry")) {
    henry_frequencies(y)
  } else if (is.character(exponent)) {
    abort_argument("exponent", "a number or \"henry\"", exponent)
  } else {
    exponent <- check_number(exponent, "exponent", 0, 1)
    max(min(floor(n^exponent), (n - 1L) %/% 2L), 3L)
  }
  window <- check_count(
    window %||% min(200L, (n - 22L) %/% 2L), "window", 5, n - 22
  )
  spectrum <- low_periodogram(y, count)
  results <- c(
    describe_distribution(y), describe_dependence(y, lags, trend),
    unit_root_tests(y, trend),
    list(
      d_log_periodogram = log_periodogram(spectrum),
      d_local_whittle = local_whittle(spectrum),
      pagan_schwert = sample_split_test(y),
      loretan_phillips = cusum_range_test(y)
    )
  )
  structure(
    list(
      format = saved_format, series = series, lags = lags, frequencies = count,
      window = window, trend = trend, persistent = volatility_persists(y),
      table = tests_table(results),
      autocorrelations = autocorrelations(y, min(260L, n %/% 4L)),
      moving = moving_correlations(series, window)
    ),
    class = "vol_diagnosis"
  )
}

describe_dependence <- function(y, lags, trend) {
  before <- y[-length(y)]
  design <- cbind(1, before, if (trend) seq_along(before))
  line <- cpp_least_squares(design, y[-1L], -1L)
  list(
    ljung_box = ljung_box(y, lags),
    ljung_box_squares = ljung_box((y - mean(y))^2, lags),
    ar1 = list(
      estimate = line$coefficients[2L], se = sqrt(line$classical[2L, 2L])
    )
  )
}

moving_correlations <- function(series, window) {
  har <- list(
    periods = c(1L, 5L, 22L), z = as.vector(scale(series$y)), x = series$x
  )
  terms <- cpp_har_design(har)
  y <- har_response(har)
  moving_mean <- function(values) diff(c(0, cumsum(values)), window) / window
  covariance <- function(a, b) {
    moving_mean(a * b) - moving_mean(a) * moving_mean(b)
  }
  correlation <- function(x) {
    variances <- covariance(x, x) * covariance(y, y)
    covariance(x, y) / sqrt(replace(variances, variances < 1e-20, NA))
  }
  new_table(
    date = utils::tail(series$index, length(y) - window + 1L),
    daily = correlation(terms[, 2L]),
    weekly = correlation(terms[, 3L]), monthly = correlation(terms[, 4L])
  )
}

#' @export
as.data.frame.vol_diagnosis <- function(x, ...) {
  check_format(x)
  x$table
}
