# Covariates of the conditional mean, which the argument `mean_x` gives.
#
# They are stored as ordinary columns of the series' `x`, so they are lagged,
# joined and extended like other covariates. The columns that enter only the
# mean, and not the variance, come last. The series has a list `mean_x` with
#   columns  the positions in `x` of the covariates of the mean
#   only     how many of them enter only the mean
#   formula  their formula as text, or NULL if they were given as series
#   written  the model's own formula as text. The formula in the series'
#            `source` has the covariates of both the variance and the mean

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

# Adds `mean_x` to the `parts` of a series. `terms` are the terms of `mean_x`,
# or NULL if it is a series. `formula` is the model's own formula.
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
