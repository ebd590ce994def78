# The dates of events that a user gives a race. ?npvol-events gives their forms.

# Returns the events of a market, as a list of `column` and `table`. `column`
# names the column of `data` that marks the events, or is NULL. `table` has the
# columns `asset`, `date` and `ratio`, where an asset of NA means all assets.
# `split` is in the form that split_assets() returns.
as_events <- function(events, data, split) {
  dated <- is.object(as_table(split$tables[[1L]], "data")$dates)
  if (!dated && !is.null(events)) {
    abort_ignored("events", "for data without dates", "Add a column of dates.")
  }
  column <- if (dated) event_column(events, data)
  if (is.null(events %||% column)) {
    return(NULL)
  }
  table <- if (is.null(column)) {
    listed_events(events, split)
  } else {
    marks <- event_marks(data, column, split)
    take_table_rows(marks[1:3], which(marks$marked))
  }
  list(column = column, table = table)
}

are_marks <- function(values) {
  (is.logical(values) || is.numeric(values)) && all(values %in% c(0, 1, NA))
}

# The column that `events` names, or that is found without it; or NULL. A string
# that begins with a digit is a date.
event_column <- function(events, data) {
  labels <- colnames(data)
  if (is.null(events)) {
    named <- clean_names(labels) %in% c("earnings", "event", "events")
    Find(function(label) {
      are_marks(as_table(data, "data")$columns[[label]])
    }, labels[named])
  } else if (is_string(events) && !grepl("^[0-9]", events)) {
    check_choice(respelled(events, labels), "events", labels)
  }
}

# Names the column that gave the `events`. Without events, it names any column
# that could give them.
tell_event_column <- function(events, data) {
  if (!is.null(events$column)) {
    inform(
      "race", "Took ", backquoted(events$column), " as the days of events."
    )
  }
  table <- as_table(data, "data")
  labels <- if (is.null(events) && is.object(table$dates)) {
    setdiff(undated_labels(table), payout_labels(names(table$columns)))
  }
  label <- Find(function(label) {
    values <- table$columns[[label]]
    are_marks(values) && any(values %in% 1) && mean(values %in% 1) < 0.1 &&
      !grepl("split", clean_names(label))
  }, labels)
  if (!is.null(label)) {
    inform(
      "race", backquoted(label), " is not used. If it marks events such as ",
      "earnings, pass `events = ", quoted(label), "`."
    )
  }
}

# A table of the rows of `data` on which `column` has a value. Its column
# `marked` says whether the row has an event.
event_marks <- function(data, column, split) {
  table <- as_table(data, "data")
  values <- table$columns[[column]]
  if (!are_marks(values)) {
    abort_argument(
      column, "1 or TRUE on the day of an event, and else 0, FALSE or blank",
      unique(values)
    )
  }
  assets <- if (isTRUE(split$by %in% names(table$columns))) {
    respelled_assets(as.character(table$columns[[split$by]]), split)
  }
  rows <- new_table(
    asset = assets %||% NA_character_, date = .Date(index_days(table$dates)),
    ratio = NA_real_, marked = values == 1
  )
  take_table_rows(rows, which(!is.na(values) & !is.na(rows$date)))
}

respelled_assets <- function(given, split) {
  distinct <- unique(given)
  known <- distinct[!is.na(distinct)]
  matched_assets(known, split, names(split$tables))[match(given, known)]
}

listed_events <- function(events, split) {
  columns <- if (is.data.frame(events)) as.list(events) else list(date = events)
  names(columns) <- respelled(names(columns), c("date", "asset", "ratio"))
  dates <- columns[["date"]]
  if (is.null(dates) || is.numeric(dates) || is.list(dates) || anyNA(dates)) {
    abort_argument(
      "events",
      "dates, a data frame with a column `date`, or the name of a column",
      events, "No date may be missing."
    )
  }
  ratio <- columns[["ratio"]] %||% NA
  if (!all(is.na(ratio) | is.numeric(ratio) & ratio >= 1 & ratio < Inf)) {
    abort_argument("events$ratio", "numbers of 1 or more, or NA", ratio)
  }
  given <- columns[["asset"]] %||% if (!is.null(split$by)) columns[[split$by]]
  new_table(
    asset = event_assets(given, split),
    date = .Date(index_days(as_dates(dates, "events"))),
    ratio = as.double(ratio)
  )
}

event_assets <- function(given, split) {
  if (is.null(given) || is.null(split$by) && length(unique(given)) == 1L) {
    return(NA_character_)
  }
  assets <- respelled_assets(as.character(given), split)
  unknown <- setdiff(assets, c(names(split$tables), NA))
  if (length(unknown) > 0L) {
    abort(
      "argument", "`events` names ", listed(quoted(unknown), most = 12L),
      ", which `data` does not have.",
      remedy = "Keep the rows of the assets that are raced."
    )
  }
  assets
}

# The events after an update. Events that are `given` replace the `old` events.
# Otherwise the `old` events are updated from their column in the later rows.
later_events <- function(old, given, data, split) {
  if (!is.null(given)) {
    return(as_events(given, data, split))
  }
  if (!isTRUE(old$column %in% colnames(data))) {
    return(old)
  }
  marks <- event_marks(data, old$column, split)
  key <- function(table) paste(table$asset, as.double(table$date))
  kept <- !key(old$table) %in% key(marks)[!marks$marked]
  new <- marks$marked & !key(marks) %in% key(old$table)
  if (!all(kept) || any(new)) {
    old$table <- stack_tables(list(old$table[kept, ], marks[new, 1:3]))
  }
  old
}
