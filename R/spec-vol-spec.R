#' Define your own model for a race
#'
#' Turns two functions into a model that [vol_add()] and [vol_backtest()] take.
#' The model is then scored, tested, updated and reported like any other.
#' `vignette("own-model")` has examples.
#'
#' @section What the functions get:
#' `data` is a data frame of one asset, oldest row first. It has all the columns
#' of that asset, with its dates as `date`, its log returns as `ret` and its
#' realized measure as `rv`, where it has those. Another column that was called
#' `ret` or `rv` is there as `ret_1` or `rv_1`. A row on which the series that
#' is forecast has no value is left out. No row comes after the origin.
#'
#' `fit` gets the window. It is called at the first origin, and then as often as
#' the `refit_every` of the race or the backtest says. In a race without
#' `refit_every`, that is every origin. `forecast` is called at every origin. It
#' gets the window of the last fit and the rows that have come since.
#'
#' The functions run in your own R process, also under a `future` plan, so they
#' can use your variables and packages. A saved race keeps the two functions and
#' the last result of `fit`, but not the variables of your workspace. An update
#' calls the functions for the new origins alone.
#'
#' @section When a function fails:
#' An error in `forecast` makes the forecasts of that origin `NA`. An error in
#' `fit` does the same for each origin until the next fit. So does a result that
#' has the wrong length, or that is not positive. The reason is the `status` of
#' those forecasts, and one warning quotes it. A warning in your functions
#' becomes the `status` too, and the forecast is kept.
#'
#' The same warning says when the forecasts are typically over ten times, or
#' under a tenth of, the series that they forecast. They are never rescaled to
#' hide that.
#'
#' @param fit A function of `data` that returns anything; or `NULL` for a model
#'   with nothing to estimate.
#' @param forecast A function of the result of `fit`, `data` and `horizon`, in
#'   that order. It returns `horizon` numbers: the forecast for each step alone,
#'   and not their sums.
#' @param target `"variance"` for the variance of `ret`, or `"measure"` for the
#'   value of `rv`.
#' @return An object of class `vol_spec`. It holds no data.
#' @examples
#' ewma <- vol_spec(
#'   fit = function(data) 0.94,
#'   forecast = function(fit, data, horizon) {
#'     weights <- fit^(nrow(data):1)
#'     rep(weighted.mean(data$ret^2, weights), horizon)
#'   }
#' )
#' race <- vol_race(EuStockMarkets[1:800, "DAX"], 500, models = "gjr")
#' vol_compare(vol_add(race, ewma = ewma))
#' @export
vol_spec <- function(fit, forecast, target = "variance") {
  if (missing(fit) || !is.null(fit)) {
    check_function(if (!missing(fit)) fit, "fit", "data")
  }
  check_function(
    if (!missing(forecast)) forecast, "forecast", c("fit", "data", "horizon")
  )
  new_spec("user", "Your own model", list(
    fit = fit, forecast = forecast, target = check_target(target)
  ))
}

check_target <- function(target) {
  check_choice(target, "target", c("variance", "measure"))
}

check_function <- function(f, name, arguments) {
  remedy <- c("Write it as function(", toString(arguments), ").")
  if (!is.function(f)) abort_argument(name, "a function", f, remedy)
  takes <- names(formals(args(f)))
  if (length(takes) < length(arguments) && !"..." %in% takes) {
    abort(
      "argument", backquoted(name), " takes ",
      counted(length(takes), "argument"), ", but is called with ",
      length(arguments), ".", remedy = remedy
    )
  }
}

#' @export
print.vol_spec <- function(x, ...) {
  cat_wrapped(paste0(
    x$title, ", of the ",
    if (identical(x$how$target, "measure")) "realized measure" else "variance",
    ". Pass it to vol_add() or vol_backtest()."
  ))
  invisible(x)
}

# Its entrant `resumes`: an update runs the new origins alone, from the `state`
# that the last fit left.
bind_user <- function(spec, label, asset, context) {
  how <- spec$how
  roles <- role_columns(asset, context$specs)
  series <- target_series(roles, how$target, label)
  columns <- asset_columns(asset, roles, series$index)
  table <- function(rows) {
    structure(
      lapply(columns, take_rows, rows), class = "data.frame",
      row.names = .set_row_names(length(rows))
    )
  }
  roll <- function(schedule, which, plan) {
    windows <- schedule$windows
    refitted <- cummax(windows$origin * windows$refit)
    horizon <- max(plan$horizon)
    state <- schedule$state
    step <- function(i) {
      saved <- identical(state$origin, refitted[i]) && i == schedule$due[1L]
      if (!identical(state$origin, refitted[i])) {
        window <- table(windows$first[i]:refitted[i])
        state <<- c(
          guarded(if (!is.null(how$fit)) how$fit(window)), origin = refitted[i]
        )
      }
      found <- user_forecast(
        how$forecast, state, table(windows$first[i]:windows$origin[i]), horizon
      )
      if (!saved || !is.null(found$value) || !holds_pointer(state$value)) {
        return(found)
      }
      state <<- NULL
      step(i)
    }
    result <- step_through(schedule, which, plan, step)
    c(result, list(state = if (length(refitted) %in% which) state))
  }
  rolled_entrant(series, how$target, spec$title, roll, resumes = TRUE)
}

# As guarded() gives it. The forecast has any flag of its fit.
user_forecast <- function(forecast, state, data, horizon) {
  if (!"value" %in% names(state)) {
    return(state)
  }
  found <- guarded(
    function_forecast(forecast(state$value, data, horizon), horizon, horizon)
  )
  if (found$status == "ok") found$status <- state$status
  found
}

# A fit that points outside R does not survive saveRDS(), and is made again.
holds_pointer <- function(fit) {
  found <- FALSE
  serialize(fit, NULL, refhook = function(reference) {
    found <<- found || typeof(reference) == "externalptr"
    NULL
  })
  found
}
