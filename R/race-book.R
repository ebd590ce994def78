# A portfolio's positions and returns by date. `inputs` are from
# covariance_inputs().

#' Holdings without a price
#'
#' A portfolio from [vol_portfolio()] is always dated at the latest price of any
#' holding. This page says what is done for a holding that has no price on some
#' date. The printout and the report name each such holding with its last date.
#'
#' @section A late price or a halt:
#' A holding that has no price on one of its trading days is moved by what the
#' race's other assets imply. That is its regression on the ten that are most
#' correlated with it. Its volatility moves in step with theirs. The part of
#' each missed day that they cannot explain is added to the risk, since the
#' holding will book it when it trades again. The first new price corrects the
#' implied moves.
#'
#' After ten missed days the answer says how to remove the holding. A halt that
#' a vendor fills with one price is found as [vol_race()] describes, and then
#' counts from its first day. A price that is unchanged while the others imply a
#' move of over two standard deviations is taken for a late price.
#'
#' @section A young holding:
#' A young holding has its own volatility. If the race's models cannot run on it
#' yet, that is an exponential mean of its squared returns. Under 20 returns the
#' mean starts from the median variance of the race's assets. The holding's
#' correlations start from those of the mean asset; see [vol_covariance()].
#'
#' Its history from before its first price is simulated with those starting
#' correlations, and with its volatility at its 20th return. The draws are the
#' same in every call. So the portfolio's figures from before that return rest
#' on later data, and its figures from then on do not.
#'
#' @section The calendar:
#' Each asset's weekdays and regular holidays are learnt from its past dates. It
#' has variance only on its own trading days, and keeps its price on the others.
#' A holiday that could not be foreseen counts as a missed day.
#'
#' A date belongs to the portfolio if holdings with a tenth of its gross value
#' have a price. Saturdays and Sundays belong to it only if nine tenths of it
#' trade then. The moves of any other date are booked on the next date, or on
#' the last date at the end of the data. So a stock portfolio with a few coins
#' keeps five days in its week, and its Monday holds three days of the coins.
#' The printout gives the date on which each horizon ends.
#' @name npvol-holdings
NULL

# A date counts if this share of the positions has a price.
least_priced <- 0.1

# The net value is the base of returns while it is this share of the gross.
least_net <- 0.2

# The book of some holdings has, for the `assets` that move it, their `marks` by
# the race's dates and the `sizes` of their units. By its own `dates` it has
#   values     the position in each line, as a weight or in money
#   exposures  to each asset, as a share of the `gross` value
#   base       what its returns are a share of
#   moves, line_moves  the log returns of the assets and the lines, in decimals
#   profits    from the date before, as a weight or in money
#   real       whether anything was held. On the other dates the book has the
#              nearest holdings, so that its models have an unbroken history
book_of <- function(inputs, holdings, race) {
  assets <- intersect(
    colnames(inputs$data$returns), held_assets(holdings, race)
  )
  sizes <- vapply(assets, function(asset) {
    unit_size(inputs$parts[[asset]], asset)
  }, 0)
  marks <- holding_marks(inputs, assets)
  logs <- sweep(marks$returns, 2L, sizes, `*`)
  links <- list(
    own = match(holdings$lines, assets),
    rate = match(holdings$currency[holdings$lines], assets)
  )
  risky <- !is.na(links$own) | !is.na(links$rate)
  values <- amounts_by_date(holdings, inputs$calendar$index)
  real <- rowSums(values[, risky, drop = FALSE] != 0) > 0L
  check_begun(real, holdings, inputs$calendar$index)
  nearest <- pmax(cummax(seq_along(real) * real), match(TRUE, real))
  values <- values[nearest, , drop = FALSE]
  if (holdings$kind == "quantity") {
    prices <- marked_prices(race, inputs$calendar, marks, logs)
    values <- values * exp(by_line(log(prices), links))
  }
  leading <- ifelse(is.na(links$own), links$rate, links$own)[risky]
  dates <- book_dates(
    abs(values[, risky, drop = FALSE]), marks, leading, inputs$days
  )
  spanned <- dates[1L]:max(dates)
  moves <- rowsum(
    logs[spanned, , drop = FALSE], findInterval(spanned - 1L, dates)
  )
  before <- values[
    c(max(dates[1L] - 1L, 1L), dates[-length(dates)]), , drop = FALSE
  ]
  values <- values[dates, , drop = FALSE]
  line_moves <- by_line(moves, links)
  c(
    list(
      assets = assets, marks = marks, sizes = sizes, dates = dates,
      values = values, moves = unname(moves), real = real[dates],
      profits = unname(rowSums(before * expm1(line_moves))),
      line_moves = line_moves
    ),
    book_bases(values, risky, links, holdings$kind, length(assets))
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

holding_marks <- function(inputs, assets) {
  # A seed from the name gives an asset one filled history in every portfolio.
  seeds <- vapply(assets, function(asset) {
    codes <- as.integer(charToRaw(enc2utf8(asset)))
    Reduce(function(seed, code) (131 * seed + code) %% 2^40, codes, 0)
  }, 0)
  marks <- cpp_marks(inputs$data, inputs$days, inputs$horizons, list(
    places = match(assets, colnames(inputs$data$returns)) - 1L, seeds = seeds,
    spanning = as.double(inputs$priced[assets])
  ))
  colnames(marks$returns) <- assets
  marks
}

# For each line, the sum of the `logs` of its own asset and of its currency.
by_line <- function(logs, links) {
  logs <- cbind(logs, 0)
  column <- function(places) {
    logs[, replace(places, is.na(places), ncol(logs)), drop = FALSE]
  }
  unname(column(links$own) + column(links$rate))
}

check_begun <- function(real, holdings, index) {
  if (!any(real)) {
    abort(
      "argument", backquoted(holding_arguments[[holdings$kind]]),
      " holds no asset up to the last price, of ",
      describe_targets(utils::tail(index, 1L)), ".",
      remedy = "Give the holdings that date or an earlier one."
    )
  }
}

# The dates of a book whose positions have these `sizes`. Each position trades
# when the asset in its `leading` column of the marks does. The last date is
# that of the latest price. If that date does not count, it takes the place of
# the last that does.
book_dates <- function(sizes, marks, leading, days) {
  kinds <- marks$kinds[, leading, drop = FALSE]
  earlier <- c(1L, seq_len(nrow(sizes) - 1L))
  priced <- kinds == mark_kinds[["price"]]
  latest <- max(which(rowSums(priced & sizes + sizes[earlier, ] > 0) > 0L), 0L)
  sizes <- sizes[earlier, , drop = FALSE] *
    (marks$days[, leading, drop = FALSE] <= longest_holiday)
  share <- function(among) rowSums(sizes * among) / rowSums(sizes)
  counts <- share(priced) >= least_priced
  if (length(days) > 0L) {
    shut <- share(kinds == mark_kinds[["shut"]])
    counts <- counts & (weekday_of(days) < 5 | shut < least_priced)
  }
  dates <- which(counts)
  # A history that begins a few dates late is not worth filling in.
  firsts <- apply(priced, 2L, match, x = TRUE)[sizes[dates[1L], ] > 0]
  firsts <- firsts[firsts <= dates[1L] + longest_holiday]
  dates <- dates[dates >= max(firsts, 0L, na.rm = TRUE)]
  if (length(dates) < fewest_rows - 1L) {
    abort(
      "input", "The portfolio has ", counted(length(dates), "return"), ", and ",
      "needs ", fewest_rows - 1L, ". On earlier dates, under a tenth of its ",
      "value has a price.",
      remedy = "Race a longer history of its largest holdings."
    )
  }
  replace(dates, length(dates), latest)
}

# The `gross` value, the `base` and the `exposures` of each date. Weights are
# shares of a capital of one.
book_bases <- function(values, risky, links, kind, count) {
  gross <- base <- rep(1, nrow(values))
  if (kind == "quantity") {
    gross <- rowSums(abs(values[, risky, drop = FALSE]))
    base <- ifelse(rowSums(values) >= least_net * gross, rowSums(values), gross)
  }
  exposures <- matrix(0, nrow(values), count)
  owned <- which(!is.na(links$own))
  exposures[, links$own[owned]] <- values[, owned]
  for (line in which(!is.na(links$rate))) {
    rate <- links$rate[line]
    exposures[, rate] <- exposures[, rate] + values[, line]
  }
  list(gross = gross, base = base, exposures = exposures / gross)
}

# The log return of each date on the gross value of the date before, in
# decimals. A book of quantities may lose more than that value, which counts
# here as nine tenths of it.
book_returns <- function(book, holdings, index) {
  earlier <- c(1L, seq_len(length(book$dates) - 1L))
  simple <- book$profits / book$gross[earlier]
  ruined <- simple <= -1 & book$real[earlier] & holdings$kind == "weight"
  if (any(ruined)) {
    abort(
      "input", "With these `weights` the portfolio loses all its capital on ",
      describe_targets(index[ruined]), ".",
      remedy = c(
        "Give weights as shares of the capital, such as 0.6, and the capital ",
        "as `value` to vol_risk(). Or pass numbers of shares as `quantities`."
      )
    )
  }
  if (all(simple == 0)) {
    abort(
      "input", "The value of these holdings never changes, so there is no ",
      "risk to forecast.",
      remedy = "Check whether two assets have the same prices."
    )
  }
  log1p(replace(simple, simple <= -1, -0.9))
}

# What the holdings of each date earned over each horizon after it, as a log
# return on their gross value in decimals. Later trades are left out, since no
# forecast could know them. Weights are rebalanced, and quantities are kept.
book_outcomes <- function(book, kind, reaches) {
  rows <- seq_along(book$dates)
  later <- function(values, steps) {
    values[
      replace(rows + steps, rows + steps > length(rows), NA), , drop = FALSE
    ]
  }
  earned <- function(simple) {
    log1p(pmax(rowSums(book$values * simple) / book$gross, -0.999))
  }
  levels <- apply(book$line_moves, 2L, cumsum)
  simple <- expm1(book$line_moves)
  vapply(reaches, function(reach) {
    if (kind == "quantity") {
      moved <- later(levels, reach$last) - later(levels, reach$first - 1L)
      return(earned(expm1(moved)))
    }
    Reduce(function(total, step) {
      total + earned(later(simple, step))
    }, reach$first:reach$last, 0)
  }, double(length(rows)))
}
