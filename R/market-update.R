# Adding later rows to the tables of a market.

# Each asset's table with the rows of `data`, in the form of split_assets(), and
# how each was `merged`. `uses` gives an asset's `used` columns and its
# `prices`.
later_tables <- function(market, data, uses, window) {
  old <- market$assets
  new <- if (is.null(market$by)) {
    lone_table(data)
  } else if (isTRUE(market$reading$wide)) {
    split_like(market, as_tabular(data), window)
  } else {
    split_new_rows(market$by, data)
  }
  new$tables[market$reading$excluded] <- NULL
  present <- intersect(names(old), names(new$tables))
  if (length(present) == 0L) {
    abort(
      "input", "`data` has none of the assets, such as ",
      listed(quoted(names(old)), "or", 3L), ".",
      remedy = "Give them the names that they had."
    )
  }
  results <- Map(function(asset, table) {
    arguments <- c(list(asset$data, table), uses(asset))
    isolated(do.call(merge_rows, arguments), !is.null(market$by))
  }, old[present], new$tables[present])
  for (asset in present) stop_in_asset(results[[asset]]$error, asset)
  relay_conditions(results)
  merged <- lapply(results, `[[`, "value")
  added <- setdiff(names(new$tables), present)
  tell_assets(setdiff(names(old), present), "`data` has no rows of ")
  tell_assets(added, "`data` adds ")
  labels <- stats::setNames(nm = c(names(old), added))
  verbatim <- length(present) == length(old) &&
    all(vapply(merged, `[[`, NA, "verbatim"))
  list(
    by = market$by, rows = if (verbatim) new$rows,
    size = if (verbatim) new$size,
    tables = lapply(labels, function(asset) {
      merged[[asset]]$data %||% old[[asset]]$data %||% new$tables[[asset]]
    }),
    chosen = lapply(labels, function(asset) {
      old[[asset]]$recipe$chosen %||% new$chosen[[asset]] %||%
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

split_new_rows <- function(by, data) {
  if (is.data.frame(data) && !by %in% names(data)) {
    abort(
      "input", "`data` has no ", backquoted(by), " to name each row's asset.",
      remedy = "Add that column."
    )
  }
  split_assets(data, by)
}

# A wide table by the columns that each asset had. A few rows cannot tell what
# another column holds, so a new asset needs a history.
split_like <- function(market, data, window) {
  table <- suppressMessages(dated_table(data))
  dates <- if (!is.null(table$dates)) on_input_rows(table$dates, table)
  columns <- lapply(market$assets, function(asset) {
    intersect(undated_labels(table), column_names(asset$data))
  })
  present <- mapply(function(asset, labels) {
    asset$recipe$used[1L] %in% labels
  }, market$assets, columns)
  size <- NROW(table$columns[[1L]])
  assets <- list(size = size)
  assets$tables <- lapply(columns[present], function(labels) {
    like_input(table$columns[labels], dates, data)
  })
  others <- setdiff(undated_labels(table), unlist(columns))
  if (length(others) > 0L && size > window) {
    all <- if_available(silently(split_wide(data, market$reading$chosen)))
    added <- setdiff(names(all$tables), names(market$assets))
    assets$tables[added] <- all$tables[added]
    assets$chosen <- all$chosen[added]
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

# The first date on which the inputs of a race's asset differ from what they
# were `before`, as a number. Its table differs `from` a date. A readjustment
# moves every return by its rounding, which is no change.
first_new_input <- function(asset, before, from = Inf, readjusted = FALSE) {
  if (!identical(before$taken, asset$taken)) {
    return(-Inf)
  }
  if (readjusted) {
    return(from)
  }
  old <- rows_by_date(suppressMessages(dated_table(before$inputs)))
  new <- rows_by_date(suppressMessages(dated_table(asset$inputs)))
  at <- match(stamps_of(old$index), stamps_of(new$index))
  changed <- Reduce(`|`, Map(function(old, new) {
    has_changed(old, new[at], 1e-7)
  }, old$columns, new$columns))
  added <- if (max(at, 0L, na.rm = TRUE) < length(new$index)) {
    new$index[max(at, 0L, na.rm = TRUE) + 1L]
  }
  min(from, as.double(old$index[changed]), as.double(added))
}
