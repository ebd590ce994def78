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
                          units = NULL) {
  x <- check_across_assets(x)
  x <- with_variances_of(x, variance_models(x, models))
  weights <- by_matched_assets(if (!missing(weights)) weights, x$market)
  weights <- check_weights(weights, x)
  closes <- by_matched_assets(closes, x$market)
  settings <- list(
    models = variance_models(x, models),
    closes = check_closes(closes, names(x$forecasts)), stated = as_stated(units)
  )
  unused <- setdiff(own_models(x), settings$models)
  if (is_race(x) && length(unused) > 0L) {
    inform(
      "portfolio", "The portfolio does not use ", listed(quoted(unused)), ". ",
      "Name a model in `models` to take the variances from it, or pass the ",
      "portfolio to vol_add() to race it on the portfolio's returns."
    )
  }
  race <- model_subset(without_answer(x), settings$models)
  market <- portfolio_market(race, weights, settings)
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

# The market of a portfolio's returns, as they are booked.
portfolio_market <- function(race, weights, settings) {
  inputs <- covariance_inputs(
    race, race$plan$horizon, settings$models, settings$closes, settings$stated
  )
  held <- noted(portfolio_returns(inputs, weights))
  route <- covariance_route(inputs, held, race$plan)
  first <- race$market$assets[[names(held$weights)[held$weights != 0][1L]]]
  # A calendar that joins several markets has more rows to a year than each.
  per_year <- if (held$holidays == 0L) first$meaning$per_year
  read <- suppressMessages(read_market(
    portfolio_table(held$returns, inputs$calendar$index[held$dates]),
    list(returns = "portfolio"),
    as_stated(c("log", held$units), if (!anyNA(per_year)) per_year)
  ))
  read$notices <- held$notices
  holdings <- paste(
    shown_names(names(weights), race$market), signif(weights, 3L)
  )
  asset <- remade(
    new_asset, race_asset(read), scale = route$ratios,
    cautions = data_cautions(race, names(weights)), taken = c(
      Portfolio = listed(holdings, most = 12L),
      Returns = "the log returns of those weights, rebalanced at every close"
    )
  )
  held_market(
    asset, list(kind = "portfolio"),
    new_portfolio(race, weights, settings, route$booked, route$shares)
  )
}

extend_portfolio <- function(x, data, closes, env) {
  old <- x$market$portfolio
  race <- updated(old$race, data, closes, env)
  if (is.null(race)) {
    return(NULL)
  }
  if (!is.null(closes)) old$settings["closes"] <- list(NULL)
  before <- x$market$assets[[1L]]
  x$market <- without_repeats(
    portfolio_market(without_answer(race), old$weights, old$settings),
    before$meaning$notices
  )
  list(x = x, from = vapply(x$market$assets, first_new_input, 0, before))
}

# The stage that enters the portfolio's variances from its covariance as a
# model. It begins with the first of the other models.
advance_covariance <- function(x, stage, name, earlier, from) {
  portfolio <- x$market$portfolio
  series <- role_series(x$market$assets[[1L]], "returns")
  about <- about_series(
    paste("Covariance of", counted(length(portfolio$weights), "asset")),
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

# Those that are not zero, in the order of the race.
check_weights <- function(weights, x) {
  labels <- names(weights) %||% ""
  if (!(is.numeric(weights) || is.logical(weights) && all(is.na(weights))) ||
        !all(nzchar(labels) & !is.na(labels))) {
    abort_argument(
      "weights", "numbers named by the assets", weights,
      c("The assets are ", asset_list(x$market), ".")
    )
  }
  check_named_once(labels, "weights")
  check_known_assets(labels, x)
  if (!all(is.finite(weights))) {
    abort(
      "argument", "`weights` is missing or infinite for ",
      listed(quoted(labels[!is.finite(weights)]), most = 12L), ".",
      remedy = "Give a number, or 0 for an asset that is not held."
    )
  }
  if (all(weights == 0)) {
    abort_argument("weights", "other than all zero", weights)
  }
  held <- intersect(names(x$forecasts), labels[weights != 0])
  stats::setNames(as.double(weights[held]), held)
}

check_known_assets <- function(labels, x) {
  unknown <- setdiff(labels, names(x$forecasts))
  failed <- x$market$failed$asset %in% unknown
  if (length(unknown) > 0L) {
    abort(
      "argument", "`weights` names ", listed(quoted(unknown), most = 12L),
      ", which the race does not have.",
      remedy = c(
        sprintf("%s\n", failure_notes(x$market)[failed]),
        "The assets are ", asset_list(x$market), "."
      )
    )
  }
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
