# The specification of a plain function, which is called at every origin.

# `given` names the model whose series is passed to the function. With `beside`,
# the function gets the returns that accompany that model's measure. If `given`
# is NULL, it gets the series that the user passed as `data`. The function is
# scored against the series that it gets, unless `scored` names another model,
# whose series is then used.
function_spec <- function(f, given = NULL, beside = FALSE, scored = NULL) {
  how <- mget(c("f", "given", "beside", "scored"))
  new_spec("function", "Function", how, refit_every = 1L)
}

# The specification of a function that is backtested together with some `fits`.
# If the fits have both returns and a measure, the function is tried on the
# first `rows` of each. Doubling the returns multiplies a variance by four, and
# doubling a measure doubles its forecast, so the trial shows which series the
# function is written for. If the trial does not decide, the function gets the
# series of the first fit.
function_beside <- function(f, fits, rows) {
  entrants <- Map(fit_entrant, fits, names(fits))
  targets <- vapply(entrants, function(entrant) entrant$contract$target, "")
  priced <- vapply(entrants, function(one) has_returns(one$series), NA)
  first <- function(suited) names(fits)[suited][1L]
  of_returns <- first(targets == "variance")
  choices <- list(
    function_spec(
      f, if (is.na(of_returns)) first(priced) else of_returns, is.na(of_returns)
    ),
    function_spec(f, first(targets == "measure"))
  )
  if (anyNA(vapply(choices, function(spec) spec$how$given, ""))) {
    return(function_spec(f, names(fits)[1L]))
  }
  trials <- lapply(choices, function(spec) {
    try_function(f, given_series(entrants[[spec$how$given]], spec), rows)
  })
  suits <- c(trials[[1L]]$power > 1.25, abs(trials[[2L]]$power - 1) < 0.25)
  if (sum(suits, na.rm = TRUE) == 1L) {
    return(choices[[which(suits)]])
  }
  # A function may fit a model to data of its own.
  own <- trials[[match(targets[1L], c("variance", "measure"))]]$fit
  scored <- if (!is.null(own)) {
    own <- fit_entrant(own, "")
    Find(function(label) {
      other <- entrants[[label]]
      other$contract$target == own$contract$target &&
        all(own$outcome %in% other$outcome)
    }, names(fits))
  }
  function_spec(f, names(fits)[1L], scored = scored)
}

# Doubling the series multiplies the forecast by 2^`power`. Returns that
# `power`, and any `fit` that the function returns. The state of the random
# number generator is restored.
try_function <- function(f, series, rows) {
  seed <- get0(".Random.seed", globalenv())
  on.exit(if (!is.null(seed)) assign(".Random.seed", seed, globalenv()))
  window <- series_window(series, seq_len(min(rows, length(series$y))))
  found <- lapply(1:2, function(factor) {
    scaled <- replace(window, "y", list(factor * window$y))
    guarded(call_function(detached(f), scaled, series$name, 1L))$value
  })
  forecasts <- c(found[[1L]]$forecast, found[[2L]]$forecast)
  usable <- length(forecasts) == 2L && isTRUE(all(forecasts > 0))
  list(
    power = if (usable) diff(log2(forecasts)) else NA, fit = found[[1L]]$fit
  )
}

# A copy of a function, with its own copies of the variables that it uses. A
# trial call then cannot change the user's state, such as a counter or the last
# value of a recursion.
detached <- function(f, depth = 3L) {
  home <- environment(f)
  if (is.null(home) || isNamespace(home) || depth == 0L) {
    return(f)
  }
  named <- setdiff(all.names(body(f)), c(names(formals(f)), "..."))
  named <- named[vapply(named, exists, NA, home)]
  copies <- lapply(mget(named, home, inherits = TRUE), function(value) {
    if (is.function(value)) {
      detached(value, depth - 1L)
    } else if (is.environment(value) && !is.object(value)) {
      list2env(as.list(value, all.names = TRUE), parent = emptyenv())
    } else {
      value
    }
  })
  environment(f) <- list2env(copies, parent = home)
  f
}

given_series <- function(entrant, spec) {
  series <- entrant$series
  own <- entrant$name == series$name && !spec$how$beside
  if (own) series else returns_series(series)
}

bind_function <- function(spec, label, asset, context) {
  how <- spec$how
  outcome <- NULL
  bound <- function(name) {
    silently(bind_model(context$specs[[name]], name, asset, context))
  }
  if (is.null(how$given)) {
    given <- as_series(asset$series %||% asset$data)
    check_rows(given, 2L)
    target <- target_of(given)
    given$meaning <- series_meaning(
      given, target, notices = given$input$notices
    )
    series <- given
  } else {
    scored <- bound(how$scored %||% how$given)
    series <- given_series(scored, spec)
    given <- given_series(bound(how$given), spec)
    target <- if (how$beside) "variance" else scored$contract$target
    if (!how$beside) outcome <- list(y = scored$outcome, name = series$name)
  }
  roll <- function(schedule, which, plan) {
    places <- match(unclass(series$index), unclass(given$index))
    step_through(schedule, which, plan, function(i) {
      rows <- places[schedule$windows$first[i]:schedule$windows$origin[i]]
      window <- series_window(given, rows[!is.na(rows)])
      guarded({
        found <- call_function(how$f, window, given$name, max(plan$horizon))
        if (is.null(how$scored)) check_own_fit(found$fit, target, window$y)
        found$forecast
      })
    })
  }
  if (context$first) {
    inform("given", given_words(label, given$name, series$name, target))
  }
  rolled_entrant(
    series, target, spec$title, roll, outcome = outcome %||% series,
    given = given$name, resumes = TRUE
  )
}

given_words <- function(label, given, name, target) {
  paste0(
    "The function ", quoted(label), " is given ", backquoted(given),
    ", and forecasts ", if (target == "variance") "the variance of ",
    backquoted(name), "."
  )
}

# Decides whether a series is returns or a measure. Returns vary about zero, and
# have little autocorrelation.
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

# The `forecast` of steps 1 to `horizon`, and any `fit` that the function gave.
call_function <- function(f, window, name, horizon) {
  wants <- names(formals(args(f)))
  first <- window$y
  if (identical(wants[1L], "data")) first <- window_table(window, name)
  extras <- list(horizon = horizon, x = window$x, dates = window$index)
  value <- do.call(f, c(list(first), extras[names(extras) %in% wants[-1L]]))
  fit <- if (inherits(value, "vol_model")) value
  if (!is.null(fit)) value <- predict(fit, horizon)
  list(forecast = function_forecast(value, horizon, c(1L, horizon)), fit = fit)
}

# Warns if the function returned a fit to the wrong series. A fit to a measure
# forecasts the variance of the returns `y` only if that measure is y^2.
check_own_fit <- function(fit, target, y) {
  if (is.null(fit) || contract_of(fit)$target == target) {
    return(NULL)
  }
  last <- function(values) utils::tail(values, 10L)
  own <- last(fit$series$y)
  if (target == "measure" || !isTRUE(stats::cor(own, last(y)^2) > 0.9)) {
    warn(
      "function", "its fit is of another series, ", backquoted(fit$series$name),
      "; put a fit of that series in `models`"
    )
  }
}

window_table <- function(window, name) {
  table <- new_table(date = window$index, y = window$y)
  names(table)[2L] <- name
  for (label in setdiff(colnames(window$x), names(table))) {
    table[[label]] <- window$x[, label]
  }
  table
}
