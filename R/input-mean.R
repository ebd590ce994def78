# Covariates of the mean, which the argument `mean_x` gives.
#
# They are columns of the series' `x` like any other, so they are lagged, joined
# and extended in the same way. Those that are not also covariates of the
# variance come last. The series then has a list `mean_x` with
#   columns  their places in `x`
#   only     how many of them are in the mean alone
#   formula  their formula as text, or NULL if they were given as series
#   written  the model's own formula as text. That in `source` has both sets

# The terms of `mean_x`, if it is a formula or names columns. Otherwise NULL.
mean_x_terms <- function(mean_x, y) {
  named <- is.character(mean_x) && is.null(dim(mean_x))
  if (!named && !inherits(mean_x, "formula")) {
    return(NULL)
  }
  if (!inherits(y, "formula")) {
    abort_argument(
      "mean_x", "a series when `y` is a series", mean_x,
      "Pass the values themselves, or give `y` as a formula with `data`."
    )
  }
  terms <- if (named) {
    if (!anyNA(mean_x) && all(nzchar(mean_x))) lapply(unique(mean_x), as.name)
  } else if (length(mean_x) == 2L) {
    formula_terms(mean_x[[2L]], NULL)
  }
  if (length(terms) == 0L) {
    abort_argument(
      "mean_x", "names of columns, or a formula with no left side", mean_x,
      "Name each covariate, as in `mean_x = ~ vix + known(monday)`."
    )
  }
  terms
}

with_added_terms <- function(side, terms) {
  Reduce(function(sum, term) call("+", sum, term), terms, side)
}

# The `parts` of a series with `mean_x`, which has these `terms` or is a series.
# `formula` is the model's own.
with_mean_x <- function(parts, mean_x, terms, formula, base) {
  if (is.null(mean_x)) {
    return(parts)
  }
  if (is.null(terms)) {
    columns <- as_columns(mean_x, "mean_x")
    for (column in columns) check_direction(column)
    parts$mean_x <- list(
      columns = length(parts$x) + seq_along(columns), only = length(columns)
    )
    parts$x <- c(parts$x, columns)
    parts$terms <- c(parts$terms, list(list(columns = columns, lag = base)))
    return(parts)
  }
  counts <- lengths(lapply(parts$terms[-1L], `[[`, "columns"))
  owner <- rep(seq_along(counts), counts)
  added <- parts$written[seq_along(counts) > parts$own]
  whole <- formula
  whole[[3L]] <- with_added_terms(formula[[3L]], added)
  parts$formula <- formula_text(whole)
  parts$mean_x <- list(
    columns = which(owner %in% match(terms, parts$written)),
    only = sum(owner > parts$own),
    formula = deparse1(call("~", with_added_terms(terms[[1L]], terms[-1L]))),
    written = formula_text(formula)
  )
  parts
}

# The series with these columns of `x` alone.
with_columns <- function(series, at) {
  series$x <- series$x[, at, drop = FALSE]
  if (!is.null(series$timing)) {
    series$timing$own <- series$timing$own[, at, drop = FALSE]
    series$timing$shift <- series$timing$shift[at]
    series$timing$timed <- series$timing$timed[at]
  }
  series
}
