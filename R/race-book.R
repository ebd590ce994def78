# A portfolio's positions and returns by date. `inputs` are from
# covariance_inputs().

#' Holdings without a price
#'
#' This page explains how [vol_portfolio()] treats a holding that has no price
#' on some date. The price may be late, trading may be halted, the asset may not
#' yet have been listed, or its market may be closed.
#'
#' A portfolio's figures are always for the latest date on which any holding has
#' a price. The printout and the report name each holding that has no price on
#' that date, and give the date of its last price.
#'
#' @section A late price or a halt:
#' If a holding has no price on one of its trading days, its return is estimated
#' from the other assets in the [race][vol_race]. The estimate comes from a
#' regression on the ten assets that are most correlated with the holding. The
#' holding's volatility changes in step with the volatility of those assets.
#'
#' The other assets cannot explain all of the holding's move. The unexplained
#' variance of each missed day is added to the risk, because that move will
#' appear in the price when the holding trades again. The first new price
#' corrects the estimated returns.
#'
#' After ten missed days, the printout says how to remove the holding.
#'
#' Some data vendors fill a halt by repeating the last price. Such a halt is
#' detected as [vol_race()] describes, and is then counted from its first day.
#' An unchanged price is also treated as a late price if the other assets imply
#' a move of over two standard deviations.
#'
#' @section A young holding:
#' A young holding is an asset with a short history. Its volatility is forecast
#' from its own returns. If the race's models cannot run on the holding yet, its
#' variance is an exponentially weighted mean of its squared returns. With under
#' 20 returns, that mean is shrunk towards the median variance of the race's
#' assets. The holding's correlations start from the correlations of an average
#' asset; see [vol_covariance()].
#'
#' The holding's returns before its first price are simulated. The simulation
#' uses those starting correlations, and the holding's volatility at its 20th
#' return. The random draws are the same in every call. The portfolio's figures
#' before that 20th return therefore depend on later data. Its figures from that
#' return on have no such look-ahead.
#'
#' @section The calendar:
#' Each asset's trading weekdays and regular holidays are learnt from its past
#' dates. An asset has variance only on its own trading days, and keeps its
#' price on other days. A holiday that could not be foreseen counts as a missed
#' day.
#'
#' A date is one of the portfolio's dates if the holdings that have a price make
#' up at least a tenth of the gross value. A Saturday or a Sunday counts only if
#' nine tenths of the gross value trades on that day. The price moves of any
#' other date are added to the portfolio's next date. At the end of the data,
#' they are added to its last date.
#'
#' For example, a stock portfolio with a few cryptocurrencies keeps a week of
#' five days. Its return on Monday includes three days of the cryptocurrencies'
#' returns. The printout gives the date on which each horizon ends.
#' @name npvol-holdings
NULL

# A date belongs to the portfolio if at least this share of the positions has a
# price.
least_priced <- 0.1

# Returns are shares of the net value if that value is at least this share of
# the gross value.
least_net <- 0.2

# The book is a portfolio's history of positions and returns. A line is one
# thing that is held: an asset or cash. The book has:
#   assets      the assets whose prices affect the portfolio
#   marks       their observed or estimated returns on the race's dates; see the
#               core's file portfolio/marks.h
#   sizes       the size of one unit of each asset's returns, in decimals
#   dates       the positions of the portfolio's dates among the race's dates
# The other fields have a value or a row for each of those `dates`:
#   values      the position in each line, as a weight or in money
#   gross       the gross value, which is one for weights
#   exposures   the exposure to each asset, as a share of the gross value
#   base        the value by which profits are divided to give returns
#   moves       the log returns of the assets, in decimals
#   line_moves  the log returns of the lines, in decimals
#   profits     the profit since the previous date, as a weight or in money
#   real        whether anything was held. On the other dates the book uses the
#               nearest holdings, so that the models have an unbroken history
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
      "argument", "The units of the returns of ", quoted(asset),
      " cannot be determined from their size.",
      remedy = "Pass `units = \"decimal\"` or `units = \"percent\"`."
    )
  }
  unit_sizes[[part$units]]
}

holding_marks <- function(inputs, assets) {
  # The seed is computed from the asset's name, so that the asset has the same
  # simulated history in every portfolio.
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

# The dates of a portfolio whose positions have these absolute `sizes`. For each
# position, `leading` gives the column of the marks whose trading days it
# follows. The last date is always the date of the latest price. If too few
# positions have a price on that date, it replaces the last date on which enough
# of them do.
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

# The log return of each date, in decimals, relative to the gross value of the
# previous date. A portfolio of quantities may lose all of that value or more.
# Such a loss has no log return, so it is counted as a loss of 90%.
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
