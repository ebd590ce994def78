# The prices at which a portfolio's quantities are valued.

# The unadjusted price of each asset by date. On a date without a price, the
# last price is carried forward by the estimated log returns in `logs`. Dates
# before the first price get the first price.
marked_prices <- function(race, calendar, marks, logs) {
  found <- lapply(stats::setNames(nm = colnames(logs)), traded_prices, race)
  adjusted <- names(Filter(function(one) one$adjusted, found))
  if (length(adjusted) > 0L) {
    inform(
      "portfolio", "The race has only adjusted prices of ",
      listed(quoted(shown_names(adjusted, race$market))), ", so the ",
      "quantities are valued at adjusted prices. Past values are then too ",
      "low, because of later dividends and stock splits. To avoid that, add ",
      "the unadjusted closing prices to the data."
    )
  }
  vapply(seq_along(found), function(j) {
    places <- places_of(calendar, names(found)[j], found[[j]]$index)
    kept <- which(
      found[[j]]$values > 0 & marks$kinds[places, j] == mark_kinds[["price"]]
    )
    places <- places[kept]
    last <- findInterval(seq_len(nrow(logs)), places)
    levels <- cumsum(logs[, j])
    moved <- (levels - levels[places[pmax(last, 1L)]]) * (last > 0L)
    found[[j]]$values[kept][pmax(last, 1L)] * exp(moved)
  }, double(nrow(logs)))
}

# The `index` and `values` of an asset's closes, and whether it has them only
# `adjusted`.
traded_prices <- function(name, race) {
  asset <- race$market$assets[[name]]
  table <- if (!is.null(asset$data)) {
    silently(with_mid_prices(dated_table(asset$data)))
  }
  close <- if (!is.null(table)) {
    if_available(silently(
      market_roles(table, as.list(asset$choices$chosen), asset$choices$stated)
    ))$close
  }
  if (is.null(close)) {
    abort(
      "input", "The race has no prices of ",
      quoted(shown_names(name, race$market)), ", so `quantities` cannot be ",
      "valued.", remedy = "Race a table with closes, or pass `weights`."
    )
  }
  named <- role_candidates(undated_labels(table))
  traded <- named$close[ticker_of(named$close) %in% ticker_of(close)]
  if (close %in% named$adjusted && length(traded) > 0L) close <- traded[1L]
  list(
    index = table$dates %||% table$row, values = table_values(table, close),
    adjusted = close %in% named$adjusted
  )
}
