# The common ground of a comparison. A case is one horizon's `index` of targets
# that every model forecast, their `actual` values, and a matrix of `forecasts`.

# A list of fits in the form of a backtest, with fitted values as forecasts.
in_sample_rows <- function(fits, leave_out = NULL) {
  fits <- name_models(fits, "x")
  entrants <- Map(fit_entrant, fits, names(fits))
  check_comparable(lapply(entrants, function(entrant) entrant$series$index))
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
    forecasts = stack_tables(tables),
    models = models,
    notes = if (any(held)) {
      paste0(
        "Each row was left out of its own fitted value for ",
        listed(names(fits)[held | always], most = 10L), "."
      )
    }
  )
}

# Without a proxy, several models meet on the square about the window's mean.
on_common_ground <- function(rows) {
  rows$forecast <- rows$forecast + rows$excess
  rows$actual <- rows$common
  rows
}

build_case <- function(backtest, horizon, proxy, from, to) {
  labels <- names(backtest$models)
  rows <- scored_rows(backtest, horizon = horizon)
  if (is.null(proxy) && length(labels) > 1L) rows <- on_common_ground(rows)
  day <- index_days(rows$target)
  rows <- rows[
    day >= check_limit(from, "from", rows$target) &
      day <= check_limit(to, "to", rows$target),
  ]
  index <- sort(unique(rows$target))
  place <- match(unclass(rows$target), unclass(index))
  forecasts <- matrix(
    NA_real_, length(index), length(labels), dimnames = list(NULL, labels)
  )
  first <- match(seq_along(index), place)
  steps <- summed_steps(backtest, horizon)
  # Sums are of one thing only if they begin on one row.
  if (steps > 1L) rows$forecast[rows$origin != rows$origin[first[place]]] <- NA
  forecasts[cbind(place, match(rows$model, labels))] <- rows$forecast
  actual <- if (is.null(proxy)) {
    rows$actual[first]
  } else {
    proxy_at(proxy, index, backtest$models[[1L]], steps)
  }
  list(
    horizon = horizon, index = index, actual = actual, forecasts = forecasts,
    summed = steps > 1L
  )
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
        "Remove a model that always fails, and check the dates of `proxy`, ",
        "`from` and `to`."
      )
    )
  }
  case
}

# `backtest` is a backtest, or the result of in_sample_rows(). Unless it is
# `checked`, nothing is said of the proxy.
build_cases <- function(backtest, proxy, horizons, positive = FALSE,
                        from = NULL, to = NULL, rescale = NULL,
                        checked = TRUE) {
  proxy <- kept_series(backtest, proxy %||% backtest[["proxy"]], "proxy")
  rescale <- wants_rescaling(rescale, backtest$models) && !is.null(proxy)
  if (is.null(proxy)) {
    check_same_target(backtest$models)
  } else {
    proxy <- locate_proxy(proxy, backtest$models)
    if (checked) check_proxy_power(backtest$models, proxy)
  }
  if (rescale) {
    backtest$forecasts <- rescale_rows(
      scored_rows(backtest, horizon = horizons), backtest$models, backtest$plan,
      proxy
    )
  }
  cases <- lapply(horizons, function(horizon) {
    case <- restrict_case(
      build_case(backtest, horizon, proxy, from, to), positive
    )
    c(case, list(rescaled = rescale))
  })
  if (!is.null(proxy) && checked) {
    cases[[1L]]$notes <- scale_note(backtest$models, proxy, rescale)
    if (!rescale) check_proxy_units(cases[[1L]])
  }
  cases
}

check_proxy_units <- function(case) {
  # Trimmed means resist a few wild forecasts.
  typical <- apply(case$forecasts, 2L, mean, trim = 0.05)
  actual <- mean(case$actual, trim = 0.05)
  worst <- which.max(abs(log(abs(typical) / actual)))
  warn_if_rescaled(
    actual, typical[worst],
    c("the forecasts of ", quoted(colnames(case$forecasts)[worst]))
  )
}
