#' Test whether one forecast was better in part of the sample
#'
#' The fluctuation test of Giacomini and Rossi (2010) asks whether two forecasts
#' were equally accurate at every date. Use it to find a difference in accuracy
#' that lasted for only a part of the sample, or that changed its sign.
#' [dmw_test()] looks only at the mean over the whole sample, and can miss both.
#'
#' The test moves a rolling window through the *targets*, which are the dates
#' that were forecast. It computes a statistic in each window, and rejects when
#' the largest statistic exceeds a critical value. A positive statistic favours
#' the second model.
#'
#' `plot()` and `ggplot2::autoplot()` draw each statistic at the last date of
#' its window, together with the critical values. If the losses have dates, as
#' `zoo` series do, the axis shows those dates. To test all the models of a
#' backtest, use `plot(vol_compare(backtest), "fluctuation")`.
#'
#' The test has little power unless the window is many times longer than the
#' horizon. With fewer than `6 * horizon` pairs of losses, the default method
#' gives `NA` with a warning, and the element `reason` explains why.
#'
#' @section Method:
#' For each window of \eqn{m} targets, the statistic is the sum of
#' `loss1 - loss2` in the window, divided by \eqn{\sigma \sqrt{m}}. Here
#' \eqn{\sigma^2} is the long-run variance of the loss difference over the whole
#' sample. By default it is estimated from \eqn{\nu} cosine transforms, as in
#' [dmw_test()]. For \eqn{T} pairs at horizon \eqn{h},
#' \deqn{\nu = \min(T^{2/3} / 1.5, T / (3 h)),}
#' kept between 2 and 200.
#'
#' The paper's critical values assume that the loss difference is equally
#' volatile at all dates. The losses of volatility forecasts are far more
#' volatile in a crisis, and the paper's test then rejects too often. So by
#' default the critical value comes from a wild bootstrap with 1,999 draws. Each
#' draw cuts the loss difference into \eqn{2 \nu} blocks, gives each block a
#' random sign, and computes the whole statistic again. `vignette("levels")`
#' gives the size and power of the test.
#'
#' `method = "newey-west"` gives the paper's test. Its critical values are
#' simulated, so that you can use any `window` and `level`. They are within 0.04
#' of the values in the paper's Table I. Both methods use the same random draws
#' in every call, so you need not set a seed.
#'
#' @inheritParams dmw_test
#' @param window A number: the length of the rolling window. Give a share of the
#'   targets from 0.05 to 0.95, which is the paper's \eqn{\mu}, or a whole
#'   number of targets in that range.
#' @param alternative A string: `"two.sided"`, `"greater"` (the second model is
#'   better at some time) or `"less"` (the first model is better at some time).
#' @param level The confidence level of the critical value, a number from 0.5 to
#'   0.99. The default, 0.95, gives a test at 5%.
#' @return An object of classes `vol_fluctuation` and `htest`. Its elements
#'   include:
#'
#' * `statistic`: the most extreme statistic of any window, with its sign.
#' * `estimate`: the mean loss difference in that window.
#' * `critical`: the critical value.
#' * `path`: a data frame with one row for each window, which `as.data.frame()`
#'   also gives. Its columns are the window's first and last targets (`from` and
#'   `to`), its `statistic`, and whether the statistic is `significant`.
#' @references Giacomini, R. and Rossi, B. (2010). Forecast comparisons in
#'   unstable environments. *Journal of Applied Econometrics*, 25, 595-620.
#' @seealso `periods` in [vol_compare()], for periods that you choose yourself.
#' @examples
#' set.seed(1)
#' # The first model is worse at first, and better later.
#' first <- rexp(1000) * rep(c(1.4, 0.6), each = 500)
#' second <- rexp(1000)
#' dmw_test(first, second)$p.value
#' test <- fluctuation_test(first, second)
#' test
#' plot(test)
#' @export
fluctuation_test <- function(loss1, loss2, horizon = 1, window = 0.3,
                             alternative = "two.sided", level = 0.95,
                             lags = NULL, method = "cosine") {
  label <- describe_pair(substitute(loss1), substitute(loss2))
  horizon <- check_count(horizon, "horizon", highest = 1e5)
  series <- loss_difference(loss1, loss2, horizon)
  alternative <- check_choice(
    alternative, "alternative", c("two.sided", "greater", "less")
  )
  method <- check_test_method(
    method, missing(method), "newey-west", lags, "lags"
  )
  check_rows(series, max(10, if (method != "cosine") horizon + 2))
  n <- length(series$y)
  if (!is.null(lags)) lags <- check_count(lags, "lags", horizon - 1, n - 1)
  window <- check_fluctuation_window(window, n)
  result <- fluctuation_result(
    series$y, horizon, window, check_test_level(level), method, alternative,
    lags
  )
  first <- seq_along(result$path)
  test <- list(
    statistic = c(F = replace(result$path[result$peak], is.na(result$p), NA)),
    parameter = c(window = window, result$parameter), p.value = result$p,
    estimate = c(
      `mean loss difference in the most extreme window` =
        mean(series$y[result$peak - 1L + seq_len(window)])
    ),
    null.value = c(`mean loss difference at some time` = 0),
    alternative = alternative,
    method = paste0("Giacomini-Rossi fluctuation test (", method, ")"),
    data.name = label, critical = result$critical, level = level,
    path = new_table(
      from = series$index[first], to = series$index[first + window - 1L],
      statistic = result$path, significant = result$significant
    )
  )
  test$reason <- warn_untested(result$reason)
  structure(test, class = c("vol_fluctuation", "htest"))
}

# Returns a number of targets.
check_fluctuation_window <- function(window, n) {
  ends <- c(max(round(0.05 * n), 2), min(round(0.95 * n), n - 1))
  rows <- if (is_number(window)) {
    if (window < 1) round(window * n) else window
  }
  if (!are_counts(rows, ends[1L], ends[2L])) {
    abort_argument(
      "window",
      c(
        "a share or a whole number that gives from ", format_count(ends[1L]),
        " to ", format_count(ends[2L]), " of the ", format_count(n), " targets"
      ),
      window, "The default is `window = 0.3`."
    )
  }
  as.integer(rows)
}

# There are too few draws to estimate a critical value above the 99% level.
check_test_level <- function(level) {
  if (!is_number(level) || level < 0.5 || level > 0.99) {
    abort_argument(
      "level", "a number from 0.5 to 0.99", level,
      "For a test at 5%, use `level = 0.95`."
    )
  }
  level
}

# `window` is a number of targets.
fluctuation_result <- function(difference, horizon, window, level, method,
                               alternative = "two.sided", lags = NULL) {
  difference <- difference / max(abs(difference), .Machine$double.xmin)
  two_sided <- alternative == "two.sided"
  sign <- if (alternative == "less") -1 else 1
  null <- if (method == "cosine") {
    flipped_null(sign * difference, horizon, window, two_sided)
  } else {
    gaussian_null(difference, horizon, window, two_sided, lags)
  }
  path <- cpp_rolling_sums(difference, window) / null$sd
  sizes <- if (two_sided) abs(path) else sign * path
  # A draw that repeats the data must count as a tie, whatever the rounding.
  passed <- sizes - 1e-9 * abs(sizes)
  count <- length(null$maxima) + 1
  critical <- sort(null$maxima)[ceiling(level * count - 1e-9)]
  p <- (1 + sum(null$maxima >= max(passed))) / count
  if (!is.null(null$reason)) critical <- p <- NA_real_
  list(
    path = path, peak = which.max(sizes), parameter = null$parameter,
    critical = critical, significant = passed > critical, p = p,
    reason = null$reason
  )
}

# flipped_null() and gaussian_null() simulate the null distribution. Each
# returns `sd`, the long-run standard deviation of the loss difference, and
# `maxima`, the draws of the test statistic.

# A temporary difference in accuracy is itself a low-frequency movement, which
# inflates the estimated variance. To dilute that effect, this test uses more
# cosines than cosine_count() gives.
flipped_null <- function(difference, horizon, window, two_sided) {
  n <- length(difference)
  count <- min(n^(2 / 3) / 1.5 + 1e-9, n / (3 * horizon), 200)
  count <- as.integer(max(count, 2))
  draws <- cpp_flipped_maxima(
    difference, list(blocks = 2L * count, count = count), window, two_sided,
    list(draws = 1999L, seed = 1, recursive = FALSE), thread_count()
  )
  c(draws, list(
    parameter = c(cosines = count), reason = too_few_targets(n, horizon)
  ))
}

# A Brownian motion simulated with this many steps reproduces the paper's table.
tabled_steps <- 500L

gaussian_null <- function(difference, horizon, window, two_sided, lags) {
  n <- length(difference)
  lags <- lags %||% default_lags(n, horizon)
  variance <- cpp_long_run_variance(cbind(difference - mean(difference)), lags)
  list(
    # A difference that is constant has no variance.
    sd = max(sqrt(variance[1L]), 1e-12), parameter = c(lags = lags),
    maxima = cpp_gaussian_maxima(
      tabled_steps, round(tabled_steps * window / n), two_sided,
      list(draws = 19999L, seed = 1, recursive = FALSE), thread_count()
    )
  )
}

#' @export
print.vol_fluctuation <- function(x, ...) {
  NextMethod()
  peak <- x$path[match(x$statistic, x$path$statistic), ]
  if (!is.na(x$critical)) {
    cat_wrapped(paste0(
      "The critical value at ", level_label(1 - x$level), " is ",
      format_fixed(x$critical), ". Of ", counted(nrow(x$path), "window"), ", ",
      format_count(sum(x$path$significant & x$path$statistic < 0)),
      " clearly favour the first model and ",
      format_count(sum(x$path$significant & x$path$statistic > 0)),
      " the second. The most extreme window is ",
      describe_span(c(peak$from, peak$to)), "."
    ))
  }
  cat_wrapped(x$reason)
  invisible(x)
}

#' @export
as.data.frame.vol_fluctuation <- function(x, ...) x$path

#' @rdname fluctuation_test
#' @param x The result of `fluctuation_test()`.
#' @param ... Graphical settings, such as `main`, `xlab` and `ylim`; see
#'   [plot.vol_model()].
#' @export
plot.vol_fluctuation <- function(x, ...) {
  plot_chart(x, fluctuation_charts(), NULL, list(...))
}

fluctuation_charts <- function() {
  list(path = function(x) {
    sides <- switch(x$alternative, two.sided = c(-1, 1), greater = 1, less = -1)
    list(fluctuation_panel(
      x$path$to, x$path$statistic, sides * x$critical, x$level,
      "Fluctuation test", "Above zero: the second model is better"
    ))
  })
}

fluctuation_panel <- function(index, path, critical, level, main, ylab) {
  layers <- list(
    layer("level", y = 0, colour = data_colour),
    layer("line", index, path, label = "statistic"),
    if (!anyNA(critical)) {
      layer(
        "level", y = critical, colour = line_colours[2L], dashed = TRUE,
        label = paste(level_label(1 - level), "critical value")
      )
    }
  )
  panel(layers, main, "End of the window", ylab)
}
