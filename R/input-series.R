# The one internal form of a model's data: a list of class npvol_series with
#   y, x     the response, and a matrix of covariates on the same rows
#   index    dates, or the row numbers as passed in when there are none
#   row      each row's position in the input, which had `n_input` rows
#   proxy    NULL, or a variance proxy that may have NA
#   offset   NULL, or each row's known mean
#   name     the response's name
#   source   the formula, data and proxy as text, for update()
#   timing   NULL, or how lag() and known() moved `x`; see input-timing.R
#   recipes  NULL, or how to make its terms again; see input-recipe.R

# `lagged` is FALSE for a model whose covariates are of the same row as `y`.
as_series <- function(y, x = NULL, data = NULL, proxy = NULL, lagged = TRUE) {
  if (missing(y)) abort_argument("y", "a series or a formula", NULL)
  if (inherits(y, "npvol_series")) {
    return(add_proxy(y, proxy))
  }
  source <- list()
  proxy <- tryCatch(proxy, error = function(e) {
    abort(
      "argument", "`proxy` cannot be found: ", conditionMessage(e), ".",
      remedy = "Put a column's name in quotes, as in `proxy = \"rv\"`."
    )
  })
  if (inherits(y, "formula")) {
    shifted <- is.null(data) && (is.data.frame(x) || length(dim(x)) == 2L)
    if (shifted) {
      data <- x
    } else if (!is.null(x)) {
      abort_ignored(
        "x", "when `y` is a formula", "Put the covariates in the formula."
      )
    }
    given <- if (shifted) {
      substitute(x, parent.frame())
    } else {
      substitute(data, parent.frame())
    }
    source <- list(
      formula = deparse1(y), data = if (is.name(given)) as.character(given)
    )
    parts <- formula_columns(y, data, as.integer(lagged))
    if (is_string(proxy)) {
      source$proxy <- proxy
      proxy <- evaluate_term(as.name(proxy), parts$table$columns, emptyenv())
    }
  } else {
    if (!is.null(data)) {
      abort_ignored(
        "data", "unless `y` is a formula",
        "Write a formula such as `ret ~ vix`, or leave `data` out."
      )
    }
    parts <- list(
      y = as_column(y, "y"), x = if (!is.null(x)) as_columns(x, "x")
    )
    for (column in c(list(parts$y), parts$x)) check_direction(column)
  }
  if (length(parts$x) > 50L) {
    abort(
      "limit", "There are ", length(parts$x),
      " covariates, and the limit is 50.",
      remedy = "Check that each series is a column, not a row."
    )
  }
  series <- align_columns(c(list(parts$y), parts$x))
  series$source <- source
  if (any(lengths(lapply(parts$terms, `[[`, "recipe")) > 0L)) {
    series <- with_terms(series, parts, as.integer(lagged))
  }
  if (lagged) note_lagged_weekdays(series)
  add_proxy(series, proxy)
}

with_terms <- function(series, parts, base) {
  terms <- parts$terms[-1L]
  counts <- lengths(lapply(terms, `[[`, "columns"))
  timed <- vapply(terms, function(term) isTRUE(term$recipe$timed), NA)
  lags <- vapply(terms, `[[`, 0L, "lag")
  series <- with_timing(series, rep(lags, counts), rep(timed, counts), base)
  with_recipes(series, parts$terms, parts$table$order)
}

add_proxy <- function(series, proxy) {
  if (!is.null(proxy)) series$proxy <- match_proxy(as_proxy(proxy), series)
  series
}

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
      own <- dates[[k + 1L]]
      label <- names(dates)[k + 1L]
      check_unique_dates(own, label)
      at <- match(unclass(base$dates), unclass(own), incomparables = NA)
      columns[[apart[k]]]$values <- columns[[apart[k]]]$values[at]
      shared <- shared & !is.na(at)
      report_dropped(
        setdiff(seq_along(own), at), own,
        c("of ", ticked(label), " whose date is not in ", ticked(base$name))
      )
    }
  }
  list(
    table = bind_columns(columns, length(base$values)), dates = base$dates,
    shared = shared
  )
}

new_series <- function(y, x, index, row, n_input, name) {
  structure(
    list(
      y = y, x = x, proxy = NULL, index = index, row = row, n_input = n_input,
      name = name
    ),
    class = "npvol_series"
  )
}

# Whether a lone column has nothing to drop or sort.
is_tidy <- function(column) {
  !anyNA(column$values) && isFALSE(
    is.unsorted(unclass(column$dates), strictly = TRUE)
  ) && !anyNA(unclass(column$dates))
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
      c("with a missing value in ", listed(ticked(holed), "or"))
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

# Kept rows, named as the user knows them.
describe_series_rows <- function(series, at) {
  describe_rows(series$row[at], if (is_dated(series)) series$index[at])
}

# The numbers of some rows, which is all that estimation needs.
series_window <- function(series, rows, ahead = 0L) {
  list(
    y = series$y[rows], x = series$x[rows, , drop = FALSE],
    proxy = series$proxy[rows],
    offset = series$offset[rows],
    later = later_rows(series, rows[length(rows)], ahead)
  )
}

last_row <- function(table) table[nrow(table), , drop = FALSE]

# Values for the last rows of a series, with NA where lags are missing.
pad_front <- function(values, n) {
  c(values[rep(NA_integer_, n - length(values))], values)
}
