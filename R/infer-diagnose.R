#' Diagnostics of a series, or of a fit's residuals
#'
#' Use this function to describe a series before you model it, or to check a
#' model after you have fitted it. For a series, it gives one table of the
#' summary statistics and tests with which empirical papers on volatility begin.
#' For a fit, see the section "A fit".
#'
#' The series is not transformed. To study its logarithm or its square, pass a
#' formula such as `log(rv) ~ 1` or `I(ret^2) ~ 1`.
#'
#' | `test` | What it is |
#' |---|---|
#' | `mean`, `sd`, `skewness`, `kurtosis` | Moments; normal kurtosis is 3 |
#' | `jarque_bera` | Tests the null of normality |
#' | `ljung_box`, `ljung_box_squares` | Test the null of no autocorrelation |
#' | `ar1` | The least-squares AR(1) root, with its classical standard error |
#' | `adf` | Tests the null of a unit root; BIC chooses zero or more lags |
#' | `kpss` | Tests the null of stationarity about a level or trend |
#' | `d_log_periodogram`, `d_local_whittle` | Long memory; tests \eqn{d = 0} |
#' | `pagan_schwert` | Compares the variances of the two halves of the sample |
#' | `loretan_phillips` | Tests the range of the cumulative sum of squares |
#'
#' The ADF and KPSS tests come from the urca package, and are `NA` if it is not
#' installed. KPSS has a critical value but no p-value.
#'
#' The Pagan-Schwert and Loretan-Phillips tests have the null hypothesis of a
#' constant unconditional variance. They use a Newey-West variance, and assume a
#' finite fourth moment. Under persistent GARCH they reject too often;
#' `vignette("levels")` gives their sizes. So when large moves cluster, the
#' printout gives no verdict on these two tests, and the element `persistent` of
#' the result is `TRUE`.
#'
#' `plot()` draws four panels:
#'
#' * The series.
#' * Its histogram.
#' * Its autocorrelations, with Bartlett's band. At each lag, the band assumes
#'   that there is no autocorrelation at that lag or beyond.
#' * Its rolling correlations with the three HAR terms. These are the daily,
#'   weekly and monthly means of the series up to the day before.
#'
#' @section A fit:
#' Given a fit, the function tests the standardised residuals \eqn{z}. The
#' result has the rows of the table above as far as `ljung_box_squares`, and
#' also these rows:
#'
#' | `test` | What it is |
#' |---|---|
#' | `arch_lm` | \eqn{n R^2} of \eqn{z^2} regressed on its lags (Engle, 1982) |
#' | `sign_bias` | Whether \eqn{z^2} is larger after a fall |
#' | `negative_size_bias` | Whether \eqn{z^2} depends on the size of a fall |
#' | `positive_size_bias` | Whether \eqn{z^2} depends on the size of a rise |
#' | `joint_bias` | The three bias tests together, by \eqn{n R^2} |
#'
#' The four bias tests come from one regression of \eqn{z^2} on the sign and the
#' size of the previous raw residual (Engle and Ng, 1993). That residual is
#' divided by the standard deviation of the raw residuals. For a fit to
#' cross-sectional data, the tests that depend on the order of the rows are left
#' out.
#'
#' `plot()` draws the residuals, a QQ plot against the model's normal or t
#' distribution, and the autocorrelations of \eqn{z} and of \eqn{z^2}. To draw
#' only one of these, set `which` to `"series"`, `"qq"`, `"autocorrelations"` or
#' `"squares"`.
#'
#' @inheritParams vol_kernel
#' @param y A series of at least 50 rows, as a numeric vector or a `ts`, `zoo`
#'   or `xts`; a formula such as `rv ~ 1`; or a fit. With a fit, `lags` is the
#'   only other argument allowed.
#' @param lags A whole number of lags for the Ljung-Box and ARCH-LM tests.
#' @param exponent A number between 0 and 1, or `"henry"`. The estimates of the
#'   long-memory parameter \eqn{d} use the lowest `n^exponent` frequencies,
#'   where `n` is the number of rows. `"henry"` chooses the number of
#'   frequencies from the data, by the rule of Henry (2001) for the local
#'   Whittle estimator.
#' @param window A whole number of rows for the rolling correlations. `NULL`
#'   gives 200, or half the rows available if that is less.
#' @param trend `TRUE` to include a linear trend as well as a constant in `ar1`,
#'   `adf` and `kpss`.
#' @return An object of class `vol_diagnosis`. `as.data.frame()` gives the
#'   columns `test`, `estimate`, `se`, `statistic`, `p_value` and `critical`,
#'   which is the 5% critical value. An entry is `NA` where it does not apply.
#'   The elements `autocorrelations` and `moving` are data frames of the plotted
#'   autocorrelations and rolling correlations.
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
