#' Correct each asset's forecast by what happened to the others
#'
#' A surprise in volatility that all assets share lasts, and one that an asset
#' has alone fades. A model of one series cannot tell the two apart. This adds
#' to a backtest across assets a model that does: the forecasts of `model`, each
#' times a factor from one regression that serves all the assets.
#'
#' A *surprise* is twice the root of an outcome over its forecast, less two,
#' with the ratio held to 16. The outcome is a race's measure if it has one, and
#' otherwise what `model` forecasts. At each horizon, the surprise is regressed
#' on these terms, as they stood at the origin:
#'
#' | Term | Is |
#' |---|---|
#' | Common surprise | The mean over all assets of the last one-step surprise |
#' | Relative surprise | The asset's, less that |
#' | Common and relative return | The same of the standardised returns |
#' | Absolute return | The size of the asset's standardised return |
#' | Recent | An exponential mean of each of those five, with half-life 3 |
#' | Relative level | The log forecast less its mean, less the same of all |
#' | Spikes | Large relative surprises whole quarters before the target |
#'
#' The spikes find the days on which a firm reports its earnings.
#'
#' The regression is a ridge, on every outcome known so far, and is renewed
#' every 21 dates. Its correction is shrunk by its own record: by the slope of
#' past surprises on the corrections that were made for them, held from 0 to 1.
#' So assets with nothing in common lose next to nothing. The constants were
#' chosen on the markets of `vignette("accuracy")`, which gives the gains.
#'
#' Assets may enter, leave and keep different holidays. None sees a row that
#' closed after its own; see [npvol-closes]. A forecast keeps any flag of
#' `model`. It is left as it was, with the status `"not pooled"`, until the
#' regression has a record, and when no other asset has had a row in ten dates.
#'
#' @inheritParams npvol-closes
#' @param x A race or backtest across two or more assets, whose horizons include
#'   1.
#' @param model The name of the model to correct. `NULL` takes `"path"` or
#'   `"path_variance"` if there is one, and otherwise the first.
#' @param name A string: the name of the new model.
#' @return The backtest with one more model. `plot(x, "pooling")` shows what one
#'   standard deviation of each term adds to the latest forecasts.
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
      remedy = "Run it again with 1 among its `horizon`."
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

# A surprise in any asset moves every later forecast, and the regression is
# quick, so it is done again whole.
advance_pool <- function(x, stage, name, earlier, from) {
  model <- stage$members
  calendar <- asset_calendar(x)
  views <- views_of(with_assets(x, assets_with(x, model)))
  rows <- lapply(views, with_outcomes, model)
  if (length(rows) == 0L) {
    return(list())
  }
  arranged <- function(horizon, by, column) {
    on_calendar(calendar, function(asset) {
      table <- rows[[asset]]
      if (is.null(table)) {
        return(list(values = double()))
      }
      at <- which(table$horizon == horizon & !is.na(table[[by]]))
      values <- table[[column]][at]
      if (column == "target") values <- places_of(calendar, asset, values) - 1
      list(index = table[[by]][at], values = values)
    })
  }
  found <- cpp_pool(
    list(
      forecasts = arranged(1L, "origin", "forecast"),
      ratios = arranged(1L, "target", "ratio"),
      shocks = arranged(1L, "target", "shock")
    ),
    stage_state(x, "(closes)")$hours, calendar_in_days(calendar$index),
    lapply(x$plan$horizon, function(horizon) {
      c(horizon_reach(x, horizon), list(
        ratios = arranged(horizon, "origin", "ratio"),
        targets = arranged(horizon, "origin", "target")
      ))
    })
  )
  values <- Map(function(view, table, asset) {
    places <- places_of(calendar, asset, table$origin)
    column <- match(asset, names(calendar$assets))
    factors <- double(nrow(table))
    for (k in seq_along(found)) {
      at <- which(table$horizon == x$plan$horizon[k])
      factors[at] <- found[[k]]$factors[places[at], column]
    }
    pooled_forecasts(view, table, factors, model)
  }, views, rows, names(rows))
  effects <- new_table(
    term = pool_terms, horizon = rep(x$plan$horizon, each = length(pool_terms)),
    effect = unlist(lapply(found, `[[`, "effects"))
  )
  list(values = values, state = list(effects = effects))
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
