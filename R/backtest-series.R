# Aligns a series that the user passes, such as a proxy, with the rows of a
# backtest's models.

# The proxy as `values` on an `index` like that of the models' targets.
locate_proxy <- function(proxy, models) {
  locate_column(as_proxy(proxy), models, "proxy")
}

locate_column <- function(proxy, models, name) {
  series <- lapply(models, `[[`, "series")
  places <- lapply(series, `[`, c("index", "row", "n_input"))
  series <- series[!duplicated(places)]
  if (is.null(proxy$dates)) {
    fits <- vapply(
      series, function(one) one$n_input == length(proxy$values), NA
    )
    series <- series[if (any(fits)) fits else 1L]
  }
  index <- unlist(
    lapply(series, function(one) unclass(one$index)), use.names = FALSE
  )
  values <- unlist(
    lapply(series, match_proxy, proxy = proxy, name = name), use.names = FALSE
  )
  if (!identical(values, values[match(index, index)])) {
    abort(
      "input", backquoted(name),
      " has no dates, and the models' data have their ",
      "rows in different places.",
      remedy = "Pass it with dates, as in `data[c(\"date\", \"rv\")]`."
    )
  }
  list(index = index, values = values)
}

# The returns of a backtest in that form: those given, those that a race took,
# or those of its first model that has any. NULL if there are none.
returns_of <- function(x, returns) {
  returns <- kept_series(x, returns %||% x[["returns"]], "returns")
  if (!is.null(returns)) {
    return(locate_column(as_column(returns, "returns"), x$models, "returns"))
  }
  for (model in x$models) {
    values <- if (model$target == "variance") model$series$y else model$returns
    if (!is.null(values)) {
      return(list(index = unclass(model$series$index), values = values))
    }
  }
}

# Without a proxy, the models must be forecasting one and the same series.
check_same_target <- function(models) {
  odd <- odd_target(models)
  if (!is.null(odd)) {
    abort(
      "input", quoted(names(models)[1L]), " and ", quoted(odd),
      " forecast different series, so there is no common actual value.",
      remedy = "Pass the series to score them against as `proxy`."
    )
  }
}

# The proxy at each target, or its sum over the model's `steps` rows up to
# there.
proxy_at <- function(proxy, targets, model, steps) {
  values <- proxy_of(model, proxy)
  at <- places_in(targets, model$series$index)
  Reduce(function(total, back) {
    total + values[replace(at - back, at <= back, NA)]
  }, seq_len(steps - 1L), values[at])
}

summed_steps <- function(backtest, horizon) {
  if (isTRUE(backtest$plan$cumulative)) horizon else 1L
}

# If `series` is the name of a column, returns that column with its dates.
# Otherwise returns `series` unchanged. The column may be in the user's data, or
# among the columns that a race computed from them. The names `ret`, `rv` and
# `vix` refer to the race's columns, unless the user's data have those names.
kept_series <- function(x, series, argument) {
  if (!is_string(series) || is.null(x[["data"]])) {
    return(series)
  }
  labels <- union(column_names(x$data), x[["labels"]])
  role <- names(market_aliases)[market_aliases == series]
  if (!series %in% labels && isTRUE(role %in% names(x[["labels"]]))) {
    series <- x$labels[[role]]
  }
  check_choice(series, argument, labels)
  table <- suppressMessages(
    dated_table(if (series %in% x[["labels"]]) x$scored else x$data)
  )
  values <- table$columns[[series]]
  if (!is.object(table$dates)) {
    return(values)
  }
  dates <- on_input_rows(table$dates, table)
  stats::setNames(new_table(dates, values), c("date", series))
}

squared_returns <- function(returns) {
  if (!is.null(returns)) list(index = returns$index, values = returns$values^2)
}
