# Adding later rows to the tables of a market.

# Merges the rows of `data` into each asset's table. The result is in the form
# that split_assets() returns. It also has, for each asset, the `from` and
# `readjusted` of merge_rows(). `uses` is a function that gives an asset's
# `used` columns and its `prices`.
later_tables <- function(market, data, uses, window) {
  old <- market$assets
  data <- with_unique_names(data)
  new <- if (is.null(market$by)) {
    lone_table(data)
  } else if (isTRUE(market$reading$wide)) {
    split_like(market, as_tabular(data), window)
  } else {
    split_new_rows(market$by, data)
  }
  names(new$tables) <- respelled(
    names(new$tables), c(names(old), market$reading$excluded)
  )
  new$tables[market$reading$excluded] <- NULL
  present <- intersect(names(old), names(new$tables))
  if (length(present) == 0L) {
    abort(
      "input", "`data` has none of the assets, such as ",
      listed(quoted(names(old)), "or", 3L), ".",
      remedy = "Use the names that the assets have in the backtest."
    )
  }
  results <- Map(function(asset, table) {
    arguments <- c(list(asset$data, table), uses(asset))
    isolated(do.call(merge_rows, arguments), !is.null(market$by))
  }, old[present], new$tables[present])
  for (asset in present) {
    stop_in_asset(results[[asset]]$error, shown_names(asset, market))
  }
  relay_conditions(results, market)
  merged <- lapply(results, `[[`, "value")
  added <- setdiff(names(new$tables), present)
  tell_update(merged, market)
  tell_assets(added, "`data` adds ", new)
  labels <- stats::setNames(nm = c(names(old), added))
  verbatim <- length(present) == length(old) &&
    all(vapply(merged, `[[`, NA, "verbatim"))
  list(
    by = market$by, spellings = c(market$spellings, new$spellings[added]),
    rows = if (verbatim) new$rows,
    size = if (verbatim) new$size,
    tables = lapply(labels, function(asset) {
      merged[[asset]]$data %||% old[[asset]]$data %||%
        with_zone(new$tables[[asset]])
    }),
    chosen = lapply(labels, function(asset) {
      kept_choice(old[[asset]]) %||% new$chosen[[asset]] %||%
        market$reading$chosen
    }),
    from = vapply(labels, function(asset) {
      merged[[asset]]$from %||% if (asset %in% added) -Inf else Inf
    }, 0),
    readjusted = vapply(labels, function(asset) {
      isTRUE(merged[[asset]]$readjusted)
    }, NA)
  )
}

# The choice of columns to use for an asset's later rows. A column that was
# identified only by its values stays chosen, even if later rows fill another
# column.
kept_choice <- function(asset) {
  choices <- asset$choices
  lead <- choices$used[1L]
  if (is.null(lead) || length(unlist(choices$chosen)) > 0L ||
        length(role_candidates(lead)) > 0L ||
        length(undated_labels(as_table(asset$data, "data"))) == 1L) {
    return(choices$chosen)
  }
  if (identical(choices$prices, lead)) {
    list(price = lead)
  } else if (length(choices$prices) == 0L) {
    role <- intersect(c("returns", "measure"), names(asset$labels))[1L]
    stats::setNames(list(lead), role)
  } else {
    choices$chosen
  }
}

# What an update has done, from the dates that each asset's rows have `added`
# and `revised`.
tell_update <- function(merged, market) {
  count <- function(part) vapply(merged, function(one) length(one[[part]]), 0L)
  added <- count("added")
  revised <- count("revised")
  if (sum(added, revised) == 0L && is.null(market$by)) {
    return(NULL)
  }
  idle <- names(merged)[added + revised == 0L]
  absent <- setdiff(names(market$assets), names(merged))
  named <- function(assets) {
    listed(quoted(shown_names(assets, market)), most = 12L)
  }
  last <- do.call(c, lapply(unname(merged[added > 0L]), function(one) {
    max(one$added)
  }))
  inform(
    "updated", "Added ", counted(sum(added), "row"),
    if (!is.null(market$by)) c(" to ", counted(sum(added > 0L), "asset")),
    if (length(last) > 0L) c(", up to ", describe_targets(max(last))),
    if (sum(revised) > 0L) c(", and revised ", counted(sum(revised), "row")),
    ".", if (length(idle) > 0L) c(" Nothing new for ", named(idle), "."),
    if (length(absent) > 0L) {
      c(" `data` has no rows of ", named(absent), ", so none were added.")
    }
  )
}

split_new_rows <- function(by, data) {
  if (is.data.frame(data)) names(data) <- respelled(names(data), by)
  if (is.data.frame(data) && !by %in% names(data)) {
    abort(
      "input", "`data` has no ", backquoted(by), " to name each row's asset.",
      remedy = "Add that column."
    )
  }
  split_assets(data, by)
}

# Splits a wide table by the columns that each asset had before. A few rows are
# not enough to infer what any other column holds, so an asset is added only if
# it comes with a history.
split_like <- function(market, data, window) {
  stored <- lapply(market$assets, function(asset) column_names(asset$data))
  data <- on_stored_clock(
    data, as_table(with_zone(market$assets[[1L]]$data), "data")$dates
  )
  table <- as_table(data, "data")
  names(table$columns) <- respelled(names(table$columns), unlist(stored))
  dates <- table$dates
  columns <- lapply(stored, intersect, x = undated_labels(table))
  present <- unlist(Map(function(asset, labels) {
    asset$choices$used[1L] %in% labels
  }, market$assets, columns))
  size <- table_size(table)
  assets <- list(size = size)
  assets$tables <- lapply(columns[present], function(labels) {
    like_input(table$columns[labels], dates, data)
  })
  others <- setdiff(
    undated_labels(table), c(unlist(columns), market$reading$unused)
  )
  if (length(others) > 0L && size > window) {
    all <- if_available(silently(split_wide(data, market$reading$chosen)))
    added <- setdiff(names(all$tables), names(market$assets))
    assets$tables[added] <- all$tables[added]
    assets$chosen <- all$chosen[added]
    assets$spellings <- all$spellings
    others <- setdiff(others, unlist(lapply(all$tables[added], column_names)))
  }
  if (length(others) > 0L) {
    inform(
      "update", "Left out ", listed(backquoted(others)),
      ", which the race has no ",
      "asset for. A new asset needs its whole history."
    )
  }
  assets$rows <- lapply(assets$tables, function(table) seq_len(size))
  assets
}

# The first date, as a number, on which the inputs of a race's asset differ from
# the inputs `before` the update. `from` is the first date on which its table
# differs. A readjustment changes every return by a rounding error, which does
# not count as a difference.
first_new_input <- function(asset, before, from = Inf, readjusted = FALSE) {
  if (!identical(before$taken, asset$taken)) {
    return(-Inf)
  }
  old <- rows_by_date(suppressMessages(dated_table(before$inputs)))
  new <- rows_by_date(suppressMessages(dated_table(asset$inputs)))
  at <- match(stamps_of(old$index), stamps_of(new$index))
  changed <- Reduce(`|`, Map(function(old, new) {
    rounding <- 0.1 * readjusted * mean(abs(old), na.rm = TRUE)
    has_changed(old, new[at], 1e-7 + rounding / pmax(abs(old), 1e-300))
  }, old$columns, new$columns))
  added <- if (max(at, 0L, na.rm = TRUE) < length(new$index)) {
    new$index[max(at, 0L, na.rm = TRUE) + 1L]
  }
  min(from, as.double(old$index[changed]), as.double(added))
}
