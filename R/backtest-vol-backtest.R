#' Race models out of sample
#'
#' Estimates each model on a moving window of its own data and forecasts beyond
#' it. Pass the result to [vol_compare()].
#'
#' Nothing after an origin can alter its forecasts. A fit lends only its data
#' and settings: each window is demeaned by its own mean, and a bandwidth given
#' as a rule is chosen again on the first window. A bandwidth given as a number
#' is kept.
#'
#' A window that fails gets `NA` forecasts and its reason as `status`, and the
#' backtest goes on. One warning at the end counts such windows.
#'
#' @section Parallel runs:
#' After `future::plan(future::multisession)`, or any other plan, the windows of
#' every model are shared among the workers, with the same numbers as a
#' sequential run. Each worker uses one thread and needs npvol installed. With
#' `by`, the workers take whole assets, and each is sent only that asset's rows.
#' A worker that dies costs the asset that it had, which is named, and the run
#' goes on. Your own functions run in the calling process.
#'
#' @section Many assets:
#' With `by`, each fit is a template: its formula and settings are applied to
#' every asset's rows of the long table `data`. So it must have been made with a
#' formula, on any one asset. Every table of results gains the column `asset`,
#' and `plot()` takes an `asset`. An asset that cannot be run is left out, and
#' named with its reason in a warning and in the printout.
#'
#' @section Your own function:
#' [vol_spec()] is the full way to enter a model of your own. For a quick rule,
#' a plain function in `models` is enough. It is called at every origin with the
#' window's series as a numeric vector. If its first argument is named `data`,
#' it gets a data frame of the dates, the series and the covariates instead. It
#' also gets any of these that it names: `horizon` (the furthest step), `x` (the
#' matrix of covariates) and `dates`.
#'
#' The series is `data`, or else that of the first fit in `models`. If the fits
#' have both returns and a measure, the function is first tried on one window of
#' each, as it is and doubled. It gets the returns if doubling them more than
#' doubles its forecast, and the measure if doubling that doubles its forecast.
#' If it returns a fit of another model's series, it is scored as that model is.
#' A message and the printout name the series that it was given.
#'
#' It returns the forecasts for steps 1 to `horizon`, one forecast for all
#' steps, or a fit from this package. Its errors and warnings become the
#' window's status.
#'
#' @param models A named list of fits, plain functions, and results of
#'   [vol_spec()] or [vol_forecasts()]; or a single one.
#' @param window A whole number: the rows in each window, or in the first when
#'   it expands.
#' @param horizon Whole numbers: the steps to forecast, as in `c(1, 5, 22)`.
#' @param scheme `"rolling"` or `"expanding"`.
#' @param refit_every A whole number of origins between estimates, or `Inf`. In
#'   between, the parameters stay and the state moves on with the new rows. A
#'   kernel model keeps its curve.
#' @param reselect_every A whole number of origins between choices of a
#'   bandwidth that was given as a rule, or `Inf` for the first window alone. A
#'   choice waits for the next refit.
#' @param data A series for the functions in `models`, in any form that `y`
#'   takes in [vol_garch()] except a formula. It is taken as returns if it
#'   takes both signs about zero and has little autocorrelation. Any other
#'   series, such as a realized measure or its log, is itself what they
#'   forecast. For a [vol_spec()], a table of the asset's columns, which is
#'   needed unless a fit has them. With `by`, a data frame that holds every
#'   asset.
#' @param progress `TRUE` to show a progress bar in a long run.
#' @param cumulative `TRUE` to sum each forecast and its actual value over steps
#'   1 to the horizon, as for next month's variance. Your own function still
#'   gives single steps.
#' @param by A string: the column of `data` that names each row's asset.
#' @return An object of class `vol_backtest`. `as.data.frame()` gives:
#'
#' | Column | Meaning |
#' |---|---|
#' | `model` | The name in `models` |
#' | `origin` | The last date used, or its row number for undated data |
#' | `target` | The date forecast |
#' | `horizon` | The rows from origin to target |
#' | `forecast` | The variance, or the realized measure |
#' | `actual` | The squared return about the window's mean, or the measure |
#' | `status` | `"ok"`, or a short reason |
#'
#' For [vol_tilted()], `actual` is the square about the model's own mean.
#' [predict.vol_model()] lists the statuses.
#'
#' [predict()][predict.vol_backtest] gives each model's `forecast` from the last
#' row of its data, by `model` and `horizon`, as the backtest would have made it
#' next. A model with `known()` terms has `NA` there.
#'
#' `bandwidth()` gives a data frame of each bandwidth chosen, by `model` and
#' `origin`, and whether its search ended on an `edge`. `summary()` counts each
#' model's forecasts and failures. `coef()` gives the `estimate` of each `term`
#' at each refit, for [vol_nonneg()] and [vol_arfima()].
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
  # A table for a specification is no series for a function.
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
