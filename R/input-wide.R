# Splits a wide table, which holds several assets side by side, into assets.

# For each asset, its `columns`, and in `chosen` the role of its main column.
# NULL for a table of one asset.
wide_groups <- function(table, chosen) {
  labels <- undated_labels(table)
  if (length(chosen$price) > 1L) {
    return(ticker_groups(labels, chosen$price, "price"))
  }
  if (!is.null(chosen$price %||% chosen$returns %||% chosen$measure)) {
    return(NULL)
  }
  labels <- setdiff(labels, c(chosen$implied, table$quotes))
  found <- believed_roles(table, labels)
  leading <- c(found["returns"], list(found$adjusted %||% found$close))
  several <- Find(function(hits) {
    length(hits) > 1L && !anyNA(ticker_of(hits))
  }, leading)
  if (!is.null(several)) {
    return(ticker_groups(labels, several))
  }
  if (is.null(table$mids)) plain_groups(table, labels, found)
}

# The candidate columns for each role, without the columns whose values
# contradict their name. For example, a ticker may be BV, R or NAV, and a
# company may be called Close Brothers.
believed_roles <- function(table, labels) {
  found <- role_candidates(labels)
  kinds <- column_kinds(table, intersect(labels, number_labels(table)))
  prices <- names(kinds)[kinds == "price"]
  of_returns <- names(kinds)[kinds == "returns"]
  found$returns <- setdiff(found$returns, prices)
  found$measure <- setdiff(found$measure, c(
    Filter(function(label) {
      moves_as_price(number_columns(table, label)[[1L]])
    }, intersect(found$measure, prices)),
    of_returns
  ))
  close <- found$close[1L]
  if (may_be_ticker(found) && (close %in% of_returns ||
                                 length(other_assets(table, prices, close)))) {
    found$close <- NULL
  }
  Filter(length, found)
}

# Whether the name of the close that was `found` could as well name an asset.
may_be_ticker <- function(found) {
  close <- found$close
  weak <- grepl(
    "^(nav|mid|px|prc|last|sett)$|^(nav|close|last|settle)_", clean_names(close)
  )
  tickered <- length(close) > 1L && !anyNA(ticker_of(close))
  length(close) > 0L && all(weak) && !tickered &&
    !all(c("high", "low") %in% names(found))
}

# Which of these columns hold the prices of another asset. `own` is the close of
# the main asset. That asset's other prices and moving averages do not count.
other_assets <- function(table, labels, own) {
  logs <- function(label) {
    values <- number_columns(table, label)[[1L]]
    log(replace(values, values <= 0, NA))
  }
  kinds <- if (length(own) > 0L) column_kinds(table, union(own, labels))
  Filter(function(label) {
    !names_rates(label) && log_moves(exp(logs(label)))$ratio < 3 &&
      !moves_with(logs(own), logs(label)) && !adjusts(logs(label), logs(own))
  }, setdiff(names(kinds)[kinds == "price"], own))
}

# `leaders` names one column of each asset. The asset's other columns are the
# ones with the same ticker.
ticker_groups <- function(labels, leaders, role = NULL) {
  tickers <- ticker_of(leaders)
  shared <- is.na(tickers) | tickers %in% tickers[duplicated(tickers)]
  groups <- Map(function(leader, ticker, shared) {
    list(
      columns = if (shared) leader else labels[ticker_of(labels) %in% ticker],
      chosen = if (!is.null(role)) stats::setNames(list(leader), role)
    )
  }, leaders, tickers, shared)
  stats::setNames(groups, ifelse(shared, leaders, tickers))
}

# Treats each numeric column as an asset, if all are of one kind and no name
# indicates a role. This is the case when the columns are named by tickers.
plain_groups <- function(table, labels, found) {
  labels <- setdiff(labels, found$implied)
  filled <- setdiff(labels, blank_labels(table, labels))
  named <- intersect(c("close", "adjusted", "measure"), names(found))
  texts <- setdiff(filled, number_labels(table))
  if (length(named) > 0L || any(names_symbols(texts))) {
    return(NULL)
  }
  kinds <- column_kinds(table, setdiff(filled, texts))
  if (!are_assets(table, kinds, found$returns)) {
    return(NULL)
  }
  for (label in texts) refuse_spoilt_numbers(table, label)
  leaders <- names(kinds)
  # A word that every column has, as in Tin_Price, is no part of a name.
  tickers <- stems_of(leaders)
  payouts <- setdiff(payout_labels(labels), leaders)
  groups <- Map(function(leader, ticker) {
    list(
      columns = c(leader, payouts[ticker_of(payouts) %in% ticker]),
      chosen = stats::setNames(list(leader), kinds[[1L]])
    )
  }, leaders, tickers)
  stats::setNames(groups, tickers)
}

blank_labels <- function(table, labels) {
  Filter(function(label) all(is.na(table$columns[[label]])), labels)
}

# A column of text is left out. But if most of its cells are numbers, it is an
# asset with a few corrupt cells, and gives an error.
refuse_spoilt_numbers <- function(table, label) {
  text <- stats::na.omit(as.character(table$columns[[label]]))
  if (mean(!is.na(suppressWarnings(as.double(text)))) > 0.5) {
    table_values(table, label)
  }
}

stems_of <- function(labels) {
  stems <- sub("^price[._ ]|[._ ]price$", "", labels, ignore.case = TRUE)
  if (all(stems == labels)) stems <- ticker_of(labels)
  if (anyNA(stems) || any(stems == labels) || anyDuplicated(stems) > 0L) {
    return(labels)
  }
  fields <- tolower(unlist(Map(sub, stems, "", labels, fixed = TRUE)))
  if (length(unique(fields)) > 1L) labels else stems
}

# Whether each column of these `kinds` is a separate asset. The alternatives are
# one asset's open, high, low and close, or one asset's `returns` with some
# factors.
are_assets <- function(table, kinds, returns) {
  if (length(kinds) < 2L || any(kinds != kinds[1L])) {
    return(FALSE)
  }
  switch(
    kinds[[1L]], measure = TRUE,
    returns = is.null(returns) || tolower(returns[1L]) == "r",
    price = is.null(suppressMessages(with_ordered_bars(table, list()))$close)
  )
}

# Splits a wide table into the form that split_assets() returns, with the
# columns `chosen` for each asset. Returns NULL for a table of one asset. All
# assets share any implied volatility. `unused` lists the columns that belong to
# no asset, and `blank` lists the unused columns that have no values.
split_wide <- function(data, chosen) {
  if (length(chosen$price) > 1L) check_prices(data, chosen)
  table <- with_mid_prices(suppressMessages(dated_table(data)))
  groups <- wide_groups(table, chosen)
  if (is.null(groups)) {
    return(NULL)
  }
  others <- setdiff(undated_labels(table), chosen$price)
  implied <- chosen$implied %||% role_candidates(others)$implied[1L]
  check_chosen(list(implied = implied), table)
  dates <- as_table(data, "data")$dates
  size <- table_size(table)
  columns <- lapply(groups, `[[`, "columns")
  unused <- setdiff(undated_labels(table), c(unlist(columns), implied))
  list(
    by = "asset", size = size, unused = unused,
    blank = blank_labels(table, unused),
    spellings = asset_spellings(columns, source_of(data)$spellings),
    rows = lapply(groups, function(group) seq_len(size)),
    tables = lapply(groups, function(group) {
      like_input(table$columns[union(group$columns, implied)], dates, data)
    }),
    chosen = lapply(groups, function(group) {
      c(group$chosen, list(implied = chosen$implied))
    })
  )
}

check_prices <- function(data, chosen) {
  labels <- names(as_table(data, "data")$columns)
  if (anyDuplicated(chosen$price) > 0L) {
    abort_argument("price", "distinct names of columns", chosen$price)
  }
  for (price in chosen$price) check_choice(price, "price", labels)
  for (name in c("returns", "measure")) {
    if (!is.null(chosen[[name]])) {
      abort_ignored(name, "when `price` names several assets", "Leave it out.")
    }
  }
}

# The names of the assets as the file writes them, taken from the `spellings` of
# their `columns`. Only the names that differ from the table's are returned.
asset_spellings <- function(columns, spellings) {
  found <- unlist(Map(function(asset, labels) {
    spelled <- unname(spellings[intersect(labels, names(spellings))])
    stems <- sub("^price[._ ]|[._ ]price$", "", spelled, ignore.case = TRUE)
    choices <- c(spelled, ticker_of(spelled), stems)
    suited <- clean_names(choices) == clean_names(asset) |
      choices %in% spellings[asset]
    utils::head(choices[suited %in% TRUE & !is.na(choices)], 1L)
  }, names(columns), columns))
  if (length(found) > 0L) found <- found[found != names(found)]
  if (length(found) > 0L) stats::setNames(make.unique(found, " "), names(found))
}
