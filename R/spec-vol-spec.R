#' Define your own model for a race
#'
#' Use this function to compare a model of your own with the package's models.
#' You write two functions: `fit` estimates the model, and `forecast` forecasts
#' from it. Pass the result to [vol_add()] or [vol_backtest()]. Your model is
#' then scored, tested, updated and reported like any other model.
#'
#' `vignette("own-model")` has examples. The section "Terms" of
#' [npvol][npvol-package] defines race, origin, horizon and window.
#'
#' @section What the functions get:
#' Both functions get `data`, a data frame for one asset, with the oldest row
#' first. It never has a row after the forecast origin. It has all the columns
#' of that asset. Where they exist, the dates are in `date`, the log returns in
#' `ret` and the realized measure in `rv`. If your data had a different column
#' named `ret` or `rv`, that column is renamed `ret_1` or `rv_1`. A row is left
#' out if the series to be forecast has no value in it.
#'
#' `fit` gets the rows of the estimation window. It is called at the first
#' origin, and then once every `refit_every` origins, as set in the race or the
#' backtest. If you gave a race no `refit_every`, `fit` is called at every
#' origin.
#'
#' `forecast` is called at every origin. It gets the window that was last passed
#' to `fit`, followed by the later rows up to the origin.
#'
#' Your functions always run in your own R process, one call after another, so
#' they can use your variables and packages. A `future` plan never sends them to
#' its workers, and does not make them faster.
#'
#' A saved race keeps the two functions and the last result of `fit`. It does
#' not keep the variables of your workspace. An update calls the functions only
#' for the new origins.
#'
#' @section When a function fails:
#' If `forecast` raises an error, the forecasts from that origin are `NA`. A
#' result that has the wrong length, or that is not positive, also gives `NA`.
#' If `fit` raises an error, the forecasts are `NA` at every origin until the
#' next fit. The reason is stored as the `status` of these forecasts, and one
#' warning at the end quotes it.
#'
#' If one of your functions raises a warning, the forecast is kept, and the text
#' of the warning becomes its `status`.
#'
#' The warning at the end also tells you if the forecasts seem to be in the
#' wrong units. That means that they are typically more than ten times, or less
#' than a tenth of, the level of the series that they forecast. The package
#' never rescales them to hide such a difference.
#'
#' @param fit A function of `data`, which may return any object. Use `NULL` for
#'   a model with nothing to estimate.
#' @param forecast A function of three arguments, in this order: the result of
#'   `fit`, `data` and `horizon`. It must return `horizon` numbers, one forecast
#'   for each step. Do not sum the forecasts over the steps.
#' @param target A string that says what is forecast: `"variance"` for the
#'   variance of the returns `ret`, or `"measure"` for the realized measure
#'   `rv`.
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

# The entrant of a user's model has `resumes = TRUE`: an update runs only the
# new origins, starting from the `state` that the last call of `fit` left.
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

# The forecast, in the form that guarded() returns. If `fit` gave a warning,
# that warning becomes the forecast's status.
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

# A fit that holds an external pointer does not survive saveRDS(), so it must be
# estimated again.
holds_pointer <- function(fit) {
  found <- FALSE
  serialize(fit, NULL, refhook = function(reference) {
    found <<- found || typeof(reference) == "externalptr"
    NULL
  })
  found
}
