# A portfolio's returns, and its variance from the covariance of its holdings.
# `inputs` are from covariance_inputs().

# The `returns` on some `dates` of the calendar, their `units`, how many dates
# were `holidays`, and the `weights` that take each asset's units to those.
# An asset that is halted keeps its price, and does not end the portfolio.
portfolio_returns <- function(inputs, weights) {
  index <- inputs$calendar$index
  labels <- intersect(colnames(inputs$data$returns), names(weights))
  sizes <- vapply(labels, function(asset) {
    unit_size(inputs$parts[[asset]], asset)
  }, 0)
  logs <- sweep(inputs$data$returns[, labels, drop = FALSE], 2L, sizes, `*`)
  traded <- !is.na(logs)
  last <- max(which(rowSums(traded) > 0L))
  traded[last, labels %in% inputs$halted] <- TRUE
  colnames(traded) <- shown_names(labels, inputs$calendar)
  dates <- shared_span(traded, index)
  logs <- logs[dates, , drop = FALSE]
  holidays <- sum(rowSums(is.na(logs)) > 0L)
  if (holidays > 0L) {
    inform(
      "portfolio", "On ", counted(holidays, "date"), " a holding has no ",
      "return, and is taken to keep its price."
    )
  }
  simple <- drop(expm1(replace(logs, is.na(logs), 0)) %*% weights[labels])
  if (any(simple <= -1)) {
    abort(
      "input", "With these `weights` the portfolio loses all its capital on ",
      describe_targets(index[dates][simple <= -1]), ".",
      remedy = c(
        "Give weights as shares of the capital, such as 0.6, and the capital ",
        "as `value` to vol_risk()."
      )
    )
  }
  tell_portfolio(inputs, labels)
  all <- stats::setNames(double(length(inputs$parts)), names(inputs$parts))
  all[labels] <- weights[labels] * sizes / max(sizes)
  list(
    returns = log1p(simple) / max(sizes), dates = dates, holidays = holidays,
    units = names(unit_sizes)[unit_sizes == max(sizes)], weights = all
  )
}

unit_size <- function(part, asset) {
  if (is.na(part$units)) {
    abort(
      "argument", "The size of the returns of ", quoted(asset),
      " does not tell their units.",
      remedy = "Pass `units = \"decimal\"` or `units = \"percent\"`."
    )
  }
  unit_sizes[[part$units]]
}

# The dates on which any holding has `traded`, while all have data.
shared_span <- function(traded, index) {
  open <- which(rowSums(traded) > 0L)
  ends <- apply(traded, 2L, function(days) range(which(days)))
  late <- which.max(ends[1L, ])
  early <- which.min(ends[2L, ])
  first <- ends[1L, late]
  ended <- max(open) - ends[2L, early] > longest_holiday
  last <- if (ended) ends[2L, early] else max(open)
  words <- function(asset, verb, date) {
    paste0(quoted(colnames(traded)[asset]), verb, describe_targets(index[date]))
  }
  begins <- words(late, " begins on ", first)
  stops <- words(early, " ends on ", last)
  if (last <= first) {
    abort(
      "input", "The holdings share no dates: ", stops, ", and ", begins, ".",
      remedy = "Leave one of them out of `weights`."
    )
  }
  cuts <- c(begins, stops)[c(first - min(open) > longest_holiday, ended)]
  if (length(cuts) > 0L) {
    inform("portfolio", listed(cuts), ", and so does the portfolio.")
  }
  open[open >= first & open <= last]
}

tell_portfolio <- function(inputs, labels) {
  others <- setdiff(names(inputs$parts), labels)
  if (length(others) > 0L) {
    others <- shown_names(others, inputs$calendar)
    inform("portfolio", "Not held: ", listed(quoted(others)), ".")
  }
  if (is_staggered(inputs, labels)) {
    inform("closes", inputs$order$notice %||% c(
      "In some earlier years the holdings seemed to close at different hours, ",
      "and were taken to."
    ))
  }
}

is_staggered <- function(inputs, labels) {
  hours <- inputs$order$hours[, names(inputs$parts) %in% labels, drop = FALSE]
  any(hours != hours[, 1L])
}

# By date and horizon, the variances of the returns as they are `booked`, and
# the `ratios` to those of the variances of their sums, or NULL. And the last
# date's `shares` of each holding.
covariance_route <- function(inputs, held, plan) {
  run <- function(hours) {
    cpp_portfolio(
      inputs$data, hours, held$dates - 1L, inputs$horizons, held$weights
    )
  }
  labels <- names(held$weights)[held$weights != 0]
  booked <- run(0 * inputs$order$hours)
  summed <- booked
  ratios <- NULL
  if (plan$cumulative && is_staggered(inputs, labels)) {
    # Of h returns, h - 1 have the next one in the sum.
    later <- 1 - 1 / plan$horizon
    summed <- Map(function(booked, whole) {
      booked + sweep(whole - booked, 2L, later, `*`)
    }, booked, run(inputs$order$hours))
    ratios <- summed$variances / booked$variances
    ratios[is.na(ratios)] <- 1
  }
  parts <- summed$parts[held$weights != 0, , drop = FALSE]
  list(
    booked = booked$variances, ratios = ratios,
    shares = new_table(
      asset = labels, horizon = rep(plan$horizon, each = length(labels)),
      share = c(proportions(parts, 2L))
    )
  )
}
