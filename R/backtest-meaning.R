# A backtest's `meaning`, which records the units of its series and the number
# of rows in a year; and the conversion of its forecasts to annual figures.

# Gives each model in an asset's view a `meaning`. The asset itself gets the
# meaning of the first returns and of the first measure among its models.
# Objects saved in formats 1 and 2 have no meaning, so it is inferred from their
# series.
with_models_meaning <- function(x, raced = FALSE) {
  returns <- returns_of(x, NULL)
  x$models <- lapply(x$models, function(model) {
    model$meaning <- model_meaning(model, returns, raced)
    model
  })
  records <- lapply(x$models, `[[`, "meaning")
  first <- function(role) Find(Negate(is.null), lapply(records, `[[`, role))
  x$meaning <- list(
    returns = first("returns"), measure = first("measure"),
    per_year = first("per_year"),
    notices = unique(unlist(lapply(records, `[[`, "notices")))
  )
  x
}

# The backtest with the records of f(view, ...) for each asset.
with_meanings <- function(x, f, ...) {
  views <- lapply(views_of(unhidden(x)), f, ...)
  x$market$assets <- Map(function(asset, view) {
    remade(new_asset, asset, meaning = view$meaning)
  }, x$market$assets, views)
  x$forecasts <- lapply(views, `[[`, "models")
  x
}

# A race determines the meaning when it reads the data. Any other market takes
# the meaning from its models, after the models with these `labels` have run.
with_settled_meaning <- function(x, labels) {
  if (length(labels) == 0L || !is.null(x$market$assets[[1L]]$labels)) {
    return(x)
  }
  with_meanings(x, with_models_meaning)
}

# The `returns` of another model may show what kind of measure this model has.
model_meaning <- function(model, returns, raced) {
  series <- model$series
  beside <- if (!is.null(model$returns)) {
    replace(series, c("y", "name"), list(model$returns, "returns"))
  }
  meaning <- model$meaning %||% series_meaning(series, model$target, beside)
  if (isTRUE(is.na(meaning$measure$kind))) {
    witness <- if (!is.null(returns)) proxy_of(model, returns)
    meaning$measure <- measure_part(series$y, series$name, witness)
    if (raced) meaning$measure[c("kind", "per_row")] <- list("variance", TRUE)
  }
  restate(meaning)
}

restate_view <- function(x, stated) {
  if (length(stated) > 0L) {
    x$meaning <- restate(x$meaning, stated)
    x$models <- lapply(x$models, function(model) {
      model$meaning <- restate(model$meaning, stated)
      model
    })
  }
  x
}

# The part of the record whose units a model's volatility is in.
volatility_part <- function(x, label) {
  model <- x$models[[label]]
  part <- forecast_part(model$meaning, model$target)
  rescaled <- model$target == "measure" && !is.null(x$meaning$returns) &&
    !is.na(part$kind)
  if (rescaled) x$meaning$returns else part
}

# Rows of forecasts as annualised volatility, on the scale of the returns if the
# backtest has any. NA where the record does not allow it.
annual_volatility <- function(x, rows) {
  returns <- returns_of(x, NULL)
  squares <- squared_returns(returns)
  variance <- (rows$forecast + rows$excess) / summed_steps(x, rows$horizon)
  serial <- rep_len(serial_ratios(x, rows, returns), length(variance))
  for (label in unique(rows$model)) {
    model <- x$models[[label]]
    at <- rows$model == label
    part <- forecast_part(model$meaning, model$target)
    factor <- if (isTRUE(part$per_row)) 1 else NA_real_
    if (model$target == "measure" && !is.null(squares) && !is.na(part$kind)) {
      model$series$y <- as_variance(model$series$y, part)
      levels <- window_levels(model, rows$origin[at], x$plan, squares)
      factor <- levels$proxy / levels$outcome
    }
    variance[at] <- annualised(
      factor * serial[at] * as_variance(variance[at], part),
      model$meaning$per_year
    )
  }
  variance
}

# The lines of a printout that say which columns were used, and in what role. If
# the assets differ, each value is shown with the first asset that has it.
data_details <- function(x) {
  each <- lapply(x$market$assets, function(asset) {
    c(asset$taken, meaning_details(asset$meaning))
  })
  vapply(unique(unlist(lapply(each, names))), function(heading) {
    values <- vapply(each, function(details) c(details, "")[heading], "")
    values <- shown_columns(values, names(values), x$market)
    values <- values[!is.na(values) & !duplicated(values)]
    if (length(values) == 1L) {
      return(values[[1L]])
    }
    listed(paste(values, "in", shown_names(names(values), x$market)), most = 3L)
  }, "")
}

# Some `texts` about each of the `assets`, with the asset that each is about.
said_of_assets <- function(x, assets, texts) {
  each <- lapply(x$market$assets[assets], function(asset) {
    unique(as.character(texts(asset)))
  })
  said <- as.character(unlist(each))
  if (!is_across_assets(x)) {
    return(said)
  }
  assets <- rep(assets, lengths(each))
  sprintf(
    "In %s: %s", quoted(shown_names(assets, x$market)),
    shown_columns(said, assets, x$market)
  )
}

data_cautions <- function(x, assets = names(x$market$assets)) {
  said_of_assets(x, assets, function(asset) asset$cautions)
}

# The messages that were given about the data.
data_notices <- function(x, most = Inf, assets = names(x$market$assets),
                         rest = "vol_report()") {
  notices <- c(
    x$market$notices, stage_state(x, "(closes)")$notice,
    said_of_assets(x, assets, function(asset) asset$meaning$notices)
  )
  c(
    utils::head(notices, most),
    if (length(notices) > most) {
      paste0(rest, " lists ", length(notices) - most, " more.")
    }
  )
}

# Why the first model of a view has no annual figure, or NULL.
unsettled_year <- function(x) {
  unsettled_words(volatility_part(x, names(x$models)[1L]), x$meaning$per_year)
}
