# What a portfolio holds, as the user gave it.

# The fields of the holdings are:
#   kind      "weight" or "quantity"
#   lines     the names of everything that is ever held: assets, and perhaps
#             `cash_line`
#   table     each row's `asset` and `amount`, and its `date` if there are dates
#   currency  for each line in a foreign currency, the asset that is its
#             exchange rate
new_holdings <- function(kind, table, currency = character()) {
  lines <- unique(table$asset[table$amount != 0])
  checked_part(
    "portfolio", list(
      kind = kind, lines = lines,
      currency = currency[names(currency) %in% lines],
      table = take_table_rows(table, which(table$asset %in% lines))
    ),
    is.finite(table$amount)
  )
}

# The state of a holding on a date: it has a price, its market is shut, it
# missed a trading day, or it is not yet listed. The numbers must match the
# enumeration Mark in the core's file portfolio/marks.h.
mark_kinds <- c(price = 0, shut = 1, missed = 2, unlisted = 3)

# The name for cash. If the race has an asset with this name, the name refers to
# that asset.
cash_line <- "cash"

# The assets that a portfolio may hold. They include the waiting assets, which
# have no model yet.
holdable_assets <- function(x) c(names(x$forecasts), names(x$market$waiting))

holding_arguments <- c(weight = "weights", quantity = "quantities")

as_holdings <- function(weights, quantities, currency, x) {
  if (!is.null(weights) && !is.null(quantities)) {
    abort_ignored("weights", "beside `quantities`", "Pass only one of the two.")
  }
  kind <- if (is.null(quantities)) "weight" else "quantity"
  name <- holding_arguments[[kind]]
  given <- quantities %||% weights
  table <- if (is.data.frame(given)) {
    dated_holdings(given, kind, x)
  } else {
    fixed_holdings(given, name, x)
  }
  check_amounts(table, name)
  # Sorted, so that the order of the user's rows cannot change the rounding of
  # any sum.
  rows <- order(
    match(table$asset, holdable_assets(x)),
    table[["date"]] %||% double(nrow(table))
  )
  holdings <- new_holdings(
    kind, take_table_rows(table, rows), check_currency(currency, table$asset, x)
  )
  if (length(held_assets(holdings, x)) == 0L) {
    abort(
      "argument", backquoted(name), " holds nothing but cash, which has no ",
      "risk.", remedy = c("Add some of ", asset_list(x$market), ".")
    )
  }
  holdings
}

# The assets whose prices move the portfolio, those of its currencies too.
held_assets <- function(holdings, x) {
  intersect(holdable_assets(x), c(holdings$lines, holdings$currency))
}

# The race's names for the `given` lines of the argument `name`.
known_lines <- function(given, name, x, cash = TRUE) {
  choices <- union(holdable_assets(x), if (cash) cash_line)
  distinct <- unique(given)
  labels <- matched_assets(distinct, x$market, choices)
  unknown <- setdiff(labels, choices)
  if (length(unknown) > 0L) {
    failed <- x$market$failed$asset %in% unknown
    abort(
      "argument", backquoted(name), " names ",
      listed(quoted(unknown), most = 12L), ", which the race does not have.",
      remedy = c(
        sprintf("%s\n", failure_notes(x$market)[failed]),
        "The assets are ", asset_list(x$market), ".",
        if (cash) " For money, use the name \"cash\"."
      )
    )
  }
  labels[match(given, distinct)]
}

are_amounts <- function(values) {
  is.numeric(values) || is.logical(values) && all(is.na(values))
}

has_full_names <- function(values) {
  labels <- names(values) %||% ""
  all(nzchar(labels) & !is.na(labels))
}

fixed_holdings <- function(given, name, x) {
  if (!are_amounts(given) || !has_full_names(given)) {
    abort_argument(
      name, "numbers named by the assets, or a data frame of them by date",
      given, c("The assets are ", asset_list(x$market), ".")
    )
  }
  labels <- known_lines(names(given), name, x)
  check_named_once(labels, name)
  new_table(asset = labels, amount = as.double(given))
}

dated_holdings <- function(given, kind, x) {
  name <- holding_arguments[[kind]]
  columns <- holding_columns(given, kind, x$market$by)
  blank <- which(is.na(columns$date) | is.na(columns$asset))
  if (length(blank) > 0L) {
    abort(
      "argument", backquoted(name), " has no date or no asset at ",
      describe_rows(blank), ".", remedy = "Fill them in, or remove those rows."
    )
  }
  table <- new_table(
    asset = known_lines(as.character(columns$asset), name, x),
    amount = as.double(columns[[kind]]),
    date = like_race_dates(columns$date, paste0(name, "$date"), x)
  )
  twice <- which(duplicated(paste(table$asset, stamps_of(table$date))))
  if (length(twice) > 0L) {
    abort(
      "argument", backquoted(name), " repeats an asset and a date at ",
      describe_rows(twice, table$date[twice]), ".",
      remedy = c(
        "Give one row for each asset and date, with the whole position and ",
        "not the trade."
      )
    )
  }
  table
}

# The column of assets may be named as in the race's data.
holding_columns <- function(given, kind, by) {
  name <- holding_arguments[[kind]]
  wanted <- c("date", "asset", kind)
  columns <- stats::setNames(as.list(given), respelled(names(given), wanted))
  columns$asset <- columns[["asset"]] %||% columns[[by]]
  lacking <- setdiff(wanted, names(columns))
  if (length(lacking) > 0L) {
    other <- setdiff(names(holding_arguments), kind)
    abort(
      "argument", backquoted(name), " has no column ",
      listed(backquoted(lacking), "or"), ".",
      remedy = c(
        "Give it the columns ", listed(backquoted(wanted)), ".",
        if (other %in% names(columns)) {
          c(" Or pass it as ", backquoted(holding_arguments[[other]]), ".")
        }
      )
    )
  }
  if (!are_amounts(columns[[kind]])) {
    abort_argument(paste0(name, "$", kind), "numbers", columns[[kind]])
  }
  columns[wanted]
}

like_race_dates <- function(dates, name, x) {
  index <- view_of(x)$models[[1L]]$series$index
  dated <- is.object(index)
  if (dated == is.numeric(dates)) {
    abort_argument(
      name, if (dated) "dates" else paste("the race's", date_kind(index)),
      dates, c("The data span ", describe_span(index), ".")
    )
  }
  if (dated) as_dates(dates, name, attr(index, "tzone")) else dates
}

check_amounts <- function(table, name) {
  bad <- unique(table$asset[!is.finite(table$amount)])
  if (length(bad) > 0L) {
    abort(
      "argument", backquoted(name), " is missing or infinite for ",
      listed(quoted(bad), most = 12L), ".",
      remedy = "Give a number, or 0 for an asset that is not held."
    )
  }
  if (all(table$amount == 0)) {
    abort_argument(name, "other than all zero", table$amount)
  }
}

check_currency <- function(currency, lines, x) {
  if (is.null(currency)) {
    return(character())
  }
  if (!is.character(currency) || anyNA(currency) || !has_full_names(currency)) {
    abort_argument(
      "currency", "names of assets, named by the holdings", currency,
      "Write c(SAP = \"EURUSD\"), where the race has both."
    )
  }
  rates <- known_lines(unname(currency), "currency", x, cash = FALSE)
  names(rates) <- known_lines(names(currency), "currency", x)
  check_named_once(names(rates), "currency")
  chained <- intersect(names(rates), rates)
  if (length(chained) > 0L) {
    abort(
      "argument", "`currency` has ", listed(quoted(chained)), " both as a ",
      "holding and as an exchange rate.",
      remedy = "Quote every exchange rate in the portfolio's own currency."
    )
  }
  rates[names(rates) %in% lines]
}

# For each date of an `index`, the amount of each line at its close.
amounts_by_date <- function(holdings, index) {
  table <- holdings$table
  places <- effective_places(table[["date"]], index, nrow(table))
  rows <- split(seq_along(places), factor(table$asset, holdings$lines))
  vapply(rows, function(own) {
    c(0, table$amount[own])[findInterval(seq_along(index), places[own]) + 1L]
  }, double(length(index)))
}

# The first close at or after each of the `dates`. In intraday data, a date
# without a time refers to the last row of that day.
effective_places <- function(dates, index, count) {
  if (is.null(dates)) {
    return(rep(1L, count))
  }
  both <- common_dates(list(holdings = dates, data = index)[is.object(index)])
  wanted <- stamps_of(both$holdings %||% dates)
  known <- stamps_of(both$data %||% index)
  pmax(
    findInterval(wanted, known),
    findInterval(wanted, known, left.open = TRUE) + 1L
  )
}
