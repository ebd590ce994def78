# Builds the market of a race from the tables of its assets. market-parts.R
# defines a market.

# The `market`, and the `plan` that suits its rows. `split` is in the form of
# split_assets(). The notices of an `earlier` market are not given again.
race_market <- function(split, reading, plan, shorten, earlier = NULL) {
  failed <- list()
  each <- function(f, items, ...) {
    settled <- each_asset(items, split, function(item, asset, ...) {
      without_repeats(f(item, ...), earlier$assets[[asset]]$meaning$notices)
    }, names(items), ...)
    failed[[length(failed) + 1L]] <<- settled$failed
    settled$values
  }
  found <- each(function(table, chosen) {
    noted(read_market(table, chosen, reading$stated))
  }, split$tables, split$chosen %||% list(reading$chosen))
  if (shorten) {
    plan <- suited_plan(
      plan, as.integer(stats::median(vapply(found, usable_rows, 0L)))
    )
  }
  found <- each(function(market) {
    noted(without_sparse(market, joining_row(plan)), market)
  }, with_shared_units(found))
  roles <- common_roles(found)
  assets <- each(function(market, asset) {
    market <- noted(with_roles(market, roles), market)
    before <- earlier$assets[[asset]]$taken
    if (!identical(before, taken_details(market))) {
      say_what_was_taken(market, reading$events)
      if (!is.null(before)) {
        inform(
          "update", "These inputs have changed, so every window was run again."
        )
      }
    }
    race_asset(market, split$rows[[asset]])
  }, found, names(found))
  list(
    market = new_market(
      assets, reading, split$by, split$size, stack_tables(failed),
      spellings = split$spellings
    ),
    plan = plan
  )
}

# No model of a race is estimated on a shorter history by default.
fewest_estimated <- 200L

# The plan for data of this many rows.
suited_plan <- function(plan, rows) {
  if (rows < fewest_estimated) {
    plan$begin <- min(fewest_estimated, plan$window)
  } else if (rows < plan$window + 250L) {
    plan$begin <- NULL
    plan$window <- as.integer(max(rows - 250L, rows %/% 2L))
    inform(
      "race", "With only ", counted(rows, "row"), ", the window is ",
      format_count(plan$window), ". The rankings and risk are imprecise."
    )
  }
  plan
}

# The row of the first forecast of a model that is estimated.
joining_row <- function(plan) plan$begin %||% plan$window

taken_details <- function(market) {
  headings <- c(returns = "Returns", measure = "Measure", implied = "Implied")
  stats::setNames(unlist(market$taken), headings[names(market$taken)])
}

# The column of `events` is reported by tell_event_column().
say_what_was_taken <- function(market, events) {
  roles <- c(
    returns = "as returns", measure = "as the realized measure",
    implied = "as the implied volatility"
  )
  meaning <- market_meaning(market, NULL)
  part <- meaning$returns %||% meaning$measure
  unused <- setdiff(unused_columns(market), events)
  inform(
    "race", "Took ", listed(paste(market$taken, roles[names(market$taken)])),
    ".",
    if (length(part$assumed) > 0L && !is.na(part$kind)) {
      c(" Units: ", describe_part(part), ". If not, pass `units`.")
    },
    sprintf(" %s", unsettled_words(part, meaning$per_year)),
    if (length(unused) > 0L) {
      c(" Not used: ", listed(backquoted(unused), most = 12L), ".")
    }
  )
}

unused_columns <- function(market) {
  table <- market$table
  made <- c(table$mids, table$total)
  setdiff(undated_labels(table), c(used_columns(market)$used, unlist(made)))
}

# A column that moves as another asset would is worth a notice.
note_other_assets <- function(market) {
  table <- market$table
  labels <- setdiff(
    intersect(unused_columns(market), number_labels(table)),
    c(unlist(market$roles), table$quotes)
  )
  labels <- labels[!vapply(table$columns[labels], are_marks, NA)]
  others <- other_assets(table, labels, market$roles$close)
  if (length(others) > 0L && !is.null(market$roles$close) &&
        length(unlist(market$chosen)) == 0L) {
    inform(
      "columns", "Not raced: ", listed(backquoted(others), most = 12L),
      ", which may hold the prices of other assets. To race several columns, ",
      "name them all in `price`."
    )
  }
}

# The market with the `notices` that a step gives added to its own.
noted <- function(code, before = NULL) {
  result <- with_notices(code)
  result$value$notices <- c(before$notices, result$notices)
  result$value
}

# The asset of a table that read_market() has read.
race_asset <- function(market, rows = NULL) {
  market <- noted(before = market, {
    note_other_assets(market)
    note_market_suspects(market)
    c(market, complete_market(market))
  })
  new_asset(
    market$data, rows, meaning = market_meaning(market, market$notices),
    inputs = market$fitted, scored = market$scored, labels = market$labels,
    taken = taken_details(market), cautions = market$cautions,
    choices = c(market[c("chosen", "stated")], used_columns(market))
  )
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

used_columns <- function(market) {
  roles <- market$roles
  bars <- is.null(roles$measure) && !is.null(market$columns$measure)
  prices <- c(
    if (is.null(roles$returns) || bars) roles$adjusted %||% roles$close,
    if (bars) unlist(roles[bar_roles])
  )
  prices[prices %in% market$table$total[["name"]]] <- roles$close
  if (any(prices %in% market$table$mids)) {
    prices <- setdiff(c(prices, market$table$quotes), market$table$mids)
  }
  list(
    used = unique(unname(c(prices, unlist(roles[names(market$columns)])))),
    prices = unique(unname(as.character(prices)))
  )
}

without_repeats <- function(code, notices) {
  withCallingHandlers(code, npvol_message = function(m) {
    if (trimws(conditionMessage(m)) %in% notices) invokeRestart("muffleMessage")
  })
}

# All the assets in one table have the same units. So an asset whose units
# cannot be inferred takes the units of the others, if those agree.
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

# Every asset races the same models, so only the roles that at least half of the
# assets have are used.
common_roles <- function(markets) {
  held <- unlist(lapply(markets, function(market) names(market$columns)))
  roles <- names(market_aliases)
  roles[table(factor(held, roles)) >= length(markets) / 2]
}

with_roles <- function(market, roles) {
  if (!roles[1L] %in% names(market$columns)) {
    abort(
      "input", "It has no ", roles[1L], ", but at least half of the assets do.",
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
