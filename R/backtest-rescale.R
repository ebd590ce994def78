# Puts forecasts of different series on one scale. Each factor is computed from
# the forecast's own window, so there is no look-ahead bias.

# The name of the first model that does not forecast the first one's series.
odd_target <- function(models) {
  first <- models[[1L]]
  differs <- vapply(models, function(model) {
    at <- match(unclass(model$series$index), unclass(first$series$index))
    gap <- abs(model$series$y - first$series$y[at])
    model$target != first$target ||
      any(gap > 1e-8 * max(abs(model$series$y), na.rm = TRUE), na.rm = TRUE)
  }, NA)
  if (any(differs)) names(models)[which.max(differs)]
}

wants_rescaling <- function(rescale, models) {
  check_flag(rescale %||% !is.null(odd_target(models)), "rescale")
}

proxy_of <- function(model, proxy) {
  index <- as.vector(unclass(model$series$index))
  if (identical(index, proxy$index)) {
    return(proxy$values)
  }
  proxy$values[match(index, proxy$index)]
}

# What the model forecasts, over its whole sample.
model_outcome <- function(model) {
  y <- model$series$y
  if (model$target == "variance") (y - mean(y))^2 else y
}

is_signed <- function(model) {
  model$target == "measure" && any(model$series$y < 0, na.rm = TRUE)
}

check_unsigned <- function(models) {
  signed <- names(Filter(is_signed, models))
  if (length(signed) > 0L) {
    abort(
      "input", quoted(signed[1L]), " forecasts a series with negative values, ",
      "which is no variance.",
      remedy = "Model the variance itself, with `transform = \"log\"`."
    )
  }
}

# The constant c if `values` are a multiple of (y - c)^2, and otherwise NULL.
centre_of_squares <- function(y, values) {
  y <- y[!is.na(values)]
  values <- values[!is.na(values)]
  if (length(y) < 5L) {
    return(NULL)
  }
  fit <- cpp_least_squares(cbind(1, y, y^2), values, -1L)
  centre <- -fit$coefficients[2L] / (2 * fit$coefficients[3L])
  gap <- values - fit$coefficients[3L] * (y - centre)^2
  if (isTRUE(max(abs(gap)) < 1e-9 * max(values))) centre
}

# For the window that ends at each of `origins`, the mean of the model's `own`
# outcome and of the `proxy`, over the rows that have both. Without a `plan` the
# window is the whole sample.
window_levels <- function(model, origins, plan, proxy = NULL) {
  y <- model$series$y
  last <- length(y)
  if (!is.null(plan)) last <- places_in(origins, model$series$index)
  first <- window_starts(last, plan)
  total <- function(values) {
    running <- c(0, cumsum(replace(values, is.na(values), 0)))
    running[last + 1L] - running[first]
  }
  values <- if (is.null(proxy)) 0 * y else proxy_of(model, proxy)
  kept <- replace(rep(1, length(y)), is.na(values + y), NA)
  count <- total(kept)
  outcome <- if (model$target == "variance") {
    early <- seq_len(min(joining_row(plan), length(y)))
    shift <- centre_of_squares(y[early], values[early])
    y <- y - (shift %||% mean(y[early]))
    centre <- if (is.null(shift)) total(y) / (last - first + 1L) else 0
    total(kept * y^2) - 2 * centre * total(kept * y) + count * centre^2
  } else {
    total(kept * y)
  }
  count[count < pmin(20L, last - first + 1L) | outcome <= 0] <- NA
  list(outcome = outcome / count, proxy = total(kept * values) / count)
}

# The `tables` of rows of `models`, on the scale of `proxy`, or without one on
# that of the first model.
rescale_rows <- function(tables, models, plan, proxy) {
  signed <- vapply(models, is_signed, NA)
  if (is.null(proxy) && signed[1L]) signed[] <- TRUE
  if (any(signed)) {
    warn(
      "scale", "A series with negative values has no scale, so the forecasts ",
      "of ", listed(quoted(names(models)[signed])), " are not rescaled.",
      remedy = "Model the variance itself, with `transform = \"log\"`."
    )
  }
  lost <- 0L
  for (label in names(models)[!signed]) {
    rows <- tables[[label]]
    levels <- window_levels(models[[label]], rows$origin, plan, proxy)
    if (is.null(proxy)) {
      levels$proxy <- window_levels(models[[1L]], rows$origin, plan)$outcome
    }
    factor <- levels$proxy / levels$outcome
    factor[factor <= 0] <- NA
    lost <- lost + sum(is.na(factor) & !is.na(rows$forecast))
    tables[[label]]$forecast <- factor * (rows$forecast + rows$excess)
    tables[[label]]$excess[] <- 0
  }
  if (lost > 0L) {
    inform(
      "dropped", "Left out ", counted(lost, "forecast"), " whose window ",
      "has too few values to rescale by. Pass a `proxy` that covers the ",
      "windows, or `rescale = FALSE`."
    )
  }
  tables
}

rescaling_words <- paste(
  "Each forecast is rescaled to the level of the proxy, using only the rows",
  "that its model was fitted to."
)

# What the printout says of the proxy's level.
scale_note <- function(models, proxy, rescaled) {
  models <- Filter(Negate(is_signed), models)
  ratio <- vapply(models, function(model) {
    both <- cbind(proxy_of(model, proxy), model_outcome(model))
    sums <- colSums(both[!is.na(rowSums(both)), , drop = FALSE])
    sums[1L] / sums[2L]
  }, 0)
  ratio <- ratio[is.finite(log(ratio))]
  worst <- which.max(abs(log(ratio)))
  if (length(worst) == 0L) {
    return(NULL)
  }
  level <- paste0(
    "The level of the proxy is ", format_count(signif(ratio[[worst]], 2L)),
    " times the level of the series that ", quoted(names(ratio)[worst]),
    " forecasts."
  )
  if (rescaled) {
    differs <- signif(ratio[[worst]], 2L) != 1
    paste(c(rescaling_words, if (differs) level), collapse = " ")
  } else if (abs(log(ratio[[worst]])) > log(1.2)) {
    paste0(
      level, " This favours models that are biased toward the ",
      "proxy. `rescale = TRUE` removes the gap."
    )
  }
}

check_proxy_power <- function(models, proxy, name = "`proxy`") {
  for (label in names(Filter(Negate(is_signed), models))) {
    model <- models[[label]]
    warned <- warn_if_volatility(
      proxy_of(model, proxy), model_outcome(model),
      c("what ", quoted(label), " forecasts"), model$target == "measure", name
    )
    if (warned) break
  }
}

forecasts_volatility <- function(model) {
  identical(forecast_part(model$meaning, model$target)$kind, "volatility")
}

# A model's forecasts as variances. With `squares`, they are put on the scale of
# those over each window.
forecast_variances <- function(rows, model, steps, plan, squares = NULL) {
  variance <- rows$forecast + rows$excess
  if (forecasts_volatility(model)) {
    first <- utils::head(model$series$y, joining_row(plan) %||% Inf)
    # The square of a mean is less than the mean of the square. The log of their
    # ratio is the variance of the error in log volatility. That variance is
    # about half the variance of the change in log volatility.
    spread <- stats::var(diff(log(first[first > 0]))) / 2
    variance <- exp(spread) * variance^2 / steps
    model$series$y <- model$series$y^2
  }
  if (is.null(squares)) {
    return(variance)
  }
  levels <- window_levels(model, rows$origin, plan, squares)
  variance * levels$proxy / levels$outcome
}
