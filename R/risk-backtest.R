# Value at risk from a backtest, or from a fit in the form of one.

# The squared returns to rescale by; NULL for the method that needs none.
scale_squares <- function(returns, method) {
  if (method == "simulation") squared_returns(returns)
}

# The risk of an asset's view, for the models with these `labels`.
risk_of_view <- function(x, given, request, labels = names(x$models)) {
  x <- restate_view(x, request$stated[names(request$stated) == "measure"])
  summed <- x$plan$cumulative
  returns <- summable_returns(x, given, request, labels)
  shapes <- if (request$method == "simulation") {
    view_shapes(x, returns, request$level)
  }
  steps_of <- function(horizon) summed_steps(x, horizon)
  squares <- scale_squares(returns, request$method)
  held <- !is.null(x$record) && is.null(given)
  if (held) request$money <- money_by_date(x$record, returns$index)
  groups <- Map(function(model, label) {
    groups <- lapply(x$plan$horizon, function(horizon) {
      rows <- model_rows(x, label, horizon, beyond = TRUE, bare = TRUE)
      steps <- steps_of(horizon)
      rows$actual <- proxy_at(returns, rows$target, model, steps)
      rows$variance <- forecast_variances(rows, model, steps, x$plan, squares)
      if (held) with_held_outcomes(rows, x, returns$index, request) else rows
    })
    if (!is.null(shapes)) {
      groups <- with_feedback(groups, simulated_tails(shapes), steps_of)
    }
    lapply(groups, without_unheld_outcomes)
  }, x$models[labels], labels)
  sources <- c(
    packed_groups(groups),
    list(shapes = shapes, level = request$level, summed = summed)
  )
  first <- first_compared(x)
  made <- vapply(groups, function(own) sum(own[[1L]]$origin >= first), 0L)
  risk <- new_risk(
    figures_from(sources), "backtest", request, returns$part, summed,
    labels[is_late(x, made / max(made))]
  )
  risk$money <- request$money
  risk$previous <- if (held) previous_figures(risk$rows, returns$index)
  risk$rows <- NULL
  risk$sources <- sources
  risk
}

# The models of a portfolio see scaled returns. Its value at risk is tested on
# what it earned. `index` has its dates.
with_held_outcomes <- function(rows, x, index, request) {
  at <- places_in(rows$origin, index)
  rows$actual <- side_sign(request$side) *
    x$record$actual[at, match(rows$horizon[1L], x$plan$horizon)]
  rows$size <- x$record$size[at]
  rows$real <- x$record$real[at]
  rows
}

# A date on which a portfolio held nothing is no part of its record.
without_unheld_outcomes <- function(rows) {
  if (!is.null(rows[["real"]])) rows$actual[!rows$real] <- NA
  rows
}

# For a portfolio of quantities, its `gross` value and its `base` by `origin`.
money_by_date <- function(record, index) {
  if (!is.null(record$gross)) {
    c(list(origin = index), record[c("gross", "base")])
  }
}

# The one-step figures that were made on the date before the last.
previous_figures <- function(rows, index) {
  take_table_rows(rows, which(
    rows$horizon == 1L & as.double(rows$target) == index[length(index)]
  ))
}

summable_returns <- function(x, given, request, labels) {
  summed <- x$plan$cumulative && max(x$plan$horizon) > 1L
  position_returns(x, given, request, summed, labels)
}

# The shapes that every origin of the view needs. Those in its `tails` are not
# made again.
view_shapes <- function(x, returns, level) {
  origins <- lapply(x$models, function(model) {
    first <- (model$run$starts[1L] - 1L) %/% length(x$plan$horizon)
    index <- as.double(model$series$index)
    index[seq_along(index) >= min(first + 1L, joining_row(x$plan))]
  })
  returns <- without_events(returns, x)
  tail_shapes(
    returns, unlist(unique(origins), use.names = FALSE), x$plan$horizon,
    sort(union(level, simulation_plan$feedback$level)), x$plan$cumulative,
    x$tails, x$plan$weights, if (!is.null(x$plan$weights)) {
      steady_renewals(returns, c("ensemble", "pretrained"))
    }
  )
}

# What the answer of a race asks of vol_risk(), and for how many assets.
answer_request <- list(
  level = 0.99, stated = list(), method = "simulation", side = "long",
  verdicts_only = TRUE
)

most_printed_assets <- 10L

# The stage that keeps the shapes of the tails, with the returns that they rest
# on. An asset without returns has none.
advance_tails <- function(x, stage, name, earlier, from) {
  list(state = lapply(views_of(x, most_printed_assets), function(view) {
    if_available(silently({
      returns <- summable_returns(view, NULL, answer_request, NULL)
      shapes <- view_shapes(view, returns, answer_request$level)
      c(
        shapes[c("shapes", "counts", "levels")],
        list(returns = without_events(returns, view)$values)
      )
    }))
  }))
}

risk_of_fit <- function(fit, given, request, horizon, ahead, env) {
  x <- restate_view(
    with_models_meaning(in_sample_rows(fit, FALSE)),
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
