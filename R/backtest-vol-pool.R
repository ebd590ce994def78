#' Correct each asset's forecast with information from the other assets
#'
#' Use this function to improve the forecasts of a backtest or a race that has
#' several assets. An unexpected rise in volatility tends to persist if all the
#' assets share it, and to fade if only one asset has it. A model of one series
#' cannot distinguish these two cases. `vol_pool()` adds a *pooled* model that
#' can. Its forecasts are the forecasts of `model`, each multiplied by a
#' correction factor. The factors come from one regression that is fitted to all
#' the assets together.
#'
#' `vignette("accuracy")` reports the gains in accuracy. Assets that have
#' nothing in common lose almost no accuracy. The section "Terms" of
#' [npvol][npvol-package] defines race, origin, horizon and target.
#'
#' Assets may enter and leave the sample, and may have different holidays. An
#' asset's forecast never uses data from a market that closed later than that
#' asset; see [npvol-closes].
#'
#' If a forecast of `model` is flagged, the pooled forecast keeps that status.
#' In two cases a forecast is left uncorrected, with the status `"not pooled"`.
#' The first is at the start of the backtest, before the outcome of any
#' correction is known. The second is when no other asset has had a row in the
#' last ten dates.
#'
#' @section Method:
#' The *surprise* of a forecast \eqn{f} with outcome \eqn{y} is
#' \deqn{2 \sqrt{\min(y / f, 16)} - 2.}
#' The outcome is the race's realized measure, if the race has one. Otherwise it
#' is the series that `model` forecasts. At each horizon, the surprise is
#' regressed on the following terms, all of which are known at the origin.
#'
#' * **Common surprise:** the mean, over all assets, of the latest one-step
#'   surprise.
#' * **Relative surprise:** the asset's latest one-step surprise minus the
#'   common surprise.
#' * **Common return** and **relative return:** the same two terms, computed
#'   from the standardised returns.
#' * **Absolute return:** the absolute value of the asset's standardised return.
#' * **Recent values:** an exponentially weighted mean of each of the five terms
#'   above, with a half-life of 3 rows.
#' * **Relative level:** the deviation of the asset's log forecast from its own
#'   recent mean, minus the mean of this deviation over all assets.
#' * **Spikes:** large relative surprises that occurred a whole number of
#'   quarters before the target. These terms pick out the days on which a firm
#'   reports its earnings.
#'
#' The regression is a ridge regression on all the outcomes known so far. It is
#' estimated again every 21 dates.
#'
#' The *correction* \eqn{c} is the surprise that the regression predicts, minus
#' the mean past surprise. It is clipped to lie between -1.5 and 1.5. The pooled
#' forecast is
#' \deqn{f \exp(b c).}
#' The slope \eqn{b} shrinks the correction according to how well past
#' corrections worked. It comes from a regression of past surprises on the
#' corrections that were made for them, and is kept between 0 and 1. The
#' shrinkage is the reason why unrelated assets lose so little.
#'
#' The constants were chosen on the markets of `vignette("accuracy")`.
#'
#' @inheritParams npvol-closes
#' @param x A race or a backtest of two or more assets. Its horizons must
#'   include 1.
#' @param model A string: the name of the model to correct. `NULL` takes
#'   `"path"` or `"path_variance"` if `x` has one of them, and otherwise the
#'   first model.
#' @param name A string: the name of the new model.
#' @return The backtest with one more model. `plot(x, "pooling")` shows how much
#'   a rise of one standard deviation in each term changes the latest forecasts.
#' @examples
#' returns <- data.frame(
#'   index = rep(colnames(EuStockMarkets), each = 1859),
#'   ret = c(diff(log(EuStockMarkets)))
#' )
#' gjr <- vol_garch(ret ~ 1, data = returns[1:1859, ], asymmetric = TRUE)
#' backtest <- vol_backtest(gjr, 500, data = returns, by = "index")
#' pooled <- vol_pool(backtest)
#' vol_compare(pooled)
#' plot(pooled, "pooling")
#' @export
vol_pool <- function(x, model = NULL, name = "pooled", closes = NULL) {
  x <- check_across_assets(x)
  labels <- model_labels(x)
  model <- check_choice(
    model %||% c(intersect(c("path", "path_variance"), labels), labels)[1L],
    "model", labels
  )
  if (is_string(name) && name %in% labels && is.null(closes) &&
        identical(stages_of_kind(x, "pool")[[name]]$members, model)) {
    inform("pool", quoted(name), " pools ", quoted(model), " already.")
    return(x)
  }
  check_new_name(name, c(names(x$specs), names(x$stages)))
  check_poolable(x, model)
  closes <- by_matched_assets(closes, x$market)
  x$market["closes"] <- list(
    check_closes(closes %||% x$market$closes, names(x$forecasts))
  )
  with_parts(x, stages = pool_stages(stats::setNames(model, name)))
}

check_poolable <- function(x, model) {
  if (x$plan$horizon[1L] != 1L) {
    abort(
      "argument", "Pooling needs one-step forecasts, and `x` has none.",
      remedy = "Run the backtest again, with 1 among the values of `horizon`."
    )
  }
  for (models in x$forecasts[assets_with(x, model)]) {
    check_unsigned(models[model])
  }
}

# `models` are named by the pooled models that they are to give.
pool_stages <- function(models) {
  c(
    list(`(closes)` = new_stage("closes", character())),
    lapply(as.list(models), new_stage, kind = "pool")
  )
}

# The stage is always recomputed in full, because a surprise in any asset
# changes every later forecast, and the regression is fast.
advance_pool <- function(x, stage, name, earlier, from) {
  model <- stage$members
  calendar <- asset_calendar(x)
  views <- views_of(with_assets(x, assets_with(x, model)))
  if (length(views) == 0L) {
    return(list())
  }
  inputs <- pool_inputs(x, views, model, calendar)
  found <- cpp_pool(
    inputs$daily, stage_state(x, "(closes)")$hours,
    calendar_in_days(calendar$index), inputs$horizons
  )
  values <- Map(function(view, asset) {
    table <- model_rows(view, model, pending = TRUE)
    places <- places_of(calendar, asset, table$origin)
    column <- match(asset, names(calendar$assets))
    factors <- double(nrow(table))
    for (k in seq_along(found)) {
      at <- which(table$horizon == x$plan$horizon[k])
      factors[at] <- found[[k]]$factors[places[at], column]
    }
    pooled_forecasts(view, table, factors, model)
  }, views, names(views))
  effects <- new_table(
    term = pool_terms, horizon = rep(x$plan$horizon, each = length(pool_terms)),
    effect = unlist(lapply(found, `[[`, "effects"))
  )
  list(values = values, state = list(effects = effects))
}

# The core's matrices of dates by assets. They are filled one asset at a time,
# because the rows of all the assets together need several times their memory.
pool_inputs <- function(x, views, model, calendar) {
  horizons <- x$plan$horizon
  parts <- list(
    horizon = c(1L, 1L, 1L, horizons, horizons),
    by = c("origin", "target", "target", rep("origin", 2L * length(horizons))),
    column = c(
      "forecast", "ratio", "shock",
      rep(c("ratio", "target"), each = length(horizons))
    )
  )
  empty <- on_calendar(calendar, function(asset) list(values = double()))
  filled <- rep(list(empty), length(parts$by))
  for (asset in names(views)) {
    rows <- with_outcomes(views[[asset]], model)
    j <- match(asset, names(calendar$assets))
    for (k in seq_along(filled)) {
      index <- rows[[parts$by[k]]]
      at <- which(rows$horizon == parts$horizon[k] & !is.na(index))
      values <- rows[[parts$column[k]]][at]
      if (parts$column[k] == "target") {
        values <- places_of(calendar, asset, values) - 1
      }
      filled[[k]][places_of(calendar, asset, index[at]), j] <- values
    }
  }
  list(
    daily = stats::setNames(filled[1:3], c("forecasts", "ratios", "shocks")),
    horizons = Map(function(horizon, k) {
      c(horizon_reach(x, horizon), list(
        ratios = filled[[k]], targets = filled[[k + length(horizons)]]
      ))
    }, horizons, 3L + seq_along(horizons))
  )
}

# In the core's order.
pool_terms <- c(
  paste0(
    rep(c(
      "relative surprise", "common surprise", "relative return",
      "common return", "absolute return"
    ), each = 2L),
    c("", ", recent")
  ),
  "relative level", "spikes, 1-3 quarters ago", "spikes, a year ago",
  "spikes, near those days"
)

# Without dates, 63 rows make a quarter.
calendar_in_days <- function(index) {
  if (inherits(index, "POSIXct")) {
    as.double(index) / 86400
  } else if (is.object(index)) {
    as.double(index)
  } else {
    seq_along(index) * 91 / 63
  }
}

# A model's rows, with the `ratio` of each outcome to its forecast, and the
# target's return as a `shock` in standard deviations.
with_outcomes <- function(x, label) {
  rows <- model_rows(x, label, pending = TRUE)
  model <- x$models[[label]]
  rows$ratio <- rows$actual / rows$forecast
  if (!is.null(x[["proxy"]])) {
    proxy <- locate_proxy(kept_series(x, x$proxy, "proxy"), list(model))
    levels <- window_levels(model, rows$origin, x$plan, proxy)
    rows$ratio <- proxy_actuals(x, rows, model, proxy) * levels$outcome /
      (levels$proxy * (rows$forecast + rows$excess))
  }
  returns <- returns_of(x, NULL)
  rows$shock <- if (is.null(returns)) {
    NA_real_
  } else {
    proxy_at(returns, rows$target, model, 1L) / sqrt(
      forecast_variances(rows, model, 1L, x$plan, squared_returns(returns))
    )
  }
  rows
}

pooled_forecasts <- function(x, rows, factors, model) {
  rows$status[is.na(factors) & rows$status == "ok"] <- "not pooled"
  rows$forecast <- rows$forecast * replace(factors, is.na(factors), 1)
  about <- c(
    list(title = paste("Pooled", model)),
    x$models[[model]][c("target", "series", "meaning")]
  )
  new_forecasts(about, run_of_rows(rows, about, x$plan))
}
