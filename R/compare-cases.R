# Lines up the forecasts of several models, so that all are scored on the same
# targets. A "case" holds what is needed to score one horizon:
#
#   index      The dates of the targets that every model forecast.
#   actual     The actual value at each target.
#   forecasts  A matrix with a row for each target and a column for each model.

# Puts a list of fits in the same form as one asset's view of a backtest, for an
# in-sample comparison. The result has no `plan`, and its `fitted` tables take
# the place of the forecasts.
in_sample_rows <- function(fits, leave_out = NULL) {
  fits <- name_models(fits, "x")
  entrants <- Map(fit_entrant, fits, names(fits))
  check_comparable(entrants)
  ways <- lapply(entrants, function(entrant) entrant$contract$held_out)
  always <- vapply(ways, isTRUE, NA)
  leave_out <- check_flag(leave_out %||% any(always), "leave_out")
  held <- leave_out & vapply(ways, is.function, NA)
  models <- lapply(entrants, describe_entrant)
  tables <- Map(function(fit, entrant, label, held) {
    y <- entrant$outcome
    common <- model_outcome(models[[label]])
    moving <- entrant$contract$moving_mean(entrant$spec)
    fitted <- if (held) entrant$contract$held_out(fit) else fit$fitted
    new_table(
      model = label, target = fit$series$index, horizon = 1L,
      forecast = fitted, actual = if (moving) fit$residuals^2 else common,
      common = common, excess = if (moving) {
        (y - fit$residuals - mean(y))^2
      } else {
        0
      }
    )[!is.na(fitted), ]
  }, fits, entrants, names(fits), held)
  list(
    fitted = tables, models = models,
    notes = if (any(held)) {
      paste0(
        "Each row was left out of its own fitted value for ",
        listed(names(fits)[held | always], most = 10L), "."
      )
    }
  )
}

# Without a proxy, all models of returns are scored against one actual value:
# the squared deviation of the return from the window's mean. `excess` is what a
# moving mean is expected to add to that square.
on_common_ground <- function(rows) {
  rows$forecast <- rows$forecast + rows$excess
  rows$actual <- rows$common
  rows
}

# `tables` holds one table of forecasts for each model.
build_case <- function(x, tables, horizon, proxy, from, to) {
  tables <- lapply(tables, at_horizon, horizon)
  # A model with no forecast at this horizon is dropped. Otherwise the models
  # would have no target in common.
  absent <- vapply(tables, function(rows) all(is.na(rows$forecast)), NA)
  absent <- absent & !all(absent)
  if (is.null(proxy) && length(tables) > 1L) {
    tables <- lapply(tables, on_common_ground)
  }
  index <- sort(unique(do.call(c, unique(lapply(tables, `[[`, "target")))))
  day <- index_days(index)
  index <- index[
    day >= check_limit(from, "from", index) &
      day <= check_limit(to, "to", index)
  ]
  places <- lapply(tables, function(rows) {
    places_in(index, rows$target)
  })
  steps <- summed_steps(x, horizon)
  forecasts <- do.call(cbind, Map(function(rows, at) {
    # Cumulative forecasts are comparable only if they have the same origin.
    apart <- if (steps > 1L) {
      unclass(rows$origin)[at] != unclass(tables[[1L]]$origin)[places[[1L]]]
    }
    replace(rows$forecast[at], which(as.logical(apart)), NA)
  }, tables, places))
  actual <- if (is.null(proxy)) {
    tables[[1L]]$actual[places[[1L]]]
  } else {
    proxy_at(proxy, index, x$models[[1L]], steps)
  }
  late <- !absent & is_late(x, colMeans(!is.na(forecasts)))
  list(
    horizon = horizon, index = index, actual = actual, summed = steps > 1L,
    forecasts = forecasts[, !absent & !late, drop = FALSE],
    late = names(tables)[late]
  )
}

# The pretrained models of a race begin in 2004. If they forecast fewer than
# half of the targets, the other models are compared without them. `covered` is
# the share of the targets that each model forecast, named by model.
is_late <- function(x, covered) {
  pretrained <- lengths(lapply(x$models[names(covered)], `[[`, "weights")) > 0L
  (pretrained & covered < 0.5 & !is.null(x$plan$weights)) %in% TRUE &
    !all(pretrained)
}

# The first origin that is compared. In a race, this is the origin at which the
# estimated models join, because the other models have no rivals before then.
first_compared <- function(x) {
  grown <- !is.null(x$plan$weights) && length(x$models) > 1L &&
    !is_young(x$models, x$plan)
  if (grown) first_origin(x) else -Inf
}

keep_targets <- function(case, keep) {
  case$index <- case$index[keep]
  case$actual <- case$actual[keep]
  case$forecasts <- case$forecasts[keep, , drop = FALSE]
  case
}

# Drops the targets that cannot be scored for every model, and counts them.
restrict_case <- function(case, positive) {
  made <- colSums(!is.na(case$forecasts))
  shared <- rowSums(is.na(case$forecasts)) == 0L
  case$unshared <- sum(!shared)
  case <- keep_targets(case, shared)
  leave_out <- function(case, bad, reason, signal, ...) {
    if (any(bad)) {
      signal(
        "dropped", "Left out ", counted(sum(bad), "target"), " at horizon ",
        case$horizon,
        " where ", reason, ": ", describe_targets(case$index[bad]), ".", ...
      )
    }
    keep_targets(case, !bad)
  }
  case <- leave_out(case, is.na(case$actual), "`proxy` is missing", inform)
  case <- leave_out(
    case, positive & case$actual == 0,
    "the actual value is zero and the loss undefined", warn,
    remedy = c(
      "To keep them, use `loss = \"mse\"` or a proxy that is always positive."
    )
  )
  if (length(case$index) == 0L) {
    fewest <- which.min(made)
    abort(
      "input", "No target at horizon ", case$horizon,
      " has an actual value and a forecast ",
      "from every model; ", quoted(names(made)[fewest]), " has ",
      counted(made[fewest], "forecast"), ".",
      remedy = c(
        "Leave that model out with subset(), or check the dates of `proxy`, ",
        "`from` and `to`."
      )
    )
  }
  case
}

# `x` is one asset's view of a backtest, or the result of in_sample_rows(). With
# `checked = FALSE`, there are no notes or warnings about the proxy's scale.
build_cases <- function(x, proxy, horizons, positive = FALSE,
                        from = NULL, to = NULL, rescale = NULL,
                        checked = TRUE) {
  proxy <- kept_series(x, proxy %||% x[["proxy"]], "proxy")
  rescale <- wants_rescaling(rescale, x$models) && !is.null(proxy)
  if (is.null(proxy)) {
    check_same_target(x$models)
  } else {
    proxy <- locate_proxy(proxy, x$models)
    if (checked) check_proxy_power(x$models, proxy)
  }
  labels <- stats::setNames(nm = names(x$models))
  first <- first_compared(x)
  tables <- x[["fitted"]] %||% lapply(labels, function(label) {
    bare <- !is.null(proxy) || label != labels[1L]
    model_rows(x, label, horizons, bare = bare, from = first)
  })
  if (rescale) tables <- rescale_rows(tables, x$models, x$plan, proxy)
  cases <- lapply(horizons, function(horizon) {
    case <- restrict_case(
      build_case(x, tables, horizon, proxy, from, to), positive
    )
    c(case, list(rescaled = rescale))
  })
  if (!is.null(proxy) && checked) {
    cases[[1L]]$notes <- scale_note(x$models, proxy, rescale)
    if (!rescale) check_proxy_units(cases[[1L]])
  }
  cases
}

check_proxy_units <- function(case) {
  # Trimmed means are robust to a few extreme forecasts.
  typical <- apply(case$forecasts, 2L, mean, trim = 0.05)
  actual <- mean(case$actual, trim = 0.05)
  worst <- which.max(abs(log(abs(typical) / actual)))
  warn_if_rescaled(
    actual, typical[worst],
    c("the forecasts of ", quoted(colnames(case$forecasts)[worst]))
  )
}
