# The inputs of a covariance matrix, aligned on the shared calendar of a
# backtest across assets.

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

# The backtest without the assets whose history is too short for these `models`.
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

# An asset's log `returns`, and its `variances` for each horizon. Each horizon
# has the `origin` and `target` of every forecast, and the mean `variance` of
# the `models`. That variance leaves out the effect of events, which is in
# `events`. An asset that lacks the models has no rows.
asset_variances <- function(x, models, stated) {
  if (is.null(x[["returns"]]) && is.null(returns_of(x, NULL))) {
    abort(
      "argument", "The models of `x` have no returns, so there are no ",
      "correlations.", remedy = "Race a table with prices or returns."
    )
  }
  returns <- position_returns(x, NULL, list(stated = stated), TRUE)
  variances <- lapply(x$plan$horizon, function(horizon) {
    if (!all(models %in% names(x$models))) {
      return(list(origin = double(), target = double(), variance = double()))
    }
    rows <- mean_variances(
      replace(x, "events", list(NULL)), models, horizon, returns
    )
    if (!is.null(x$events)) {
      whole <- mean_variances(x, models, horizon, returns)$variance
      rows$events <- pmax(whole - rows$variance, 0)
    }
    rows
  })
  list(returns = returns, variances = variances)
}

mean_variances <- function(x, models, horizon, returns) {
  each <- lapply(models, function(label) {
    table <- model_rows(x, label, horizon, bare = TRUE, pending = TRUE)
    model <- x$models[[label]]
    table$variance <- forecast_variances(
      table, model, summed_steps(x, horizon), x$plan,
      if (model$target != "variance") squared_returns(returns)
    )
    table
  })
  first <- each[[1L]]
  total <- Reduce(`+`, lapply(each, function(table) {
    table$variance[places_in(first$origin, table$origin)]
  }))
  list(
    origin = first$origin, target = first$target,
    variance = replace(total, total <= 0, NA) / length(each)
  )
}

# On a date without a return, an asset keeps the value of its last date with a
# return. The value is kept for up to `longest_holiday` dates, or for the whole
# of the present halt of a `halted` asset.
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

# The names of the assets whose data end in a halt, which the vendor filled by
# repeating one price. Such a halt is the only reason for which an asset has a
# caution.
halted_assets <- function(x) {
  names(Filter(function(one) length(one$cautions) > 0L, x$market$assets))
}

# The fields of the result are:
#   calendar, order  from asset_calendar() and closing_order()
#   days             the calendar's dates as numbers, if its rows are daily
#   parts            the kind and the units of each asset's returns, from its
#                    record of meaning
#   priced           whether each asset's returns were computed from prices
#   unforecast       the assets that lack the `models`
#   forecast         for each date, whether any asset has a forecast
#   data, horizons   the returns and the forecasts, in the form that the core
#                    takes
covariance_inputs <- function(x, models, closes, stated = list()) {
  calendar <- asset_calendar(x)
  found <- lapply(views_of(x), asset_variances, models, stated)
  arranged <- function(k, by, what = "variance") {
    on_calendar(calendar, function(asset) {
      rows <- found[[asset]]$variances[[k]]
      kept <- which(!is.na(rows[[by]]) & length(rows[[what]]) > 0L)
      list(index = rows[[by]][kept], values = as.double(rows[[what]][kept]))
    })
  }
  returns <- on_calendar(calendar, function(asset) found[[asset]]$returns)
  carried <- function(values) over_holidays(values, returns, halted_assets(x))
  one_step <- arranged(1L, "target")
  if (x$plan$horizon[1L] > 1L) one_step[] <- NA
  variances <- c(
    list(one_step), lapply(seq_along(x$plan$horizon), arranged, "origin")
  )
  variances <- cpp_align_twins(returns, lapply(variances, function(values) {
    list(variances = values)
  }))
  horizons <- lapply(seq_along(x$plan$horizon), function(k) {
    horizon <- horizon_reach(x, x$plan$horizon[k])
    horizon$variances <- carried(variances[[k + 1L]])
    if (!is.null(x$market$events)) {
      events <- carried(arranged(k, "origin", "events"))
      horizon$events <- replace(events, is.na(events), 0)
    }
    horizon
  })
  index <- calendar$index
  daily <- inherits(index, "Date") && stats::median(diff(as.double(index))) == 1
  labels <- colnames(returns)
  list(
    calendar = calendar, order = closing_order(x, calendar, closes, returns),
    days = if (daily) as.double(index) else double(), models = models,
    parts = lapply(found[labels], function(one) one$returns$part),
    priced = vapply(x$market$assets[labels], function(asset) {
      length(asset$choices$prices) > 0L
    }, NA),
    unforecast = setdiff(labels, assets_with(x, models)),
    forecast = rowSums(!is.na(horizons[[1L]]$variances)) > 0L,
    data = list(returns = returns, variances = variances[[1L]]),
    horizons = horizons
  )
}
