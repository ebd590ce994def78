#' The risk of a portfolio
#'
#' Turns a race across assets into a race of one portfolio, which
#' [vol_risk()], [vol_report()], [vol_compare()] and `predict()` all take. No
#' asset is raced again. So to try a trade, call it again with other holdings.
#'
#' Give either `weights` or `quantities`. Each may be a named vector, which is
#' held on every date. Or it may be a data frame with the columns `date`,
#' `asset`, and `weight` or `quantity`. Such a row gives the whole position and
#' not the trade. It takes effect at the close of its date, and holds until that
#' asset's next row. A short position is negative. `cash` needs no prices, and
#' earns nothing. If the race has an asset of that name, `cash` is that asset.
#'
#' Weights are shares of the capital, and the portfolio is rebalanced to them at
#' every close. They need not add to one.
#'
#' Quantities are valued at the traded closes, and their figures are in money.
#' Their profit comes from the adjusted closes, so a dividend is no loss. After
#' a split, give the new quantity in a row of that date. Returns and weights are
#' shares of the net value. Where that is under a fifth of the gross value, as
#' when it is zero, they are shares of the gross value.
#'
#' [npvol-holdings] says how late, halted and young holdings are valued, and
#' which dates a portfolio has.
#'
#' @section The models:
#' | Model | Forecasts the variance from |
#' |---|---|
#' | Those of [vol_race()] for closes | The portfolio's returns |
#' | `univariate` | The mean of `path_variance` and `gjr`, of those |
#' | `covariance` | The holdings and [vol_covariance()] |
#' | `combination` | The mean of `univariate` and `covariance` |
#' | `ensemble` | The [ensemble][npvol-ensemble] of those; it is the answer |
#'
#' A model of the portfolio's returns cannot know of a trade, a halt or an
#' event. So it sees the returns divided by a factor that the covariance gives
#' for those, and its forecasts are multiplied by that factor. The tails are
#' fitted to the same scaled returns, as for one asset. A model that you add
#' with [vol_add()] sees the scaled returns too. The factor is one for fixed
#' weights in assets that trade together.
#'
#' Where the holdings close at different hours, part of each day's move is
#' booked on the next, and the variance of several days is not the sum of
#' theirs. One step is then of the return as it is booked. Beyond it, every
#' forecast is scaled by the ratio that the covariance gives.
#'
#' @section The record:
#' Each past value at risk is tested against what the holdings of its date then
#' earned. Over several days that leaves out later trades, which no forecast
#' could know. Dates on which nothing was held are not in the record of
#' [vol_risk()]. The models run through such dates on the nearest holdings, so a
#' portfolio that began last week has an answer.
#'
#' @section Contributions:
#' A holding's share of the risk is its position times its covariance with the
#' portfolio, over the portfolio's variance. The shares add to one, and the
#' share of a hedge is negative. A currency has its own line, whose weight is
#' that of all the holdings in it.
#'
#' The shares come from the same forecast as the figure that they split. For the
#' model `covariance`, the covariance is that of [vol_covariance()]. For a model
#' of the portfolio's returns, it is the covariance of the past returns, with
#' half-lives of 20 and 250 dates. An ensemble mixes the two in proportion to
#' what its members add to its forecast.
#'
#' [vol_risk()] prints the contributions, and
#' `predict(risk, contributions = TRUE)` gives them, by sector with `groups`.
#' `plot(portfolio, "contributions")` draws the answer's shares beside the
#' weights.
#'
#' @section What changed:
#' `predict(risk, changes = TRUE)` splits the change in each one-step figure
#' since the date before. `"holdings"` is today's figure less the figure that
#' yesterday's positions would have today. It holds the trades, and for
#' quantities the changes in their prices. `"correlations"` is the effect of a
#' day's new correlations on yesterday's positions. `"volatilities"` is the
#' rest. That includes missed days, events and the tails.
#'
#' @inheritParams vol_covariance
#' @param weights Numbers named by the assets, or a data frame of them by date:
#'   the share of the capital in each. An asset that is not named is not held.
#' @param units `"decimal"` or `"percent"` where the race could not tell the
#'   units of the returns; otherwise `NULL`.
#' @param quantities In place of `weights`: numbers of shares or units in the
#'   same form, and an amount of money for `cash`. Otherwise `NULL`.
#' @param currency `NULL`, or strings named by the holdings that are priced in
#'   another currency. Each string names the asset of the race that gives one
#'   unit of that currency in the portfolio's, as in `c(SAP = "EURUSD")` for a
#'   portfolio in dollars. To hold that currency as cash, hold that asset.
#' @return A race of one asset; see [vol_race()]. It keeps the assets' data and
#'   variances, so that [update()][update.vol_backtest] can carry it on.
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

# The race in which the assets that lack these `models` wait.
with_waiting <- function(x, models) {
  ready <- assets_with(x, models)
  lacking <- x$market$assets[setdiff(names(x$forecasts), ready)]
  x$market$waiting <- c(x$market$waiting, lacking)
  with_assets(x, ready)
}

# The race with these of its waiting assets. Each has its returns as a model
# without a forecast, which gives it a place in the calendar.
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
  # A calendar that joins several markets has another year than each.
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

# The stage that enters the portfolio's variances from its covariance as a
# model. It begins with the first of the other models.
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

# Undated rows keep their numbers, and times theirs.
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
