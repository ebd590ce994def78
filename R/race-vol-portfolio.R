#' The risk of a portfolio
#'
#' Use this function to forecast the volatility and the risk of a portfolio. It
#' takes a [race][vol_race] of several assets and your holdings, and returns a
#' race of one series: the portfolio's returns. Pass the result to [vol_risk()],
#' [vol_report()], [vol_compare()] or `predict()`. The assets are not raced
#' again. So to see the effect of a trade, call the function again with other
#' holdings.
#'
#' @section How to give the holdings:
#' Give either `weights` or `quantities`, in one of two forms.
#'
#' * **A named vector.** These positions are held on every date.
#' * **A data frame** with the columns `date`, `asset`, and `weight` or
#'   `quantity`. Each row gives the whole position in an asset, and not the size
#'   of a trade. The position takes effect at the close of its date, and is held
#'   until that asset's next row.
#'
#' A short position is negative. The name `cash` stands for money, which needs
#' no prices and earns nothing. But if the race has an asset named `cash`, the
#' name refers to that asset.
#'
#' Weights are shares of the capital. The portfolio is rebalanced to the weights
#' at every close. They need not add to one.
#'
#' Quantities are valued at the unadjusted closing prices, and their risk
#' figures are in money. Their profit is computed from the adjusted closing
#' prices, so a dividend does not count as a loss. After a stock split, give the
#' new quantity in a row with the date of the split.
#'
#' With quantities, returns and weights are shares of the portfolio's net value.
#' If the net value is under a fifth of the gross value, for example if it is
#' zero, they are shares of the gross value instead. The gross value is the sum
#' of the absolute values of the positions other than cash.
#'
#' [npvol-holdings] explains how a holding is valued if its price is late, its
#' trading is halted or its history is short. That page also says which dates a
#' portfolio has.
#'
#' @section The models:
#' | Model | Forecasts the variance from |
#' |---|---|
#' | The models of [vol_race()] for closing prices | The portfolio's returns |
#' | `univariate` | The mean of `path_variance` and `gjr` for those returns |
#' | `covariance` | The holdings and [vol_covariance()] |
#' | `combination` | The mean of `univariate` and `covariance` |
#' | `ensemble` | The [ensemble][npvol-ensemble] of the models; it is printed |
#'
#' @section The backtest:
#' Each past value at risk is tested against the return that the holdings of its
#' date went on to earn. Over a horizon of several days, that return leaves out
#' later trades, because no forecast could know of them.
#'
#' [vol_risk()] does not test the dates on which nothing was held. On those
#' dates the models use the holdings of the nearest date that has some. So even
#' a portfolio that began last week has forecasts.
#'
#' @section Contributions:
#' Contributions show which holdings the risk comes from. [vol_risk()] prints
#' them. `predict(risk, contributions = TRUE)` returns them, and its argument
#' `groups` sums them by sector. `plot(portfolio, "contributions")` draws each
#' holding's share of the risk beside its weight, for the model that the
#' portfolio prints.
#'
#' With positions \eqn{w} and a covariance matrix \eqn{\Sigma}, the share of
#' holding \eqn{i} in the risk is
#' \deqn{w_i (\Sigma w)_i / (w' \Sigma w).}
#' The shares add to one, and the share of a hedge is negative. A currency has
#' its own line. Its weight is the total weight of the holdings in that
#' currency.
#'
#' The shares come from the same forecast as the risk figure that they split.
#' For the model `covariance`, \eqn{\Sigma} comes from [vol_covariance()]. For a
#' model of the portfolio's returns, \eqn{\Sigma} is the covariance of the past
#' returns, weighted with half-lives of 20 and 250 dates. An ensemble mixes the
#' two sets of shares, in proportion to what the two kinds of model contribute
#' to its forecast.
#'
#' @section What changed:
#' `predict(risk, changes = TRUE)` explains why each one-step risk figure has
#' changed since the previous date. It splits the change into three parts.
#'
#' * `"holdings"` is today's figure minus the figure that yesterday's positions
#'   would have today. It is the effect of trades. For quantities, it also
#'   includes the effect of price changes on the size of the positions.
#' * `"correlations"` is the effect of one day's change in the correlations, for
#'   yesterday's positions.
#' * `"volatilities"` is the rest of the change. It includes the effects of days
#'   without a price, of events, and of changes in the tails of the returns.
#'
#' @section Method:
#' A model of the portfolio's past returns cannot know of a trade, a trading
#' halt or an event. The covariance matrix is therefore used to compute a scale
#' factor for their effect on the variance. The factor is the product of two
#' parts.
#'
#' * **Trades.** At each change of the holdings, the long-run variance of the
#'   new holdings is divided by the long-run variance of the old holdings. This
#'   part is the product of all these ratios so far.
#' * **Closed markets, halts and events.** This part is the portfolio's variance
#'   with these effects, divided by its variance if every asset traded on every
#'   date and had no event. For a close hedge, this ratio could be huge, so it
#'   is moved towards one.
#'
#' The model is fitted to the returns divided by the square root of the factor,
#' and its variance forecasts are multiplied by the factor. The factor is one
#' for fixed weights in assets that trade on the same days. The tails are fitted
#' to the scaled returns, by the method used for one asset. A model that you add
#' with [vol_add()] is also fitted to the scaled returns.
#'
#' If the holdings close at different hours, part of each day's move appears in
#' the next day's return. The variance over several days then differs from the
#' sum of the daily variances. The one-step forecast is for the return as it is
#' recorded, from each holding's own close. Every forecast at a longer horizon
#' is multiplied by the ratio of those two variances, as the covariance matrix
#' gives it.
#'
#' @inheritParams vol_covariance
#' @param weights A numeric vector named by the assets, or a data frame of
#'   weights by date. Each weight is the share of the capital in that asset. An
#'   asset that is not named is not held.
#' @param units A string, `"decimal"` or `"percent"`, if the race could not
#'   determine the units of the returns. Otherwise `NULL`.
#' @param quantities A named numeric vector or a data frame, in place of
#'   `weights`; or `NULL`. It gives the number of shares or units of each asset,
#'   and an amount of money for `cash`.
#' @param currency `NULL`, or a character vector named by the holdings that are
#'   priced in a foreign currency. Each string names the asset of the race that
#'   is the exchange rate. That rate must be the price of one unit of the
#'   foreign currency in the portfolio's currency. For example, use
#'   `c(SAP = "EURUSD")` for a portfolio in dollars. To hold a foreign currency
#'   as cash, hold its exchange rate as an asset.
#' @return A race of one asset, the portfolio; see [vol_race()]. It stores the
#'   assets' data and variances, so that [update()][update.vol_backtest] can add
#'   later rows.
#' @seealso `vignette("portfolio")`
#' @examples
#' race <- vol_race(EuStockMarkets[1:900, ], 500, models = "combination")
#' portfolio <- vol_portfolio(race, c(DAX = 0.6, CAC = 0.4, FTSE = -0.5))
#' vol_risk(portfolio, value = 1e6)
#' plot(portfolio, "contributions")
#' vol_portfolio(race, quantities = c(DAX = 300, SMI = -120, cash = 25000))
#' @export
vol_portfolio <- function(x, weights, models = NULL, closes = NULL,
                          units = NULL, quantities = NULL, currency = NULL) {
  x <- as_backtest(x, "a race or a backtest across assets")
  if (length(x$market$waiting) == 0L) check_across_assets(x)
  holdings <- as_holdings(
    if (!missing(weights)) weights, quantities, currency, x
  )
  closes <- by_matched_assets(closes, x$market)
  settings <- list(
    models = variance_models(x, models), stated = as_stated(units),
    closes = check_closes(
      closes, union(names(x$forecasts), held_assets(holdings, x))
    )
  )
  unused <- setdiff(own_models(x), settings$models)
  if (is_race(x) && length(unused) > 0L) {
    inform(
      "portfolio", "The portfolio does not use ", listed(quoted(unused)), ". ",
      "Name a model in `models` to take the variances from it, or pass the ",
      "portfolio to vol_add() to race it on the portfolio's returns."
    )
  }
  race <- with_waiting(
    model_subset(without_answer(x), settings$models), settings$models
  )
  market <- portfolio_market(race, holdings, settings)
  plan <- x$plan
  plan$models <- NULL
  rows <- NROW(market$portfolio$variances)
  short <- rows < plan$window + 250L
  if (short && rows < length(asset_calendar(x)$index) - longest_holiday) {
    plan <- suited_plan(plan, rows)
  }
  stages <- list(
    univariate = combination_stage(c("path_variance", "gjr")),
    covariance = new_stage("covariance", character()),
    combination = combination_stage(c("univariate", "covariance"))
  )
  if (!is.null(plan$weights)) stages <- c(stages, ensemble_stages(market))
  portfolio <- new_backtest(
    plan, market, lineup_specs(market, plan), c(stages, answer_stages())
  )
  advance(with_ensemble_members(portfolio), progress = interactive())
}

# Moves the assets that lack these `models` to the race's waiting list.
with_waiting <- function(x, models) {
  ready <- assets_with(x, models)
  lacking <- x$market$assets[setdiff(names(x$forecasts), ready)]
  x$market$waiting <- c(x$market$waiting, lacking)
  with_assets(x, ready)
}

# Brings these `assets` from the waiting list into the race. Each asset's
# returns are stored as a model without forecasts, so that its dates enter the
# calendar.
with_waiting_assets <- function(x, assets) {
  for (name in intersect(names(x$market$waiting), assets)) {
    asset <- x$market$assets[[name]] <- x$market$waiting[[name]]
    about <- about_series("Returns", "variance", role_series(asset, "returns"))
    run <- new_run(integer(), double(), character(), list())
    x$forecasts[[name]] <- list(`(returns)` = new_forecasts(about, run))
  }
  x
}

# The market of a portfolio's returns.
portfolio_market <- function(race, holdings, settings) {
  whole <- with_waiting_assets(race, held_assets(holdings, race))
  inputs <- covariance_inputs(
    whole, settings$models, settings$closes, settings$stated
  )
  book <- noted({
    book <- book_of(inputs, holdings, whole)
    tell_filled(book, inputs)
    tell_portfolio(inputs, book$assets)
    book
  })
  index <- inputs$calendar$index[book$dates]
  returns <- book_returns(book, holdings, index)
  found <- book_variance(inputs, book, returns, race$plan$cumulative)
  weights <- last_weights_held(book, holdings)
  today <- book_today(book, holdings, inputs$calendar$index, found$changes)
  cautions <- c(
    stale_words(today$stale, holdings, race$market),
    dating_words(book, holdings, inputs), young_words(book, inputs)
  )
  for (caution in cautions) inform("portfolio", caution)
  asset <- remade(
    new_asset, returns_asset(returns / sqrt(found$level), index, book, whole),
    scale = book_scale(book, found$scale),
    taken = holding_details(holdings, weights, today, race$market),
    cautions = c(
      cautions, event_words(whole, settings$models[1L], names(weights))
    )
  )
  held_market(asset, list(kind = "portfolio"), new_portfolio(
    race, weights, settings, found$variances,
    line_shares(found$shares, names(weights), race$plan$horizon), holdings,
    book_record(
      book, holdings$kind, found$size, inputs$horizons,
      is_staggered(inputs, book$assets)
    ),
    today
  ))
}

# The asset that has these log `returns`, which are in decimals.
returns_asset <- function(returns, index, book, race) {
  size <- max(book$sizes)
  largest <- book$assets[which.max(abs(last_row(book$exposures)))]
  per_year <- race$market$assets[[largest]]$meaning$per_year
  # A calendar that joins several markets has more rows in a year than each
  # market alone.
  own <- book$marks$kinds[
    book$dates[1L]:max(book$dates), match(largest, book$assets)
  ]
  if (anyNA(per_year) || sum(own == mark_kinds[["price"]]) != length(index)) {
    recent <- rows_per_year(utils::tail(index, 250L))
    per_year <- if (is.na(recent)) per_year else recent
  }
  read <- suppressMessages(read_market(
    portfolio_table(returns / size, index), list(returns = "portfolio"),
    as_stated(
      c("log", names(unit_sizes)[unit_sizes == size]),
      if (!anyNA(per_year)) per_year
    ),
    halts = FALSE
  ))
  # The holdings have been checked for halts, and for prices given as returns.
  read$parts$returns$made <- TRUE
  read$notices <- book$notices
  race_asset(read)
}

extend_portfolio <- function(x, data, changes, env) {
  old <- x$market$portfolio
  race <- updated(old$race, data, changes, env)
  if (is.null(race)) {
    return(NULL)
  }
  if (!is.null(changes$closes)) old$settings["closes"] <- list(NULL)
  holdings <- old$holdings %||% new_holdings(
    "weight", new_table(asset = names(old$weights), amount = old$weights)
  )
  before <- x$market$assets[[1L]]
  race <- with_waiting(without_answer(race), old$settings$models)
  x$market <- without_repeats(
    portfolio_market(race, holdings, old$settings), before$meaning$notices
  )
  list(x = x, from = vapply(x$market$assets, first_new_input, 0, before))
}

# The stage that adds the model `covariance`: the portfolio's variances as
# computed from the covariance matrix. Its forecasts start at the first origin
# of the other models.
advance_covariance <- function(x, stage, name, earlier, from) {
  portfolio <- x$market$portfolio
  series <- role_series(x$market$assets[[1L]], "returns")
  about <- about_series(
    paste(
      "Covariance of", counted(max(length(portfolio$weights), 1L), "asset")
    ),
    "variance", series
  )
  variances <- t(portfolio$variances)
  origin <- col(variances)
  n <- ncol(variances)
  first <- if (is.null(x$plan$weights)) x$plan$window else fewest_rows
  cells <- which(origin >= first & !is.na(variances) | origin == n)
  status <- ifelse(is.na(variances[cells]), "no forecast of a holding", "ok")
  run <- new_run(cells, variances[cells], status, list())
  list(values = stats::setNames(list(new_forecasts(about, run)), lone_asset))
}

# Undated rows keep their row numbers, and the rows of a `ts` keep their times.
portfolio_table <- function(returns, index) {
  if (is.object(index)) {
    new_table(date = index, portfolio = returns)
  } else if (is.integer(index)) {
    new_table(portfolio = returns[match(seq_len(max(index)), index)])
  } else {
    stats::ts(
      cbind(portfolio = returns), index[1L], deltat = stats::median(diff(index))
    )
  }
}
