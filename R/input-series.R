# A "series" is the one internal form of a model's data. It is a list of class
# npvol_series with
#   y         the response
#   x         a matrix of covariates, on the same rows as `y`
#   index     the dates, or the row numbers in the input if there are no dates
#   row       each row's position in the input
#   n_input   the number of rows in the input
#   proxy     NULL, or a proxy for the variance, which may contain NA
#   offset    NULL, or the known mean of each row
#   name      the name of the response
#   source    the formula, data and proxy as text, for update()
#   returns   NULL, unless the last column of `x` holds returns. It then names
#             the `argument`, and any `column` of the data, that gave them
#   mean_x    NULL, or which columns of `x` enter the mean; see input-mean.R
#   slow      NULL, or a covariate that is not daily; see input-slow.R
#   calendar  TRUE if the dates are passed to the C++ core
#   timing    NULL, or how lag() and known() shifted `x`; see input-timing.R
#   recipes   NULL, or how to compute the terms on new data; see input-recipe.R
#   meaning   the kind and units of the numbers; see input-meaning.R
#   input     the table's `columns` and the `notices` so far. It is kept only
#             until a fit determines `meaning`

report_dropped <- function(rows, dates, reason) {
  if (length(rows) > 0L) {
    inform(
      "dropped", "Dropped ", counted(length(rows), "row"), " ", reason, ": ",
      describe_rows(rows, dates[rows]), "."
    )
  }
}

# Puts every column on the rows of the first, and says which of those rows all
# the columns have.
join_columns <- function(columns) {
  dated <- which(!vapply(columns, function(column) is.null(column$dates), NA))
  base <- columns[[c(dated, 1L)[1L]]]
  for (column in columns[!seq_along(columns) %in% dated]) {
    if (length(column$values) != length(base$values)) {
      abort_lengths(
        column$name, length(column$values), base$name, length(base$values)
      )
    }
  }
  shared <- TRUE
  apart <- dated[
    !vapply(
      columns[dated], function(column) identical(column$dates, base$dates), NA
    )
  ]
  if (length(apart) > 0L) {
    dates <- lapply(columns[c(dated[1L], apart)], `[[`, "dates")
    names(dates) <- vapply(columns[c(dated[1L], apart)], `[[`, "", "name")
    dates <- common_dates(dates)
    base$dates <- dates[[1L]]
    for (k in seq_along(apart)) {
      column_dates <- dates[[k + 1L]]
      label <- names(dates)[k + 1L]
      check_unique_dates(column_dates, label)
      at <- match(
        unclass(base$dates), unclass(column_dates), incomparables = NA
      )
      columns[[apart[k]]]$values <- columns[[apart[k]]]$values[at]
      shared <- shared & !is.na(at)
      report_dropped(
        setdiff(seq_along(column_dates), at), column_dates,
        c(
          "of ", backquoted(label), " whose date is not in ",
          backquoted(base$name)
        )
      )
    }
  }
  list(
    table = bind_columns(columns, length(base$values)), dates = base$dates,
    shared = shared
  )
}

new_series <- function(y, x, index, row, n_input, name) {
  series <- list(
    y = y, x = x, proxy = NULL, index = index, row = row, n_input = n_input,
    name = name
  )
  class(series) <- "npvol_series"
  series
}

# Whether a lone column has nothing to drop or sort.
is_tidy <- function(column) {
  dates <- unclass(column$dates)
  !anyNA(column$values) && !anyNA(dates) && !is.unsorted(dates, strictly = TRUE)
}

align_columns <- function(columns) {
  first <- columns[[1L]]
  if (length(columns) > 1L || !is_tidy(first)) {
    return(align_table(columns))
  }
  row <- seq_along(first$values)
  new_series(
    first$values, matrix(0, length(row), 0L), first$dates %||% row, row,
    length(row), first$name
  )
}

align_table <- function(columns) {
  joined <- join_columns(columns)
  table <- joined$table
  dates <- joined$dates
  keep <- TRUE
  drop <- function(rows, reason) {
    report_dropped(which(keep & rows), dates, reason)
    keep & !rows
  }
  if (anyNA(unclass(dates))) keep <- drop(is.na(dates), "with no date")
  if (!all(joined$shared)) {
    keep <- drop(!joined$shared, "whose date is not in every series")
  }
  if (anyNA(table)) {
    missing <- is.na(table) & keep
    holed <- unique(colnames(table)[colSums(missing) > 0L])
    keep <- drop(
      rowSums(missing) > 0L,
      c("with a missing value in ", listed(backquoted(holed), "or"))
    )
  }
  row <- if (isTRUE(keep)) seq_len(nrow(table)) else which(keep)
  if (!is.null(dates) &&
        !isFALSE(is.unsorted(unclass(dates), strictly = TRUE))) {
    check_unique_dates(dates, columns[[1L]]$name)
    if (is.unsorted(unclass(dates)[row])) {
      inform("sorted", "Sorted the rows by date, oldest first.")
      row <- row[order(unclass(dates)[row])]
    }
  }
  if (length(row) < nrow(table) || is.unsorted(row)) {
    table <- table[row, , drop = FALSE]
    dates <- dates[row]
  }
  x <- table[, -1L, drop = FALSE]
  dimnames(x) <- if (ncol(x) > 0L) list(NULL, make.unique(colnames(x)))
  new_series(
    unname(table[, 1L]), x, dates %||% row, row, nrow(joined$table),
    columns[[1L]]$name
  )
}

is_dated <- function(series) !is.integer(series$index)

has_returns <- function(series) !is.null(series[["returns"]])

# The returns beside a measure, as a series of their own.
returns_series <- function(series) {
  series$name <- colnames(series$x)[ncol(series$x)]
  series$y <- unname(series$x[, ncol(series$x)])
  series
}

# The columns of `x` other than those returns, and those in the mean alone.
covariate_places <- function(series) {
  others <- has_returns(series) + sum(series[["mean_x"]]$only)
  seq_len(ncol(series$x) - others)
}

# Kept rows, named as the user knows them.
describe_series_rows <- function(series, at) {
  describe_rows(series$row[at], if (is_dated(series)) series$index[at])
}

# The numbers of some rows, which is all that estimation needs.
series_window <- function(series, rows) {
  list(
    y = series$y[rows], x = series$x[rows, , drop = FALSE],
    proxy = series$proxy[rows], offset = series$offset[rows],
    index = series$index[rows]
  )
}

last_row <- function(table) table[nrow(table), , drop = FALSE]

# Values for the last rows of a series, with NA where lags are missing.
pad_front <- function(values, n) {
  c(values[rep(NA_integer_, n - length(values))], values)
}

# The response and the covariates, each on its own rows.
series_values <- function(series) {
  n <- length(series$y)
  cbind(series$y, utils::tail(series$timing$own %||% series$x, n))
}
