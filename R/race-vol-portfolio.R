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
  weights <- check_weights(if (!missing(weights)) weights, x)
  settings <- list(
    weights = weights, models = variance_models(x, models),
    closes = check_closes(closes, names(x$assets)), stated = as_stated(units)
  )
  portfolio_of(x, settings)
}

# The `earlier` race is of the portfolio's returns as they are booked.
portfolio_of <- function(x, settings, earlier = NULL) {
  weights <- settings$weights
  inputs <- covariance_inputs(
    x, x$plan$horizon, settings$models, settings$closes, settings$stated
  )
  held <- noted(portfolio_returns(inputs, weights))
  booked <- race_of_portfolio(held, x, inputs$calendar$index, earlier)
  race <- vol_combine(
    with_covariance_route(booked, inputs, held),
    models = c("univariate", "covariance"), name = "combination"
  )
  if (race$portfolio$scaled) race$portfolio$booked <- booked
  race$portfolio$assets <- with_only_models(x, settings$models)
  race$portfolio[c("weights", "settings")] <- list(weights, settings)
  race$taken <- c(
    Portfolio = listed(paste(names(weights), signif(weights, 3L)), most = 12L),
    Returns = "the log returns of those weights, rebalanced at every close"
  )
  race
}

# A backtest across assets with these models alone, and what they are made of.
with_only_models <- function(x, labels) {
  models <- pick_asset(x, NULL)$models
  for (label in rev(names(models))) {
    if (label %in% labels) {
      labels <- union(
        labels, c(models[[label]]$pools, models[[label]]$recipe$models)
      )
    }
  }
  others <- setdiff(names(models), labels)
  x$assets <- lapply(x$assets, function(asset) {
    without_models(with_runs(asset), others)
  })
  x$pools[others] <- NULL
  if (isTRUE(x$raced)) {
    x$plan$models <- names(Filter(Negate(is_derived), models[labels]))
  }
  x
}

# Those that are not zero, in the order of the race.
check_weights <- function(weights, x) {
  labels <- names(weights) %||% ""
  if (!(is.numeric(weights) || is.logical(weights) && all(is.na(weights))) ||
        !all(nzchar(labels) & !is.na(labels))) {
    abort_argument(
      "weights", "numbers named by the assets", weights,
      c("The assets are ", listed(quoted(names(x$assets)), most = 12L), ".")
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
  held <- intersect(names(x$assets), labels[weights != 0])
  stats::setNames(as.double(weights[held]), held)
}

check_known_assets <- function(labels, x) {
  unknown <- setdiff(labels, names(x$assets))
  if (length(unknown) > 0L) {
    abort(
      "argument", "`weights` names ", listed(quoted(unknown), most = 12L),
      ", which the race does not have.",
      remedy = c(
        sprintf("%s\n", failure_notes(x$failed[x$failed$asset %in% unknown, ])),
        "The assets are ", listed(quoted(names(x$assets)), most = 12L), "."
      )
    )
  }
}

race_of_portfolio <- function(held, x, index, earlier) {
  first <- x$assets[[names(held$weights)[held$weights != 0][1L]]]
  # A calendar that joins several markets has more rows to a year than each.
  per_year <- if (held$holidays == 0L) first$meaning$per_year
  stated <- as_stated(
    c("log", held$units), if (!anyNA(per_year)) per_year
  )
  table <- portfolio_table(held$returns, index[held$dates])
  market <- suppressMessages(
    read_market(table, list(returns = "portfolio"), stated)
  )
  market$notices <- held$notices
  cut <- length(held$dates) < length(index) - longest_holiday
  plan <- earlier$plan %||% fitted_plan(x$plan, length(held$dates), cut)
  plan$models <- NULL
  market$taken <- list(returns = "the portfolio")
  race <- race_market(prepare_market(market), plan, earlier, FALSE)
  race$since <- NULL
  vol_combine(race, models = c("path_variance", "gjr"), name = "univariate")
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

with_covariance_route <- function(race, inputs, held) {
  model <- race$models$gjr
  route <- covariance_route(inputs, held, race$plan)
  cell <- function(rows) {
    cbind(
      match(as.double(rows$origin), as.double(model$series$index)),
      match(rows$horizon, race$plan$horizon)
    )
  }
  rows <- forecasts_of_models(race, "gjr")
  rows$forecast <- route$booked[cell(rows)]
  rows$status[] <- "ok"
  beyond <- is.na(rows$target)
  rows$status[beyond & is.na(rows$forecast)] <- "no forecast of a holding"
  rows <- take_table_rows(rows, which(beyond | !is.na(rows$forecast)))
  title <- paste("Covariance of", counted(sum(held$weights != 0), "asset"))
  race <- with_model(
    race, "covariance",
    c(list(title = title), model[c("target", "series", "meaning")]), rows
  )
  for (label in if (!is.null(route$ratios)) names(race$models)) {
    rows <- forecasts_of_models(race, label)
    scaled <- c("forecast", "actual", "common", "excess")
    rows[scaled] <- lapply(rows[scaled], `*`, route$ratios[cell(rows)])
    race <- with_model(race, label, race$models[[label]], rows)
  }
  race$portfolio <- list(shares = route$shares, scaled = !is.null(route$ratios))
  race
}
