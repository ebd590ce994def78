#' Race a portfolio of the assets
#'
#' Turns a race across assets into a race of one portfolio, which
#' [vol_compare()], `predict()`, [vol_risk()] and [vol_report()] all take.
#'
#' The portfolio is rebalanced to its weights at every close. Its simple return
#' is the weighted sum of the assets' simple returns, and the race is of the log
#' of one plus that. Any rest of the capital earns nothing. The dates are those
#' on which any holding trades, while all have data. A holding that is shut
#' keeps its price.
#'
#' | Model | Forecasts the variance from |
#' |---|---|
#' | Those of [vol_race()] for closes | The portfolio's returns |
#' | `univariate` | The mean of `path_variance` and `gjr`, of those |
#' | `covariance` | The weights and [vol_covariance()] |
#' | `combination` | The mean of `univariate` and `covariance` |
#' | `ensemble` | The [ensemble][npvol-ensemble], with `covariance` in it |
#'
#' Where the holdings close at different hours, part of each day's move is
#' booked on the next, and the variance of several days is not the sum of
#' theirs. One step is then of the return as it is booked. Beyond it, every
#' forecast and actual value is scaled by the ratio that the covariance gives.
#'
#' @section Contributions:
#' An asset's share of the risk is its weight times its covariance with the
#' portfolio, over the portfolio's variance. The shares add to one, and that of
#' a hedge is negative. [vol_risk()] prints each figure split by them,
#' `predict(risk, contributions = TRUE)` gives those parts, and
#' `plot(portfolio, "contributions")` draws the shares beside the weights.
#'
#' @inheritParams vol_covariance
#' @param weights Numbers named by the assets: the share of the capital in each,
#'   negative for a short position. They need not add to one. An asset that is
#'   not named is not held.
#' @param units `"decimal"` or `"percent"` where the race could not tell the
#'   units of the returns; otherwise `NULL`.
#' @return A race of one asset; see [vol_race()]. It keeps the assets' data and
#'   variances, so that [update()][update.vol_backtest] can carry it on.
#' @examples
#' race <- vol_race(EuStockMarkets[1:900, ], 500, models = "combination")
#' portfolio <- vol_portfolio(race, c(DAX = 0.6, CAC = 0.4, FTSE = -0.5))
#' vol_risk(portfolio, value = 1e6)
#' plot(portfolio, "contributions")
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
    closes = check_closes(closes, union(names(x$forecasts), held_assets(holdings, x)))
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
  if (rows < length(asset_calendar(x)$index) - longest_holiday) {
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
  found <- book_variance(inputs, book, race$plan$cumulative)
  weights <- last_weights_held(book, holdings)
  today <- book_today(book, holdings, inputs$calendar$index, found$changes)
  cautions <- c(
    stale_words(today$stale, holdings, race$market),
    dating_words(book, holdings, inputs)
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
    book_record(book, holdings$kind, found$size, inputs$horizons), today
  ))
}

# The asset that has these log `returns`, which are in decimals.
returns_asset <- function(returns, index, book, race) {
  size <- max(book$sizes)
  largest <- book$assets[which.max(abs(last_row(book$exposures)))]
  per_year <- race$market$assets[[largest]]$meaning$per_year
  # A calendar that joins several markets has another year than each.
  own <- book$marks$kinds[book$dates[1L]:max(book$dates), match(largest, book$assets)]
  if (anyNA(per_year) || sum(own == mark_kinds[["price"]]) != length(index)) {
    recent <- rows_per_year(utils::tail(index, 250L))
    per_year <- if (is.na(recent)) per_year else recent
  }
  read <- suppressMessages(read_market(
    portfolio_table(returns / size, index), list(returns = "portfolio"),
    as_stated(
      c("log", names(unit_sizes)[unit_sizes == size]),
      if (!anyNA(per_year)) per_year
    )
  ))
  # Returns that were made from the holdings' need no check for being prices.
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
    paste("Covariance of", counted(max(length(portfolio$weights), 1L), "asset")),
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
