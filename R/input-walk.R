# Walks through the expression of a formula's term, to find the series that the
# term uses.

# Returns the `term`, in which each series from outside the data is replaced by
# a name. `outside` holds those series, sorted by date. `inputs` holds those
# series and the columns of the data that the term uses.
gather_inputs <- function(term, table, env) {
  labels <- names(table$columns)
  rows <- if (length(labels) > 0L) NROW(table$columns[[1L]])
  outside <- list()
  used <- character()
  walk <- function(part) {
    root <- root_name(part)
    if (any(root %in% labels)) {
      used <<- c(used, root)
      return(part)
    }
    before <- length(used)
    if (is.null(root)) part <- map_arguments(part, walk)
    value <- if (length(used) == before) attempt(part, list(), env)
    value <- in_date_order(value, rows, table$order)
    if (is.null(value)) {
      return(part)
    }
    label <- term_label(part)
    outside[[label]] <<- value
    used <<- c(used, label)
    as.name(label)
  }
  if (is_walkable(term)) term <- walk(term)
  list(
    term = term, outside = outside,
    inputs = c(table$sorted, outside)[unique(used)]
  )
}

is_walkable <- function(part) {
  if (is.call(part)) {
    !term_label(part[[1L]]) %in% c("function", "~", "quote", "::")
  } else {
    is.name(part) && nzchar(as.character(part))
  }
}

# "d" for d, d$x or d[, 1]; NULL for anything else.
root_name <- function(part) {
  while (is.call(part) && term_label(part[[1L]]) %in% c("$", "[[", "[", "@")) {
    if (term_label(part[[1L]]) == "[" && length(all.vars(part)) > 1L) {
      return(NULL)
    }
    part <- part[[2L]]
  }
  if (is.name(part)) as.character(part)
}

map_arguments <- function(call, f) {
  field <- term_label(call[[1L]]) %in% c("$", "@")
  # The head of ecdf(x)(x) is a call too.
  for (k in if (field) 2L else which(seq_along(call) > is.name(call[[1L]]))) {
    if (is_walkable(call[[k]])) call[k] <- list(f(call[[k]]))
  }
  call
}

# The value of a part of a term, or NULL if it has none on its own.
attempt <- function(part, columns, env) {
  tryCatch(
    suppressWarnings(suppressMessages(evaluate(part, columns, env))),
    error = function(e) NULL
  )
}

# Sorts a series from outside the data by its own dates. A series without dates
# is put in the same order as the data's `rows`. Returns NULL for a value that
# is not a series, such as a constant or the knots of a spline.
in_date_order <- function(value, rows, order) {
  if (!is.atomic(value) && !is.data.frame(value)) {
    return(NULL)
  }
  dates <- series_dates(value, "")
  if (!is.null(dates)) {
    sorted <- !isTRUE(is.unsorted(unclass(dates)))
    return(if (sorted) value else take_rows(value, base::order(unclass(dates))))
  }
  if (if (is.null(rows)) NROW(value) >= 10L else NROW(value) == rows) {
    if (is.null(order)) value else take_rows(value, order)
  }
}

term_label <- function(term) {
  if (is.name(term)) as.character(term) else deparse1(term)
}

# Inside a term that has been prepared, lag(x, k) moves x by k rows.
evaluate <- function(term, columns, env) {
  if (is.call(term)) {
    # A user's own smoothed() comes first.
    ours <- "smoothed" %in% setdiff(all.names(term), all.vars(term)) &&
      !exists("smoothed", env, mode = "function")
    env <- list2env(list(lag = shift_rows), parent = env)
    if (ours) env$smoothed <- exponential_mean
  }
  eval(term, columns, env)
}

exponential_mean <- function(x, half_life) {
  if (missing(half_life)) {
    abort(
      "argument", "smoothed() needs a `half_life`.",
      remedy = "Give it in rows, as in smoothed(rv, 3)."
    )
  }
  half_life <- check_number(half_life, "half_life", 0)
  values <- plain_values(x) %||% abort_argument("x", "numeric in smoothed()", x)
  if (is.data.frame(x)) x <- as.matrix(x)
  x[] <- cpp_exponential_means(values, half_life)
  x
}

take_rows <- function(object, rows) {
  if (length(dim(object)) == 2L) object[rows, , drop = FALSE] else object[rows]
}

rows_if_whole <- function(object, rows) {
  if (NROW(object) == length(rows)) take_rows(object, rows) else object
}

# Each value moves on by k rows, passing over those where it is missing.
shift_rows <- function(x, k) {
  present <- which(stats::complete.cases(x))
  from <- rep(NA_integer_, NROW(x))
  from[present] <- c(from[seq_len(k)], present)[seq_along(present)]
  plain <- if (inherits(x, "zoo")) zoo::coredata(x) else x
  x[] <- take_rows(plain, from)
  x
}

plain_values <- function(value) {
  if (is.data.frame(value)) value <- as.matrix(value)
  if (is.numeric(value) || is.logical(value)) {
    matrix(as.double(value), NROW(value))
  }
}
