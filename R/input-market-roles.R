# Chooses the column for each role in a race, such as the returns, the price or
# the realized measure. A column is refused if its values do not fit its role.

check_chosen <- function(chosen, table) {
  chosen <- Filter(Negate(is.null), chosen)
  for (name in names(chosen)) {
    check_choice(chosen[[name]], name, undated_labels(table))
  }
  twice <- names(chosen)[unlist(chosen) %in% unlist(chosen)[duplicated(chosen)]]
  if (length(twice) > 0L) {
    abort(
      "argument", listed(backquoted(twice)), " name the same column.",
      remedy = c("Leave ", backquoted(twice[1L]), " out.")
    )
  }
  chosen
}

# The `roles` of a table's columns, with the user's choices in place.
market_roles <- function(table, chosen, stated) {
  chosen <- check_chosen(chosen, table)
  for (role in names(chosen)) check_role(table, chosen[[role]], role, stated)
  others <- chosen[names(chosen) != "price"]
  labels <- setdiff(undated_labels(table), unlist(others))
  roles <- roles_beside(table, labels, chosen$price %||% chosen$returns)
  roles[names(others)] <- NULL
  roles <- without_misnamed(table, roles, stated, length(chosen) == 0L)
  if (!is.null(chosen$price)) roles <- with_price(table, roles, chosen$price)
  roles <- utils::modifyList(roles, others)
  roles$close <- roles$close %||% roles$adjusted
  priced <- is.null(roles$returns) || !is.null(roles$close)
  if (priced && is.null(roles$measure)) roles <- with_ordered_bars(table, roles)
  if (any(c("returns", "measure", "close", "adjusted") %in% names(roles))) {
    roles
  } else {
    with_lone_role(table, roles)
  }
}

# If the user has `named` a column, the columns of other assets are ignored, and
# so cause no error about ambiguous columns.
roles_beside <- function(table, labels, named) {
  if (is.null(named)) {
    return(named_roles(table, labels))
  }
  if (length(role_candidates(labels)$close) > 1L) {
    kept <- c(ticker_of(named), NA, "VIX", "vix")
    labels <- labels[ticker_of(labels) %in% kept]
  }
  tryCatch(named_roles(table, labels), npvol_error_input = function(e) list())
}

# Leaves out a column whose name suggests a role that its values do not fit. If
# there is no other column to race, this is an error.
without_misnamed <- function(table, roles, stated, sole) {
  for (role in intersect(c("returns", "measure", "implied"), names(roles))) {
    fault <- role_fault(table, roles[[role]], role, stated)
    if (is.null(fault)) next
    if (names_index(roles[[role]]) && role == "returns") {
      roles$returns <- NULL
      next
    }
    others <- setdiff(number_labels(table), c(roles[[role]], roles$implied))
    alone <- sole && length(column_kinds(table, others)) == 0L
    if (alone && role != "implied") {
      check_role(table, roles[[role]], role, stated)
    }
    inform("race", "Left out ", backquoted(roles[[role]]), ": ", fault, ".")
    roles[[role]] <- NULL
  }
  roles
}

# Makes `price` the source of the returns. The open, high and low are kept only
# if they belong to that price.
with_price <- function(table, roles, price) {
  roles$returns <- NULL
  if (identical(price, roles$adjusted)) {
    return(roles)
  }
  held <- identical(price, roles$close) ||
    all(c("high", "low") %in% names(roles)) && !price %in% roles[bar_roles] && {
      prices <- number_columns(table, c(price, roles$high, roles$low))
      inside <- prices[[1L]] <= prices[[2L]] & prices[[1L]] >= prices[[3L]]
      isTRUE(mean(inside, na.rm = TRUE) > 0.8)
    }
  roles[c("adjusted", if (!held) bar_roles)] <- NULL
  roles <- roles[!roles %in% price]
  roles$close <- price
  roles
}

# If no name indicates a role, a single usable column is classified by its
# values.
with_lone_role <- function(table, roles) {
  kinds <- column_kinds(table, setdiff(number_labels(table), roles$implied))
  if (length(kinds) == 0L && !is.null(roles$implied)) {
    return(list(close = roles$implied))
  }
  if (length(kinds) == 1L) {
    roles[[sub("price", "close", kinds)]] <- names(kinds)
    return(roles)
  }
  first <- kinds[!duplicated(kinds)]
  if ("returns" %in% first) first <- first[first != "price"]
  abort(
    "input", "No column of `data` looks like returns, closes or a realized ",
    "measure by its name: it has ",
    listed(backquoted(names(table$columns)), most = 12L), ".",
    remedy = if (length(first) > 0L) {
      c(
        "Name the columns to use, as in `",
        paste(first, "=", quoted(names(first)), collapse = ", "), "`."
      )
    } else {
      "Add a column of prices or returns, as numbers that vary."
    }
  )
}

# The kind of each of these columns that a race could use.
column_kinds <- function(table, labels) {
  if (length(labels) > 1L) labels <- labels[!holds_quantity(table, labels)]
  columns <- number_columns(table, labels)
  # write.csv() adds a column of row numbers.
  counts_rows <- function(label) isTRUE(all(diff(table$columns[[label]]) == 1))
  kinds <- vapply(columns[!vapply(labels, counts_rows, NA)], column_kind, "")
  kinds[kinds %in% c("price", "returns", "measure")]
}

# Whether each column holds a quantity, such as a volume or a dividend. A name
# can mislead: a fund may be called "Dividend Aristocrats", and a ticker may be
# VOL. Their prices move a little on nearly every day, which volumes and payouts
# do not. A market value moves like a price, so only its name identifies it.
holds_quantity <- function(table, labels) {
  sizes <- "market|mkt|outstanding|shares|assets|aum|interest"
  quantity <- names_quantities(labels)
  for (k in which(quantity & !grepl(sizes, tolower(labels)))) {
    quantity[k] <- !moves_as_price(number_columns(table, labels[k])[[1L]])
  }
  quantity
}

moves_as_price <- function(values) {
  move <- log_moves(values)$move
  column_kind(values) == "price" && isTRUE(move > 0 && move < 0.05) &&
    any(values != round(values), na.rm = TRUE)
}

# Why a column cannot have a role, or NULL.
role_fault <- function(table, name, role, stated) {
  values <- table_values(table, name)
  kind <- column_kind(values)
  if (kind == "constant") {
    return(if (all(is.na(values))) "it has no values" else "it does not vary")
  }
  if (role == "returns" && are_gross(values)) {
    return("its values are near one, as gross returns are")
  }
  words <- c(
    returns = "it takes both signs, as returns do",
    level = "it takes both signs and is persistent, like a spread",
    count = "it holds noisy whole numbers, as a volume does",
    measure = "it is noisy and mean-reverting, like a realized measure",
    price = "it is positive and moves like a random walk, as a price does"
  )
  fits <- switch(
    role, returns = "returns", price = "price",
    measure = c(
      "measure", if (passes_for_measure(values, name, stated)) "price"
    ),
    implied = c("measure", "price")
  )
  if (!kind %in% fits) {
    words[[kind]]
  } else if (role != "price" && grepl("volume", clean_names(name))) {
    "it is a volume"
  } else if (role %in% c("returns", "implied")) {
    price_fault(table, name, role)
  }
}

are_gross <- function(values) {
  isTRUE(
    abs(stats::median(values, na.rm = TRUE) - 1) < 0.05 &&
      log_moves(values)$ratio < 0.3
  )
}

# A smooth variance is persistent and can look like a price, but it reverts to
# its mean more than a price does.
passes_for_measure <- function(values, name, stated) {
  moves <- log_moves(values)
  !is.null(stated$measure) || !is.null(role_candidates(name)$measure) ||
    measure_named(name) %in% c("variance", "volatility") ||
    (moves$move > 0.1 && moves$ratio < 0.85)
}

# Whether a column is one of the bar's prices, or the differences of one.
price_fault <- function(table, name, role) {
  found <- role_candidates(undated_labels(table))
  prices <- intersect(
    unlist(found[c("adjusted", bar_roles)]), number_labels(table)
  )
  if (role == "implied") {
    return(if (name %in% prices && is.na(ticker_of(name))) "it is a price")
  }
  values <- table_values(table, name)
  for (price in setdiff(prices, name)) {
    levels <- number_columns(table, price)[[1L]]
    gap <- abs(values - (levels - previous(levels))) / abs(values)
    # The differences of a price that stays at one are its returns.
    moves <- stats::sd(levels, na.rm = TRUE) > 0.01 * mean(levels, na.rm = TRUE)
    if (isTRUE(moves && stats::median(gap, na.rm = TRUE) < 1e-3)) {
      return(paste("it holds the differences of", backquoted(price)))
    }
  }
}

check_role <- function(table, name, role, stated) {
  fault <- role_fault(table, name, role, stated)
  if (is.null(fault)) {
    return(invisible())
  }
  kind <- column_kind(table_values(table, name))
  usable <- kind %in% setdiff(c("price", "returns", "measure"), role) &&
    role != "implied" && !names_quantities(name)
  abort(
    "input", backquoted(name), " cannot be the ",
    switch(
      role, measure = "realized measure", implied = "implied volatility", role
    ),
    ": ", fault, ".",
    remedy = if (role == "returns" && are_gross(table_values(table, name))) {
      "Take its log."
    } else if (usable) {
      c(
        "Pass `", kind, " = ", quoted(name), "` in place of ", backquoted(role),
        "."
      )
    } else {
      c("Leave ", backquoted(role), " out, or name another column.")
    }
  )
}
