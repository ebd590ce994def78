# From a model's arguments to its series.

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
    parts <- series_columns(y, x, data)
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
  series <- with_terms(series, parts, as.integer(lagged))
  if (lagged) note_lagged_weekdays(series)
  add_proxy(series, proxy)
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
  series <- with_timing(series, rep(lags, counts), rep(timed, counts), base)
  with_recipes(series, parts$terms, parts$table)
}

add_proxy <- function(series, proxy) {
  if (!is.null(proxy)) series$proxy <- match_proxy(as_proxy(proxy), series)
  series
}
