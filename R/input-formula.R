# Formulas: a series on the left, and on the right `1` or a sum of covariates.

term_label <- function(term) {
  if (is.name(term)) as.character(term) else deparse1(term)
}

formula_terms <- function(side, others) {
  operator <- if (is.call(side)) term_label(side[[1L]]) else ""
  if (operator %in% c("+", "(")) {
    terms <- lapply(as.list(side)[-1L], formula_terms, others)
    return(unique(do.call(c, terms)))
  }
  if (identical(side, 1) || identical(side, 1L)) {
    return(list())
  }
  if (identical(side, quote(.))) {
    return(lapply(others, as.name))
  }
  if (!is.language(side) ||
        operator %in% c("-", "*", "/", "^", ":", "|", "offset")) {
    abort(
      "input", "The formula's term ", ticked(term_label(side)),
      " is not a covariate.",
      remedy = c(
        "Join covariates with `+`, and wrap arithmetic in I(), as in I(x^2)."
      )
    )
  }
  list(side)
}

evaluate_term <- function(term, columns, env, where = "data") {
  label <- term_label(term)
  fail <- function(reason) {
    abort(
      "input", ticked(label), " cannot be taken from ", ticked(where), ": ",
      reason, ".",
      remedy = if (length(columns) > 0L) {
        c("Its columns are ", listed(ticked(names(columns)), most = 12L), ".")
      } else {
        c("Pass the data frame that holds it as ", ticked(where), ".")
      }
    )
  }
  labels <- names(columns)
  if (anyDuplicated(labels) > 0L) {
    repeated <- intersect(all.vars(term), labels[duplicated(labels)])
    if (length(repeated) > 0L) {
      fail(c("two columns are named ", ticked(repeated[1L])))
    }
  }
  value <- tryCatch(eval(term, columns, env), error = function(e) {
    for (used in intersect(all.vars(term), names(columns))) {
      numeric_values(columns[[used]], used, NULL)
    }
    fail(conditionMessage(e))
  })
  if (is.function(value) || is.null(value)) fail("there is no such column")
  if (inherits(value, "AsIs")) class(value) <- setdiff(class(value), "AsIs")
  value
}

# The response `y`, the covariates `x`, and the `table` that they came from.
formula_columns <- function(formula, data) {
  if (length(formula) != 3L) {
    abort(
      "input", "The formula has no left side.",
      remedy = "Name the series to model, as in `ret ~ vix` or `ret ~ 1`."
    )
  }
  table <- if (!is.null(data)) as_table(data, "data")
  env <- environment(formula) %||% globalenv()
  others <- if ("." %in% all.vars(formula[[3L]])) {
    setdiff(
      names(table$columns),
      c(all.vars(formula[[2L]]), names(table$columns)[table$date_column])
    )
  }
  read <- function(term, reader) {
    reader(
      evaluate_term(term, table$columns, env), term_label(term), table$dates
    )
  }
  y <- read(formula[[2L]], as_column)
  if (!is.null(data)) y$name <- term_label(formula[[2L]])
  x <- lapply(formula_terms(formula[[3L]], others), function(term) {
    columns <- read(term, as_columns)
    if (length(columns) == 1L) columns[[1L]]$name <- term_label(term)
    columns
  })
  list(y = y, x = do.call(c, x), table = table)
}
