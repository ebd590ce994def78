#' Race the models that suit a table of prices
#'
#' Finds what the columns hold, says what it took, and runs a cumulative
#' [vol_backtest()] of the models that suit them. The result remembers its
#' returns and its proxy, so [vol_compare()], [vol_risk()] and [vol_report()]
#' need nothing more.
#'
#' | It looks for | Under names such as |
#' |---|---|
#' | Returns | `ret` or `return`; or from `adj_close`, `close` or `price` |
#' | A realized variance | `rv`, `rv5`, `rk`, `bv`; or from [range_measures()] |
#' | An implied volatility | `vix`, `iv`, `implied` |
#'
#' A lone series is told by its values. A row that lacks any of these, or whose
#' measure is zero, is dropped with a message. So is a day whose high or low
#' spikes to over twice or under half its open and close, since one such bad
#' tick would decide the race.
#'
#' * With returns, it races `path_variance`, `gjr` and `kernel`; and if there is
#'   no measure, `garch` and `tilted`.
#' * With a measure, it races `path`, `har`, `tvc_har` and `nonneg`.
#' * With both, it adds `har_leverage`, `realized_garch`, `gjr_x` and
#'   `semiarch`.
#'
#' An implied volatility enters the path models and the kernel model. Without a
#' measure, the path model takes squared returns for one. `combination` is the
#' mean of `path_variance` and `gjr_x`, or `gjr` without a measure; without
#' returns, of `path` and `har`. `tvc_har`, `nonneg` and `semiarch` are slow to
#' estimate, and are refitted at every 20th origin. A model that cannot be
#' fitted is left out with a message, and the printout counts flagged forecasts.
#'
#' `predict()` adds `volatility`: each forecast as an annualised standard
#' deviation of the returns, in their units, or `NA` if the dates do not give a
#' year.
#'
#' @inheritParams vol_backtest
#' @param data A data frame, matrix or series, as from [read_series()].
#' @param window A whole number of rows. Where the default would leave under 250
#'   forecasts it is shortened, to no less than half the rows, with a message. A
#'   race needs 200 rows.
#' @param horizon Whole numbers: each forecast is summed over steps 1 to these.
#' @param returns,measure,implied Strings that name those columns, or `NULL` to
#'   find them.
#' @return A backtest; see [vol_backtest()].
#' @examples
#' race <- vol_race(window(EuStockMarkets[, "DAX"], start = 1995), window = 600)
#' vol_compare(race)
#' predict(race)
#' vol_risk(race)
#' @export
vol_race <- function(data, window = 1000, horizon = c(1, 5, 22), by = NULL,
                     returns = NULL, measure = NULL, implied = NULL) {
  if (missing(data) || is.character(data)) {
    abort_argument(
      "data", "a table or a series", if (!missing(data)) data,
      "Read a file first, as in vol_race(read_series(\"prices.csv\"))."
    )
  }
  plan <- as_plan(window, horizon, cumulative = TRUE)
  chosen <- list(returns = returns, measure = measure, implied = implied)
  race <- if (is.null(by)) {
    race_one(as_market(data, chosen), plan, missing(window))
  } else {
    race_many(split_assets(data, by), chosen, plan, missing(window))
  }
  labels <- names(pick_asset(race, NULL)$models)
  members <- c(
    intersect(c("path_variance", "path"), labels)[1L],
    intersect(c("gjr_x", "gjr", "har"), labels)[1L]
  )
  if (anyNA(members)) {
    return(race)
  }
  vol_combine(race, models = members, name = "combination")
}

say_what_was_taken <- function(taken) {
  roles <- c(
    Returns = "as returns", Measure = "as the realized measure",
    Implied = "as the implied volatility"
  )
  inform("race", "Took ", listed(paste(taken, roles[names(taken)])), ".")
}

usable_rows <- function(market) sum(!is.na(market[, ncol(market)]))

# The plan for data of this many rows.
fitted_plan <- function(plan, rows, shorten) {
  if (shorten && rows < 200L) {
    abort(
      "input", "`data` has ", counted(rows, "usable row"),
      ", and a race needs 200.",
      remedy = "Download a longer history, or fit one model by vol_garch()."
    )
  }
  if (shorten && rows < plan$window + 250L) {
    plan$window <- as.integer(max(rows - 250L, rows %/% 2L))
    inform(
      "race", "With only ", counted(rows, "row"), ", the window is ",
      big(plan$window), ". Rankings and risk from so few are rough."
    )
  }
  plan
}

remember_columns <- function(race, market) {
  race$proxy <- if ("rv" %in% colnames(market)) "rv"
  race$returns <- if ("ret" %in% colnames(market)) "ret"
  race$raced <- TRUE
  race
}

race_one <- function(market, plan, shorten) {
  say_what_was_taken(market$taken)
  plan <- fitted_plan(plan, usable_rows(market$data), shorten)
  race <- run_backtest(
    race_entrants(market$data, plan$window), plan, interactive()
  )
  race[c("data", "taken")] <- market
  remember_columns(race, market$data)
}

race_many <- function(assets, chosen, plan, shorten) {
  read <- settle_assets(lapply(assets$tables, function(table) {
    captured(as_market(table, chosen))
  }))
  first <- read$values[[1L]]
  say_what_was_taken(first$taken)
  assets$tables <- lapply(read$values, `[[`, "data")
  rows <- stats::median(vapply(assets$tables, usable_rows, 0L))
  plan <- fitted_plan(plan, as.integer(rows), shorten)
  enter <- function(market) race_entrants(market, plan$window, all = TRUE)
  race <- backtest_assets(assets, enter, plan, interactive())
  race$assets <- lapply(race$assets, remember_columns, first$data)
  race$failed <- stack_tables(list(read$failed, race$failed))
  race[c("taken", "raced")] <- list(first$taken, TRUE)
  race
}
