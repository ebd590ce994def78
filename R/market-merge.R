# Joining new rows to the table that a backtest was run on.

# The `data` of both, and the date `from` which it differs from the `old`, as a
# number. `used` are the columns that the models read, and `prices` those of
# them whose level may be readjusted. `verbatim` says that `data` is `new`.
# With `watched`, a user's model may read any other column too.
merge_rows <- function(old, new, used, prices = character(), watched = FALSE) {
  before <- rows_by_date(suppressMessages(dated_table(old)))
  new <- as_tabular(new)
  after <- rows_by_date(dated_table(new))
  after <- with_same_columns(after, before, used)
  after$index <- later_index(before, after, used)
  known <- stamps_of(before$index)
  stamps <- stamps_of(after$index)
  at <- match(known, stamps)
  bases <- new_bases(
    before$columns[used], lapply(after$columns[used], `[`, at), prices
  )
  changed <- Reduce(`|`, lapply(bases, `[[`, "changed")) & !is.na(at)
  # A column that the new rows lack keeps the values that it had.
  after$columns[after$absent] <- lapply(
    before$columns[after$absent], `[`, match(stamps, known)
  )
  if (watched) changed <- changed | other_changes(before, after, at, used)
  spanned <- known >= min(stamps) & known <= max(stamps)
  added <- !stamps %in% known
  for (name in used) {
    before$columns[[name]] <- before$columns[[name]] * bases[[name]]$factor
  }
  order <- order(c(known[!spanned], stamps))
  joined <- function(a, b) c(a[!spanned], b)[order]
  merged <- list(
    index = joined(before$index, after$index),
    columns = Map(joined, before$columns, after$columns)
  )
  revised <- sort(c(
    before$index[changed | spanned & is.na(at)],
    after$index[added & stamps < max(known)]
  ))
  check_later_rows(
    merged, sum(stamps_of(merged$index) <= max(known)), used, prices
  )
  readjusted <- Filter(function(basis) basis$factor != 1, bases)
  tell_changes(readjusted, revised)
  list(
    data = if (all(spanned) && after$same) new else merged_table(merged),
    verbatim = all(spanned) && after$same, readjusted = length(readjusted) > 0L,
    from = min(as.double(c(revised, after$index[added])), Inf)
  )
}

# The old rows, which are `at` those places among the new, on which a column
# other than the `used` has changed.
other_changes <- function(before, after, at, used) {
  if (length(after$absent) > 0L) {
    inform(
      "update", "`data` has no ", listed(backquoted(after$absent), "or"),
      ", so your own models get NA there in the new rows."
    )
  }
  others <- setdiff(names(before$columns), used)
  changed <- Map(function(old, new) {
    if (is.numeric(old) && is.numeric(new)) {
      has_changed(old, new[at], 1e-9)
    } else {
      paste(old) != paste(new[at])
    }
  }, before$columns[others], after$columns[others])
  Reduce(`|`, changed, FALSE) & !is.na(at)
}

# The times of a ts are equal only to rounding.
stamps_of <- function(index) round(as.double(index), 6L)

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
  rows <- NROW(after$columns[[1L]])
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

# Undated rows follow the old ones, unless they begin with those again.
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
      "update", "The rows have no dates, so those of `data` follow the last."
    )
  }
  seq_along(new) + if (isTRUE(again)) 0L else length(old)
}

# The first so many rows are `done`.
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

tell_changes <- function(readjusted, revised) {
  if (length(readjusted) > 0L) {
    factors <- signif(vapply(readjusted, `[[`, 0, "factor"), 5L)
    inform(
      "update", "The history of ", listed(backquoted(names(readjusted))),
      " was readjusted by a factor of ", listed(unique(factors)),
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
