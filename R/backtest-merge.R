# Joining new rows to the table that a backtest was run on.

# The `data` of both, and the date `from` which it differs from the `old`, as a
# number. `used` are the columns that the models read, and `prices` those of
# them whose level may be readjusted. `verbatim` says that `data` is `new`.
merge_rows <- function(old, new, used, prices = character()) {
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
      if (rows == 0L) "rows" else listed(ticked(lacking), "or"), ".",
      remedy = c("Pass rows with ", listed(ticked(used), most = 12L), ".")
    )
  }
  others <- setdiff(names(after$columns), labels)
  if (length(others) > 0L) {
    inform(
      "update", "Left out ", listed(ticked(others)),
      ", which the earlier rows ",
      "did not have."
    )
  }
  after$same <- setequal(names(after$columns), labels)
  after$columns[setdiff(labels, names(after$columns))] <- list(rep(NA, rows))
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
      ", but `data` by ",
      kinds[2L], ".", remedy = "Give `data` the same kind of dates."
    )
  }
  if (!is.integer(before$index)) {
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

# The step of the last decimal that the values are written with, over each.
rounding_of <- function(values) {
  written <- function(digits) {
    all(abs(values - round(values, digits)) < 1e-9 * abs(values), na.rm = TRUE)
  }
  10^-(Find(written, 0:8) %||% 12) / abs(values)
}

# For each column, the `factor` that takes its `old` values to the basis of the
# `new`, on the same rows, and where they have `changed` otherwise.
new_bases <- function(old, new, prices) {
  # One row shows a readjustment if it is large, or if a whole bar moves as one.
  ratios <- unlist(Map(function(old, new) {
    stats::median(new / old, na.rm = TRUE)
  }, old[prices], new[prices]))
  moves <- log(abs(as.double(ratios)))
  bar <- utils::tail(moves, 4L)
  plain <- isTRUE(all(abs(moves) > 0.2)) ||
    length(bar) == 4L && isTRUE(diff(range(bar)) < 0.1 * max(abs(moves)))
  bases <- Map(function(old, new, name) {
    new_basis(old, new, name, prices, plain && name %in% prices)
  }, old, new, names(old))
  # Rounding must not set a bar's prices at odds.
  factors <- vapply(bases[prices], `[[`, 0, "factor")
  for (name in prices[factors != 1]) {
    near <- abs(factors / factors[[name]] - 1) < 1e-3 & factors != 1
    bases[[name]]$factor <- stats::median(factors[near])
  }
  bases
}

# Unless it is `plain`, a factor needs two rows.
new_basis <- function(old, new, name, prices, plain) {
  ratios <- new / old
  first <- utils::head(which(is.finite(log(abs(ratios)))), 10L)
  factor <- stats::median(ratios[first])
  slack <- 1e-9
  moved <- length(first) >= 2L - plain && all(abs(ratios[first] - 1) > slack)
  if (moved) slack <- rounding_of(old) + rounding_of(new) + 1e-7
  steady <- moved &&
    all((abs(ratios / factor - 1) <= slack + max(slack[first]))[first])
  if (!steady) {
    return(list(factor = 1, changed = has_changed(old, new, 1e-9)))
  }
  if (!name %in% prices) abort_other_units(name, factor)
  list(
    factor = factor,
    changed = has_changed(old * factor, new, slack + max(slack[first]))
  )
}

has_changed <- function(old, new, slack) {
  is.na(old) != is.na(new) | (abs(new - old) > slack * abs(old)) %in% TRUE
}

abort_other_units <- function(name, factor) {
  abort(
    "input", ticked(name), " in `data` is in other units: its size is ",
    big(signif(factor, 2L)), " times that before.",
    remedy = c(
      "Give it the earlier units. After a split, pass prices that begin a few ",
      "rows before the last that you had."
    )
  )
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
      "update", "The history of ", listed(ticked(names(readjusted))),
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
