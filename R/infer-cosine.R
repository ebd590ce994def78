# The cosine long-run variance (Lazarus, Lewis, Stock and Watson, 2018), and the
# choice between it and the papers' methods.

# Their rule, limited so that the shortest wave spans six horizons: overlapping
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

# Giving the `setting` of the `older` method selects it.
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
# Sums of products that overlap are skewed, so the statistic can be `corrected`:
# divided by as much as a block bootstrap's 5% point exceeds that of F.
cosine_f_test <- function(z, count, corrected = FALSE) {
  df <- c(df = ncol(z), df2 = count - ncol(z) + 1L)
  to_f <- df[[2L]] / count / ncol(z)
  square <- cpp_cosine_test(z, count, thread_count())$statistic
  statistic <- if (is.na(square)) NA_real_ else square * to_f
  if (corrected) {
    blocks <- min(max(count, ncol(z) + 2L), nrow(z))
    critical <- cpp_block_critical_value(z, blocks) * to_f
    statistic <- statistic /
      max(critical / stats::qf(0.95, df[[1L]], df[[2L]]), 1, na.rm = TRUE)
  }
  list(
    statistic = statistic, df = df,
    p = stats::pf(statistic, df[[1L]], df[[2L]], lower.tail = FALSE)
  )
}
