# Tables that hold several assets side by side.

# For each asset, the columns that are its own and what is `chosen` of them.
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
  found <- role_candidates(labels)
  leading <- c(found["returns"], list(found$adjusted %||% found$close))
  several <- Find(function(hits) {
    length(hits) > 1L && !anyNA(ticker_of(hits))
  }, leading)
  if (!is.null(several)) {
    return(ticker_groups(labels, several))
  }
  if (is.null(table$mids)) plain_groups(table, labels, found)
}

# `leaders` has a column of each asset, and the others share its ticker.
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

# Columns of numbers that are all of one kind and have no role, as under
# tickers. A ticker may well be LOW or R.
plain_groups <- function(table, labels, found) {
  labels <- setdiff(labels, found$implied)
  blank <- vapply(table$columns[labels], function(x) all(is.na(x)), NA)
  named <- intersect(c("close", "adjusted", "measure"), names(found))
  if (length(named) > 0L || !all(blank | labels %in% number_labels(table)) ||
        any(names_quantities(labels))) {
    return(NULL)
  }
  kinds <- column_kinds(table, labels[!blank])
  if (are_assets(table, kinds, found$returns)) {
    left <- setdiff(labels, names(kinds))
    if (length(left) > 0L) {
      inform(
        "race", "Left out ", listed(backquoted(left), most = 12L),
        ", whose values are no asset's."
      )
    }
    ticker_groups(labels, names(kinds), kinds[[1L]])
  }
}

# Whether columns of these `kinds` are as many assets, and not one asset's bar,
# or its `returns` beside some factors.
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

# A wide table in the form of split_assets(), with what is `chosen` for each.
# NULL if it is of one asset. An implied volatility is shared by all.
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
  dates <- if (!is.null(table$dates)) on_input_rows(table$dates, table)
  size <- NROW(table$columns[[1L]])
  list(
    by = "asset", size = size,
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
