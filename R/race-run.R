# From a table to the backtest of its line-up, for one asset or many.

# The plan for data of this many rows.
fitted_plan <- function(plan, rows, shorten) {
  if (shorten && rows < 200L) {
    abort(
      "input", "`data` has ", counted(rows, "usable row"),
      ", and a race needs 200.",
      remedy = "Download a longer history, or fit one model by vol_garch()."
    )
  }
  if (shorten && rows < plan$window + 250L) {
    plan$window <- as.integer(max(rows - 250L, rows %/% 2L))
    inform(
      "race", "With only ", counted(rows, "row"), ", the window is ",
      format_count(plan$window), ". Rankings and risk from so few are rough."
    )
  }
  plan
}

taken_details <- function(market) {
  headings <- c(returns = "Returns", measure = "Measure", implied = "Implied")
  stats::setNames(unlist(market$taken), headings[names(market$taken)])
}

say_what_was_taken <- function(market) {
  roles <- c(
    returns = "as returns", measure = "as the realized measure",
    implied = "as the implied volatility"
  )
  meaning <- market_meaning(market, NULL)
  part <- meaning$returns %||% meaning$measure
  inform(
    "race", "Took ", listed(paste(market$taken, roles[names(market$taken)])),
    ".",
    if (length(part$assumed) > 0L && !is.na(part$kind)) {
      c(" Units: ", describe_part(part), ". If not, pass `units`.")
    },
    sprintf(" %s", unsettled_words(part, meaning$per_year))
  )
}

# The market with the `notices` that a step gives added to its own.
noted <- function(code, before = NULL) {
  result <- with_notices(code)
  result$value$notices <- c(before$notices, result$notices)
  result$value
}

# The market with its tables and its `meaning`, ready to be raced.
prepare_market <- function(market) {
  market <- noted(before = market, {
    note_market_suspects(market)
    c(market, complete_market(market))
  })
  market$meaning <- market_meaning(market, market$notices)
  market
}

note_market_suspects <- function(market) {
  returns <- market$columns$returns
  rows <- which(!is.na(returns))
  if (length(rows) > 0L) {
    table <- market$table
    at <- function(i) describe_rows(table$row[rows[i]], table$dates[rows[i]])
    part <- market$parts$returns
    note_suspects(returns[rows], backquoted(part$name), at, 0L, part$units)
  }
}

# A race keeps the user's `data`, and what it made of them: the `inputs` of its
# models, and the `market` that they are scored against. `recipe` has what it
# takes to read more rows.
with_market <- function(race, market) {
  labels <- as.list(market$labels)
  race[c("data", "market", "labels", "meaning", "taken", "raced")] <- list(
    market$data, market$scored, market$labels, market$meaning,
    taken_details(market), TRUE
  )
  race$inputs <- market$fitted
  race$proxy <- labels$measure
  race$returns <- labels$returns
  race$recipe <- c(market[c("chosen", "stated")], used_columns(market))
  race
}

used_columns <- function(market) {
  roles <- market$roles
  bars <- is.null(roles$measure) && !is.null(market$columns$measure)
  prices <- c(
    if (is.null(roles$returns) || bars) roles$adjusted %||% roles$close,
    if (bars) unlist(roles[bar_roles])
  )
  if (any(prices %in% market$table$mids)) {
    prices <- setdiff(c(prices, market$table$quotes), market$table$mids)
  }
  list(
    used = unique(unname(c(prices, unlist(roles[names(market$columns)])))),
    prices = unique(unname(as.character(prices)))
  )
}

race_one <- function(data, chosen, stated, plan, shorten, earlier = NULL) {
  market <- noted(read_market(data, chosen, stated))
  plan <- fitted_plan(plan, usable_rows(market), shorten)
  market <- noted(without_sparse(market, plan$window), market)
  if (is.null(earlier)) say_what_was_taken(market)
  race_market(prepare_market(market), plan, earlier, FALSE)
}

# The race of a prepared market. Among `several` assets, each needs every model.
race_market <- function(market, plan, earlier = NULL, several = TRUE) {
  entrants <- race_entrants(
    market$fitted, market$labels, market$meaning, plan, several
  )
  earlier <- usable_race(earlier, market)
  race <- run_backtest(entrants, plan, !several && interactive(), earlier)
  with_market(without_failed_models(race, several), market)
}

# The `earlier` race with the date from which the market differs, or NULL if it
# is taken otherwise. A readjustment moves every return by its rounding.
usable_race <- function(earlier, market) {
  if (is.null(earlier)) {
    return(NULL)
  }
  if (!identical(earlier$taken, taken_details(market))) {
    say_what_was_taken(market)
    inform("update", "That is not as before, so every window was run again.")
    return(NULL)
  }
  if (!earlier$readjusted) {
    tables <- lapply(list(earlier$inputs, market$fitted), function(table) {
      rows_by_date(suppressMessages(dated_table(table)))
    })
    at <- match(stamps_of(tables[[1L]]$index), stamps_of(tables[[2L]]$index))
    changed <- Reduce(`|`, Map(function(old, new) {
      has_changed(old, new[at], 1e-7)
    }, tables[[1L]]$columns, tables[[2L]]$columns))
    earlier$from <- min(earlier$from, as.double(tables[[1L]]$index[changed]))
  }
  earlier
}

# A model without one forecast would leave the others no target to share.
without_failed_models <- function(race, several) {
  failed <- Filter(function(run) all(is.na(run$forecast)), race$runs)
  for (label in names(failed)) {
    cause <- c(
      quoted(label), " failed in every window: ",
      describe_statuses(statuses_of(failed[[label]])), "."
    )
    if (several || length(failed) == length(race$runs)) {
      abort("input", cause, remedy = "Check the data, or pick other `models`.")
    }
    inform("race", "Left out a model. ", cause)
    race <- without_models(race, label)
  }
  race
}

race_many <- function(assets, chosen, stated, plan, shorten) {
  failed <- list()
  # An update does not repeat what the race has said of the same asset.
  each <- function(f, ...) {
    labels <- names(..1)
    settled <- settle_assets(stats::setNames(Map(function(asset, ...) {
      captured(without_repeats(f(...), assets$earlier[[asset]]))
    }, labels, ...), labels))
    failed[[length(failed) + 1L]] <<- settled$failed
    settled$values
  }
  markets <- each(function(table, chosen) {
    noted(read_market(table, chosen, stated))
  }, assets$tables, assets$chosen %||% list(chosen))
  rows <- stats::median(vapply(markets, usable_rows, 0L))
  plan <- fitted_plan(plan, as.integer(rows), shorten)
  markets <- each(function(market) {
    noted(without_sparse(market, plan$window), market)
  }, with_shared_units(markets))
  roles <- common_roles(markets)
  assets$tables <- each(function(market, new) {
    market <- noted(with_roles(market, roles), market)
    if (new) say_what_was_taken(market)
    prepare_market(market)
  }, markets, !names(markets) %in% names(assets$earlier))
  race <- backtest_assets(assets, identity, race_market, plan, interactive())
  race$failed <- stack_tables(c(failed, list(race$failed)))
  race$raced <- TRUE
  race
}

without_repeats <- function(code, earlier) {
  withCallingHandlers(code, npvol_message = function(m) {
    if (trimws(conditionMessage(m)) %in% earlier$meaning$notices) {
      invokeRestart("muffleMessage")
    }
  })
}

# One table has one kind of units, so the assets that tell them speak for those
# that do not.
with_shared_units <- function(markets) {
  for (role in c("returns", "measure")) {
    units <- unlist(
      lapply(markets, function(market) market$parts[[role]]$units)
    )
    told <- unique(units[!is.na(units)])
    for (asset in if (length(told) == 1L) names(units)[is.na(units)]) {
      markets[[asset]]$parts[[role]]$units <- told
    }
  }
  markets
}

# Every asset races the same models: those of the roles that most of them have.
common_roles <- function(markets) {
  held <- unlist(lapply(markets, function(market) names(market$columns)))
  roles <- names(market_aliases)
  roles[table(factor(held, roles)) >= length(markets) / 2]
}

with_roles <- function(market, roles) {
  if (!roles[1L] %in% names(market$columns)) {
    abort(
      "input", "It has no ", roles[1L], ", as most assets do.",
      remedy = "Race it alone."
    )
  }
  for (role in setdiff(names(market$columns), roles)) {
    market <- without_role(market, role, "most assets have none")
  }
  for (role in setdiff(roles, names(market$columns))) {
    market$columns[[role]] <- NA_real_ * market$columns[[1L]]
    market$taken[[role]] <- "a stand-in from the returns"
    if (role == "measure") {
      market$parts$measure <- replace(market$parts$returns, "kind", "variance")
    }
  }
  market$columns <- market$columns[roles]
  market
}
