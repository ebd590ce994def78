# Value at risk from a backtest, or from a fit in the form of one.

# The squared returns to rescale by; NULL for the method that needs none.
scale_squares <- function(returns, method) {
  if (method == "simulation") squared_returns(returns)
}

risk_of_backtest <- function(x, given, request) {
  x <- restate_backtest(x, request$stated[names(request$stated) == "measure"])
  summed <- isTRUE(x$plan$cumulative)
  returns <- position_returns(
    x, given, request, summed && max(x$plan$horizon) > 1L
  )
  all <- forecasts_of_models(x)
  shapes <- if (request$method == "simulation") {
    levels <- sort(union(request$level, simulation_plan$feedback$level))
    tail_shapes(returns, all$origin, x$plan$horizon, levels, summed)
  }
  steps_of <- function(horizon) summed_steps(x, horizon)
  squares <- scale_squares(returns, request$method)
  places <- split(seq_len(nrow(all)), factor(all$model, names(x$models)), TRUE)
  groups <- Map(function(model, at) {
    groups <- lapply(unname(split(at, all$horizon[at])), function(at) {
      rows <- take_table_rows(all, at)
      steps <- steps_of(rows$horizon[1L])
      rows$actual <- proxy_at(returns, rows$target, model, steps)
      rows$variance <- forecast_variances(rows, model, steps, x$plan, squares)
      rows
    })
    if (is.null(shapes)) {
      return(groups)
    }
    with_feedback(groups, simulated_tails(shapes), steps_of)
  }, x$models[names(places)], places)
  sources <- c(
    packed_groups(groups),
    list(shapes = shapes, level = request$level, summed = summed)
  )
  risk <- new_risk(
    figures_from(sources), "backtest", request, returns$part, summed
  )
  risk$rows <- NULL
  risk$sources <- sources
  risk
}

risk_of_fit <- function(fit, given, request, horizon, ahead, env) {
  x <- restate_backtest(
    in_sample_rows(fit, FALSE),
    request$stated[names(request$stated) == "measure"]
  )
  asked <- !is.null(horizon) || !is.null(ahead)
  forecast <- summed_forecasts(fit, horizon, ahead, request$method, env)
  horizon <- attr(forecast, "horizon")
  returns <- position_returns(x, given, request, max(horizon) > 1L)
  # Each of the first steps is a floor for the later ones.
  steps <- sort(union(seq_len(min(max(horizon), 66L)), horizon))
  simulated <- request$method == "simulation"
  tails <- if (simulated) {
    fit_tails(fit, returns, steps, request$level)
  } else {
    history_tails(TRUE)
  }
  model <- x$models[[1L]]
  squares <- scale_squares(returns, request$method)
  groups <- lapply(steps, function(step) {
    rows <- fit_rows(x, returns, step, forecast[step])
    rows$variance <- forecast_variances(rows, model, step, NULL, squares)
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
  risk
}

# The forecasts summed over steps 1 to each, with the `horizon` that is asked.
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

# The row beyond the data at one step. The fitted rows come before the first.
fit_rows <- function(x, returns, step, forecast) {
  model <- x$models[[1L]]
  index <- model$series$index
  past <- x$forecasts[rep(step == 1L, nrow(x$forecasts)), ]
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
  if (count < simulation_plan$least) {
    abort(
      "input", "There are ", counted(count, "return"), ", and a simulation ",
      "needs ", simulation_plan$least, ".", remedy = "Use a longer series."
    )
  }
  effect <- event_effects(fit)[match(returns$index, unclass(fit$series$index))]
  returns$values <- returns$values / sqrt(effect)
  simulated_tails(tail_shapes(returns, NULL, steps, level, TRUE))
}

# The factor by which known() terms raise each row's variance. The forecast
# holds it already, so it must not fatten the tail as well.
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
