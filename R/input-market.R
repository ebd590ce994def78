# A table of any market's data as the columns `ret`, `rv` and `vix`, or those of
# them that it has.

# The `roles` of a table's columns, with the user's choices in place.
market_roles <- function(table, chosen) {
  chosen <- Filter(Negate(is.null), chosen)
  for (name in names(chosen)) {
    check_choice(chosen[[name]], name, names(table$columns))
  }
  # With the returns named, other assets' prices are no ambiguity.
  roles <- tryCatch(find_roles(table), npvol_error_input = function(e) {
    if (is.null(chosen$returns)) stop(e) else list()
  })
  roles <- utils::modifyList(roles[!roles %in% chosen], chosen)
  others <- setdiff(
    names(Filter(is.numeric, table$columns)),
    c(names(table$columns)[table$date_column], unlist(roles))
  )
  found <- any(c("returns", "measure", "close", "adjusted") %in% names(roles))
  if (!found && length(others) == 1L) {
    roles[[lone_role(table_values(table, others))]] <- others
  } else if (!found) {
    abort(
      "input", "No column of `data` looks like returns, closes or a realized ",
      "measure: it has ", listed(ticked(names(table$columns)), most = 12L), ".",
      remedy = "Name one as `returns` or `measure`, or call the prices `close`."
    )
  }
  roles
}

# Prices move little beside their level, and a realized measure a great deal.
lone_role <- function(values) {
  values <- values[!is.na(values)]
  if (mean(values < 0) > 0.1) {
    return("returns")
  }
  moves <- diff(log(values[values > 0]))
  if (isTRUE(stats::median(abs(moves)) > 0.15)) "measure" else "close"
}

# The `data`, and words for what was `taken`.
as_market <- function(data, chosen) {
  table <- dated_table(if (is.null(dim(data))) lone_table(data) else data)
  roles <- market_roles(table, chosen)
  take <- function(role) {
    if (!is.null(roles[[role]])) table_values(table, roles[[role]])
  }
  columns <- list(
    ret = take("returns"), rv = take("measure"), vix = take("implied")
  )
  taken <- lapply(roles, ticked)
  price <- roles$adjusted %||% roles$close
  if (is.null(columns$ret) && !is.null(price)) {
    logs <- log_prices(table, price)
    columns$ret <- logs - last_known(logs)
    taken$returns <- paste("the log returns of", ticked(price))
  } else if (!is.null(columns$ret)) {
    warn_if_reversed(roles$returns, table$sorted, came_reversed(table$order))
  }
  if (is.null(columns$rv) && all(
    c("open", "high", "low", "close") %in% names(roles)
  )) {
    columns$rv <- range_columns(table, roles, drop_ticks = TRUE)$rv
    taken$measure <- "the Garman-Klass range plus the squared overnight return"
  }
  taken <- c(
    Returns = taken$returns, Measure = taken$measure, Implied = taken$implied
  )
  columns <- Filter(Negate(is.null), columns)
  market <- complete_market(columns, table)
  if (stats::is.ts(data)) {
    times <- stats::tsp(data)
    market <- stats::ts(as.matrix(market), times[1L], frequency = times[3L])
  }
  list(data = market, taken = taken)
}

lone_table <- function(data) {
  if (is.list(data)) {
    return(data)
  }
  column <- as_column(data, "data")
  with_dates(column$dates, list(data = column$values))
}

# Every model gets the same rows. The first has no return, as is only natural.
complete_market <- function(columns, table) {
  if (!is.null(columns$rv)) {
    check_positive_series(
      list(
        y = columns$rv, name = "measure", row = table$row,
        index = table$dates %||% table$row
      ),
      "is no variance", zero = TRUE
    )
    columns$rv[columns$rv %in% 0] <- NA
  }
  lost <- which(!do.call(stats::complete.cases, unname(columns)))
  told <- setdiff(lost, 1L)
  if (length(told) > 0L) {
    inform(
      "dropped", "Dropped ", counted(length(told), "row"),
      " with a missing value or a measure of zero: ",
      describe_rows(table$row[told], table$dates[told]), "."
    )
  }
  market <- with_dates(table$dates, columns)
  market[lost, names(columns)] <- NA
  market
}
