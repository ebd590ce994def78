# Running a user's code window by window.

# An entrant that runs outside the core. roll(schedule, which, plan) gives the
# results of some windows, as run_windows() describes them.
rolled_entrant <- function(series, target, title, roll, ...) {
  contract <- with_defaults(
    list(target = target, min_rows = function(spec, series) 1L)
  )
  new_entrant(contract, list(), series, title, roll = roll, ...)
}

# The results of the windows in `which`. step(i) returns the forecasts of window
# i, for steps 1 to the furthest horizon, in the form that guarded() returns.
step_through <- function(schedule, which, plan, step) {
  steps <- if (plan$cumulative) seq_len(max(plan$horizon)) else plan$horizon
  entrant <- schedule$entrant
  negatives <- cumsum(c(0L, entrant$outcome < 0))
  result <- join_parts(lapply(which, function(i) {
    found <- step(i)
    signed <- entrant$contract$target == "measure" &&
      negatives[schedule$windows$origin[i] + 1L] >
        negatives[schedule$windows$first[i]]
    forecast <- c(found$value, NA_real_)[steps]
    lacking <- is.na(forecast) & found$status == "ok"
    checked_forecast(
      forecast, ifelse(lacking, "the function gave NA", found$status), signed
    )
  }))
  if (plan$cumulative) sums_at(result, plan$horizon) else result
}

sums_at <- function(result, horizons) {
  steps <- max(horizons)
  result <- accumulate(result, steps)
  wanted <- rep_len(seq_len(steps) %in% horizons, length(result$forecast))
  lapply(result, `[`, wanted)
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
        # These messages were already given once, for the whole series.
        npvol_message = function(m) invokeRestart("muffleMessage")
      ),
      status = status
    ),
    error = function(e) list(status = condition_status(e, "error"))
  )
}

# The forecasts of steps 1 to `horizon`, from a `value` of an allowed length.
function_forecast <- function(value, horizon, allowed) {
  if (is.data.frame(value)) value <- value[["forecast"]]
  if (!(is.numeric(value) || is.logical(value) && all(is.na(value))) ||
        !length(value) %in% allowed) {
    abort(
      "function", "the function must return ", counted(allowed[1L], "number"),
      if (allowed[1L] > 1L) ", one for each step",
      if (max(allowed) > allowed[1L]) c(" or ", horizon),
      ", not ",
      if (is.numeric(value)) length(value) else describe_value(value)
    )
  }
  rep_len(as.double(value), horizon)
}

condition_status <- function(condition, type) {
  paste0(
    type, ": ", substr(sub("\n.*", "", conditionMessage(condition)), 1L, 120L)
  )
}
