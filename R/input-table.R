# A table of prices or measures, with its rows in order of date.

# Sorts a table of prices or measures, oldest row first. In the result, the
# dates are unique and none is missing.
dated_table <- function(data) {
  table <- formula_table(data)
  rows <- table$order %||% seq_len(table_size(table))
  if (!is.null(table$dates)) {
    report_dropped(which(is.na(table$dates)), table$dates, "with no date")
    copies <- copied_rows(table)
    report_dropped(copies, table$dates, "that only repeats another of its date")
    table$dates[copies] <- NA
    check_not_stacked(table)
    check_one_row_a_date(table, attr(data, "by", exact = TRUE))
  }
  table$row <- rows[!is.na(table$dates[rows] %||% rows)]
  table$dates <- table$dates[table$row]
  table
}

table_size <- function(table) {
  if (length(table$columns) > 0L) NROW(table$columns[[1L]]) else 0L
}

# Finds the redundant rows: those whose values all appear in another row with
# the same date. Columns of row numbers, which write.csv() and pandas add, are
# ignored.
copied_rows <- function(table) {
  if (!repeats_dates(table$dates)) {
    return(integer())
  }
  labels <- undated_labels(table)
  counting <- "^(x[0-9]?|column_[0-9]+|unnamed_0)$"
  labels <- labels[!grepl(counting, clean_names(labels)) | length(labels) == 1L]
  columns <- Filter(function(x) is.null(dim(x)), table$columns[labels])
  stamps <- unclass(table$dates)
  filled <- Reduce(`+`, lapply(columns, Negate(is.na)), 0 * seq_along(stamps))
  fullest <- order(-filled)
  fullest <- fullest[match(stamps, stamps[fullest], incomparables = NA)]
  same <- lapply(columns, function(x) is.na(x) | (x == x[fullest]) %in% TRUE)
  which(Reduce(`&`, same, fullest != seq_along(fullest)))
}

# `by` names the column of assets in the table that these rows came from.
check_one_row_a_date <- function(table, by) {
  if (!repeats_dates(table$dates)) {
    return(invisible())
  }
  rows <- which(duplicated(unclass(table$dates), incomparables = NA))
  keys <- c(by, names(table$columns)[table$date_column])
  keys <- if (length(keys) == 0L) {
    "time(data)"
  } else {
    paste0("data[c(", toString(quoted(keys)), ")]")
  }
  remedy <- c(
    "To keep the last row of each date, pass `data[!duplicated(", keys,
    ", fromLast = TRUE), ]`."
  )
  # If an asset is left out, only the first line of its error is shown. So with
  # `by`, the remedy goes on that line.
  abort(
    "input", "`data` has duplicate dates, whose rows differ, at ",
    describe_rows(rows, table$dates[rows]), ".",
    if (!is.null(by)) c(" ", remedy), remedy = if (is.null(by)) remedy
  )
}

table_values <- function(table, name) {
  numeric_values(table$columns[[name]], name, NULL)[table$row]
}

# With the column `date`, if there are calendar dates or times.
with_dates <- function(dates, columns) {
  table_of(c(if (is.object(dates)) list(date = dates), columns))
}

# A series, or a vector, as a table of one column.
as_tabular <- function(data) {
  if (is.list(data) || !is.null(dim(data))) {
    return(data)
  }
  column <- as_column(data, "data")
  like_input(list(data = column$values), column$dates, data)
}

# Columns on the rows of `data`, with its `dates` or its times.
like_input <- function(columns, dates, data) {
  if (!stats::is.ts(data)) {
    return(with_dates(dates, columns))
  }
  times <- stats::tsp(data)
  stats::ts(do.call(cbind, columns), times[1L], frequency = times[3L])
}

# Values in order of date, put back on the rows as they were passed in.
on_input_rows <- function(values, table) {
  values[match(seq_len(NROW(table$columns[[1L]])), table$row)]
}

# The names of the columns of numbers.
number_labels <- function(table) {
  numeric <- vapply(table$columns, function(column) {
    is.numeric(column) && is.null(dim(column)) &&
      !inherits(column, "integer64")
  }, NA)
  numeric[table$date_column] <- FALSE
  unique(names(table$columns)[numeric])
}

# The numeric columns, sorted by date. They are not validated, and values that
# are not finite become NA.
number_columns <- function(table, labels = number_labels(table)) {
  lapply(table$columns[labels], function(column) {
    values <- as.double(column)[table$row]
    replace(values, !is.finite(values), NA)
  })
}

# A message about the `days` that are TRUE, if there are any.
tell_days <- function(table, days, kind, ...) {
  days <- which(days)
  if (length(days) > 0L) {
    inform(
      kind, "On ", counted(length(days), "day"), " ", ..., ": ",
      describe_rows(table$row[days], table$dates[days]), "."
    )
  }
}

# Dates that repeat once for each value of some column are of several assets.
check_not_stacked <- function(table) {
  if (!repeats_dates(table$dates)) {
    return(invisible())
  }
  labels <- undated_labels(table)
  stamps <- as.double(table$dates)
  by <- Find(function(label) {
    column <- table$columns[[label]]
    length(unique(column)) <= length(column) / 3 &&
      (!is.numeric(column) || isTRUE(all(column == round(column)))) &&
      mean(duplicated(paste(stamps, column))) < 0.1 * mean(duplicated(stamps))
  }, labels[order(!names_symbols(labels))])
  if (!is.null(by)) {
    abort(
      "input", "`data` has duplicate dates, one for each value of ",
      backquoted(by),
      ".",
      remedy = c(
        "To race each asset, pass `by = ", quoted(by), "` to vol_race(). ",
        "Otherwise keep only the rows of one asset."
      )
    )
  }
}

# For each position, the last value before it that is not missing.
last_known <- function(values) {
  known <- !is.na(values)
  c(NA, values[known])[cumsum(known) - known + 1L]
}

previous <- function(values) c(NA, values)[seq_along(values)]

undated_labels <- function(table) {
  names(table$columns)[!seq_along(table$columns) %in% table$date_column]
}
