#' Say which model forecasts best
#'
#' Scores every model on the targets that they all forecast, and tests each
#' against a benchmark.
#'
#' `dmw` is [dmw_test()] of a model's losses against the benchmark's, so a
#' positive value means that the benchmark did better. The default benchmark is
#' the winner, as in the papers' tables. Picking it after the backtest makes
#' small p-values somewhat too likely; name a benchmark in advance for an exact
#' test.
#'
#' `mcs_p` allows for the number of models tried. Its 999 draws are
#' the same in every call, so that a table can be reproduced without a seed.
#'
#' After a cumulative backtest, `proxy` is summed over the same rows as the
#' forecasts. Pass it by single periods.
#'
#' Without a proxy, models of returns are scored against the square about the
#' window's mean. [vol_tilted()] has a mean that moves, so the expected square
#' of that movement is first added to its variance.
#'
#' A race is compared from the origin at which its estimated models join. Its
#' pretrained models begin in 2004. If they lack over half the targets, they are
#' left out with a note, and `from` brings them back in.
#'
#' A list of fits is compared in sample, which flatters flexible models. Prefer
#' a backtest.
#'
#' @section Rescaling:
#' A realized measure that leaves out the night is smaller than the variance of
#' returns, so the choice of proxy alone would decide a comparison of models of
#' the two. Rescaling multiplies each forecast by the sum of the proxy over the
#' sum of the model's own outcome, both over the rows of that forecast's window
#' that have a proxy. It needs 20 such rows. Fits use their whole sample.
#'
#' The outcome of a model of returns is their square about the window's mean,
#' unless the proxy is itself their square about some constant. A series with
#' negative values, such as a logarithm, is left as it is, with a warning.
#'
#' A proxy or a modelled measure that moves like the square root of the other
#' gets a warning, since no factor turns a volatility into a variance.
#'
#' @section Many assets:
#' After a backtest with `by`, the printout is one league across the assets,
#' which `summary()` has as `league`. There `loss` is a model's geometric mean
#' loss over the assets, `ratio` is that over the benchmark's, `wins` counts the
#' assets in which it has the lowest loss, and `ahead` those in which it beats
#' the benchmark. The tests are of the same geometric means, so they never
#' contradict the ranking. Each asset's losses are taken over their mean and
#' added up by day, so markets that move together are not counted as separate
#' evidence, and no asset's units matter. A loss that can be negative is ranked
#' and tested by its arithmetic mean.
#'
#' `as.data.frame()` has each asset's own table, and `plot()` the spread of the
#' ratios. `proxy` may be the name of a column of the long table, a vector of
#' its length, or a data frame of assets, dates and values.
#'
#' @section Sub-periods:
#' `periods` adds a league for each part of the sample, to show whether the
#' ranking lasts. A forecast belongs to the period of its target.
#'
#' | `periods` | Gives |
#' |---|---|
#' | `3` | Three periods, with equal numbers of targets |
#' | `"year"`, `"quarter"`, `"month"` | The periods of the calendar |
#' | `c("2007-08-01", "2009-07-01")` | A new period from each of these dates |
#' | `list(crisis = c("2007-08-01", "2009-06-30"))` | Each first and last date |
#'
#' Names label the periods. In a list the periods may overlap, and `NA` leaves
#' an end open. Undated data take row numbers in place of dates. One number is
#' always a number of periods, so use a list to split undated data at one row.
#'
#' Each period has its own tests and, unless you name a `benchmark`, its own
#' winner. The tests do not allow for the number of periods, nor for dates that
#' were chosen after a look at the losses. [fluctuation_test()] needs no dates.
#'
#' `as.data.frame()` then has the rows of each period, followed by the rows of
#' the whole sample, whose `period` is `"All"`. [vol_table()] sets the periods
#' side by side, and `plot()` draws them. The tables of `summary()` are of the
#' whole sample.
#'
#' @param x A backtest from [vol_backtest()], or a named list of fits.
#' @param proxy A series that measures the variance of each period, such as a
#'   realized variance, in the square of the returns' units. With dates it is
#'   joined on them; without, it is matched to the rows of the models' data as
#'   they were passed in. `NULL` uses the squared returns, which are far
#'   noisier, or the modelled measure itself; or what [vol_race()] took.
#' @param loss A string or function, as in [vol_loss()]; or several, as a
#'   character vector or a named list.
#' @param benchmark The name or position of a model. `NULL` takes the one with
#'   the lowest loss at each horizon.
#' @param from,to The first and last target to score: a date, or a row number
#'   for undated data. `NULL` sets no limit.
#' @param rescale `TRUE` to put the forecasts on the scale of `proxy`, or
#'   `FALSE`. `NULL` does so when the models forecast different series.
#' @param method `"cosine"`, or `"newey-west"` for the papers' tests and the
#'   block bootstrap of the confidence set. See [dmw_test()].
#' @param leave_out For fits, `TRUE` to score each smoother on values fitted
#'   without their own row, or `FALSE` to score `fitted()`, as the papers do.
#'   The fitted values of [vol_kernel()] always leave their row out, so `NULL`
#'   is `TRUE` when it is among the fits.
#' @param periods `NULL`, or the sub-periods to score as well: a whole number, a
#'   string, a vector of dates or a list of pairs of dates. See below.
#' @return An object of class `vol_comparison`. `as.data.frame()` gives one row
#'   per model and horizon:
#'
#' | Column | Meaning |
#' |---|---|
#' | `model`, `horizon` | In-sample fits have horizon 1 |
#' | `n` | The number of targets scored |
#' | `loss` | The mean loss |
#' | `dmw`, `dmw_p` | The test against the benchmark, two-sided |
#' | `cpa_p` | The p-value of [cpa_test()] against the benchmark |
#' | `mcs_p` | The p-value of [model_confidence_set()] |
#' | `criterion` | With several losses only, the name of the loss |
#' | `period`, `from`, `to` | With `periods` only: the label and the targets |
#'
#' A test is `NA` for the benchmark itself, and where there are too few targets,
#' which the printout then says. `plot()` draws the cumulative loss differences.
#'
#' `summary()` adds two tables. `mincer_zarnowitz` is the regression of the
#' actual values on each model's forecasts, with the test of intercept 0 and
#' slope 1. The cosine form of that test divides each error by its forecast, if
#' the forecasts are positive. It asks two questions. Do those errors have a
#' mean of zero? Do they differ between high and low forecasts? The p-value is
#' twice the smaller of the two p-values. The errors are skewed, so a block
#' bootstrap divides each F statistic by a factor from 1 to 1.5.
#' `weighted_slope` is the slope with the same division by the forecast, so it
#' is the slope to read beside the p-value.
#'
#' `decisions` has the `share` of targets on which the decision rule of
#' [cpa_test()] picks each model over the benchmark.
#' @examples
#' set.seed(1)
#' sim <- sim_near_integrated(1200)
#' fits <- list(
#'   kernel = vol_kernel(y ~ x, data = sim),
#'   garch = vol_garch(y ~ 1, data = sim)
#' )
#' vol_compare(fits, proxy = sim$variance)
#' summary(vol_compare(vol_backtest(fits, window = 800), proxy = sim$variance))
#' @export
vol_compare <- function(x, proxy = NULL, loss = "qlike", benchmark = NULL,
                        from = NULL, to = NULL, rescale = NULL,
                        method = "cosine", leave_out = NULL, periods = NULL) {
  in_sample <- !inherits(x, "vol_backtest")
  method <- check_choice(method, "method", c("cosine", "newey-west"))
  if (!in_sample && !is.null(leave_out)) {
    abort_ignored("leave_out", "for a backtest", "Leave it out.")
  }
  x <- if (in_sample) in_sample_rows(x, leave_out) else as_backtest(x)
  losses <- as_losses(loss)
  benchmark <- check_benchmark(
    benchmark, if (in_sample) names(x$models) else model_labels(x)
  )
  horizons <- if (in_sample) 1L else compared_horizons(x)
  compare <- function(x, proxy) {
    compare_rows(
      x, proxy, horizons, losses, benchmark, from, to, rescale, method
    )
  }
  if (in_sample) {
    return(with_periods(compare(x, proxy), periods, benchmark))
  }
  settled <- over_assets(with_assets(x, grown_assets(x)), proxy, compare)
  league <- if (is_across_assets(x)) {
    league_of_assets(x, settled, benchmark, method)
  } else {
    settled$values[[1L]]
  }
  later <- setdiff(x$plan$horizon, horizons)
  league$notes <- c(
    league$notes, scale_notes(x),
    if (length(later) > 0L) {
      paste0(
        "No forecast at horizon ", listed(later), " has met its target yet."
      )
    }
  )
  with_periods(league, periods, benchmark)
}

compared_horizons <- function(x) {
  horizons <- scored_horizons(x)
  if (length(horizons) == 0L) {
    abort(
      "unavailable", "No forecast of this race has met its target yet, so ",
      "there is nothing to compare.", remedy = "Add later rows with update()."
    )
  }
  horizons
}

compare_rows <- function(x, proxy, horizons, losses, benchmark, from, to,
                         rescale, method) {
  proxy <- proxy %||% x[["proxy"]]
  cases <- build_cases(
    x, proxy, horizons,
    any(vapply(losses, needs_positive_actual, NA)), from, to, rescale
  )
  scores <- do.call(c, lapply(names(losses), function(name) {
    lapply(cases, score_case, losses[[name]], name, benchmark, method)
  }))
  table <- stack_tables(lapply(scores, `[[`, "table"))
  if (length(losses) == 1L) table$criterion <- NULL
  against <- if (is_string(proxy)) {
    proxy
  } else if (!is.null(proxy)) {
    "the proxy"
  } else if (x$models[[1L]]$target == "variance") {
    "squared returns"
  } else {
    x$models[[1L]]$series$name
  }
  structure(
    list(
      format = saved_format, table = table, cases = cases, scores = scores,
      in_sample = is.null(x$plan), against = against,
      named_benchmark = !is.null(benchmark), method = method,
      notes = c(
        x$notes, absence_notes(scores, names(x$models)), cases[[1L]]$notes
      )
    ),
    class = "vol_comparison"
  )
}

as_losses <- function(loss) {
  losses <- if (is.function(loss)) list(loss) else as.list(loss)
  if (length(losses) == 0L) {
    abort_argument("loss", "a string or a function", loss)
  }
  labels <- names(losses) %||% character(length(losses))
  for (i in seq_along(losses)) {
    custom <- is.function(losses[[i]])
    if (!custom) {
      losses[[i]] <- check_choice(losses[[i]], "loss", names(loss_functions))
    }
    if (labels[i] == "") labels[i] <- if (custom) "loss" else losses[[i]]
  }
  stats::setNames(losses, make.unique(labels, "_"))
}

check_benchmark <- function(benchmark, labels) {
  if (is.numeric(benchmark)) {
    labels[check_count(benchmark, "benchmark", 1, length(labels))]
  } else if (!is.null(benchmark)) {
    check_choice(benchmark, "benchmark", labels)
  }
}

#' @export
as.data.frame.vol_comparison <- function(x, ...) {
  check_format(x)
  if (is.null(x[["periods"]])) x$table else periods_table(x)
}

#' @export
summary.vol_comparison <- function(object, ...) {
  check_no_dots(...)
  check_format(object)
  structure(
    list(
      comparison = object, table = object$table, league = object$league,
      mincer_zarnowitz = by_asset(object, bias_regressions),
      decisions = decision_shares(object$scores)
    ),
    class = "summary.vol_comparison"
  )
}

bias_regressions <- function(object) {
  regressions <- do.call(c, lapply(object$cases, function(case) {
    lapply(colnames(case$forecasts), function(label) {
      c(
        list(model = label, horizon = case$horizon),
        mincer_zarnowitz(
          case$actual, case$forecasts[, label], case$horizon,
          object$method %||% "newey-west"
        )
      )
    })
  }))
  stack_tables(regressions)
}
