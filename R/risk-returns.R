# The returns whose risk is measured, and their units.

# The returns on the rows of the models of `x`. The models with these `labels`
# are checked for being consistent with the returns.
returns_at_risk <- function(x, returns, labels) {
  made <- is.null(returns) && isTRUE(x$meaning$returns$made)
  returns <- returns_of(x, returns) %||% abort(
    "argument", "These models have no returns, so `returns` is needed.",
    remedy = "Pass the returns of the same rows, or with their dates."
  )
  check_unsigned(x$models[labels])
  values <- returns$values[!duplicated(returns$index) & !is.na(returns$values)]
  if (length(values) == 0L) {
    abort(
      "input", "`returns` has no value on any of the models' rows.",
      remedy = "Check its dates."
    )
  }
  # Cash that earns interest has returns that are never negative.
  if (!made) warn_if_prices(list(y = values, name = "returns"))
  check_proxy_power(
    Filter(function(model) {
      model$target == "measure" && !forecasts_volatility(model)
    }, x$models[labels]),
    squared_returns(returns), "the squared return"
  )
  returns
}

# The kind and the units of the returns, as a part of the record of meaning.
# `given` is the argument `returns` of vol_risk().
risk_part <- function(x, returns, given, stated) {
  raced <- is_string(given) &&
    (identical(given, x[["returns"]]) || !given %in% column_names(x$data))
  part <- if (is.null(given) || raced) x$meaning$returns
  if (is.null(part)) {
    name <- if (is_string(given)) given else "returns"
    basis <- if (is_string(given)) {
      table <- suppressMessages(dated_table(x$data))
      return_basis(table_values(table, given), number_columns(table))
    }
    part <- returns_part(returns, name, basis)
  }
  restate(list(returns = part, per_year = x$meaning$per_year), stated)$returns
}

side_sign <- function(side) if (identical(side, "short")) -1 else 1

# The `index` and `values` of the position's returns on the models' rows, sorted
# and without missing values. The returns of a short position are negated.
# `part` gives their kind and units. Returns that are to be `summed` are
# converted to log returns.
position_returns <- function(x, given, request, summed,
                             labels = names(x$models)) {
  returns <- returns_at_risk(x, given, labels)
  rows <- which(!duplicated(returns$index) & !is.na(returns$values))
  rows <- rows[order(returns$index[rows])]
  returns <- lapply(returns, `[`, rows)
  part <- risk_part(x, returns$values, given, request$stated)
  if (summed) {
    at <- function(i) {
      index <- returns$index[i]
      attributes(index) <- attributes(x$models[[1L]]$series$index)
      describe_targets(index)
    }
    returns$values <- as_log_returns(returns$values, part, at)
    part$kind <- "log"
  }
  returns$values <- side_sign(request$side) * returns$values
  c(returns, list(part = part))
}
