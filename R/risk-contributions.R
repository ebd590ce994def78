# A portfolio's risk, split among its holdings.

# Each figure beyond the data times each holding's share.
risk_contributions <- function(x) {
  portfolio <- x[["portfolio"]] %||% abort(
    "unavailable", "This risk is not of a portfolio, so has no contributions.",
    remedy = "Pass the result of vol_portfolio() to vol_risk()."
  )
  shares <- portfolio$shares
  shares <- shares[order(match(shares$asset, names(portfolio$weights))), ]
  places <- split(seq_len(nrow(shares)), shares$horizon)
  at <- unlist(places[as.character(x$beyond$horizon)], use.names = FALSE)
  rows <- take_table_rows(
    x$beyond, rep(seq_len(nrow(x$beyond)), each = length(portfolio$weights))
  )
  figures <- setdiff(names(rows), c("model", "horizon", "level"))
  table_of(c(
    rows[c("model", "horizon", "level")],
    list(
      asset = shares$asset[at],
      weight = portfolio$weights[shares$asset[at]], share = shares$share[at]
    ),
    lapply(rows[figures], `*`, shares$share[at])
  ))
}
