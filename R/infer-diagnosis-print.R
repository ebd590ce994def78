# The printout and the plots of vol_diagnose().

# The label and the null of each test.
diagnosis_words <- list(
  mean = c("Mean", ""), sd = c("Standard deviation", ""),
  skewness = c("Skewness", ""), kurtosis = c("Kurtosis", ""),
  jarque_bera = c("Jarque-Bera", "normal"),
  ljung_box = c("Ljung-Box", "uncorrelated"),
  ljung_box_squares = c("Ljung-Box, squares", "uncorrelated"),
  arch_lm = c("ARCH-LM", "no ARCH"),
  sign_bias = c("Sign bias", "no bias"),
  negative_size_bias = c("Negative size bias", "no bias"),
  positive_size_bias = c("Positive size bias", "no bias"),
  joint_bias = c("The three together", "no bias"),
  ar1 = c("AR(1) root", ""), adf = c("ADF", "unit root"),
  kpss = c("KPSS", "stationary"),
  d_log_periodogram = c("d, log-periodogram", "d = 0"),
  d_local_whittle = c("d, local Whittle", "d = 0"),
  pagan_schwert = c("Pagan-Schwert", "same variance"),
  loretan_phillips = c("Loretan-Phillips", "same variance")
)

diagnosis_columns <- function(x) {
  table <- as.data.frame(x)
  words <- unname(do.call(rbind, diagnosis_words[table$test]))
  rejected <- ifelse(
    is.na(table$p_value), table$statistic > table$critical, table$p_value < 0.05
  )
  if (isTRUE(x$trend)) words[table$test == "kpss", 2L] <- "trend stationary"
  verdicts <- ifelse(rejected, "rejected", "not rejected")
  if (isTRUE(x$persistent)) {
    verdicts[words[, 2L] == "same variance"] <- "no verdict"
  }
  list(
    ` ` = words[, 1L], Estimate = format_numbers(table$estimate),
    se = format_numbers(table$se, 2L),
    Statistic = format_fixed(table$statistic), p = format_p(table$p_value),
    Null = ifelse(is.na(rejected), "", words[, 2L]),
    `At 5%` = ifelse(is.na(rejected), "", verdicts)
  )
}

is_of_fit <- function(diagnosis) !is.null(diagnosis[["model"]])

diagnosis_title <- function(x) {
  paste0(
    if (is_of_fit(x)) {
      paste0("Standardized residuals of ", x$model, ": ")
    } else {
      "Diagnostics of "
    },
    describe_sample(x$series)
  )
}

diagnosis_notes <- function(x) {
  if (is_of_fit(x)) {
    return(residual_notes(x))
  }
  c(
    paste0(
      "Ljung-Box uses ", counted(x$lags, "lag"), ". The estimates of d use ",
      "the lowest ", format_count(x$frequencies), " frequencies.",
      if (isTRUE(x$trend)) " AR(1), ADF and KPSS allow for a linear trend."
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
  cat_wrapped(diagnosis_title(x))
  columns <- diagnosis_columns(x)
  # The estimates and the tests do not fit side by side.
  for (part in list(2:3, 4:7)) {
    cat("\n")
    rows <- columns[[part[1L]]] != ""
    cat_table(filled_columns(lapply(columns[c(1L, part)], `[`, rows)))
  }
  cat_notes(diagnosis_notes(x))
  invisible(x)
}

#' @export
plot.vol_diagnosis <- function(x, which = NULL, ...) {
  plot_chart(x, diagnosis_charts(x), which, list(...))
}

diagnosis_charts <- function(x) {
  charts <- if (is_of_fit(x)) residual_charts(x) else series_charts()
  all <- function(x) {
    do.call(c, lapply(unname(charts), function(chart) chart(x)))
  }
  c(list(all = all), charts)
}

series_charts <- function() {
  list(
    series = function(x) {
      list(
        panel(
          list(layer("line", x$series$index, x$series$y)), "The series",
          index_label(x$series$index), axis_label(x$series$name)
        )
      )
    },
    histogram = function(x) {
      list(histogram_panel(x$series$y, "Histogram", axis_label(x$series$name)))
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
}

residual_notes <- function(x) {
  c(
    if (is.null(x$autocorrelations)) {
      "The rows are a cross-section, so no test that needs their order is run."
    } else {
      paste0(
        "Ljung-Box and ARCH-LM use ", counted(x$lags, "lag"), ". The tests of ",
        "squares ignore that the model was estimated, so after a model ",
        "with a lagged variance they may reject half as often as they should."
      )
    },
    if (length(x[["errors"]]) > 0L) {
      paste0(
        "The model has a ", distribution_name(x$errors), " distribution, so ",
        "its errors need not be normal."
      )
    },
    if (x$unscored > 0L) {
      paste(
        "Left out", counted(x$unscored, "row"), "without a positive variance."
      )
    }
  )
}

residual_charts <- function(x) {
  correlations <- function(column, main) {
    function(x) {
      lag <- x$autocorrelations$lag
      limit <- rep(1.96 / sqrt(length(x$series$y)), 2L)
      layers <- list(
        layer(
          "band", range(lag) + c(-1, 1), -limit, limit,
          "95% band if uncorrelated"
        ),
        layer("bars", lag - 0.4, x$autocorrelations[[column]], lag + 0.4)
      )
      list(panel(layers, main, "Lag", "Autocorrelation"))
    }
  }
  charts <- list(
    series = function(x) {
      list(panel(
        list(layer("points", x$series$index, x$series$y)),
        "Standardized residuals", index_label(x$series$index), "Residual"
      ))
    },
    qq = chart_qq,
    autocorrelations = correlations("correlation", "Residuals"),
    squares = correlations("squares", "Squared residuals")
  )
  if (is.null(x$autocorrelations)) charts[1:2] else charts
}

chart_qq <- function(x) {
  shape <- x[["errors"]]
  expected <- error_quantile(stats::ppoints(x$series$y), shape)
  ends <- range(expected)
  layers <- list(
    layer("line", ends, ends, colour = data_colour),
    layer("points", expected, sort(x$series$y))
  )
  law <- if (length(shape) > 0L) {
    paste0(distribution_name(shape), "(", format_fixed(shape[1L], 1L), ")")
  } else {
    "the normal"
  }
  list(panel(layers, "QQ plot", paste("Quantiles of", law), "Residual"))
}
