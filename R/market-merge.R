# Joining new rows to the table that a backtest was run on.

# Merges the table `new` into the stored table `old`. `used` names the columns
# that the models read. `prices` names the used columns whose level a vendor may
# readjust, as after a stock split. `watched` is TRUE if a user's model may read
# any other column too. The result has
#   data            the merged table
#   verbatim        TRUE if `data` is simply `new`
#   readjusted      TRUE if the stored prices were readjusted
#   revised, added  the dates of the rows that were revised and added
#   from            the first date on which `data` differs from `old`, as a
#                   number
merge_rows <- function(old, new, used, prices = character(), watched = FALSE) {
  before <- rows_by_date(suppressMessages(dated_table(with_zone(old))))
  given <- as_tabular(new)
  new <- on_stored_clock(given, before$index)
  after <- with_same_columns(rows_by_date(dated_table(new)), before, used)
  after$index <- later_index(before, after, used)
  known <- stamps_of(before$index)
  stamps <- stamps_of(after$index)
  at <- match(known, stamps)
  back <- match(stamps, known)
  after$columns[used] <- Map(
    without_false_values, after$columns[used], before$columns[used], list(back),
    used %in% prices
  )
  repeated <- lapply(after$columns, `[`, at)
  check_same_symbol(old, new, before$columns[used], repeated[used])
  bases <- new_bases(before$columns[used], repeated[used], prices, before$index)
  factors <- lapply(bases[prices], `[[`, "factors")
  # A dividend is paid on a share, so it follows the price through a split.
  payouts <- payout_labels(names(before$columns))
  if (length(prices) > 0L) factors[payouts] <- factors[1L]
  before$columns[names(factors)] <- Map(
    `*`, before$columns[names(factors)], factors
  )
  others <- if (watched) setdiff(names(repeated), used) else payouts
  changed <- Reduce(`|`, c(
    lapply(bases, `[[`, "changed"),
    Map(other_changes, before$columns[others], repeated[others])
  ))
  if (watched) tell_absent(after$absent)
  merged <- joined_rows(before, after, at, back)
  new_rows <- is.na(back)
  revised <- sort(c(
    before$index[changed | merged$removed],
    after$index[new_rows & stamps < max(known)]
  ))
  check_later_rows(
    merged, sum(stamps_of(merged$index) <= max(known)), used, prices
  )
  factors <- Filter(function(f) f != 1, lapply(factors[prices], `[`, 1L))
  tell_changes(unlist(factors), revised)
  lead <- after$columns[[used[1L]]]
  priced <- !is.na(lead) & (lead > 0 | !used[1L] %in% prices)
  verbatim <- merged$whole && after$same
  list(
    data = if (verbatim) with_zone(new) else merged_table(merged),
    verbatim = verbatim, readjusted = length(factors) > 0L, revised = revised,
    added = after$index[priced & stamps > max(known)],
    from = min(as.double(c(revised, after$index[new_rows])), Inf)
  )
}

# Sets to NA the new `values` that are placeholders for a missing value, where
# the `old` value is known. A placeholder is a zero, or a price that is repeated
# while the old price moved. `back` gives each new row's position in `old`.
without_false_values <- function(values, old, back, priced) {
  positive <- priced || mean(old > 0, na.rm = TRUE) > 0.99
  old <- old[back]
  values[which(positive & values <= 0 & old > 0)] <- NA
  runs <- rle(values)
  ends <- cumsum(runs$lengths)
  for (k in which(runs$lengths >= shortest_halt)) {
    rows <- ends[k] - runs$lengths[k] + seq_len(runs$lengths[k])
    if (length(unique(stats::na.omit(old[rows]))) > 3L) values[rows] <- NA
  }
  values
}

# Merges the old and new rows, sorted by date. A missing value never replaces a
# known value. If the new rows omit at most one in fifty of the stored dates in
# their span, those dates are `removed`, as when a vendor withdraws a holiday.
# If they omit more, the download has a gap, and the stored rows are kept.
# `whole` is TRUE if the result needed no old rows or values.
joined_rows <- function(before, after, at, back) {
  known <- stamps_of(before$index)
  stamps <- stamps_of(after$index)
  spanned <- known >= min(stamps) & known <= max(stamps)
  removed <- spanned & is.na(at)
  removed <- removed & 50L * sum(removed) <= sum(spanned)
  kept <- is.na(at) & !removed
  order <- order(c(known[kept], stamps))
  blanks <- Map(function(old, new) {
    which(is.na(new) & !is.na(old[back]))
  }, before$columns, after$columns)
  list(
    index = c(before$index[kept], after$index)[order],
    columns = Map(function(old, new, blank) {
      if (all(is.na(new))) new <- old[NA * back]
      c(old[kept], replace(new, blank, old[back[blank]]))[order]
    }, before$columns, after$columns, blanks),
    removed = removed, whole = !any(kept) && all(lengths(blanks) == 0L)
  )
}

# A table of another symbol must repeat a row to show that it is the same asset.
check_same_symbol <- function(old, new, stored, repeated) {
  symbols <- c(lone_symbol(old), lone_symbol(new))
  if (length(unique(clean_names(symbols))) == 2L &&
        !any(stored[[1L]] == repeated[[1L]], na.rm = TRUE)) {
    abort(
      c("overlap", "input"), "`data` has the symbol ", quoted(symbols[2L]),
      ", but the stored rows have ", quoted(symbols[1L]), ".",
      remedy = c(
        "Check the ticker of the download. If the asset was renamed, pass ",
        "rows that repeat its last week."
      )
    )
  }
}

other_changes <- function(old, new) {
  changed <- if (is.numeric(old) && is.numeric(new)) {
    has_changed(old, new, 1e-9)
  } else {
    paste(old) != paste(new)
  }
  changed & !is.na(new)
}

tell_absent <- function(labels) {
  if (length(labels) > 0L) {
    inform(
      "update", "`data` has no ", listed(backquoted(labels), "or"),
      ", so your own models get NA there in the new rows."
    )
  }
}

rows_by_date <- function(table) {
  labels <- undated_labels(table)
  columns <- lapply(table$columns[labels], function(column) {
    (if (is.factor(column)) as.character(column) else column)[table$row]
  })
  list(index = table$dates %||% seq_along(table$row), columns = columns)
}

with_same_columns <- function(after, before, used) {
  labels <- names(before$columns)
  if (length(labels) == 1L && identical(names(after$columns), "data")) {
    names(after$columns) <- labels
  }
  names(after$columns) <- respelled(names(after$columns), labels)
  rows <- length(after$index)
  lacking <- setdiff(used, names(after$columns))
  if (length(lacking) > 0L || rows == 0L) {
    abort(
      "input", "`data` has no ",
      if (rows == 0L) "rows" else listed(backquoted(lacking), "or"), ".",
      remedy = c("Pass rows with ", listed(backquoted(used), most = 12L), ".")
    )
  }
  others <- setdiff(names(after$columns), labels)
  if (length(others) > 0L) {
    inform(
      "update", "Left out ", listed(backquoted(others)),
      ", which the earlier rows did not have."
    )
  }
  after$same <- setequal(names(after$columns), labels)
  after$absent <- setdiff(labels, names(after$columns))
  after$columns[after$absent] <- list(rep(NA, rows))
  after$columns <- after$columns[labels]
  for (name in used) {
    after$columns[[name]] <- numeric_values(after$columns[[name]], name, NULL)
  }
  after
}

# The index of the new rows. Undated rows are numbered after the old rows,
# unless they begin by repeating the old rows.
later_index <- function(before, after, used) {
  kinds <- vapply(list(before, after), function(rows) {
    date_kind(rows$index)
  }, "")
  if (kinds[1L] != kinds[2L]) {
    abort(
      "input", "The earlier rows are indexed by ", kinds[1L],
      ", but `data` by ", kinds[2L], ".",
      remedy = "Give `data` the same kind of dates."
    )
  }
  if (!is.integer(before$index)) {
    attr(after$index, "tzone") <- attr(before$index, "tzone")
    return(after$index)
  }
  old <- before$columns[[used[1L]]]
  new <- after$columns[[used[1L]]]
  shared <- seq_len(min(length(old), length(new)))
  alike <- function(a, b) abs(a / b - 1) < 1e-3 | a == b
  again <- length(shared) >= 5L && mean(
    alike(old[shared], new[shared]) |
      alike(old[shared] / old[1L], new[shared] / new[1L]),
    na.rm = TRUE
  ) > 0.9
  if (!isTRUE(again)) {
    inform(
      "update", "The rows have no dates, so `data` was added at the end."
    )
  }
  seq_along(new) + if (isTRUE(again)) 0L else length(old)
}

# Checks the units and dates of the rows after the first `done`.
check_later_rows <- function(merged, done, used, prices) {
  if (done == length(merged$index)) {
    return(NULL)
  }
  for (name in used) {
    values <- split(merged$columns[[name]], seq_along(merged$index) > done)
    # A price that is not positive is taken for a missing one.
    least <- if (name %in% prices) 0 else -Inf
    values <- lapply(
      values, function(part) part[is.finite(part) & part > least]
    )
    ratio <- change_of_scale(values[[1L]], values[[2L]])
    if (!is.null(ratio)) abort_other_units(name, ratio)
  }
  warn_if_gap(merged, done)
}

tell_changes <- function(factors, revised) {
  if (length(factors) > 0L) {
    inform(
      "update", "The history of ", listed(backquoted(names(factors))),
      " was readjusted by a factor of ", listed(unique(signif(factors, 5L))),
      ", as for a dividend or a split. That changes no return."
    )
  }
  if (length(revised) > 0L) {
    inform(
      "update", "`data` revises ", counted(length(revised), "row"), ": ",
      describe_targets(revised), ". Every window from ",
      describe_targets(revised[1L]), " on was run again."
    )
  }
}

merged_table <- function(merged) {
  index <- merged$index
  if (is.object(index) || is.integer(index)) {
    return(with_dates(index, merged$columns))
  }
  steps <- diff(index)
  if (max(steps) > 1.5 * min(steps)) {
    abort(
      "input", "The times of `data` do not follow on from the earlier ones.",
      remedy = "Pass a ts that begins no later than the next time."
    )
  }
  stats::ts(do.call(cbind, merged$columns), index[1L], deltat = mean(steps))
}
