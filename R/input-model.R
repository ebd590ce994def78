# Converts a model's arguments to its series, which input-series.R defines.

# `lagged` is FALSE for a model whose covariates are of the same row as `y`.
# `returns` is a list of the one argument that may give returns beside `y`.
# `slow` is TRUE for a model whose covariate is as in input-slow.R.
as_series <- function(y, x = NULL, data = NULL, proxy = NULL, lagged = TRUE,
                      returns = list(), mean_x = NULL, slow = FALSE) {
  if (missing(y)) abort_argument("y", "a series or a formula", NULL)
  if (inherits(y, "npvol_series")) {
    return(add_proxy(y, proxy))
  }
  source <- list()
  if (!missing(proxy)) proxy <- found_or_refused(proxy, "proxy", "rv")
  mean_terms <- mean_x_terms(mean_x, y)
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
      formula = formula_text(y), data = if (is.name(given)) as.character(given)
    )
    parts <- formula_columns(y, data, as.integer(lagged), returns, mean_terms)
    if (is_string(proxy)) {
      source$proxy <- proxy
      proxy <- evaluate_term(as.name(proxy), parts$table$columns, emptyenv())
    }
  } else {
    parts <- series_columns(y, x, data)
  }
  parts <- with_mean_x(parts, mean_x, mean_terms, y, as.integer(lagged))
  source$formula <- parts[["formula"]] %||% source$formula
  if (slow) parts <- with_slow_part(parts)
  check_covariate_count(length(parts$x))
  beside <- returns_column(returns, parts)
  aligned <- with_notices(align_columns(c(list(parts$y), parts$x, beside)))
  series <- aligned$value
  series$input <- list(columns = parts$table$columns, notices = aligned$notices)
  series$source <- source
  series$mean_x <- parts[["mean_x"]]
  series$slow <- parts[["slow"]]
  series$returns <- attr(beside, "about")
  series <- with_terms(series, parts, as.integer(lagged))
  if (lagged) note_lagged_weekdays(series)
  add_proxy(series, proxy)
}

check_covariate_count <- function(count) {
  if (count > 50L) {
    abort(
      "limit", "There are ", count, " covariates, and the limit is 50.",
      remedy = "Check that each series is a column, not a row."
    )
  }
}

# Evaluates an argument that may name a column.
found_or_refused <- function(value, name, example) {
  tryCatch(value, error = function(e) {
    abort(
      "argument", backquoted(name), " cannot be found: ", conditionMessage(e),
      ".",
      remedy = c(
        "Put a column's name in quotes, as in `", name, " = \"", example, "\"`."
      )
    )
  })
}

# The returns as a list of one column, or NULL. If they equal a column of the
# data, they take that column's name, so that they can be found in later data.
returns_column <- function(returns, parts) {
  value <- if (length(returns) > 0L) returns[[1L]]
  if (is.null(value)) {
    return(NULL)
  }
  argument <- names(returns)
  columns <- parts$table$columns
  label <- if (is_string(value)) {
    value
  } else {
    Find(function(name) identical(columns[[name]], value), names(columns))
  }
  if (is.null(label)) {
    column <- as_column(value, argument)
    column$name <- argument
    check_direction(column)
  } else if (is.null(columns)) {
    abort_argument(
      argument, "a series", value,
      "Pass the column itself, or a formula with `data`."
    )
  } else {
    found <- evaluate_term(as.name(label), columns, emptyenv())
    column <- as_column(found, label, parts$table$dates)
    warn_if_reversed(
      label, parts$table$sorted, came_reversed(parts$table$order)
    )
  }
  taken <- vapply(c(list(parts$y), parts$x), `[[`, "", "name")
  if (column$name %in% taken) {
    abort(
      "argument", backquoted(column$name), " is both in the formula and ",
      backquoted(argument), ".", remedy = "Take it out of the formula."
    )
  }
  structure(list(column), about = list(argument = argument, column = label))
}

series_columns <- function(y, x, data) {
  if (!is.null(data)) {
    abort_ignored(
      "data", "unless `y` is a formula",
      "Write a formula such as `ret ~ vix`, or leave `data` out."
    )
  }
  parts <- list(y = as_column(y, "y"), x = if (!is.null(x)) as_columns(x, "x"))
  for (column in c(list(parts$y), parts$x)) check_direction(column)
  parts
}

with_terms <- function(series, parts, base) {
  if (all(lengths(lapply(parts$terms, `[[`, "recipe")) == 0L)) {
    return(series)
  }
  terms <- parts$terms[-1L]
  counts <- lengths(lapply(terms, `[[`, "columns"))
  timed <- vapply(terms, function(term) isTRUE(term$recipe$timed), NA)
  lags <- vapply(terms, `[[`, 0L, "lag")
  beside <- has_returns(series)
  series <- with_timing(
    series, c(rep(lags, counts), base[beside]),
    c(rep(timed, counts), FALSE[beside]), base
  )
  with_recipes(series, parts$terms, parts$table)
}

add_proxy <- function(series, proxy) {
  if (!is.null(proxy)) series$proxy <- match_proxy(as_proxy(proxy), series)
  series
}
