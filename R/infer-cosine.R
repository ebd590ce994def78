# The cosine long-run variance (Lazarus, Lewis, Stock and Watson, 2018), and the
# choice between it and the papers' methods.

# The number of cosines, by the rule of Lazarus et al. It is capped so that the
# shortest cosine has a period of at least six horizons, because overlapping
# forecasts have less variance at higher frequencies.
cosine_count <- function(n, horizon) {
  as.integer(max(2, min(0.4 * n^(2 / 3) + 1e-9, n / (3 * horizon))))
}

cosine_min_rows <- function(horizon) max(6 * horizon, 10)

# Why `n` targets cannot be tested, or NULL if they can.
too_few_targets <- function(n, horizon, needed = cosine_min_rows(horizon)) {
  if (n < needed) {
    paste0(
      "There are too few targets for a test: horizon ", format_count(horizon),
      " needs ",
      format_count(needed), ", and there are ", format_count(n), "."
    )
  }
}

warn_untested <- function(reason) {
  if (!is.null(reason)) {
    warn(
      "undefined", reason, " The result is NA.",
      remedy = "Use a longer backtest or a shorter horizon."
    )
  }
  reason
}

# `older` names the paper's method, and `setting` is the value of an argument
# that only this method uses. A user who gives that argument selects the method.
# `unset` is whether the user left `method` at its default.
check_test_method <- function(method, unset, older, setting, name) {
  method <- check_choice(method, "method", c("cosine", older))
  if (is.null(setting)) {
    return(method)
  }
  if (method == "cosine" && !unset) {
    abort_ignored(name, "by the cosine method", "Leave one of them out.")
  }
  older
}

# Hotelling's test that the columns of `z` have mean zero, as an F statistic.
# The test rejects too often when the values are skewed, so the statistic can be
# divided by a correction `factor`.
cosine_f_test <- function(z, count, factor = 1) {
  df <- c(df = ncol(z), df2 = count - ncol(z) + 1L)
  square <- cpp_cosine_test(z, count, thread_count())$statistic
  statistic <- square * df[[2L]] / count / ncol(z) / factor
  if (is.na(statistic)) statistic <- NA_real_
  list(
    statistic = statistic, df = df,
    p = stats::pf(statistic, df[[1L]], df[[2L]], lower.tail = FALSE)
  )
}
