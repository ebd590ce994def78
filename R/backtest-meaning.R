# The record of meaning of a backtest, and its forecasts as annual figures.

# The backtest with a `meaning` for each model, and one for the whole: that of
# its first returns and its first measure. Formats 1 and 2 have none, and get
# what their series give.
with_backtest_meaning <- function(x) {
  if (!is.null(x[["meaning"]])) {
    return(x)
  }
  returns <- returns_of(x, NULL)
  x$models <- lapply(x$models, function(model) {
    model$meaning <- model_meaning(model, returns, isTRUE(x$raced))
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

# The `returns` of another model may settle what a measure is.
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

restate_backtest <- function(x, stated) {
  if (is_across_assets(x)) {
    x$assets <- lapply(x$assets, restate_backtest, stated)
    return(x)
  }
  x <- with_backtest_meaning(x)
  if (length(stated) == 0L) {
    return(x)
  }
  x$meaning <- restate(x$meaning, stated)
  x$models <- lapply(x$models, function(model) {
    model$meaning <- restate(model$meaning, stated)
    model
  })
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
  x <- with_backtest_meaning(x)
  squares <- squared_returns(returns_of(x, NULL))
  variance <- (rows$forecast + rows$excess) / summed_steps(x, rows$horizon)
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
      factor * as_variance(variance[at], part), model$meaning$per_year
    )
  }
  variance
}

# The lines of a printout that tell what was taken, and for what. Where assets
# differ, each value names the first that has it.
data_details <- function(x) {
  if (!is_across_assets(x)) {
    return(c(x[["taken"]], meaning_details(with_backtest_meaning(x)$meaning)))
  }
  each <- lapply(x$assets, data_details)
  headings <- unique(unlist(lapply(each, names)))
  details <- vapply(headings, function(heading) {
    values <- vapply(each, `[`, "", heading)
    values <- values[!is.na(values)]
    first <- !duplicated(values)
    if (sum(first) == 1L) {
      return(values[[1L]])
    }
    listed(paste(values[first], "in", names(values)[first]), most = 3L)
  }, "")
  c(x[["taken"]], details)
}

# What was said of the data, with the asset that it was said of.
data_notices <- function(x, most = Inf) {
  notices <- if (is_across_assets(x)) {
    each <- lapply(x$assets, data_notices)
    assets <- quoted(rep(names(each), lengths(each)))
    c(x[["closing"]], sprintf("In %s: %s", assets, unlist(each)))
  } else {
    held <- x[["portfolio"]]$assets
    if (!is.null(held)) held$assets <- held$assets[names(x$portfolio$weights)]
    unique(
      c(
        as.character(x[["meaning"]]$notices),
        if (!is.null(held)) data_notices(held)
      )
    )
  }
  notices <- c(x[["file_notices"]], notices)
  c(
    utils::head(notices, most),
    if (length(notices) > most) {
      paste0("vol_report() lists ", length(notices) - most, " more.")
    }
  )
}
