#' Race the models that suit a table of prices
#'
#' Finds what the columns hold, says what it took, and runs a cumulative
#' [vol_backtest()] of the models that suit them. The result remembers its
#' returns and its proxy, so [vol_compare()], [vol_risk()] and [vol_report()]
#' need nothing more, and [update()][update.vol_backtest] carries it through new
#' rows.
#'
#' | It looks for | Under names such as |
#' |---|---|
#' | Returns | `ret` or `return`; or from the first price below that it has |
#' | A price | `adj_close`, `close`, `settle`, `last`, `price`; a bid and ask |
#' | A realized variance | `rv`, `rv5`, `rk`, `bv`; or from [range_measures()] |
#' | An implied volatility | `vix`, `iv`, `implied` |
#'
#' Prices may carry a ticker, or be named in the language of a major market.
#' Where names fail, the open, high, low and close are told by their order, and
#' a lone series by its values. A column that cannot be what it is called, such
#' as a price given as `returns`, is refused. [npvol-units] tells how units and
#' the year are settled.
#'
#' A column of dividends is added to the returns if there is no adjusted close.
#' It is not added if the close seems to be adjusted already, which is judged
#' from the whole table. A message says which was done.
#'
#' @section Several assets:
#' A table with a price or a return for each of several tickers is raced as
#' that many assets. A table with the assets beneath each other needs `by`.
#' Every asset races the same models: those for the columns that most assets
#' have. Each asset has its own number of rows in a year.
#'
#' The values of a column count as well as its name. So a ticker may be `NAV`
#' or `MID`, and a column of volumes is no asset. A message names every column
#' that is not used.
#'
#' Printouts and reports spell an asset as its file does, and tables of results
#' name it as the columns of `data` do. Wherever an argument names an asset,
#' either spelling works: `"BRK-B"` or `"brk_b"`.
#'
#' @section The answer:
#' A race prints its answer: the asset and the date, the forecasts of its
#' [ensemble][npvol-ensemble] with their [intervals][predict.vol_backtest], and
#' the ensemble's figures from [vol_risk()] with their verdicts. `plot()`, knitr
#' and [vol_report()] give the same. The race keeps its answer, so printing it
#' runs no model. `model` picks another model. [vol_compare()] says how each
#' model did.
#'
#' The answer names any day of the last window that has over a quarter of a
#' usual window's variance. Such a day may be an unadjusted split or a bad tick,
#' and it raises the figures, so check it first.
#'
#' @section Short histories:
#' A race answers from 20 daily rows. Its ensemble then has the
#' [pretrained model][vol_pretrained] alone, and the printout says how few rows
#' the answer rests on. The models that must be estimated join when the history
#' fills the `window`. If the race began with under 200 rows and the default
#' `window`, they join at 200 rows, and their window then grows to 1,000 rows.
#' The tails and the intervals start from a shape that was learnt across assets,
#' and move to the asset's own.
#'
#' Among several assets, a young one has the models that can run on it. It is in
#' the answer, the forecasts and the risk, but not yet in the league. If no
#' model can run on it, it is left out with a warning and waits: it takes later
#' rows, and [vol_portfolio()] may hold it.
#'
#' A short history that ends before 2004 has no pretrained weights. It gets
#' `ewma` instead: the exponential mean of squared returns, with a decay of
#' 0.94.
#'
#' @section Doubtful values:
#' A day without a return is skipped by the models that need one. No other
#' column costs a return. Each rule below gives a message, which the printout
#' and the report repeat, and reads no later row.
#'
#' * A price of zero is a missing price.
#' * A price that stays unchanged for far longer than is usual for the asset
#'   marks days without trading. The run must be at least five days long, over
#'   twice as long as any in the last 500 rows, and very unlikely at the asset's
#'   rate of unchanged days. That rate must be no more than nine days in ten.
#'   So pegged currencies, cash funds and thinly traded stocks keep their calm
#'   days. The days before the run became too long stay as returns of zero. If a
#'   halt lasts to the last row, the answer says so.
#' * A row that only repeats another row of its date is dropped. Rows of one
#'   date that differ are refused.
#' * A measure that is missing or not positive is made from the day's squared
#'   return and those of recent days, half each, on the measure's scale. That
#'   day is scored against its squared return. The same goes for a flat bar, and
#'   for a high or low that spikes to over twice or under half the open and
#'   close.
#' * A missing implied volatility is its last value, moved in step with recent
#'   volatility.
#' * Models that use a column begin where it does.
#'
#' One choice is made from the whole table: a measure or an implied volatility
#' is left out if it is missing on most days, or starts too late for the window.
#'
#' @section The models:
#' * On daily rows from 2004 on, it races `pretrained`. That forecasts the
#'   variance of returns, or the measure if there are no returns. With both,
#'   `pretrained_measure` forecasts the measure.
#' * With returns, it races `path_variance`, `gjr` and `kernel`; and if there is
#'   no measure, `garch` and `tilted`.
#' * With a measure, it races `path`, `har`, `tvc_har` and `nonneg`.
#' * With both, it adds `har_leverage`, `realized_garch`, `gjr_x` and
#'   `semiarch`.
#'
#' Each paper's model is entered in the best form that we found for it.
#'
#' * `kernel` has degree 1, in the log of the implied volatility. Without one it
#'   takes a fast plus a slow [smoothed()] volatility, in which falls count for
#'   more.
#' * `semiarch` is weighted, on a fast plus a slow smoothed measure.
#' * `tvc_har` has the last and the recent falls in price, if there are returns.
#'
#' `kernel`, `semiarch` and `tilted` smooth the mean square over steps 2 to 5, 6
#' to 22 and so on between the horizons, and not each step alone.
#'
#' With four or more assets and a horizon of 1, `pooled` and `pooled_variance`
#' are `path` and `path_variance` corrected by [vol_pool()].
#'
#' An implied volatility also enters the path models. Without a
#' measure, the path model takes squared returns for one. `combination` is the
#' mean of `path_variance` and `gjr_x`, or `gjr` without a measure; without
#' returns, of `path` and `har`. `tvc_har`, `nonneg` and `semiarch` are slow to
#' estimate, and by default are refitted at every 20th origin. A model that
#' cannot be fitted is left out with a message, and the printout counts flagged
#' forecasts.
#'
#' One huge return can give a GARCH model an explosive estimate. Where its
#' persistence is over 1.05, or a squared return has a weight over one, it is
#' estimated again on returns held within five times their mean size. It then
#' forecasts from the returns as they are, with the status `"stabilised"`. A
#' forecast of any estimated model that is over twice the largest value in its
#' window becomes that largest value, with the status `"capped"`.
#'
#' @inheritParams vol_backtest
#' @inheritParams npvol-closes
#' @param data A data frame, matrix or series, as from [read_series()].
#' @param window A whole number of rows. Where the default would leave under 250
#'   forecasts it is shortened, to no less than half the rows, with a message.
#'   For under 200 rows, see the section on short histories.
#' @param horizon Whole numbers: each forecast is summed over steps 1 to these.
#' @param returns,measure,implied Strings that name those columns, or `NULL` to
#'   find them.
#' @param price A string that names the column of prices, or several for as many
#'   assets; or `NULL`.
#' @param units,per_year Strings and a positive number, as in [npvol-units], or
#'   `NULL` to settle them from the data. Returns that are made from prices are
#'   in decimals, unless `units` is `"percent"`.
#' @param models `NULL` for the whole line-up, or names from it. A combination
#'   or a pooled model brings those that it is made of, and `"ensemble"` brings
#'   the whole line-up. [vol_add()] adds others.
#' @param name A string that names the asset in printouts and reports. `NULL`
#'   takes its symbol or ticker, the name of the file that [read_series()] read
#'   it from, or the name of `data`.
#' @param refit_every A whole number of origins between estimates, or `Inf`, for
#'   every model of the race. A larger number makes the race quicker. `NULL`
#'   refits at every origin, and the three slowest models at every 20th.
#' @param events Dates of events such as earnings, a data frame of them, or the
#'   name of a column that marks them; see [npvol-events]. `NULL` finds such a
#'   column by its name.
#' @return A backtest; see [vol_backtest()]. As `proxy` or `returns`, later
#'   steps take the name of any column of `data`, or a series on its rows.
#'   [predict()][predict.vol_backtest] gives every model's forecasts.
#' @examples
#' race <- vol_race(window(EuStockMarkets[, "DAX"], start = 1995), window = 600)
#' race
#' vol_compare(race)
#' predict(race)
#' vol_risk(race)
#' print(race, model = "gjr")
#' @order 1
#' @export
vol_race <- function(data, window = 1000, horizon = c(1, 5, 22), by = NULL,
                     returns = NULL, measure = NULL, implied = NULL,
                     price = NULL, units = NULL, per_year = NULL,
                     models = NULL, closes = NULL, name = NULL,
                     refit_every = NULL, events = NULL) {
  expression <- substitute(data)
  if (missing(data) || is.character(data)) {
    abort_argument(
      "data", "a table or a series", if (!missing(data)) data,
      "Read a file first, as in vol_race(read_series(\"prices.csv\"))."
    )
  }
  check_asset_name(name)
  plan <- as_plan(
    window, horizon, refit_every = refit_every %||% 1L, cumulative = TRUE
  )
  plan$models <- check_race_models(models)
  # By default, the models that are slow to estimate are refitted less often.
  plan$slow_every <- if (is.null(refit_every)) 20L
  plan$weights <- pretrained_version
  reading <- list(
    kind = "race", stated = as_stated(units, per_year), wide = is.null(by),
    chosen = list(
      returns = returns, measure = measure, implied = implied, price = price
    )
  )
  if (!is.null(by) && length(price) > 1L) {
    abort_ignored("by", "when `price` names several assets", "Leave it out.")
  }
  source <- source_of(data)
  data <- checked_table(as_tabular(data))
  # A column may be named as its file spells it.
  column <- function(name) matched_assets(name, source, colnames(data))
  reading$chosen <- lapply(reading$chosen, column)
  split <- if (is.null(by)) {
    split_wide(data, reading$chosen) %||% lone_table(data)
  } else {
    split_assets(data, column(by))
  }
  events <- as_events(events, data, split)
  reading$events <- events$column
  # A blank column may be a ticker that a later download brings.
  reading$unused <- setdiff(split$unused, split$blank)
  notices <- with_notices({
    tell_unused_columns(setdiff(split$unused, events$column))
    tell_event_column(events, data)
  })$notices
  closes <- check_race_closes(closes, split)
  read <- race_market(split, reading, plan, missing(window))
  plan <- read$plan
  if (is.null(name) && is.null(split$by)) {
    prices <- read$market$assets[[1L]]$choices$prices
    name <- asset_name(
      data, shown_names(prices, source), source$name, expression
    )
  }
  market <- remade(
    new_market, read$market, name = name, closes = closes,
    notices = c(source$notices, notices)
  )
  race <- advance(
    new_backtest(plan, market, lineup_specs(market, plan)),
    progress = interactive()
  )
  race$stages <- c(race_stages(race, models), answer_stages())
  with_parts(with_ensemble_members(with_events(race, events)))
}

tell_unused_columns <- function(labels) {
  if (length(labels) > 0L) {
    inform(
      "race", "Left out ", listed(backquoted(labels), most = 12L),
      ", whose values are no asset's."
    )
  }
}

check_asset_name <- function(name) {
  if (!is.null(name) && !is_string(name)) {
    abort_argument("name", "a string", name)
  }
}

check_race_models <- function(models) {
  if (!is.null(models) &&
        (!is.character(models) || length(models) == 0L || anyNA(models))) {
    abort_argument(
      "models", "names from the line-up", models,
      "To race a model of your own, pass the race to vol_add()."
    )
  }
  unique(models)
}

check_race_closes <- function(closes, split) {
  if (!is.null(closes) && is.null(split$by)) {
    abort_ignored("closes", "for one asset", "Leave it out.")
  }
  market <- list(assets = split$tables, spellings = split$spellings)
  check_closes(by_matched_assets(closes, market), names(split$tables))
}

fewest_pooled <- 4L

# The pools, the combination and the ensembles that suit the models of a race.
# Those are the models that have run, or that are still to join a short history.
race_stages <- function(race, models) {
  all_young <- setequal(young_assets(race), names(race$forecasts))
  labels <- if (all_young) names(race$specs) else model_labels(race)
  derived <- derived_models(labels)
  ensembles <- ensemble_stages(race$market)
  # An ensemble brings the pooled models, as it does all its members.
  if (!is.null(models)) ensembles <- ensembles[names(ensembles) %in% models]
  pools <- unlist(derived[intersect(pooled_labels, names(derived))])
  asked <- pools[names(pools) %in% models]
  if (length(asked) > 0L) check_poolable(check_across_assets(race), asked)
  suited <- length(race$forecasts) >= fewest_pooled &&
    race$plan$horizon[1L] == 1L && (is.null(models) || length(ensembles) > 0L)
  if (!suited) pools <- asked
  members <- if ("combination" %in% (models %||% "combination")) {
    derived$combination
  }
  c(
    if (length(pools) > 0L) pool_stages(pools),
    if (!is.null(members)) {
      both <- Filter(length, grown_view(race)$models[members])
      rescale <- length(both) == 2L && wants_rescaling(NULL, both)
      list(combination = combination_stage(members, rescale = rescale))
    },
    ensembles
  )
}

pooled_labels <- c("pooled", "pooled_variance")

ensemble_stages <- function(market) {
  targets <- race_targets(market_aliases[names(market$assets[[1L]]$labels)])
  stages <- Map(ensemble_stage, targets, names(targets))
  stats::setNames(stages, paste0("ensemble", names(targets)))
}
