#' Test whether one forecast was better for a time
#'
#' The fluctuation test of Giacomini and Rossi (2010) asks whether two forecasts
#' were equally accurate at every date. It can find a difference that lasted for
#' a part of the sample, or that changed its sign. [dmw_test()] looks only at
#' the mean over the whole sample, and can miss both.
#'
#' For each window of \eqn{m} targets, the statistic is the sum of
#' `loss1 - loss2` in the window, divided by \eqn{\sigma \sqrt{m}}. Here
#' \eqn{\sigma^2} is the long-run variance of the difference over the whole
#' sample. A positive statistic favours the second model. The test rejects when
#' the largest statistic passes a critical value. `plot()` and
#' `ggplot2::autoplot()` draw each statistic at the last date of its window,
#' with the critical values. Losses that have dates, such as `zoo` series, put
#' those dates on the axis. For the models of a league, use
#' `plot(vol_compare(backtest), "fluctuation")`.
#'
#' The paper's critical values assume that the loss difference is equally
#' volatile at all dates. The losses of volatility forecasts are far more
#' volatile in a crisis, and the paper's test then rejects too often. So by
#' default the critical value comes from a wild bootstrap. Each of its 1,999
#' draws cuts the difference into \eqn{2 \nu} blocks, gives each block a random
#' sign, and computes the whole statistic again. The variance comes from
#' \eqn{\nu} cosines, as in [dmw_test()]. For \eqn{T} pairs, \eqn{\nu} is the
#' lesser of \eqn{T^{2/3} / 1.5} and `T / (3 * horizon)`, from 2 to 200.
#' `vignette("levels")` gives size and power.
#'
#' With fewer than `6 * horizon` pairs the result is `NA`, with a warning and an
#' element `reason`. The test has little power unless the window is many times
#' longer than the horizon.
#'
#' `"newey-west"` is the paper's test. Its critical values are simulated, so
#' any `window` and `level` can be used. They are within 0.04 of those in the
#' paper's Table I. The draws of both methods are the same in every call, and
#' need no seed.
#'
#' @inheritParams dmw_test
#' @param window The length of the rolling window: a share of the targets
#'   from 0.05 to 0.95, which is the paper's \eqn{\mu}, or a whole number of
#'   targets in that range.
#' @param alternative `"two.sided"`; `"greater"` for the second model being
#'   better at some time; or `"less"` for the first.
#' @param level The confidence level of the critical value, a number from 0.5 to
#'   0.99. The default, 0.95, is a test at 5%.
#' @return An object of classes `vol_fluctuation` and `htest`. Its `statistic`
#'   is the most extreme one, with its sign, and its `estimate` is the mean loss
#'   difference in that window. `critical` is the critical value. `path`, which
#'   `as.data.frame()` also gives, has one row for each window: its first and
#'   last targets `from` and `to`, its `statistic`, and whether that is
#'   `significant`.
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

# The draws are too few for a higher level.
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

# The two nulls give the long-run `sd` of the difference, and draws of the
# statistic as `maxima`.

# A difference that comes and goes is itself a slow wave, which swells the
# variance. So this test takes more cosines than cosine_count() gives.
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

# A Brownian motion of this many steps gives the paper's table.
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
