# What changed in a portfolio's risk since the date before.

change_parts <- c(
  "previous", "holdings", "volatilities", "correlations", "current"
)

# The change in each one-step figure is undone in three steps. The first step
# restores the previous date's holdings, and the second its correlations. The
# remaining difference from the previous date's figure is assigned to the
# volatilities.
risk_changes <- function(x) {
  portfolio <- check_portfolio_risk(x, "changes")
  if (NROW(x[["previous"]]) == 0L) {
    abort(
      "unavailable",
      "This portfolio has no one-step figure of the date before.",
      remedy = c(
        "Make it with vol_portfolio(), from a race whose horizons include 1, ",
        "and with holdings on that date."
      )
    )
  }
  key <- function(rows) paste(rows$horizon, rows$level, rows$model)
  now <- x$beyond[key(x$beyond) %in% key(x$previous), ]
  before <- x$previous[match(key(now), key(x$previous)), ]
  factors <- as.list(portfolio$today$changes)
  untraded <- sqrt(
    mixed_by_model(portfolio, now, factors$covariance, factors$past)
  )
  figures <- setdiff(names(now), c("model", "horizon", "level"))
  parts <- lapply(stats::setNames(nm = figures), function(name) {
    current <- now[[name]]
    kept <- current * untraded
    if (endsWith(name, "_value")) kept <- kept * factors$base
    correlated <- kept * sqrt(factors$correlations)
    # A portfolio that sold everything has a figure of zero, which no factor can
    # scale back. Its whole change is assigned to the holdings.
    sold <- current %in% 0
    kept[sold] <- correlated[sold] <- before[[name]][sold]
    c(rbind(
      before[[name]], current - kept, correlated - before[[name]],
      kept - correlated, current
    ))
  })
  rows <- rep(seq_len(nrow(now)), each = length(change_parts))
  table_of(c(
    take_table_rows(now[c("model", "level")], rows), list(part = change_parts),
    parts
  ))
}
