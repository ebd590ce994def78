# Value at risk from a backtest.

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
      if (!is.null(shapes)) {
        rows$variance <- rows$variance * serial_ratios(x, rows, returns)
      }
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
  risk$serial <- if (!is.null(shapes)) serial_words(x, returns)
  risk$rows <- NULL
  risk$sources <- sources
  risk
}

# A portfolio's models are fitted to scaled returns, but its value at risk is
# tested against the returns that it actually earned. `index` has the
# portfolio's dates.
with_held_outcomes <- function(rows, x, index, request) {
  at <- places_in(rows$origin, index)
  rows$actual <- side_sign(request$side) *
    x$record$actual[at, match(rows$horizon[1L], x$plan$horizon)]
  rows$size <- x$record$size[at]
  rows$real <- x$record$real[at]
  rows
}

# A date on which a portfolio held nothing is not tested.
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

# The shapes of the tails for every origin of the view. Shapes that are stored
# in `x$tails` are reused.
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

# The settings of vol_risk() for the answer of a race. Below them is the number
# of assets that the answer shows.
answer_request <- list(
  level = 0.99, stated = list(), method = "simulation", side = "long",
  verdicts_only = TRUE
)

most_printed_assets <- 10L

# The stage that stores the shapes of the tails, with the returns from which
# they were estimated. An asset without returns has no shapes.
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
