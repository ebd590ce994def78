# The specification of a plain function, which is called at every origin.

# It is `given` the series of the model of that name, or if that is NULL the
# series that came as `data`.
function_spec <- function(f, given = NULL) {
  new_spec("function", "Function", list(f = f, given = given))
}

bind_function <- function(spec, label, asset, context) {
  given <- spec$how$given
  if (is.null(given)) {
    series <- as_series(asset$series %||% asset$data)
    check_rows(series, 2L)
    target <- target_of(series)
    series$meaning <- series_meaning(
      series, target, notices = series$input$notices
    )
    return(function_entrant(spec$how$f, series, target))
  }
  fit <- silently(bind_model(context$specs[[given]], given, asset, context))
  series <- fit$series
  if (fit$name != series$name) series <- returns_series(series)
  function_entrant(spec$how$f, series, fit$contract$target, fit$outcome)
}

# Returns take both signs about zero, and say little of the next one.
target_of <- function(series) {
  y <- series$y
  if (min(y) >= 0) {
    return("measure")
  }
  e <- y - mean(y)
  memory <- autocorrelation(y, 1L)
  if (!isTRUE(memory > 0.3 + 2 / sqrt(length(y)) || mean(y)^2 > mean(e^2))) {
    note_suspect_returns(series)
    return("variance")
  }
  inform(
    "target", "`data` does not look like returns, so the functions are taken ",
    "to forecast the series itself, not its variance."
  )
  "measure"
}

# An entrant that runs outside the core. step(rows, refit, steps) gives the
# `forecast` and `status` of those steps after the rows.
stepped_entrant <- function(series, target, title, step, outcome = series$y) {
  contract <- with_defaults(
    list(target = target, min_rows = function(spec, series) 1L)
  )
  new_entrant(
    contract, list(), series, title, list(y = outcome, name = series$name),
    step = step
  )
}

function_entrant <- function(f, series, target, outcome = series$y) {
  wants <- names(formals(args(f)))
  step <- function(rows, refit, steps) {
    window <- series_window(series, rows)
    horizon <- max(steps)
    first <- if (identical(wants[1L], "data")) {
      window_table(window, series$name)
    } else {
      window$y
    }
    extras <- list(horizon = horizon, x = window$x, dates = window$index)
    result <- guarded({
      value <- do.call(f, c(list(first), extras[names(extras) %in% wants[-1L]]))
      if (inherits(value, "vol_model")) value <- predict(value, horizon)
      function_forecast(value, horizon, c(1L, horizon))
    })
    step_result(result, steps, target == "measure" && min(window$y) < 0)
  }
  stepped_entrant(series, target, "Function", step, outcome)
}

window_table <- function(window, name) {
  table <- new_table(date = window$index, y = window$y)
  names(table)[2L] <- name
  for (label in setdiff(colnames(window$x), names(table))) {
    table[[label]] <- window$x[, label]
  }
  table
}

# The `value` of a user's code, and its first warning or its error as `status`.
guarded <- function(code) {
  status <- "ok"
  tryCatch(
    list(
      value = withCallingHandlers(
        code,
        warning = function(w) {
          if (status == "ok") status <<- condition_status(w, "warning")
          invokeRestart("muffleWarning")
        },
        # The whole series has had this message once.
        npvol_message_suspect = function(m) invokeRestart("muffleMessage")
      ),
      status = status
    ),
    error = function(e) list(status = condition_status(e, "error"))
  )
}

step_result <- function(result, steps, signed) {
  checked_forecast(c(result$value, NA_real_)[steps], result$status, signed)
}

# The forecasts of steps 1 to `horizon`, from a `value` of an allowed length.
function_forecast <- function(value, horizon, allowed) {
  if (is.data.frame(value)) value <- value[["forecast"]]
  if (!(is.numeric(value) || identical(value, NA)) ||
        !length(value) %in% allowed) {
    abort(
      "function", "the function must return ", counted(allowed[1L], "number"),
      if (max(allowed) > allowed[1L]) c(" or ", horizon),
      ", not ", describe_value(value)
    )
  }
  rep_len(as.double(value), horizon)
}

condition_status <- function(condition, type) {
  paste0(
    type, ": ", substr(sub("\n.*", "", conditionMessage(condition)), 1L, 120L)
  )
}
