# Turns whatever the user passed into a list of columns. A column is a list of
# `name`, numeric `values`, and `dates` (NULL when it has none).

numeric_values <- function(values, name, dates) {
  if (is.character(values) || is.factor(values)) {
    text <- as.character(values)
    bad <- which(!is.na(text) & is.na(suppressWarnings(as.double(text))))
    abort(
      "input", backquoted(name), " must be numeric, but holds text",
      if (length(bad) > 0L) {
        c(
          " such as ", quoted(text[bad[1L]]), ", at ",
          describe_rows(bad, dates[bad])
        )
      }, ".",
      remedy = "Set any non-numbers to NA, then use as.numeric(as.character())."
    )
  }
  if (!is.numeric(values) && !is.logical(values)) {
    abort_argument(name, "a numeric series", values)
  }
  if (inherits(values, "integer64") && !isNamespaceLoaded("bit64")) {
    abort(
      "input", backquoted(name),
      " holds 64-bit integers, which R misreads without ",
      "the package bit64.",
      remedy = "Read the file with read_series(), or call library(bit64)."
    )
  }
  values <- as.double(values)
  if (!is.finite(sum(values, na.rm = TRUE)) && any(is.infinite(values))) {
    bad <- which(is.infinite(values))
    abort(
      "input", backquoted(name), " is infinite (Inf) at ",
      describe_rows(bad, dates[bad]), ".",
      remedy = "Correct those values or set them to NA. The log of 0 is -Inf."
    )
  }
  values
}

# A data frame, matrix or multivariate series as named `columns` and `dates`.
# Times that are written without an offset are on the clock of `zone`.
as_table <- function(data, name, zone = NULL) {
  dates <- series_dates(data, name, zone)
  if (is.atomic(data) && length(dim(data)) == 2L) {
    labels <- colnames(data)
    data <- unclass(data)
    data <- lapply(seq_len(ncol(data)), function(j) as.vector(data[, j]))
    names(data) <- labels
  } else if (!is.list(data) || (is.object(data) && !is.data.frame(data))) {
    abort_argument(name, "a data frame, a matrix, or a ts, zoo or xts", data)
  }
  columns <- as.list(data)
  labels <- names(columns) %||% character(length(columns))
  unnamed <- is.na(labels) | labels == ""
  labels[unnamed] <- paste0(name, if (length(labels) > 1L) which(unnamed))
  names(columns) <- labels
  found <- if (is.null(dates)) find_dates(columns, zone)
  if (is.null(found) && is.data.frame(data)) {
    dates <- label_dates(.row_names_info(data, 0L), name, zone)
  }
  list(
    columns = columns, dates = found$dates %||% dates,
    date_column = found$columns
  )
}

as_columns <- function(object, name, dates = NULL, zone = NULL) {
  if (is.list(object) && !has_date_class(object) || length(dim(object)) == 2L) {
    table <- as_table(object, name, zone)
    values <- table$columns[
      setdiff(seq_along(table$columns), table$date_column)
    ]
    dates <- table$dates %||% dates
  } else {
    values <- list(object)
    names(values) <- name
    dates <- series_dates(object, name, zone) %||% dates
  }
  lapply(seq_along(values), function(j) {
    label <- names(values)[j]
    column_dates <- dates %||% series_dates(values[[j]], label, zone)
    new_column(values[[j]], label, column_dates)
  })
}

new_column <- function(values, name, dates) {
  if (!is.null(dates) && length(values) != length(dates)) {
    abort_lengths(name, length(values), "data", length(dates))
  }
  list(name = name, values = numeric_values(values, name, dates), dates = dates)
}

as_column <- function(object, name, dates = NULL, zone = NULL) {
  if (is.null(attributes(object)) && is.numeric(object)) {
    return(new_column(object, name, dates))
  }
  # Beside its values, a series may have a column of dates and one of times.
  size <- NCOL(object)
  if (size == 3L) size <- size - length(as_table(object, name)$date_column)
  columns <- if (size <= 2L) as_columns(object, name, dates, zone)
  if (length(columns) != 1L) {
    abort(
      "input", backquoted(name), " must be one series, but has ",
      counted(NCOL(object), "column"), ".",
      remedy = c(
        "Pass one column of it, with or without the column of dates."
      )
    )
  }
  columns[[1L]]
}

# Columns that are matched by position must agree on any dates that they have.
check_same_dates <- function(columns) {
  dated <- Filter(function(column) !is.null(column$dates), columns)
  for (column in dated[-1L]) {
    if (!identical(as.double(column$dates), as.double(dated[[1L]]$dates))) {
      abort(
        "input", backquoted(dated[[1L]]$name), " and ", backquoted(column$name),
        " have different dates.", remedy = "Merge them on their dates first."
      )
    }
  }
}

# The columns of an undated, complete argument, as a matrix.
as_plain_matrix <- function(object, name) {
  columns <- as_columns(object, name)
  if (length(columns) == 0L) abort_argument(name, "numeric", object)
  check_same_dates(columns)
  for (column in columns) {
    if (length(column$values) != length(columns[[1L]]$values)) {
      abort_lengths(
        column$name, length(column$values),
        columns[[1L]]$name, length(columns[[1L]]$values)
      )
    }
    if (anyNA(column$values)) {
      abort(
        "input", backquoted(column$name), " is missing at ",
        describe_rows(which(is.na(column$values))), ".",
        remedy = "Remove those rows first."
      )
    }
  }
  bind_columns(columns, length(columns[[1L]]$values))
}

bind_columns <- function(columns, rows) {
  table <- as.double(unlist(lapply(columns, `[[`, "values"), use.names = FALSE))
  dim(table) <- c(rows, length(columns))
  dimnames(table) <- list(NULL, vapply(columns, `[[`, "", "name"))
  table
}

abort_lengths <- function(name, length, other, other_length) {
  abort(
    "input", backquoted(name), " has ", counted(length, "row"), " but ",
    backquoted(other), " has ", format_count(other_length), ".",
    remedy = c(
      "Undated series are matched row by row. ",
      "Give them the same length, or give both dates."
    )
  )
}
