# Adds dividends to the returns, for a table that has a column of dividends and
# closes that are not adjusted for them.

payout_labels <- function(labels) {
  words <- "(cash_|ex_)?(dividends?|distributions?|payouts?)|div_?(cash|amt)"
  pattern <- paste0("^(.+_)?(", words, ")(_.+)?$|^divs?$")
  plain <- clean_names(labels)
  labels[grepl(pattern, plain) & !grepl("yield|rate|date|ratio|pct", plain)]
}

# Adds an adjusted close, computed from the close and the dividends, and stores
# its name in the table's `total`. The adjustment runs forward: the adjusted
# close equals the close until the first dividend. So a later dividend never
# changes an earlier row.
with_total_return <- function(table, roles) {
  name <- payout_labels(number_labels(table))[1L]
  adjusted <- role_candidates(undated_labels(table))$adjusted
  if (is.na(name) || is.null(roles$close) ||
        !is.null(roles$returns %||% adjusted)) {
    return(table)
  }
  close <- table_values(table, roles$close)
  yields <- payout_yields(table_values(table, name), close)
  if (is.null(yields)) {
    return(table)
  }
  open <- if (!is.null(roles$open)) table_values(table, roles$open)
  if (holds_payouts(close, yields, names(table$columns), open)) {
    inform(
      "payouts", backquoted(name), " was not added, because ",
      backquoted(roles$close), " seems to be adjusted for dividends already. ",
      "If that is wrong, add a column `adj_close`."
    )
    return(table)
  }
  total <- unused_name("total_return", names(table$columns))
  table$columns[[total]] <- on_input_rows(close * cumprod(1 + yields), table)
  table$made[[total]] <- paste(
    backquoted(roles$close), "with the payouts in", backquoted(name)
  )
  table$total <- c(name = total, payouts = name)
  table
}

# Each day's payout divided by its close. A payout on a day without a close
# counts on the next day that has one. Returns NULL unless the values look like
# payouts, which are rare and positive.
payout_yields <- function(payouts, close) {
  payouts[is.na(payouts)] <- 0
  priced <- which(close > 0)
  yields <- double(length(close))
  yields[priced] <- diff(c(0, cumsum(payouts)[priced])) / close[priced]
  if (min(payouts) == 0 && max(yields) > 0 && mean(payouts > 0) < 0.4) yields
}

# Whether the close is already adjusted for the payouts. An adjusted close does
# not fall on the day of a payout. If the payouts are too small to show that,
# two other signs count. One is that the prices are whole cents only after the
# last payout. The other is that the table has the columns of yfinance's
# history(), which adjusts its prices.
holds_payouts <- function(close, yields, labels, open = NULL) {
  logs <- log(replace(close, close <= 0, NA))
  returns <- logs - last_known(logs)
  # The fall comes overnight, where there is less noise to hide it.
  if (!is.null(open)) {
    nights <- log(replace(open, open <= 0, NA)) - last_known(logs)
    if (sum(nights != 0, na.rm = TRUE) > length(nights) / 2) returns <- nights
  }
  days <- which(yields > 0 & !is.na(returns))
  variance <- pmax(running_level(replace(returns, days, NA)^2), 1e-12)[days]
  # The log of the likelihood ratio, with the tails of Student's t.
  misfit <- function(returns) 3 * log1p(returns^2 / (3 * variance))
  # A traded price tends to fall by less than the whole payout.
  falls <- 0.7 * log1p(yields[days])
  evidence <- sum(
    misfit(returns[days] + falls) - misfit(returns[days]), na.rm = TRUE
  )
  in_cents <- abs(close - round(close, 2L)) < 2e-7 * close
  # A split also takes earlier prices out of cents, so few rows are compared.
  since <- seq_along(close) - max(days, 0L)
  share <- function(rows) mean(in_cents[since %in% rows], na.rm = TRUE)
  signed <- "stock_splits" %in% clean_names(labels) ||
    isTRUE(max(since) >= 2L && share(0:20) == 1 && share(-20:-1) < 0.5)
  evidence > if (signed) -4 else 1
}
