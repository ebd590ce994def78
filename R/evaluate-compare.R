#' Say which model forecasts best
#'
#' Scores every model on the targets that they all forecast, and tests each
#' against a benchmark.
#'
#' `dmw` is [dmw_test()] of a model's losses against the benchmark's, so a
#' positive value means that the benchmark did better. The default benchmark is
#' the winner, as in the papers' tables. Picking it after the race makes small
#' p-values somewhat too likely; name a benchmark in advance for an exact test.
#'
#' `mcs_p` allows for the number of models tried. Its 999 bootstrap draws are
#' the same in every call, so that a table can be reproduced without a seed.
#'
#' After a cumulative backtest, `proxy` is summed over the same rows as the
#' forecasts. Pass it by single periods.
#'
#' Without a proxy, models of returns are scored against the square about the
#' window's mean. [vol_tilted()] has a mean that moves, so the expected square
#' of that movement is first added to its variance.
#'
#' A list of fits is compared in sample, which flatters flexible models. Prefer
#' a backtest.
#'
#' @param x A backtest from [vol_backtest()], or a named list of fits.
#' @param proxy A series that measures the variance of each period, such as a
#'   realized variance, in the square of the returns' units. With dates it is
#'   joined on them; without, it is matched to the rows of the models' data as
#'   they were passed in. `NULL` uses the squared returns, which are far
#'   noisier, or the modelled measure itself.
#' @param loss A string or function, as in [vol_loss()]; or several, as a
#'   character vector or a named list.
#' @param benchmark The name or position of a model. `NULL` takes the one with
#'   the lowest loss at each horizon.
#' @param from,to The first and last target to score: a date, or a row number
#'   for undated data. `NULL` sets no limit.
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
#'
#' A test is `NA` for the benchmark itself, and where there are too few targets.
#' `summary()` adds `mincer_zarnowitz`, the regression of the actual values on
#' each model's forecasts, with Newey-West errors and the Wald test of intercept
#' 0 and slope 1. `plot()` draws the cumulative loss differences.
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
                        from = NULL, to = NULL) {
  in_sample <- !inherits(x, "vol_backtest")
  if (in_sample) x <- in_sample_rows(x) else check_format(x)
  losses <- as_losses(loss)
  benchmark <- check_benchmark(benchmark, names(x$models))
  cases <- build_cases(
    x, proxy, x$plan$horizon %||% 1L,
    any(vapply(losses, needs_positive_actual, NA)), from, to
  )
  scores <- do.call(c, lapply(names(losses), function(name) {
    lapply(cases, score_case, losses[[name]], name, benchmark)
  }))
  table <- stack_tables(lapply(scores, `[[`, "table"))
  if (length(losses) == 1L) table$criterion <- NULL
  against <- if (!is.null(proxy)) {
    "the proxy"
  } else if (x$models[[1L]]$target == "variance") {
    "squared returns"
  } else {
    x$models[[1L]]$series$name
  }
  structure(
    list(
      format = saved_format, table = table, cases = cases, scores = scores,
      in_sample = in_sample, against = against,
      named_benchmark = !is.null(benchmark)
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
    own <- is.function(losses[[i]])
    if (!own) {
      losses[[i]] <- check_choice(losses[[i]], "loss", names(loss_functions))
    }
    if (labels[i] == "") labels[i] <- if (own) "loss" else losses[[i]]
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

score_case <- function(case, loss, name, benchmark) {
  labels <- colnames(case$forecasts)
  n <- length(case$index)
  losses <- case$forecasts
  for (label in labels) {
    losses[, label] <- compute_loss(
      case$actual, case$forecasts[, label], loss,
      c("the actual value", paste("the forecast of", quoted(label))),
      function(rows) describe_targets(case$index[rows])
    )
  }
  means <- colMeans(losses)
  benchmark <- benchmark %||% labels[which.min(means)]
  dmw <- cpa <- rep(NA_real_, length(labels))
  for (j in which(labels != benchmark & n >= case$horizon + 2L)) {
    difference <- losses[, j] - losses[, benchmark]
    dmw[j] <- dmw_statistic(difference, default_lags(n, case$horizon))
    if (n >= cpa_min_rows(case$horizon)) {
      cpa[j] <- cpa_result(
        lagged_instruments(difference, case$horizon), cpa_lags(case$horizon)
      )$p
    }
  }
  mcs <- NA_real_
  block <- max(default_lags(n), 2L * case$horizon)
  if (length(labels) > 1L && n >= max(confidence_set_min_rows, 3L * block)) {
    mcs <- confidence_set_p(
      losses, list(draws = 999L, seed = 1, recursive = TRUE), block
    )
  }
  list(
    criterion = name, horizon = case$horizon, index = case$index,
    losses = losses,
    benchmark = benchmark, unshared = case$unshared,
    table = new_table(
      model = labels, horizon = case$horizon, n = n, loss = means, dmw = dmw,
      dmw_p = 2 * stats::pnorm(-abs(dmw)), cpa_p = cpa, mcs_p = mcs,
      criterion = name
    )
  )
}

#' @export
as.data.frame.vol_comparison <- function(x, ...) {
  check_format(x)
  x$table
}

#' @export
summary.vol_comparison <- function(object, ...) {
  check_no_dots(...)
  check_format(object)
  regressions <- do.call(c, lapply(object$cases, function(case) {
    lapply(colnames(case$forecasts), function(label) {
      c(
        list(model = label, horizon = case$horizon),
        mincer_zarnowitz(case$actual, case$forecasts[, label], case$horizon)
      )
    })
  }))
  structure(
    list(
      comparison = object, table = object$table,
      mincer_zarnowitz = stack_tables(regressions)
    ),
    class = "summary.vol_comparison"
  )
}
