# The data that a user's model sees of an asset.

# The asset's `returns` and its `measure`, each as a series or NULL. Outside a
# race, they are taken from the package's models in the backtest. If those
# models lack one of them, it is read from the asset's table.
role_columns <- function(asset, specs) {
  roles <- c(returns = "returns", measure = "measure")
  if (!is.null(asset$inputs)) {
    return(lapply(roles, role_series, asset = asset))
  }
  kinds <- vapply(specs, `[[`, "", "kind")
  models <- asset$models[names(specs)[kinds %in% c("model", "saved")]]
  of_model <- function(model, y = model$series$y, name = model$series$name) {
    if (!is.null(model)) {
      series <- do.call(new_series, c(
        list(y, matrix(0, length(y), 0L), name = name),
        model$series[c("index", "row", "n_input")]
      ))
      replace(series, "meaning", list(model$meaning))
    }
  }
  first <- function(f) Find(f, Filter(length, models))
  priced <- first(function(model) !is.null(model$returns))
  found <- list(
    returns = of_model(first(function(model) model$target == "variance")) %||%
      of_model(priced, priced$returns, "returns"),
    measure = of_model(first(function(model) model$target == "measure"))
  )
  table <- asset$data %||%
    if (!is.null(asset$series)) window_table(asset$series, asset$series$name)
  read <- if (!is.null(table) && any(lengths(found) == 0L)) {
    if_available(silently(race_asset(read_market(table, list(), list()))))
  }
  lapply(roles, function(role) found[[role]] %||% role_series(read, role))
}

# The one of those `columns` that a model with this `target` forecasts.
target_series <- function(columns, target, label) {
  variance <- target == "variance"
  columns[[if (variance) "returns" else "measure"]] %||% abort(
    "input", quoted(label), " has the `target` ", quoted(target),
    ", but the data have no ",
    if (variance) "returns." else "realized measure.",
    remedy = c(
      "Use `target = ", if (variance) "\"measure\"" else "\"variance\"",
      "`, or run the backtest on data that have ",
      if (variance) "prices or returns." else "such a measure."
    )
  )
}

# All the asset's columns as a list, on the rows of a series with this `index`.
asset_columns <- function(asset, roles, index) {
  on_rows <- function(columns, own) {
    dates <- common_dates(list(models = index, data = own))
    at <- match(stamps_of(dates$models), stamps_of(dates$data))
    lapply(columns, take_rows, at)
  }
  of_fits <- lapply(unname(asset$fits), function(fit) {
    values <- series_values(fit$series)
    colnames(values) <- c(fit$series$name, colnames(fit$series$x))
    on_rows(as.data.frame(values), fit$series$index)
  })
  of_table <- if (!is.null(asset$data)) {
    table <- suppressMessages(dated_table(asset$data))
    on_rows(
      lapply(table$columns, take_rows, table$row), table$dates %||% table$row
    )
  }
  of_roles <- lapply(Filter(length, roles), function(series) {
    on_rows(list(series$y), series$index)[[1L]]
  })
  names(of_roles) <- market_aliases[names(of_roles)]
  # A different column that happens to be named `ret` or `rv` is renamed.
  for (name in intersect(names(of_roles), names(of_table))) {
    if (any(of_roles[[name]] != of_table[[name]], na.rm = TRUE)) {
      of_table[[unused_name(name, names(of_table))]] <- of_table[[name]]
    }
  }
  columns <- c(
    if (!is.integer(index)) list(date = index), of_roles, of_table,
    do.call(c, of_fits)
  )
  columns[!duplicated(names(columns))]
}
