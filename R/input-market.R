# Extracts the returns, the realized measure and the implied volatility from a
# user's table, together with their record of meaning (see input-meaning.R).

# Reads one asset's table. With `halts`, long runs of zero returns are treated
# as trading halts. The main fields of the result are lists by role:
#   columns  the values, sorted by date
#   names    the name of the user's column, where it is used as it is
#   taken    a description of the source of the values, for messages
#   parts    the parts of the record of meaning
#   roles    the user's column for every role, including the prices
read_market <- function(data, chosen, stated, halts = TRUE) {
  table <- with_mid_prices(dated_table(data))
  roles <- market_roles(table, chosen, stated)
  prices <- unique(unlist(roles[c("adjusted", rev(bar_roles))]))
  if (length(prices) > 0L && is.null(roles$returns)) {
    table <- without_zero_prices(table, prices)
  }
  table <- with_total_return(table, roles)
  if (!is.null(table$total)) roles$adjusted <- table$total[["name"]]
  leading <- roles$returns %||% roles$close %||% roles$measure
  table$own <- which(!is.na(table_values(table, leading)))
  if (length(table$own) < 3L) {
    abort(
      "input", backquoted(leading), " has a value on ",
      counted(length(table$own), "row"), ", too few for any race.",
      remedy = "Check the download, or pass a longer history."
    )
  }
  found <- list(returns = market_returns(table, roles, stated))
  found$measure <- market_measure(table, roles, stated, found$returns)
  found$implied <- market_implied(table, roles)
  found <- Filter(Negate(is.null), found)
  each <- function(field) lapply(found, `[[`, field)
  market <- list(
    data = data, table = table, stated = stated, columns = each("values"),
    names = each("name"), taken = each("taken"), parts = each("part"),
    chosen = chosen, roles = roles
  )
  if (halts) without_halts(market) else market
}

# Applies the user's arguments to a part, and determines its units.
settled_part <- function(part, role, table, stated) {
  restate_part(part, role, stated, market_year(table, stated))
}

# The rows in a year are counted on the asset's `own` rows. The table's other
# rows may belong to other assets.
market_year <- function(table, stated) {
  stated$per_year %||% rows_per_year((table$dates %||% table$row)[table$own])
}

market_returns <- function(table, roles, stated) {
  name <- roles$returns
  if (is.null(name)) {
    return(price_returns(table, roles$adjusted %||% roles$close, stated))
  }
  values <- table_values(table, name)
  warn_if_reversed(name, table$sorted, came_reversed(table$order))
  part <- returns_part(
    values, name, return_basis(values, number_columns(table))
  )
  part <- settled_part(part, "returns", table, stated)
  if (part$kind == "log") {
    return(
      list(values = values, name = name, taken = backquoted(name), part = part)
    )
  }
  at <- function(i) describe_rows(table$row[i], table$dates[i])
  list(
    values = as_log_returns(values, part, at),
    taken = paste("the logs of the simple returns", backquoted(name)),
    part = replace(part, c("kind", "made"), list("log", TRUE))
  )
}

price_returns <- function(table, price, stated) {
  if (is.null(price)) {
    return(NULL)
  }
  if (names_rates(price)) {
    inform(
      "race", backquoted(price),
      " looks like a rate, not a price. The returns ",
      "are log changes of the rate, so the volatility is relative to its level."
    )
  }
  units <- stated$units %||% "decimal"
  logs <- log_prices(table, price)
  values <- (logs - last_known(logs)) / unit_sizes[[units]]
  words <- table$made[[price]] %||% backquoted(price)
  list(
    values = values, taken = paste("the log returns of", words),
    part = c(
      returns_part(values, price, list(kind = "log", units = units)),
      made = TRUE
    )
  )
}

market_measure <- function(table, roles, stated, returns) {
  name <- roles$measure
  if (is.null(name)) {
    lacking <- setdiff(bar_roles, names(roles))
    if (identical(lacking, "open")) {
      inform("range", "The high and low are not used. ", without_open)
    }
    return(if (length(lacking) == 0L) {
      range_measure(table, roles, returns$part$units)
    })
  }
  values <- table_values(table, name)
  values <- without_nonpositive(values, name, table)
  part <- measure_part(values, name, returns$values)
  # A race assumes that a measure of unknown kind is a variance. The exception
  # is a measure without returns to compare with, whose size suggests a daily
  # volatility in decimals or an annual volatility in percent.
  doubtful <- is.null(returns) && !identical(stated$units, "percent") &&
    isTRUE(part$level < 0.17 || part$level > 5)
  if (is.na(part$kind) && !doubtful) {
    part[c("kind", "per_row")] <- list("variance", TRUE)
  }
  part <- settled_part(part, "measure", table, stated)
  if (!identical(part$kind, "volatility")) {
    return(
      list(values = values, name = name, taken = backquoted(name), part = part)
    )
  }
  part[c("kind", "level", "made")] <- list("variance", part$level^2, TRUE)
  list(
    values = values^2, part = part,
    taken = paste("the square of the volatility", backquoted(name))
  )
}

without_nonpositive <- function(values, name, table) {
  tell_days(
    table, values <= 0, "doubted", backquoted(name),
    " is zero or negative, which was treated as a missing value"
  )
  replace(values, values <= 0, NA)
}

range_measure <- function(table, roles, units) {
  bar <- log_bars(table, roles)
  if (!isTRUE(mean(bar$high != bar$low, na.rm = TRUE) >= 0.5)) {
    inform(
      "range", "On most days the high is the low or is missing, so the closes ",
      "are raced alone."
    )
    return(NULL)
  }
  bar <- sound_bars(table, roles)
  if (is.na(units)) units <- "decimal"
  values <- range_columns(table, bar, raced = TRUE)$rv / unit_sizes[[units]]^2
  list(
    values = values,
    taken = if (mean(bar$apart) > 0.5) {
      "Parkinson's range"
    } else {
      "the Garman-Klass range plus the squared overnight return"
    },
    part = list(
      name = "the range", kind = "variance", units = units, per_row = TRUE,
      level = capped_mean(values), made = TRUE
    )
  )
}

market_implied <- function(table, roles) {
  name <- roles$implied
  if (!is.null(name)) {
    values <- without_nonpositive(table_values(table, name), name, table)
    list(values = values, name = name, taken = backquoted(name))
  }
}

usable_rows <- function(market) sum(!is.na(market$columns[[1L]]))

# Drops any column that starts too late to fill a `window`, or that is mostly
# missing.
without_sparse <- function(market, window) {
  leading <- !is.na(market$columns[[1L]])
  rows <- sum(leading)
  needed <- if (rows > window) {
    window + min(250, (rows - window) / 2)
  } else {
    max(0.9 * rows, min(rows, fewest_rows - 1L))
  }
  for (role in names(market$columns)[-1L]) {
    seen <- !is.na(market$columns[[role]])
    since <- leading & cumsum(seen) > 0L
    if (sum(since) < needed || mean(seen[since]) < 0.5) {
      market <- without_role(
        market, role,
        c("it has a value on only ", format_count(sum(seen & leading)), " of ",
          counted(sum(leading), "row"))
      )
    }
  }
  market
}

without_role <- function(market, role, reason) {
  inform("race", "Left out ", market$taken[[role]], ": ", reason, ".")
  for (field in c("columns", "names", "taken", "parts")) {
    market[[field]][[role]] <- NULL
  }
  market
}

# The tables that the models are `fitted` to and `scored` against, on the rows
# of the input, with the `labels` of their columns by role.
complete_market <- function(market) {
  table <- market$table
  fitted <- scored <- market$columns
  leading <- fitted[[1L]]
  tell_days(
    table, is.na(leading) & seq_along(leading) > 1L, "dropped", "there is no ",
    if (is.null(fitted$returns)) "measure" else "return",
    ", so the models that need one skip the day"
  )
  if (!is.null(fitted$returns) && !is.null(fitted$measure)) {
    filled <- filled_measure(fitted$measure, fitted$returns)
    tell_stand_ins(market, "measure", filled$fitted, "recent squared returns")
    fitted$measure <- filled$fitted
    scored$measure <- filled$scored
  }
  if (!is.null(fitted$implied)) {
    variances <- if (is.null(fitted$returns)) leading else leading^2
    fitted$implied <- filled_implied(fitted$implied, variances)
    tell_stand_ins(
      market, "implied", fitted$implied,
      "its last value, moved in step with recent volatility"
    )
  }
  labels <- market_labels(market)
  tables <- lapply(list(fitted = fitted, scored = scored), function(columns) {
    like_input(
      stats::setNames(lapply(columns, on_input_rows, table), labels),
      if (!is.null(table$dates)) on_input_rows(table$dates, table), market$data
    )
  })
  c(tables, list(labels = labels))
}

tell_stand_ins <- function(market, role, filled, source) {
  missing <- is.na(market$columns[[role]]) & !is.na(market$columns[[1L]])
  what <- if (role == "measure") "measure" else "implied volatility"
  tell_days(
    market$table, missing & !is.na(filled), "stand_in", "there is no ", what,
    ", so one was made from ", source
  )
  tell_days(
    market$table, missing & is.na(filled) & seq_along(filled) > 1L, "dropped",
    "there is no ", what, " yet, so the models that use it skip the day"
  )
}

market_aliases <- c(returns = "ret", measure = "rv", implied = "vix")

# A user's column keeps its name, and one that was made takes a name that the
# user's table lacks.
market_labels <- function(market) {
  taken <- names(market$table$columns)
  vapply(names(market$columns), function(role) {
    name <- market$names[[role]]
    if (is.null(name) || name %in% c("date", ".")) {
      unused_name(market_aliases[[role]], taken)
    } else {
      name
    }
  }, "")
}

market_meaning <- function(market, notices) {
  list(
    returns = market$parts$returns, measure = market$parts$measure,
    per_year = market_year(market$table, market$stated), notices = notices
  )
}
