# The parts that a portfolio keeps of its `book`, which is from book_of().

# The weight of each line on the last date, as a share of the base; see
# book_of() for both terms. An asset's weight is the whole exposure to it. So
# the weight of a currency includes the holdings that are priced in it.
last_weights_held <- function(book, holdings) {
  last <- length(book$dates)
  weights <- stats::setNames(book$values[last, ], holdings$lines)
  weights[book$assets] <- book$exposures[last, ] * book$gross[last]
  weights <- weights[weights != 0 | names(weights) %in% holdings$currency[
    names(weights)[weights != 0]
  ]]
  weights[rep(book$real[last], length(weights))] / book$base[last]
}

# The `shares` of these `lines`. Cash has none.
line_shares <- function(shares, lines, horizons) {
  rows <- new_table(
    asset = lines, horizon = rep(horizons, each = length(lines))
  )
  at <- match(
    paste(rows$horizon, rows$asset), paste(shares$horizon, shares$asset)
  )
  for (name in c("share", "past")) {
    rows[[name]] <- replace(shares[[name]][at], is.na(at), 0)
  }
  rows
}

# The factors on the variance forecasts, converted from returns on the gross
# value to returns on the base. NULL if every factor is one.
book_scale <- function(book, scale) {
  last <- length(book$dates)
  scale <- scale * (book$gross / book$base)^2
  if (!book$real[last]) scale[last, ] <- 0
  if (any(scale != 1)) scale
}

# What the backtest of a portfolio's risk needs, by date:
#   actual       the log return over each horizon. For quantities, it is the log
#                return on the gross value, times gross / base
#   real         whether anything was held
#   size         the scale of the portfolio's returns, relative to the scaled
#                returns to which its models are fitted
#   gross, base  for quantities only; see book_of()
# `staggered` says whether the holdings close at different hours.
book_record <- function(book, kind, size, reaches, staggered) {
  leverage <- book$gross / book$base
  c(
    list(
      actual = book_outcomes(book, kind, reaches) * leverage /
        max(book$sizes),
      real = book$real, size = sqrt(size) * leverage, staggered = staggered
    ),
    if (kind == "quantity") book[c("gross", "base")]
  )
}

# The state of the portfolio on its last date:
#   value       for quantities, the `net` and the `gross` value and the `base`
#   invested    the sum of the holdings' weights
#   currencies  the exchange rates that price other holdings but are not held
#               themselves
#   stale       see stale_holdings()
#   changes     the factors from book_changes(), and the factor `base`, which is
#               the previous date's base divided by the last date's base
book_today <- function(book, holdings, index, changes) {
  last <- length(book$dates)
  real <- book$real[last]
  values <- book$values[last, ] * real
  leverage <- book$gross / book$base
  changes[c("covariance", "past")] <- changes[c("covariance", "past")] *
    (leverage[last - 1L] / leverage[last])^2
  list(
    value = if (holdings$kind == "quantity" && real) {
      c(net = sum(values), gross = book$gross[last], base = book$base[last])
    },
    invested = sum(values) / book$base[last],
    currencies = setdiff(holdings$currency, holdings$lines[values != 0]),
    stale = stale_holdings(book, index),
    changes = c(changes, base = book$base[last - 1L] / book$base[last])
  )
}
