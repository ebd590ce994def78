#' Keep some models or some assets of a race
#'
#' Use `subset()` to look at some of the models or assets of a race or a
#' backtest, without running any model again. The league, the printed forecasts
#' and the risk figures then refer only to the models and assets that you kept.
#' The section "Terms" of [npvol][npvol-package] defines race and league.
#'
#' You can keep an ensemble, a combination or a pooled model without the models
#' that it is made from. Those models stay inside the object, because
#' [update()][update.vol_backtest] needs them, but no result shows them.
#'
#' A later update ignores any rows of the assets that you left out. Until that
#' update, a pooled model keeps what it learnt from those assets. The update
#' then pools only the remaining assets.
#'
#' @param x A race, a backtest or a portfolio.
#' @param models,assets Character vectors: the names of the models and of the
#'   assets to keep. `NULL` keeps all of them.
#' @param ... Not used.
#' @return An object like `x`.
#' @examples
#' race <- vol_race(EuStockMarkets[1:800, ], 500, models = c("gjr", "garch"))
#' subset(race, "gjr", c("DAX", "FTSE"))
#' @export
subset.vol_backtest <- function(x, models = NULL, assets = NULL, ...) {
  check_no_dots(...)
  x <- as_backtest(x)
  if (!is.null(assets)) {
    if (!is_across_assets(x)) {
      abort_ignored("assets", "for one asset", "Leave it out.")
    }
    assets <- matched_assets(assets, x$market)
    x <- asset_subset(x, check_names(assets, "assets", names(x$forecasts)))
  }
  if (!is.null(models)) {
    x <- model_subset(x, check_names(models, "models", all_model_labels(x)))
    taking <- vapply(views_of(x), function(view) length(view$models) > 0L, NA)
    if (!all(taking)) {
      tell_assets(
        names(which(!taking)), "None of these models has run on ", x$market
      )
      x <- asset_subset(x, names(which(taking)))
    }
  }
  with_parts(x)
}

check_names <- function(values, name, choices) {
  if (!is.character(values) || length(values) == 0L) {
    abort_argument(name, "one or more names", values)
  }
  unique(vapply(values, check_choice, "", name, choices, USE.NAMES = FALSE))
}

asset_subset <- function(x, assets) {
  market <- x$market
  kept <- names(market$assets) %in% assets
  reading <- market$reading
  reading$excluded <- unique(
    c(reading$excluded, names(market$assets)[!kept], market$failed$asset)
  )
  reading$unused <- union(reading$unused, unlist(lapply(
    market$assets[!kept], function(asset) column_names(asset$data)
  )))
  if (!is.null(x$stages[["(closes)"]])) x$stages[["(closes)"]]$state <- list()
  market <- remade(
    new_market, market, assets = market$assets[kept], reading = reading,
    failed = NULL, waiting = NULL
  )
  remade(new_backtest, x, market = market, forecasts = x$forecasts[kept])
}

# The backtest with the models of these `labels` alone. The models that they are
# made from stay, hidden, so that an update can carry them on.
model_subset <- function(x, labels) {
  needed <- labels
  for (name in rev(names(x$stages))) {
    if (name %in% needed) needed <- union(needed, x$stages[[name]]$members)
  }
  # Outside a race, the user's models take their series from the package's.
  if (any(needed %in% own_models(unhidden(x))) &&
        is.null(view_of(x)$inputs)) {
    needed <- union(needed, setdiff(names(x$specs), own_models(unhidden(x))))
  }
  pooled <- any(names(stages_of_kind(x, "pool")) %in% needed)
  kept <- c(needed, if (pooled) "(closes)", "(events)", names(answer_stages()))
  specs <- x$specs[names(x$specs) %in% kept]
  lineup <- names(Filter(function(spec) spec$lineup, specs))
  if (length(lineup) > 0L) x$plan$models <- lineup
  x$market$assets <- lapply(x$market$assets, function(asset) {
    remade(new_asset, asset, fits = asset$fits[names(asset$fits) %in% kept])
  })
  remade(
    new_backtest, x, specs = specs, hidden = setdiff(needed, labels),
    stages = x$stages[names(x$stages) %in% kept]
  )
}
