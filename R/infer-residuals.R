# The tests that vol_diagnose() runs on a fit. Some are also used for a series.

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

ljung_box <- function(values, lags) {
  test <- stats::Box.test(values, lags, "Ljung-Box")
  list(statistic = test$statistic, p = test$p.value)
}

autocorrelations <- function(values, lags) {
  new_table(
    lag = seq_len(lags),
    correlation = stats::acf(values, lags, plot = FALSE)$acf[-1L]
  )
}

tests_table <- function(results) {
  column <- function(name) {
    vapply(results, function(result) unname(result[[name]] %||% NA_real_), 0)
  }
  new_table(
    test = names(results), estimate = column("estimate"), se = column("se"),
    statistic = column("statistic"), p_value = column("p"),
    critical = column("critical")
  )
}

# The regression of `y` on a constant and `x`, and the test by n R^2.
lagrange_test <- function(x, y) {
  line <- cpp_least_squares(cbind(1, x), y, -1L)
  statistic <- length(y) * (1 - sum(line$residuals^2) / sum((y - mean(y))^2))
  list(
    line = line, statistic = statistic,
    p = stats::pchisq(statistic, ncol(x), lower.tail = FALSE)
  )
}

sign_bias_tests <- function(z, residuals) {
  last <- utils::head(residuals, -1L) / stats::sd(residuals)
  joint <- lagrange_test(
    cbind(last < 0, pmin(last, 0), pmax(last, 0)), z[-1L]^2
  )
  terms <- c(sign_bias = 2L, negative_size_bias = 3L, positive_size_bias = 4L)
  tests <- lapply(terms, function(j) {
    estimate <- joint$line$coefficients[j]
    se <- sqrt(joint$line$classical[j, j])
    list(
      estimate = estimate, se = se, statistic = estimate / se,
      p = 2 * stats::pt(-abs(estimate / se), length(last) - 4L)
    )
  })
  c(tests, list(joint_bias = joint))
}

diagnose_fit <- function(fit, lags) {
  fit <- check_fit(fit, "y")
  contract <- contract_of(fit)
  z <- residuals(fit, "standardized")
  kept <- which(is.finite(z))
  if (length(kept) < 50L) {
    abort(
      "input", "`y` has ", counted(length(kept), "standardized residual"),
      ", and the tests need 50.", remedy = "Fit the model to more rows."
    )
  }
  z <- z[kept]
  raw <- fit$residuals[kept]
  # The residuals of the nonnegative model are never negative, so they are
  # centred first.
  if (min(z) >= 0) {
    z <- z - mean(z)
    raw <- raw - mean(raw)
  }
  lags <- check_count(lags, "lags", 1, min(length(z) %/% 3L, 500L))
  results <- describe_distribution(z)
  x <- list(
    format = saved_format, model = contract$describe(fit)$title, lags = lags,
    series = list(
      name = fit$series$name, y = z, index = fit$series$index[kept]
    ),
    errors = unname(contract$shape(fit)),
    unscored = nobs(fit) - length(kept)
  )
  if (!is_cross_section(fit)) {
    rows <- stats::embed(z^2, lags + 1L)
    results <- c(
      results,
      list(
        ljung_box = ljung_box(z, lags),
        ljung_box_squares = ljung_box(z^2, lags),
        arch_lm = lagrange_test(rows[, -1L, drop = FALSE], rows[, 1L])
      ),
      sign_bias_tests(z, raw)
    )
    shown <- max(lags, min(50L, length(z) %/% 4L))
    x$autocorrelations <- autocorrelations(z, shown)
    x$autocorrelations$squares <- autocorrelations(z^2, shown)$correlation
  }
  x$table <- tests_table(results)
  structure(x, class = "vol_diagnosis")
}
