# A portfolio's variance, computed from the covariance of its holdings, and the
# scale factors that this variance gives to the models of the portfolio's own
# returns. `inputs` are from covariance_inputs(), and the `book` is from
# book_of().

# A new listing learns its correlations over this many of the race's dates.
learning_dates <- 250L

# The models of a portfolio's own returns cannot know of a trade, or that a
# holding's market is closed or its trading halted. So the models are fitted to
# the returns divided by sqrt(`level`), and their forecasts are multiplied by
# `scale`. Both factors are one for fixed weights in assets that trade on the
# same days. `returns` are the portfolio's returns in decimals. The result has:
#   level      by date
#   scale      by date and horizon
#   variances  the variances from the covariance, divided by `scale`
#   size       the part of `scale` that changes in the holdings explain
#   shares     each asset's share of the last variance; see new_portfolio()
#   changes    see the field `today` of new_portfolio()
book_variance <- function(inputs, book, returns, cumulative) {
  held <- held_inputs(inputs, book)
  run <- function(hours) {
    cpp_book_variances(inputs$data, hours, held$horizons, held$book)
  }
  booked <- run(0 * inputs$order$hours)
  summed <- booked[c("full", "usual", "added")]
  horizon <- vapply(inputs$horizons, `[[`, 0L, "last")
  if (cumulative && is_staggered(inputs, book$assets)) {
    # A sum of h returns has h - 1 pairs of neighbouring returns, so it gets (h
    # - 1) / h of the covariance between neighbours.
    summed <- Map(function(booked, whole) {
      booked + sweep(whole - booked, 2L, 1 - 1 / horizon, `*`)
    }, summed, run(inputs$order$hours)[names(summed)])
  }
  size <- cumprod(booked$growth)
  steps <- if (cumulative) horizon else rep(1L, length(horizon))
  recent <- recent_variance(returns / max(book$sizes), size)
  trust <- pmin(booked$plain / outer(recent / 4, steps), 1)
  ratios <- tempered(summed$full / booked$plain, trust)
  variances <- summed$full / (size * ratios)
  # Before the race's first forecast, every variance in the covariance matrix
  # would be a substitute for a forecast.
  variances[!inputs$forecast[book$dates], ] <- NA
  list(
    level = c(1, utils::head(size * tempered(booked$booked, trust[, 1L]), -1L)),
    size = size,
    scale = size * ratios, variances = variances,
    shares = book_shares(summed, booked$past, book$assets, horizon),
    changes = book_changes(booked)
  )
}

# An exponential mean of the squared `returns`, rescaled to the `size` of each
# date's holdings.
recent_variance <- function(returns, size) {
  size * exponential_mean(returns^2 / c(1, utils::head(size, -1L)), 20)
}

# For a close hedge, the covariance matrix may give a variance that is far below
# the recent variance of the portfolio's returns. A missed day then raises that
# small variance by a huge ratio, which would be wrong for the other models. So
# the excess of a ratio over one is multiplied by `trust`, which is between 0
# and 1.
tempered <- function(ratios, trust) {
  ratios <- ifelse(ratios > 1, 1 + (ratios - 1) * trust, ratios)
  replace(ratios, !is.finite(ratios), 1)
}

is_staggered <- function(inputs, labels) {
  hours <- inputs$order$hours[, names(inputs$parts) %in% labels, drop = FALSE]
  any(hours != hours[, 1L])
}

# The arguments `horizons` and `book` of cpp_book_variances(). The exposures
# include the factors that convert each asset's returns to the largest unit
# among the assets.
held_inputs <- function(inputs, book) {
  returns <- inputs$data$returns
  columns <- match(book$assets, colnames(returns))
  marks <- book$marks
  by_date <- function(values) values[book$dates, , drop = FALSE]
  steps <- cpp_trading_steps(
    returns[, columns, drop = FALSE], inputs$days, book$dates - 1L,
    book$dates - 1L, c(list(list(first = 1L, last = 1L)), inputs$horizons)
  )
  listed <- colSums(marks$kinds == mark_kinds[["unlisted"]])
  listed[listed > 0] <- apply(
    !is.na(returns[, columns[listed > 0], drop = FALSE]), 2L, match, x = TRUE
  )
  age <- outer(book$dates, ifelse(listed > book$dates[1L], listed, Inf), `-`)
  list(
    horizons = Map(function(horizon, variances) {
      horizon$variances <- variances
      horizon$events <- horizon$events[, columns, drop = FALSE]
      horizon
    }, inputs$horizons, marks$variances),
    book = list(
      dates = book$dates - 1L, held = columns - 1L,
      present = inputs$horizons[[1L]]$variances,
      exposures = sweep(book$exposures, 2L, book$sizes / max(book$sizes), `*`),
      returns = sweep(book$moves, 2L, book$sizes, `/`),
      missed = missed_variances(book), unseen = by_date(marks$unseen),
      learning = (age >= 0 & age < learning_dates) + 0,
      days = lapply(steps, function(days) list(days = days))
    )
  )
}

# If nearly all the positions lack a price on the last date, their markets are
# assumed not to have closed yet. So a small holding that closes early does not
# add a missed day to the risk of the other holdings.
missed_variances <- function(book) {
  missed <- book$marks$missed[book$dates, , drop = FALSE]
  last <- max(book$dates)
  sizes <- abs(last_row(book$exposures))
  priced <- book$marks$kinds[last, ] == mark_kinds[["price"]]
  if (sum(sizes[priced]) < least_priced * sum(sizes)) {
    missed[nrow(missed), ] <- pmax(
      last_row(missed) - book$marks$unseen[last, ], 0
    )
  }
  missed
}

# Each asset's share of the variance. In every model, the variance that missed
# days and events add is assigned to the assets that have them.
book_shares <- function(parts, past, assets, horizon) {
  usual <- colSums(parts$usual)
  total <- rep(usual + colSums(parts$added), each = length(assets))
  past <- ifelse(is.finite(past), sweep(past, 2L, usual, `*`), parts$usual)
  shares <- function(values) {
    ifelse(total > 0, c(values + parts$added) / total, 0)
  }
  new_table(
    asset = assets, horizon = rep(horizon, each = length(assets)),
    share = shares(parts$usual), past = shares(past)
  )
}

# Factors that undo the last date's changes to the variance at the shortest
# horizon. `covariance` and `past` each give the variance of the previous date's
# holdings: the first for the model `covariance`, and the second for the models
# of past returns. `correlations` then also restores the previous date's
# correlations.
book_changes <- function(found) {
  last <- nrow(found$plain)
  untraded <- stats::setNames(found$untraded, c("plain", "full", "correlated"))
  calendar <- (untraded[["full"]] / untraded[["plain"]]) /
    (found$full[last, 1L] / found$plain[last, 1L])
  changes <- c(
    covariance = untraded[["full"]] / found$full[last, 1L],
    past = calendar / found$growth[last],
    correlations = untraded[["correlated"]] / untraded[["full"]]
  )
  replace(changes, !is.finite(changes), 1)
}
