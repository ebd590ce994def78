#' Race the models that suit a table of prices
#'
#' Use this function to go from a table of prices or returns to a volatility
#' forecast, without choosing a model yourself. It runs a *race*: an
#' out-of-sample backtest of all the models that suit the data. The printout
#' gives the next forecasts, the value at risk and the expected shortfall. The
#' section "Terms" of [npvol-package] defines the words used here, such as row,
#' origin, horizon and realized measure.
#'
#' A race is a cumulative [vol_backtest()], so each forecast is summed over the
#' steps of its horizon. The race stores its returns and its proxy, which is the
#' series against which forecasts are scored. [vol_compare()], [vol_risk()] and
#' [vol_report()] therefore need no other argument. When you have more rows of
#' data, pass them to [update()][update.vol_backtest].
#'
#' @section How the columns are found:
#' The function finds what each column holds, and a message says which columns
#' it used.
#'
#' | It looks for | Under names such as |
#' |---|---|
#' | Returns | `ret` or `return`; or from a price, tried in the order below |
#' | A price | `adj_close`, `close`, `settle`, `last`, `price`; a bid and ask |
#' | A realized variance | `rv`, `rv5`, `rk`, `bv`; or from [range_measures()] |
#' | An implied volatility | `vix`, `iv`, `implied` |
#'
#' The name of a price column may include a ticker, or be in the language of a
#' major market. If the names do not help, the open, high, low and close are
#' recognised by their order, and a single series by its values. A column whose
#' values do not fit its role causes an error. An example is a price that is
#' given as `returns`. [npvol-units] explains how the units and the number of
#' rows in a year are determined.
#'
#' If there is a column of dividends and no adjusted close, the dividends are
#' added to the returns. They are not added if the close seems to be adjusted
#' already, which is judged from the whole table. A message says which was done.
#'
#' @section The answer:
#' The printout of a race is called its *answer*. It gives:
#'
#' * the asset and the date of the forecasts;
#' * the forecasts of the [ensemble][npvol-ensemble], which is a weighted mean
#'   of the models, with their [intervals][predict.vol_backtest];
#' * the ensemble's value at risk and expected shortfall from [vol_risk()], with
#'   the verdict of their backtest;
#' * the columns and units that were used, and any notes on the data.
#'
#' `plot()`, knitr and [vol_report()] give the same answer. The answer is stored
#' in the race, so printing it runs no model. To see one model in place of the
#' ensemble, pass its name to `print()` as `model`.
#'
#' [summary()][summary.vol_backtest] gives the settings of the race, and counts
#' each model's failed and flagged forecasts. A flagged forecast is one whose
#' status is not `"ok"`. [vol_compare()] ranks the models in a table, the
#' *league*.
#'
#' The answer names any day in the last window that alone has a quarter or more
#' of the variance of a usual window. Such a day may be an unadjusted stock
#' split or a wrong price. It raises the forecasts and the risk figures, so
#' check it first.
#'
#' @section Several assets:
#' If a table has a column of prices or returns for each of several tickers,
#' each ticker is raced as one asset. If the assets are stacked beneath each
#' other, name the column that identifies them as `by`. All assets race the same
#' models: the models that suit the kinds of column (returns, realized measure,
#' implied volatility) which at least half of the assets have. Each asset has
#' its own number of rows in a year.
#'
#' Both the name and the values of a column decide whether it is an asset. So a
#' ticker may be called `NAV` or `MID`, and a column of volumes is not taken for
#' an asset. A message names every column that is not used.
#'
#' Printouts and reports spell an asset's name as its file does. Tables of
#' results spell the name as the columns of `data` do. An argument that names an
#' asset accepts either spelling: `"BRK-B"` or `"brk_b"`.
#'
#' @section Short histories:
#' A race needs at least 20 daily rows. With so few rows, the only member of the
#' ensemble is the [pretrained model][vol_pretrained], and the printout says how
#' few rows there are. That model is a neural network that was trained in
#' advance on many assets, so it estimates nothing from your data. The other
#' models must be estimated. When they start depends on `window`:
#'
#' * If you set `window`, they start when the history has that many rows.
#' * With the default `window` and 200 rows or more, they run at once, because
#'   the window is shortened if necessary.
#' * With the default `window` and under 200 rows, the window is not shortened.
#'   They start when updates have brought the history to 200 rows, and their
#'   window then grows to 1,000 rows.
#'
#' The intervals and the tails of the returns start from
#' distributions that were learnt from many assets. They move towards the
#' asset's own distributions as its history grows.
#'
#' Among several assets, an asset with a short history has only the models that
#' can run on it. It appears in the answer, the forecasts and the risk figures,
#' but not yet in the league. If no model can run on the asset, it is left out
#' with a warning. The race still stores that asset: `update()` adds its later
#' rows, and [vol_portfolio()] may hold it.
#'
#' The pretrained model makes no forecast before 2004, because its earliest
#' version was trained on data up to that time. A short history that ends before
#' 2004 gets the model `ewma` instead. That is the exponentially weighted mean
#' of the squared returns, with a decay of 0.94.
#'
#' @section Doubtful values:
#' The models that need returns skip a day that has no return. A missing value
#' in any other column does not remove that day's return.
#'
#' The rules below use no later row, so they cause no look-ahead bias. Each rule
#' gives a message. The printout repeats the first three messages about the
#' data, and `summary()` and the report repeat them all.
#'
#' * A price of zero is treated as missing.
#' * If a price stays unchanged for far longer than is usual for the asset,
#'   trading is taken to be halted. The run of unchanged prices must be at least
#'   five days long, and over twice as long as any run in the last 500 rows. It
#'   must also be very unlikely, given the asset's share of unchanged days. That
#'   share must be no more than nine days in ten. These conditions let pegged
#'   currencies, cash funds and thinly traded stocks keep their calm days. The
#'   days before the run became too long remain as returns of zero. If a halt
#'   lasts to the last row, the answer says so.
#' * A row that is an exact copy of another row with the same date is dropped.
#'   Rows that have the same date but different values cause an error.
#' * A realized measure that is missing or not positive is replaced. Half of the
#'   replacement comes from the day's squared return, and half from the squared
#'   returns of recent days, on the scale of the measure. The forecasts for that
#'   day are scored against its squared return. The same is done on a day whose
#'   high equals its low. It is also done if the high is over twice the open and
#'   the close, or the low is under half of them.
#' * A missing implied volatility is replaced by its last value, scaled by the
#'   change in recent volatility.
#' * A model that uses a column starts at that column's first value.
#'
#' One further choice does use the whole table. A realized measure or an implied
#' volatility is left out if it is missing on most days, or if it starts too
#' late for the window.
#'
#' @section The models:
#' The set of models in a race is its *line-up*. The line-up depends on the
#' data.
#'
#' * Daily rows from 2004 on bring `pretrained`. It forecasts the variance of
#'   returns, or the realized measure if there are no returns. If there are both
#'   returns and a measure, `pretrained_measure` forecasts the measure.
#' * Returns bring `path_variance`, `gjr` and `kernel`. If there is no measure,
#'   they also bring `garch` and `tilted`.
#' * A measure brings `path`, `har`, `tvc_har` and `nonneg`.
#' * Returns and a measure together also bring `har_leverage`, `realized_garch`,
#'   `gjr_x` and `semiarch`.
#' * Four or more assets and a horizon of 1 bring `pooled` and
#'   `pooled_variance`. These are `path` and `path_variance`, corrected by
#'   [vol_pool()].
#'
#' | Name in the race | Model |
#' |---|---|
#' | `pretrained`, `pretrained_measure` | [vol_pretrained()] |
#' | `path`, `path_variance` | [vol_path()] of the measure, of the variance |
#' | `garch`, `gjr` | [vol_garch()]: GARCH(1,1) and GJR-GARCH(1,1) |
#' | `gjr_x` | `gjr` with the measure as a covariate |
#' | `kernel` | [vol_kernel()] |
#' | `tilted` | [vol_tilted()] |
#' | `har`, `har_leverage` | [vol_har()] in logs, without and with leverage |
#' | `tvc_har` | [vol_tvc_har()] |
#' | `nonneg` | [vol_nonneg()] |
#' | `realized_garch` | [vol_realized_garch()] |
#' | `semiarch` | [vol_semiarch()] |
#'
#' `combination` is the mean of two models. They are `path_variance` and `gjr_x`
#' if there are both returns and a measure, `path_variance` and `gjr` if there
#' are only returns, and `path` and `har` if there is only a measure.
#'
#' A model that cannot be fitted is left out with a message. `tvc_har`, `nonneg`
#' and `semiarch` are slow to estimate, so by default they are refitted only at
#' every 20th forecast origin.
#'
#' @section Method:
#' Each model from a paper is raced with the best settings that we found for it.
#'
#' * `kernel` is local linear (degree 1) in the log of the implied volatility.
#'   Without an implied volatility, it uses the sum of a fast and a slow
#'   [smoothed()] volatility. Their half-lives are 1.5 and 20 rows if they come
#'   from a realized measure, and 5 and 40 rows if they come from the returns.
#'   In the fast volatility, falls in price have more weight than rises.
#' * `semiarch` uses `weighted = TRUE`, which weights each row by the inverse of
#'   its squared variance. Its covariate is the sum of two smoothed measures,
#'   with half-lives of 1 and 8 rows.
#' * `tvc_har` has two more covariates if there are returns: the last fall in
#'   price, and a smoothed recent fall.
#' * The path models use the implied volatility if there is one. If there is no
#'   measure, the path model uses squared returns in its place.
#'
#' `kernel`, `semiarch` and `tilted` do not forecast each later step separately.
#' They smooth the mean squared return over the block of steps between one
#' horizon and the next: steps 2 to 5, steps 6 to 22, and so on.
#'
#' One very large return can give a GARCH model an explosive estimate. An
#' estimate counts as explosive if its persistence is over 1.05, or if a squared
#' return has a weight over one. The model is then estimated again, on returns
#' that are clipped at five times their mean absolute size. It forecasts from
#' the unclipped returns, and the forecasts have the status `"stabilised"`.
#'
#' The forecasts of every estimated model also have an upper limit. A forecast
#' that is over twice the largest value in its window is replaced by that
#' largest value, and has the status `"capped"`.
#'
#' @inheritParams vol_backtest
#' @inheritParams npvol-closes
#' @param data A data frame, a matrix or a series, such as the result of
#'   [read_series()].
#' @param window A whole number: the number of rows on which each model is
#'   estimated. If the default would leave under 250 forecasts, it is shortened,
#'   with a message, but to no less than half the rows. For data with under 200
#'   rows, see the section on short histories.
#' @param horizon Whole numbers. The forecast at horizon \eqn{h} is summed over
#'   steps 1 to \eqn{h}.
#' @param returns,measure,implied Strings that name the columns of returns, of
#'   the realized measure and of the implied volatility. `NULL` finds each
#'   column automatically.
#' @param price A string that names the column of prices, or several strings for
#'   several assets. `NULL` finds the prices automatically.
#' @param units,per_year Strings that give the units, and a positive number of
#'   rows in a year; see [npvol-units]. `NULL` determines them from the data.
#'   Returns that are computed from prices are in decimals, unless `units` is
#'   `"percent"`.
#' @param models Strings that name models of the *line-up*, which is the set of
#'   models that suit the data; see the section "The models". `NULL` races the
#'   whole line-up. Naming a combination or a pooled model also races the models
#'   that it is made from. Naming `"ensemble"` races the whole line-up. To race
#'   other models, use [vol_add()].
#' @param name A string that names the asset in printouts and reports. `NULL`
#'   uses the asset's symbol or ticker, the name of the file that
#'   [read_series()] read, or the name of `data`.
#' @param refit_every A whole number of forecast origins between one estimation
#'   and the next, or `Inf`. It applies to every model of the race, and a larger
#'   number makes the race quicker. `NULL` refits the three slowest models at
#'   every 20th origin, and the other models at every origin.
#' @param events The dates of events such as earnings announcements, a data
#'   frame of events, or a string that names a column which marks them; see
#'   [npvol-events]. `NULL` looks for such a column by its name.
#' @return A backtest; see [vol_backtest()]. [predict()][predict.vol_backtest]
#'   gives every model's forecasts. If you pass the race to a function with the
#'   argument `proxy` or `returns`, that argument may be the name of any column
#'   of `data`, or a series with one value for each row of `data`.
#' @examples
#' race <- vol_race(window(EuStockMarkets[, "DAX"], start = 1995), window = 600)
#' race
#' summary(race)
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
      ", whose values do not look like prices or returns."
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

# The stages for the pooled models, the combination and the ensembles of a race.
# They depend on the models that have run. If every history is short, they also
# depend on the models that will join later.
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
