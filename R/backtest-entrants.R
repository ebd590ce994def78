# The models of a backtest or comparison. An entrant is a list of a `contract`,
# its `spec`, its `series` and a `title`. A user's function becomes one too,
# with a `call` that forecasts from a window.

# A list with a distinct name for each model.
name_models <- function(models, argument) {
  if (inherits(models, "vol_model") || is.function(models)) {
    models <- list(models)
  }
  if (!is.list(models) || is.object(models) || length(models) == 0L) {
    abort_argument(
      argument, "a list of fits", models,
      "Write list(garch = fit1, kernel = fit2)."
    )
  }
  labels <- names(models) %||% character(length(models))
  unnamed <- is.na(labels) | labels == ""
  repeated <- labels[!unnamed][duplicated(labels[!unnamed])]
  if (length(repeated) > 0L) {
    abort(
      "argument", backquoted(argument), " has two models named ",
      quoted(repeated[1L]), ".",
      remedy = "Give each model its own name."
    )
  }
  labels[unnamed] <- vapply(
    models[unnamed], function(model) sub("^vol_", "", class(model)[1L]), ""
  )
  labels[order(unnamed)] <- make.unique(labels[order(unnamed)], "_")
  stats::setNames(models, labels)
}

fit_entrant <- function(fit, label, title = NULL) {
  estimated <- check_fit(fit, label)
  contract <- contract_of(fit)
  outcome <- contract$outcome(fit$spec, fit$series)
  fit$series$meaning <- fit_meaning(fit)
  list(
    outcome = outcome$y, name = outcome$name,
    contract = contract, spec = spec_of(fit), series = fit$series,
    title = title %||% contract$describe(estimated)$title
  )
}

as_entrants <- function(models, data) {
  models <- name_models(models, "models")
  plain <- vapply(models, is.function, NA)
  entrants <- models
  entrants[!plain] <- Map(function(fit, label) {
    c(fit_entrant(fit, label), list(fit = fit))
  }, models[!plain], names(models)[!plain])
  if (!any(plain)) {
    if (!is.null(data)) {
      abort_ignored(
        "data", "unless a model is a plain function",
        "Leave it out: fits carry their data."
      )
    }
  } else if (!is.null(data)) {
    series <- as_series(data)
    check_rows(series, 2L)
    target <- target_of(series)
    series$meaning <- series_meaning(
      series, target, notices = series$input$notices
    )
    entrants[plain] <- lapply(models[plain], function_entrant, series, target)
  } else if (!all(plain)) {
    first <- entrants[!plain][[1L]]
    series <- first$series
    if (first$name != series$name) series <- returns_series(series)
    entrants[plain] <- lapply(
      models[plain], function_entrant, series, first$contract$target,
      first$outcome
    )
  } else {
    abort(
      "argument",
      "`models` holds only functions, so there is no series to forecast.",
      remedy = "Pass the series as `data`, or add a fit to `models`."
    )
  }
  check_comparable(lapply(entrants, function(entrant) entrant$series$index))
  entrants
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

# Models share their targets only if they have one kind of index.
check_comparable <- function(indexes) {
  kinds <- vapply(indexes, date_kind, "")
  odd <- match(TRUE, kinds != kinds[1L])
  if (!is.na(odd)) {
    abort(
      "input", "The model ", quoted(names(kinds)[1L]), " is indexed by ",
      kinds[1L], " but ",
      quoted(names(kinds)[odd]), " by ", kinds[odd], ".",
      remedy = c(
        "Fit them all to data with the same kind of dates, or all to undated ",
        "data."
      )
    )
  }
}

is_function_entrant <- function(entrant) !is.null(entrant$call)

function_entrant <- function(f, series, target, outcome = series$y) {
  wants <- names(formals(args(f)))
  forecast <- function(window, steps) {
    horizon <- steps[length(steps)]
    first <- if (identical(wants[1L], "data")) {
      window_table(window, series$name)
    } else {
      window$y
    }
    extras <- list(horizon = horizon, x = window$x, dates = window$index)
    warned <- NULL
    value <- withCallingHandlers(
      {
        value <- do.call(
          f, c(list(first), extras[names(extras) %in% wants[-1L]])
        )
        if (inherits(value, "vol_model")) predict(value, horizon) else value
      },
      warning = function(w) {
        warned <<- warned %||% condition_status(w, "warning")
        invokeRestart("muffleWarning")
      },
      # The whole series has had this message once.
      npvol_message_suspect = function(m) invokeRestart("muffleMessage")
    )
    signed <- target == "measure" && min(window$y) < 0
    checked_forecast(function_forecast(value, steps), warned %||% "ok", signed)
  }
  list(
    contract = with_defaults(
      list(target = target, min_rows = function(spec, series) 1L)
    ),
    call = forecast,
    spec = list(), series = series, outcome = outcome, name = series$name,
    title = "Function", kept = list(fun = f)
  )
}

window_table <- function(window, name) {
  table <- new_table(date = window$index, y = window$y)
  names(table)[2L] <- name
  for (label in setdiff(colnames(window$x), names(table))) {
    table[[label]] <- window$x[, label]
  }
  table
}

function_forecast <- function(value, steps) {
  if (is.data.frame(value)) value <- value[["forecast"]]
  horizon <- steps[length(steps)]
  if (!(is.numeric(value) || identical(value, NA)) ||
        !length(value) %in% c(1L, horizon)) {
    abort(
      "function", "the function must return 1 number",
      if (horizon > 1L) c(" or ", horizon),
      ", not ", describe_value(value)
    )
  }
  rep_len(as.double(value), horizon)[steps]
}

condition_status <- function(condition, type) {
  paste0(
    type, ": ", substr(sub("\n.*", "", conditionMessage(condition)), 1L, 120L)
  )
}

# What a comparison needs to know of a model, as plain data.
describe_entrant <- function(entrant) {
  list(
    title = entrant$title, target = entrant$contract$target,
    refit_every = entrant$refit_every,
    series = c(
      list(y = entrant$outcome),
      unclass(entrant$series)[c("index", "row", "n_input")], entrant["name"]
    ),
    returns = if (has_returns(entrant$series)) returns_series(entrant$series)$y,
    meaning = entrant$series$meaning
  )
}

check_new_name <- function(name, labels) {
  if (!is_string(name) || name %in% c("", labels)) {
    abort_argument("name", "a string that no model has yet", name)
  }
}
