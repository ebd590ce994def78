#' Backtest models out of sample
#'
#' Use this function to find out how well the models of your choice would have
#' forecast in the past. At each forecast origin, it estimates each model on a
#' moving window of that model's data, and forecasts the following rows. Pass
#' the result to [vol_compare()] to rank the models. To backtest a standard set
#' of models instead, use [vol_race()]. The section "Terms" of
#' [npvol][npvol-package] defines row, origin, horizon, target and window.
#'
#' A backtest avoids look-ahead bias. Only the data and the settings of each fit
#' in `models` are used, and not its estimates. Each window is demeaned by its
#' own mean. A bandwidth that was given as a *rule*, which is a string such as
#' `"cv"` (cross-validation) or `"silverman"`, is chosen again on the first
#' window. A bandwidth that was given as a number is kept.
#'
#' Data after an origin can change the forecasts from that origin only through
#' two kinds of term in your own formula; see [npvol-formulas]. A `known()` term
#' is read for the rows that are forecast. A term such as `I(x > median(x))` is
#' computed once on the whole sample, and you get a warning.
#'
#' If a model fails in a window, the backtest continues. The forecasts from that
#' window are `NA`, and their `status` gives the reason. One warning at the end
#' counts the failures.
#'
#' @section Many assets:
#' With `by`, `data` is a long table that holds all the assets. Each fit in
#' `models` is then a template: its formula and settings are applied to the rows
#' of every asset. The fit must therefore have been made with a formula, on the
#' data of any one asset.
#'
#' Every table of results gains the column `asset`, and `plot()` takes an
#' argument `asset`. An asset that cannot be run is left out. A warning and the
#' printout name that asset and give the reason.
#'
#' @section Your own function:
#' [vol_spec()] is the most complete way to enter a model of your own. For a
#' simple rule, you can put a plain function in `models`.
#'
#' The function is called at every origin, and [update()][update.vol_backtest]
#' calls it only at the new origins. Its first argument is the series in the
#' window, as a numeric vector. If that argument is named `data`, the function
#' instead gets a data frame of the dates, the series and the covariates. The
#' function may also have any of these arguments: `horizon` (the furthest step),
#' `x` (the matrix of covariates) and `dates`.
#'
#' The function must return one of three things: the forecasts for steps 1 to
#' `horizon`, one forecast that applies to all steps, or a fit from this
#' package. Any error or warning that it raises becomes the `status` of that
#' window's forecasts.
#'
#' The series that the function gets is `data`. Without `data`, it is the series
#' of the first fit in `models`. A message and the printout name the series.
#'
#' If the fits include both returns and a realized measure, the package must
#' work out which of the two the function is written for. It calls the function
#' on one window of each series, first unchanged and then doubled. The function
#' gets the returns if doubling the returns clearly more than doubles its
#' forecast. It gets the measure if doubling the measure about doubles its
#' forecast. If this trial does not decide, the function gets the series of the
#' first fit.
#'
#' When the trial does not decide, the function may be one that ignores its
#' input and fits a model to data of its own. If it returns such a fit, and
#' another fit in `models` has the same series, the function is scored against
#' that series.
#'
#' @section Parallel runs:
#' To use several R processes, first call `future::plan(future::multisession)`,
#' or set any other plan that is not sequential. This needs the package
#' future.apply, and npvol must be installed on each worker. Each worker uses
#' one thread. The results are identical to those of a sequential run.
#'
#' The workers run only the package's own models. Plain functions, [vol_spec()]
#' models and [vol_forecasts()] tables always run in your own R process, so a
#' plan does not make them faster. Combinations, pooling and the ensemble are
#' also computed in your own process.
#'
#' * **With one asset**, the windows of each model are divided among the
#'   workers. An update that runs fewer than 100 windows of each model does not
#'   use the workers.
#' * **With `by`**, each worker takes one whole asset at a time, and is sent
#'   only the rows of that asset. If a worker dies, only the asset that it was
#'   running is lost. That asset is named, and the run continues.
#'
#' The plan applies in the same way to [vol_race()], [vol_add()],
#' [vol_portfolio()] and [update()][update.vol_backtest].
#'
#' @param models A named list of models, or a single model. Each model is a fit
#'   from this package, a plain function, or a result of [vol_spec()] or
#'   [vol_forecasts()].
#' @param window A whole number: the number of rows in each window. With an
#'   expanding window, it is the number of rows in the first window.
#' @param horizon A vector of whole numbers: how many steps ahead to forecast,
#'   as in `c(1, 5, 22)`.
#' @param scheme A string: `"rolling"` for a window of fixed length, or
#'   `"expanding"` for a window that always starts at the first row.
#' @param refit_every A whole number: each model is estimated again after this
#'   many origins. `Inf` estimates it only once. Between estimates, the
#'   parameters stay fixed, but the model's state, such as its conditional
#'   variance, is updated with each new row. A kernel model keeps its estimated
#'   curve.
#' @param reselect_every A whole number: a bandwidth that was given as a rule,
#'   such as `"cv"` for cross-validation, is chosen again after this many
#'   origins. `Inf` chooses it on the first window only. A choice that falls
#'   between two refits is made at the next refit.
#' @param data `NULL`, or the data for the models that have none of their own.
#'   * For plain functions, it is one series, in any form that `y` takes in
#'     [vol_garch()] except a formula. The series is treated as returns if it
#'     varies about zero and has little autocorrelation. The functions then
#'     forecast its variance. For any other series, such as a realized measure
#'     or its log, they forecast the series itself.
#'   * For a [vol_spec()], it is a table of the asset's columns. It is needed
#'     unless a fit in `models` already has those columns.
#'   * With `by`, it is a data frame that holds every asset.
#' @param progress `TRUE` to show a progress bar in a long run.
#' @param cumulative `TRUE` to sum each forecast, and its actual value, over
#'   steps 1 to the horizon. Use it to forecast next month's variance, for
#'   example. Your own function must still return forecasts for single steps.
#' @param by `NULL` for one asset, or a string: the name of the column of `data`
#'   that says which asset each row belongs to.
#' @return An object of class `vol_backtest`. `as.data.frame()` gives one row
#'   for each forecast, with these columns:
#'
#' | Column | Meaning |
#' |---|---|
#' | `model` | The model's name in `models` |
#' | `origin` | The last date used, or its row number for undated data |
#' | `target` | The date that is forecast |
#' | `horizon` | The number of rows from the origin to the target |
#' | `forecast` | The forecast of the variance, or of the realized measure |
#' | `actual` | The squared demeaned return, or the realized measure |
#' | `status` | `"ok"`, or a short description of a problem |
#'
#' For `actual`, the return is demeaned by the mean of the window. For
#' [vol_tilted()], it is demeaned by the model's own mean. [predict.vol_model()]
#' lists the statuses.
#'
#' [predict()][predict.vol_backtest] gives each model's `forecast` from the last
#' row of its data, by `model` and `horizon`. This is the forecast that the
#' backtest would have made next. It is `NA` for a model with `known()` terms.
#'
#' `bandwidth()` gives a data frame of the bandwidths that were chosen, by
#' `model` and `origin`. Its column `edge` says whether the search ended at a
#' limit of its range. `summary()` counts each model's forecasts and failures.
#' For [vol_nonneg()] and [vol_arfima()], `coef()` gives the `estimate` of each
#' `term` at each refit.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' backtest <- vol_backtest(
#'   list(garch = vol_garch(dax), last_month = function(y) var(tail(y, 22))),
#'   window = 1500, horizon = c(1, 5)
#' )
#' backtest
#' head(as.data.frame(backtest))
#' vol_compare(backtest)
#' predict(backtest)
#' @order 1
#' @export
vol_backtest <- function(models, window, horizon = 1, scheme = "rolling",
                         refit_every = 1, reselect_every = Inf, data = NULL,
                         progress = interactive(), cumulative = FALSE,
                         by = NULL) {
  models <- name_models(models, "models")
  fits <- Filter(function(model) {
    !is.function(model) && !inherits(model, "vol_spec")
  }, models)
  specs <- lapply(models, function(model) {
    if (inherits(model, "vol_spec")) current_spec(model) else model
  })
  specs[names(fits)] <- Map(fit_spec, fits, names(fits), list(!is.null(by)))
  plan <- as_plan(
    if (!missing(window)) window, horizon, scheme, refit_every, reselect_every,
    cumulative
  )
  # If `data` is a table for a specification, a plain function cannot use it as
  # its series.
  tabled <- !is.null(by) || any(vapply(models, inherits, NA, "vol_spec"))
  beside <- length(fits) > 0L && (is.null(data) || tabled)
  for (label in names(Filter(is.function, models))) {
    specs[[label]] <- if (beside) {
      function_beside(models[[label]], fits, plan$window)
    } else {
      function_spec(models[[label]])
    }
  }
  market <- backtest_market(fits, specs, data, by, plan)
  backtest <- advance(
    new_backtest(plan, market, specs), env = parent.frame(),
    progress = check_flag(progress, "progress")
  )
  warn_about_models(backtest)
  warn_about_edges(backtest)
  backtest
}

# If no model says which series it forecasts, the table is read as for a race.
backtest_market <- function(fits, specs, data, by, plan) {
  kinds <- vapply(specs, `[[`, "", "kind")
  split <- if (!is.null(by)) split_assets(with_zone(data), by)
  if (!is.null(data) && all(kinds %in% c("user", "outside"))) {
    reading <- list(kind = "race", stated = list(), chosen = list())
    split <- split %||% lone_table(checked_table(as_tabular(data)))
    race_market(split, reading, plan, FALSE)$market
  } else if (is.null(by)) {
    fits_market(fits, kinds, data)
  } else {
    table_market(split, list(kind = "tables"))
  }
}

warn_about_edges <- function(backtest) {
  chosen <- bandwidth(backtest)
  edged <- unique(chosen$model[chosen$edge])
  if (length(edged) > 0L) {
    warn(
      "edge", "A bandwidth search for ", listed(quoted(edged)),
      " ended on an edge of its range.",
      remedy = c(
        "See bandwidth() of the backtest, or fit the model with a number as ",
        "`bandwidth`."
      )
    )
  }
}
