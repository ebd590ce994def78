# What a covariance is made from, on the calendar of a backtest across assets.

longest_holiday <- 10L

variance_models <- function(x, models) {
  all <- grown_view(x)$models[model_labels(x)]
  if (!is.null(models)) {
    if (!is.character(models) || length(models) == 0L) {
      abort_argument("models", "names of models", models)
    }
    return(unique(vapply(models, check_choice, "", "models", names(all))))
  }
  of_returns <- Filter(function(model) model$target == "variance", all)
  joint <- intersect(names(of_returns), names(x$stages))
  preferred <- c(
    intersect(c("ensemble", "pooled_variance", "combination"), joint),
    rev(joint)
  )
  if (length(preferred) > 0L) {
    preferred[1L]
  } else {
    names(if (length(of_returns) > 0L) of_returns else all)
  }
}

# The backtest without the young assets that these `models` have not joined.
with_variances_of <- function(x, models) {
  assets <- assets_with(x, models)
  lacking <- shown_names(setdiff(names(x$forecasts), assets), x$market)
  if (length(lacking) == 0L) {
    return(x)
  }
  inform(
    "dropped", "Left out ", listed(quoted(lacking), most = 12L),
    ", whose history is too short for ", listed(quoted(models)), "."
  )
  asset_subset(x, assets)
}

# An asset's log `returns`, and for each horizon the mean `variance` of the
# `models` at each `origin`, with its `target`.
asset_variances <- function(x, models, horizons, stated) {
  if (is.null(returns_of(x, NULL))) {
    abort(
      "argument", "The models of `x` have no returns, so there are no ",
      "correlations.", remedy = "Race a table with prices or returns."
    )
  }
  returns <- position_returns(x, NULL, list(stated = stated), TRUE)
  variances <- lapply(horizons, function(horizon) {
    each <- lapply(models, function(label) {
      table <- model_rows(x, label, horizon, beyond = TRUE, bare = TRUE)
      model <- x$models[[label]]
      table$variance <- forecast_variances(
        table, model, summed_steps(x, horizon), x$plan,
        if (model$target != "variance") squared_returns(returns)
      )
      table
    })
    first <- each[[1L]]
    total <- Reduce(`+`, lapply(each, function(table) {
      table$variance[match(as.double(first$origin), as.double(table$origin))]
    }))
    list(
      origin = first$origin, target = first$target,
      variance = replace(total, total <= 0, NA) / length(each)
    )
  })
  list(returns = returns, variances = stats::setNames(variances, horizons))
}

# A date on which an asset has no return takes the value of its last that has.
# That holds for a holiday, and for all of the present halt of a `halted` asset.
over_holidays <- function(values, returns, halted) {
  dates <- seq_len(nrow(values))
  for (j in seq_len(ncol(values))) {
    last <- cummax(dates * !is.na(returns[, j]))
    kept <- dates - last <= longest_holiday |
      last == max(last) & colnames(returns)[j] %in% halted
    shut <- which(last > 0L & last < dates & kept)
    values[shut, j] <- values[last[shut], j]
  }
  values
}

# The `calendar`, the closing `order`, each asset's `parts` of the record, the
# assets that are `halted`, and the `data` and `horizons` in the form that the
# core takes.
covariance_inputs <- function(x, horizons, models, closes, stated = list()) {
  models <- variance_models(x, models)
  calendar <- asset_calendar(x)
  found <- lapply(
    views_of(x), asset_variances, models, union(1L, horizons), stated
  )
  arranged <- function(horizon, by) {
    on_calendar(calendar, function(asset) {
      rows <- found[[asset]]$variances[[as.character(horizon)]]
      kept <- !is.na(rows[[by]])
      list(index = rows[[by]][kept], values = rows$variance[kept])
    })
  }
  returns <- on_calendar(calendar, function(asset) found[[asset]]$returns)
  halted <- names(Filter(function(one) length(one$cautions), x$market$assets))
  list(
    calendar = calendar, order = closing_order(x, calendar, closes),
    models = models, halted = halted,
    parts = lapply(found[colnames(returns)], function(one) one$returns$part),
    data = list(returns = returns, variances = arranged(1L, "target")),
    horizons = lapply(horizons, function(horizon) {
      deviations <- over_holidays(
        sqrt(arranged(horizon, "origin")), returns, halted
      )
      c(horizon_reach(x, horizon), list(deviations = deviations))
    })
  )
}
