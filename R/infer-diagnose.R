#' The preliminary analysis of a series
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
#' @inheritParams vol_kernel
#' @param y A series of at least 50 rows, as a numeric vector or a `ts`, `zoo`
#'   or `xts`; or a formula such as `rv ~ 1`.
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
#' @examples
#' set.seed(1)
#' checks <- vol_diagnose(log(sim_har(1000)))
#' checks
#' plot(checks)
#' @export
vol_diagnose <- function(y, data = NULL, lags = 10, exponent = 0.8,
                         window = NULL, trend = FALSE) {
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
  column <- function(name) {
    vapply(results, function(result) unname(result[[name]] %||% NA_real_), 0)
  }
  correlations <- stats::acf(y, min(260L, n %/% 4L), plot = FALSE)$acf[-1L]
  structure(
    list(
      format = saved_format, series = series, lags = lags, frequencies = count,
      window = window, trend = trend, persistent = volatility_persists(y),
      table = new_table(
        test = names(results), estimate = column("estimate"), se = column("se"),
        statistic = column("statistic"),
        p_value = column("p"), critical = column("critical")
      ),
      autocorrelations = new_table(
        lag = seq_along(correlations), correlation = correlations
      ),
      moving = moving_correlations(series, window)
    ),
    class = "vol_diagnosis"
  )
}

describe_distribution <- function(y) {
  shape <- shape_of(y)
  statistic <- length(y) * (
    shape[["skewness"]]^2 / 6 + (shape[["kurtosis"]] - 3)^2 / 24
  )
  c(
    lapply(
      c(mean = mean(y), sd = stats::sd(y), shape),
      function(value) list(estimate = value)
    ),
    list(
      jarque_bera = list(
        statistic = statistic,
        p = stats::pchisq(statistic, 2, lower.tail = FALSE)
      )
    )
  )
}

describe_dependence <- function(y, lags, trend) {
  ljung_box <- function(values) {
    test <- stats::Box.test(values, lags, "Ljung-Box")
    list(statistic = test$statistic, p = test$p.value)
  }
  before <- y[-length(y)]
  design <- cbind(1, before, if (trend) seq_along(before))
  line <- cpp_least_squares(design, y[-1L], -1L)
  list(
    ljung_box = ljung_box(y), ljung_box_squares = ljung_box((y - mean(y))^2),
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

diagnosis_columns <- function(x) {
  table <- as.data.frame(x)
  labels <- c(
    "Mean", "Standard deviation", "Skewness", "Kurtosis", "Jarque-Bera",
    "Ljung-Box", "Ljung-Box, squares", "AR(1) root",
    "ADF", "KPSS", "d, log-periodogram", "d, local Whittle", "Pagan-Schwert",
    "Loretan-Phillips"
  )
  nulls <- c(
    rep("", 4L), "normal", rep("uncorrelated", 2L), "", "unit root",
    "stationary", rep("d = 0", 2L), rep("same variance", 2L)
  )
  rejected <- ifelse(
    is.na(table$p_value), table$statistic > table$critical, table$p_value < 0.05
  )
  if (isTRUE(x$trend)) nulls[10L] <- "trend stationary"
  verdicts <- paste0(nulls, ifelse(rejected, ": rejected", ": stands"))
  if (isTRUE(x$persistent)) verdicts[13:14] <- "no verdict"
  list(
    ` ` = labels, Estimate = format_numbers(table$estimate),
    se = format_numbers(table$se, 2L),
    Statistic = format_fixed(table$statistic), p = format_p(table$p_value),
    `At 5%` = ifelse(is.na(rejected), "", verdicts)
  )
}

diagnosis_notes <- function(x) {
  c(
    paste0(
      "Ljung-Box uses ", counted(x$lags, "lag"), ", and d the lowest ",
      big(x$frequencies), " frequencies.",
      if (isTRUE(x$trend)) " The root, ADF and KPSS allow for a linear trend."
    ),
    if (isTRUE(x$persistent)) {
      paste(
        "Volatility is persistent here. The last two tests mistake that for a",
        "change in variance, so their p-values are too small to trust."
      )
    }
  )
}

#' @export
print.vol_diagnosis <- function(x, ...) {
  cat("Diagnostics of ", describe_sample(x$series), "\n\n", sep = "")
  cat_table(diagnosis_columns(x))
  cat_notes(diagnosis_notes(x))
  invisible(x)
}

#' @export
plot.vol_diagnosis <- function(x, which = NULL, ...) {
  plot_chart(x, diagnosis_charts(), which, list(...))
}

diagnosis_charts <- function() {
  charts <- list(
    series = function(x) {
      list(
        panel(
          list(layer("line", x$series$index, x$series$y)), "The series",
          index_label(x$series$index), x$series$name
        )
      )
    },
    histogram = function(x) {
      list(histogram_panel(x$series$y, "Its histogram", x$series$name))
    },
    autocorrelations = function(x) {
      lag <- x$autocorrelations$lag
      earlier <- cumsum(c(0, x$autocorrelations$correlation^2))[lag]
      limit <- 1.96 * sqrt((1 + 2 * earlier) / length(x$series$y))
      layers <- list(
        layer("band", lag, -limit, limit, "Bartlett's 95% band"),
        layer("line", lag, x$autocorrelations$correlation)
      )
      list(panel(layers, "Autocorrelations", "Lag", "Correlation"))
    },
    moving = function(x) {
      layers <- line_layers(x$moving$date, as.matrix(x$moving[-1L]))
      list(
        panel(
          layers, paste("HAR terms, over", counted(x$window, "row")),
          index_label(x$moving$date), "Correlation"
        )
      )
    }
  )
  c(
    list(
      all = function(x) {
        do.call(c, lapply(unname(charts), function(chart) chart(x)))
      }
    ),
    charts
  )
}
