# Converts backtests that were saved in formats 1 to 4 to the current format.
# Every public function passes its backtest through as_backtest(), so no other
# file needs to know those formats. No model is run here, and no number changes.

as_backtest <- function(x, wanted = "a race or a backtest") {
  if (!inherits(x, "vol_backtest")) abort_argument("x", wanted, x)
  check_format(x)
  if (x$format == saved_format) {
    x
  } else if (x$format == 4L) {
    from_format_4(x)
  } else {
    migrated(unclass(x))
  }
}

# Format 4 lacks some fields of markets, specifications and forecasts, and calls
# an asset's `choices` its `recipe`. Its answer is in another form, and is made
# again when it is wanted.
from_format_4 <- function(x) {
  market <- x$market
  if (!is.null(market$portfolio$race)) {
    market$portfolio <- remade(
      new_portfolio, market$portfolio, race = as_backtest(market$portfolio$race)
    )
  }
  market$assets <- lapply(market$assets, function(asset) {
    names(asset)[names(asset) == "recipe"] <- "choices"
    asset
  })
  market <- remade(new_market, market)
  if (is_race(x)) x$stages["(answer)"] <- answer_stages()["(answer)"]
  remade(
    new_backtest, x, market = market,
    specs = lapply(x$specs, current_spec),
    forecasts = lapply(x$forecasts, lapply, function(model) {
      parts <- model[names(formals(new_forecasts))[-1L]]
      do.call(new_forecasts, c(list(model), parts))
    })
  )
}

# Formats 1 to 3 had one list for each asset, which for one asset was the whole.
migrated <- function(x) {
  olds <- x[["assets"]] %||% stats::setNames(list(x), lone_asset)
  first <- olds[[1L]]
  raced <- isTRUE(x[["raced"]])
  plan <- x$plan
  plan$cumulative <- isTRUE(plan$cumulative)
  if (raced) plan$slow_every <- 20L
  scale <- saved_scale(x)
  market <- new_market(
    lapply(olds, saved_asset, x[["taken"]], scale), saved_reading(x, first),
    x[["by"]], x[["size"]], x[["failed"]], x[["name"]],
    as.character(x[["file_notices"]]), x[["closes"]]
  )
  if (!is.null(x[["portfolio"]])) market <- with_saved_portfolio(market, x)
  stages <- saved_stages(x, first$models)
  base <- first$models[!names(first$models) %in% names(stages)]
  backtest <- new_backtest(
    plan, market, saved_specs(x, base, market, plan),
    c(stages, if (raced) answer_stages()),
    lapply(olds, saved_forecasts, plan, scale)
  )
  if (is.null(first[["meaning"]])) {
    backtest <- with_meanings(backtest, with_models_meaning, raced)
  }
  backtest
}

saved_asset <- function(old, taken, scale) {
  new_asset(
    old[["data"]], old[["rows"]],
    Filter(length, lapply(old$models, `[[`, "fit")), old[["series"]],
    old[["meaning"]], scale, old[["inputs"]], old[["market"]], old[["labels"]],
    old[["returns"]], old[["proxy"]], old[["taken"]] %||% taken, old[["recipe"]]
  )
}

saved_reading <- function(x, first) {
  runnable <- vapply(first$models, function(model) {
    any(lengths(model[c("fit", "fun", "combined")]) > 0L)
  }, NA)
  if (!is.null(x[["portfolio"]]$assets)) {
    list(kind = "portfolio")
  } else if (!is.null(first[["recipe"]])) {
    c(list(kind = "race"), x[["reading"]] %||% first$recipe["chosen"],
      first$recipe["stated"])
  } else if (!is.null(x[["templates"]])) {
    list(kind = "tables")
  } else {
    list(kind = if (all(runnable) && is.null(x[["by"]])) "fits" else "saved")
  }
}

saved_specs <- function(x, base, market, plan) {
  if (!is.null(market$assets[[1L]]$inputs)) {
    return(lineup_specs(market, plan))
  }
  models <- x[["templates"]] %||%
    lapply(base, function(model) model[["fit"]] %||% model[["fun"]])
  fits <- names(Filter(function(model) inherits(model, "vol_model"), models))
  Map(function(model, label) {
    if (is.null(model)) {
      new_spec("saved", base[[label]]$title)
    } else if (is.function(model)) {
      function_spec(
        model, if (is.null(x[["series"]]) && length(fits) > 0L) fits[1L]
      )
    } else {
      fit_spec(model, label, !is.null(x[["by"]]))
    }
  }, models, names(models))
}

saved_stages <- function(x, models) {
  stages <- Map(function(model, label) {
    if (isTRUE(model[["combined"]])) {
      saved <- model[["recipe"]]
      settings <- c(saved[names(saved) != "models"], once = is.null(saved))
      new_stage(
        "combination", as.character(saved$models), as.list(settings), list()
      )
    } else if (!is.null(model[["pools"]])) {
      new_stage("pool", model$pools, state = list(effects = x$pools[[label]]))
    } else if (label == "covariance" && !is.null(x[["portfolio"]])) {
      new_stage("covariance", character(), state = list())
    }
  }, models, names(models))
  closes <- new_stage("closes", character(), state = list(notice = x$closing))
  c(
    if (!is.null(x[["pools"]])) list(`(closes)` = closes),
    Filter(length, stages)
  )
}

# One model's rows. Format 3 has them as `runs`, and earlier ones as a table.
saved_rows <- function(old, label, plan) {
  own <- function(table) take_table_rows(table, which(table$model == label))
  run <- old[["runs"]][[label]]
  rows <- if (is.null(old[["forecasts"]])) {
    cell_rows(
      label, old$models[[label]], cells_of(run), plan, run$forecast,
      statuses_of(run), run$columns
    )
  } else {
    own(old$forecasts)
  }
  if (is.null(rows$common)) rows[c("common", "excess")] <- list(rows$actual, 0)
  if (is.null(old$beyond)) rows else stack_tables(list(rows, own(old$beyond)))
}

saved_forecasts <- function(old, plan, scale) {
  Map(function(model, label) {
    own <- function(table) take_table_rows(table, which(table$model == label))
    rows <- saved_rows(old, label, plan)
    if (!is.null(scale)) {
      rows <- scaled_rows(rows, 1 / scale[cell_places(rows, model, plan)])
    }
    new_forecasts(
      model, run_of_rows(rows, model, plan), own(old$bandwidths),
      own(old$estimates), model[["tunings"]], summary = model[["summary"]]
    )
  }, old$models, names(old$models))
}

# Recovers the scale of a saved portfolio whose holdings close at different
# hours. Such a portfolio stored its scaled forecasts, and also the unscaled
# forecasts in `booked`. The scale is their ratio.
saved_scale <- function(x) {
  booked <- x[["portfolio"]][["booked"]]
  if (!is.null(booked)) {
    model <- x$models$gjr
    rows <- saved_rows(x, "gjr", x$plan)
    scale <- matrix(1, length(model$series$y), length(x$plan$horizon))
    scale[cell_places(rows, model, x$plan)] <-
      rows$forecast / saved_rows(booked, "gjr", x$plan)$forecast
    replace(scale, is.na(scale), 1)
  }
}

with_saved_portfolio <- function(market, x) {
  old <- x$portfolio
  race <- if (!is.null(old[["assets"]])) {
    without_answer(as_backtest(old$assets))
  }
  settings <- old[["settings"]][c("models", "closes", "stated")]
  held_market(
    market$assets[[1L]], market$reading,
    new_portfolio(race, old$weights, settings, NULL, old$shares)
  )
}

without_answer <- function(x) {
  kept <- !names(x$stages) %in% names(answer_stages())
  remade(new_backtest, x, stages = x$stages[kept])
}

# The market whose one `asset` has the returns of a portfolio. It repeats what
# was said of the holdings.
held_market <- function(asset, reading, portfolio) {
  race <- portfolio$race
  asset$meaning$notices <- c(
    asset$meaning$notices,
    if (!is.null(race)) {
      held <- intersect(names(portfolio$weights), names(race$forecasts))
      data_notices(race, assets = held)
    }
  )
  new_market(
    stats::setNames(list(asset), lone_asset), reading,
    name = portfolio_name(portfolio), portfolio = portfolio,
    spellings = race$market$spellings
  )
}

# The weights of quantities change with every price, so they are no part of the
# name.
portfolio_name <- function(portfolio) {
  weights <- portfolio$weights
  weights <- weights[setdiff(names(weights), portfolio$today$currencies)]
  held <- shown_names(names(weights), portfolio$race$market)
  if (!identical(portfolio$holdings$kind, "quantity")) {
    held <- paste(held, level_label(signif(weights, 3L)))
  }
  if (length(weights) == 0L) held <- "cash"
  paste("Portfolio of", listed(held, most = 6L))
}
