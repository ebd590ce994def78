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
      big(plan$window), ". Rankings and risk from so few are rough."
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
    note_suspects(returns[rows], ticked(part$name), at, 0L, part$units)
  }
}

# A race keeps the user's `data`, and as `market` what it made of them.
with_market <- function(race, market) {
  labels <- as.list(market$labels)
  race[c("data", "market", "labels", "meaning", "taken", "raced")] <- list(
    market$data, market$scored, market$labels, market$meaning,
    taken_details(market), TRUE
  )
  race$proxy <- labels$measure
  race$returns <- labels$returns
  race
}

market_entrants <- function(market, plan, all = FALSE) {
  race_entrants(market$fitted, market$labels, market$meaning, plan, all)
}

race_one <- function(data, chosen, stated, plan, shorten) {
  market <- noted(read_market(data, chosen, stated))
  plan <- fitted_plan(plan, usable_rows(market), shorten)
  market <- noted(without_sparse(market, plan$window), market)
  say_what_was_taken(market)
  race_market(market, plan)
}

race_market <- function(market, plan) {
  market <- prepare_market(market)
  race <- run_backtest(market_entrants(market, plan), plan, interactive())
  with_market(race, market)
}

race_many <- function(assets, chosen, stated, plan, shorten) {
  failed <- list()
  each <- function(f, ...) {
    settled <- settle_assets(Map(function(...) captured(f(...)), ...))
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
  markets <- each(function(market) {
    market <- noted(with_roles(market, roles), market)
    say_what_was_taken(market)
    prepare_market(market)
  }, markets)
  assets$tables <- markets
  enter <- function(market) market_entrants(market, plan, all = TRUE)
  race <- backtest_assets(assets, enter, plan, interactive())
  race$assets <- Map(with_market, race$assets, markets[names(race$assets)])
  race$failed <- stack_tables(c(failed, list(race$failed)))
  race$raced <- TRUE
  race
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
