# Value at risk from a fit, which is put in the form of a backtest.

risk_of_fit <- function(fit, given, request, horizon, ahead, env) {
  if (request$method == "model") check_own_risk(fit, given)
  x <- restate_view(
    with_models_meaning(in_sample_rows(fit, FALSE)),
    request$stated[names(request$stated) == "measure"]
  )
  asked <- !is.null(horizon) || !is.null(ahead)
  forecast <- summed_forecasts(fit, horizon, ahead, request$method, env)
  horizon <- attr(forecast, "horizon")
  returns <- position_returns(x, given, request, max(horizon) > 1L)
  simulated <- request$method == "simulation"
  # In a simulation, no figure may show less risk than the figure of an earlier
  # step. So the first steps are computed too.
  floors <- if (simulated) seq_len(min(max(horizon), 66L)) else 1L
  steps <- sort(union(floors, horizon))
  tails <- switch(
    request$method, history = history_tails(TRUE),
    simulation = fit_tails(fit, returns, steps, request$level),
    model = own_tails(fit, steps, request, ahead, env, as_risk_returns(
      position_returns(x, given, request, FALSE)$part, returns$part
    ))
  )
  model <- x$models[[1L]]
  squares <- scale_squares(returns, request$method)
  serial <- serial_effects(
    returns, rep(Inf, length(steps)), if (simulated) steps else 1L
  )
  groups <- lapply(steps, function(step) {
    rows <- fit_rows(x, returns, step, forecast[step])
    rows$variance <- forecast_variances(rows, model, step, NULL, squares) *
      serial$ratio[steps == step]
    rows
  })
  rows <- stack_tables(
    model_figures(groups, tails, request$level, identity, simulated)
  )
  rows <- rows[!is.na(rows$target) | rows$horizon %in% horizon, ]
  risk <- new_risk(
    rows[order(rows$horizon), ], "fit", request, returns$part, max(horizon) > 1L
  )
  if (nrow(risk$rows) == 0L || anyNA(risk$tests$loss)) {
    abort(
      "input", "A `level` of ", max(request$level), " needs ",
      format_count(tail_rows(max(request$level), 1)),
      " fitted rows with a return, and some that are negative.",
      remedy = "Use a longer series or a lower `level`."
    )
  }
  risk$by_horizon <- asked
  risk$serial <- serial_sentence(lapply(serial, utils::tail, 1L), max(steps))
  risk$distribution <- distribution_name(contract_of(fit)$shape(fit))
  risk$unused <- own_risk_parts(fit)
  risk
}

# The cumulative forecast for every step up to the longest horizon. The horizons
# that were asked for are in the attribute `horizon`.
summed_forecasts <- function(fit, horizon, ahead, method, env) {
  horizon <- check_counts(
    horizon %||% max(NROW(ahead), 1L), "horizon", highest = 1e5
  )
  if (method == "history" && max(horizon) > 1L) {
    abort_ignored(
      "horizon", "by `method = \"history\"`, which has one step for a fit",
      "Leave `method` out."
    )
  }
  arguments <- list(fit, max(horizon), cumulative = TRUE, ahead = ahead)
  forecast <- do.call(predict, arguments, quote = TRUE, envir = env)$forecast
  structure(forecast, horizon = horizon)
}

# The row for the forecast at one `step` beyond the data. At step 1, the fitted
# rows are put before it.
fit_rows <- function(x, returns, step, forecast) {
  model <- x$models[[1L]]
  index <- model$series$index
  past <- x$fitted[[1L]][rep(step == 1L, nrow(x$fitted[[1L]])), ]
  target <- past$target[c(seq_len(nrow(past)), NA)]
  origin <- target[c(NA, seq_len(nrow(past)))]
  origin[length(origin)] <- index[length(index)]
  new_table(
    model = names(x$models), origin = origin, target = target, horizon = step,
    forecast = c(past$forecast, forecast), excess = 0,
    actual = proxy_at(returns, target, model, 1L)
  )
}

fit_tails <- function(fit, returns, steps, level) {
  count <- length(returns$values)
  version <- fit$spec[["version"]]
  if (count < simulation_plan$least && is.null(version)) {
    abort(
      "input", "There are ", counted(count, "return"), ", and a simulation ",
      "needs ", simulation_plan$least, ".", remedy = "Use a longer series."
    )
  }
  effect <- event_effects(fit)[match(returns$index, unclass(fit$series$index))]
  returns$values <- returns$values / sqrt(effect)
  simulated_tails(tail_shapes(returns, NULL, steps, level, TRUE, NULL, version))
}

# The factor by which known() terms raise each row's variance. The forecast
# includes this effect already, so the effect must not also make the tail
# heavier.
event_effects <- function(fit) {
  series <- fit$series
  n <- length(series$y)
  used <- which(fit$fitted > 0)
  if (!has_known(series) || length(used) < 2L) {
    return(rep(1, n))
  }
  known <- utils::tail(series$timing$own, n)[, is_known(series), drop = FALSE]
  line <- cpp_least_squares(
    cbind(1, known[used, , drop = FALSE]), log(fit$fitted[used]), -1L
  )
  effect <- exp(drop(scale(known, scale = FALSE) %*% line$coefficients[-1L]))
  if (anyNA(effect)) rep(1, n) else effect
}
