#' Find which model forecasts best
#'
#' Use this function after [vol_backtest()] or [vol_race()] to rank the models
#' by their forecast loss, and to test whether the differences are significant.
#' The result is a *league*: a table of the ranked models at each horizon. Every
#' model is scored on the same *targets*, which are the dates that all the
#' models forecast. The section "Terms" of [npvol] defines the other terms on
#' this page.
#'
#' You can also pass a list of fits, which are then compared in sample. An
#' in-sample comparison favours flexible models, so prefer a backtest.
#'
#' @section Reading the tests:
#' `dmw` is the statistic of [dmw_test()] for a model's losses against the
#' benchmark's losses. A positive value means that the benchmark did better.
#'
#' By default the benchmark is the winner, as in the tables of the papers that
#' the package follows. The winner is chosen after the backtest, which makes
#' small p-values somewhat too likely. For an exact test, choose a `benchmark`
#' in advance.
#'
#' `mcs_p` is the p-value of the model confidence set, which allows for the
#' number of models tried. It uses the same 999 random draws in every call, so
#' you can reproduce a table without setting a seed.
#'
#' @section What is scored:
#' Variance cannot be observed, so forecasts are scored against a *proxy*, such
#' as a realized variance. After a cumulative backtest, `proxy` is summed over
#' the same rows as the forecasts. So pass a proxy for single periods, and do
#' not sum it yourself.
#'
#' Without a proxy, models of returns are scored against the squared deviation
#' of the return from its mean in the estimation window. [vol_tilted()]
#' forecasts the variance about a mean that changes over time. So the expected
#' squared difference between the two means is first added to its variance
#' forecast.
#'
#' In a race, the [pretrained models][vol_pretrained] can forecast almost from
#' the first row, but the other models first need a window of rows for their
#' estimation. The comparison starts at the first forecast origin of those other
#' models. The pretrained models make no forecast before 2004, because their
#' earliest version was trained on data up to that time. If they have no
#' forecast for over half of the targets, they are left out, with a note. To
#' include them, set `from` to a later date.
#'
#' @section Rescaling:
#' A realized measure that omits the overnight return is smaller than the
#' variance of daily returns. So a model of that measure and a model of returns
#' forecast on different scales, and the choice of proxy alone would decide
#' which model wins. Rescaling puts every forecast on the scale of the proxy. It
#' multiplies the forecast by
#' \deqn{\sum_t p_t / \sum_t o_t,}
#' where \eqn{p_t} is the proxy and \eqn{o_t} is the outcome that the model
#' itself forecasts. Both sums run over those rows of the forecast's estimation
#' window that have a proxy, and at least 20 such rows are needed. For fits, the
#' sums run over the whole sample.
#'
#' For a model of returns, \eqn{o_t} is the squared deviation of the return from
#' the window's mean. But if the proxy is itself a multiple of
#' \eqn{(r_t - c)^2}, for the return \eqn{r_t} and some constant \eqn{c}, then
#' \eqn{o_t} is \eqn{(r_t - c)^2}. A series with negative values, such as a
#' logarithm, is not rescaled, and you get a warning.
#'
#' You also get a warning if the proxy behaves like the square root of the
#' modelled measure, or the reverse. No constant factor can turn a volatility
#' into a variance.
#'
#' @section Many assets:
#' After a backtest with `by`, the printout shows one league for all the assets.
#' `summary()` returns that table as `league`, with these columns:
#'
#' * `loss` is the geometric mean, across assets, of the model's mean loss.
#' * `ratio` is the model's `loss` divided by the benchmark's `loss`.
#' * `wins` counts the assets for which the model has the lowest loss.
#' * `ahead` counts the assets for which the model beats the benchmark.
#'
#' The tests compare the same geometric means, so they never contradict the
#' ranking. For the tests, each asset's losses are divided by their mean, so the
#' units of an asset do not matter. The results are then added across assets for
#' each day, so markets that move together do not count as separate evidence. A
#' loss that can be negative is ranked and tested by its arithmetic mean.
#'
#' `as.data.frame()` gives the table of each asset, and `plot()` shows how the
#' ratios vary across assets. `proxy` may be the name of a column of the long
#' table, a vector with one value for each row of that table, or a data frame of
#' assets, dates and values.
#'
#' @section Sub-periods:
#' Use `periods` to see whether the ranking holds throughout the sample. It adds
#' a league for each part of the sample. A forecast belongs to the period that
#' contains its target.
#'
#' | `periods` | Gives |
#' |---|---|
#' | `3` | Three periods, with equal numbers of targets |
#' | `"year"`, `"quarter"`, `"month"` | Calendar periods |
#' | `c("2007-08-01", "2009-07-01")` | A new period from each of these dates |
#' | `list(crisis = c("2007-08-01", "2009-06-30"))` | One period for each pair |
#'
#' A pair gives the first and the last date of its period. Periods in a list may
#' overlap, and `NA` leaves an end open. Any names in `periods` become the
#' labels of the periods. For undated data, give row numbers in place of dates.
#' A single number always means a number of periods, so use a list to split
#' undated data at one row.
#'
#' Each period has its own tests. Unless you name a `benchmark`, each period
#' also uses its own winner as the benchmark. The tests do not allow for the
#' number of periods, or for dates that you chose after looking at the losses.
#' [fluctuation_test()] is an alternative that needs no dates.
#'
#' With `periods`, `as.data.frame()` gives the rows of each period, followed by
#' the rows of the whole sample, whose `period` is `"All"`. [vol_table()] sets
#' the periods side by side, and `plot()` draws them. The tables of `summary()`
#' still describe the whole sample.
#'
#' @section Method of the Mincer-Zarnowitz test:
#' With `method = "cosine"`, each forecast error is first divided by its
#' forecast, provided that the forecasts are positive. Two hypotheses are then
#' tested separately:
#'
#' 1. The errors have a mean of zero.
#' 2. The errors do not differ between high and low forecasts. A forecast counts
#'    as high if it is above the mean of the forecasts up to that date. That
#'    mean is taken in logs when the errors are divided by the forecasts.
#'
#' The reported p-value is twice the smaller of the two p-values. The errors are
#' skewed, so each F statistic is divided by a correction factor. The factor is
#' the 5% critical value from a block bootstrap, divided by the 5% critical
#' value of the F distribution. It is kept between 1 and 1.5.
#'
#' @param x A backtest from [vol_backtest()], or a named list of fits.
#' @param proxy A numeric series that measures the variance of each period, such
#'   as a realized variance. Its units must be the square of the units of the
#'   returns. A series with dates is matched by date. A series without dates is
#'   matched by position to the models' data, as you passed them in. `NULL` uses
#'   the proxy that [vol_race()] took, if there is one. Otherwise it uses the
#'   modelled measure itself, or the squared returns, which are far noisier than
#'   a realized measure.
#' @param loss A string or a function, as in [vol_loss()]. For several losses,
#'   give a character vector or a named list.
#' @param benchmark A string or a whole number: the name or position of the
#'   model that the others are tested against. `NULL` takes the model with the
#'   lowest loss at each horizon.
#' @param from,to The first and last target to score: a date, or a row number
#'   for undated data. `NULL` sets no limit.
#' @param rescale `TRUE` to put the forecasts on the scale of `proxy`, or
#'   `FALSE` to leave them unchanged. `NULL` rescales when the models forecast
#'   different series.
#' @param method A string. `"cosine"` estimates long-run variances as described
#'   in [dmw_test()]. `"newey-west"` gives the tests in their original forms, as
#'   in Diebold and Mariano (1995) and Giacomini and White (2006). It also uses
#'   the block bootstrap for the model confidence set, as in Hansen, Lunde and
#'   Nason (2011).
#' @param leave_out `TRUE`, `FALSE` or `NULL`, for a list of fits only. `TRUE`
#'   scores each kernel smoother on leave-one-out fitted values. `FALSE` scores
#'   `fitted()`, as the papers that proposed these models do. For
#'   [vol_kernel()], `fitted()` is itself leave-one-out, so `FALSE` changes
#'   nothing for that model. To treat all the smoothers alike, `NULL` means
#'   `TRUE` when a fit of [vol_kernel()] is in the list, and `FALSE` otherwise.
#' @param periods `NULL`, or the sub-periods to score as well: a whole number, a
#'   string, a vector of dates or a list of pairs of dates. See the section
#'   "Sub-periods".
#' @return An object of class `vol_comparison`. `as.data.frame()` gives one row
#'   for each model and horizon:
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
#' | `period`, `from`, `to` | With `periods`: label, first and last target |
#'
#' A test is `NA` for the benchmark itself. It is also `NA` where there are too
#' few targets, and the printout then says so. `plot()` draws the cumulative
#' loss differences.
#'
#' `summary()` adds two tables:
#'
#' * `mincer_zarnowitz` checks each model for bias. It regresses the actual
#'   values on the model's forecasts, and tests that the intercept is 0 and the
#'   slope is 1. With `method = "newey-west"`, this is one joint Wald test. By
#'   default, two consequences of that hypothesis are tested instead: the errors
#'   have a mean of zero, and they do not depend on the level of the forecast.
#'   The section "Method of the Mincer-Zarnowitz test" has the details. The
#'   default test divides each error by its forecast. `weighted_slope` is the
#'   slope after the same division, so read that slope together with the
#'   p-value.
#' * `decisions` gives the `share` of targets on which the decision rule of
#'   [cpa_test()] prefers each model to the benchmark. That rule predicts the
#'   difference in loss by a regression on information known at the origin, and
#'   picks the model whose predicted loss is lower.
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
        "No forecast at horizon ", listed(later), " can be scored yet, ",
        "because the targets lie beyond the data."
      )
    }
  )
  with_periods(league, periods, benchmark)
}

compared_horizons <- function(x) {
  horizons <- scored_horizons(x)
  if (length(horizons) == 0L) {
    abort(
      "unavailable", "The targets of all this race's forecasts lie beyond the ",
      "data, so there is nothing to compare.",
      remedy = "Add later rows with update()."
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
