# Evaluates the terms of a fit's formula on values that the user supplies after
# the fit, as in `newdata` or `ahead`.

# The columns of `newdata` or `ahead`. Unnamed ones take the `labels`.
new_columns <- function(data, name, labels, noun) {
  if ((is.list(data) || !is.null(colnames(data))) && length(data) > 0L) {
    return(formula_table(data, name))
  }
  table <- as_plain_matrix(data, name)
  labels <- labels %||% paste0("lag", seq_len(ncol(table)))
  if (ncol(table) != length(labels)) {
    abort(
      "input", backquoted(name), " has ", counted(ncol(table), "column"),
      " for ",
      counted(length(labels), noun), ".",
      remedy = c("Pass a data frame with ", listed(backquoted(labels)), ".")
    )
  }
  columns <- lapply(seq_along(labels), function(j) table[, j])
  names(columns) <- labels
  in_order(list(columns = columns))
}

recipe_labels <- function(recipe, series) {
  c(series$name, colnames(series$x))[recipe$columns + 1L]
}

# Whether the columns give a term's own values, under its names.
gives_directly <- function(recipe, series, columns) {
  all(recipe_labels(recipe, series) %in% names(columns))
}

abort_unmade <- function(recipe, where, reason) {
  abort(
    "input", backquoted(recipe$label), " cannot be taken from ",
    backquoted(where),
    ": ", reason, ".",
    remedy = c(
      "Give its values in a column named ", backquoted(recipe$label), "."
    )
  )
}

# Evaluates a term on each row of `columns`, and returns a list of its columns.
# If `later` is TRUE, the rows follow the fit's data. Otherwise each row in turn
# replaces the fit's last row.
recipe_values <- function(recipe, series, columns, env, where, later = FALSE) {
  take <- function(term, columns, env) {
    evaluate_term(term, columns, env, where, recipe$label)
  }
  by_name <- function(labels) {
    values <- lapply(lapply(labels, as.name), take, columns, emptyenv())
    stats::setNames(values, labels)
  }
  labels <- recipe_labels(recipe, series)
  if (gives_directly(recipe, series, columns) || is.null(recipe$text) ||
        !any(recipe$uses %in% names(columns))) {
    return(by_name(labels))
  }
  term <- str2lang(recipe$text)
  values <- if (isFALSE(recipe$trusted)) {
    unlearned_values(
      recipe, function(inputs) take(term, inputs, env), columns, where
    )
  } else if (recipe$reach == "row") {
    take(term, by_name(recipe$uses), env)
  } else {
    values_after_history(
      recipe, function(inputs) take(term, inputs, env), by_name(recipe$uses),
      later,
      where
    )
  }
  values <- plain_values(values)
  if (NCOL(values) != length(labels) || NROW(values) != NROW(columns[[1L]])) {
    abort_unmade(recipe, where, "it does not give a number for each row")
  }
  stats::setNames(lapply(seq_along(labels), function(j) values[, j]), labels)
}

# Evaluates a term for a fit that was saved without the term's recipe. If the
# value on a row changes when other rows are added, the term uses a statistic of
# the fit's data. That statistic was not saved, so this is an error.
unlearned_values <- function(recipe, make, columns, where) {
  values <- plain_values(make(columns))
  rows <- seq_len(NROW(columns[[1L]]))
  more <- lapply(columns, function(column) {
    if (is.numeric(column)) c(column, 1.5 * column + 1) else rep(column, 2L)
  })
  again <- plain_values(suppressWarnings(make(more)))
  if (!same_values(again[rows, , drop = FALSE], values)) {
    abort_unmade(
      recipe, where,
      "it depends on the data, and this fit was saved without their values"
    )
  }
  values
}

join_rows <- function(old, new) {
  if (length(dim(old)) == 2L) rbind(old, as.matrix(new)) else c(old, new)
}

values_after_history <- function(recipe, make, inputs, later, where) {
  count <- NROW(inputs[[1L]])
  past <- recipe$history
  if (later) {
    if (recipe$reach == "all") {
      abort_unmade(recipe, where, "each of its values depends on later rows")
    }
    past <- lapply(past, take_rows, seq_len(recipe$last))
    values <- plain_values(make(Map(join_rows, past, inputs)))
    return(utils::tail(values, count))
  }
  rows <- seq_len(NROW(past[[1L]]))
  rows[recipe$last] <- length(rows) + 1L
  do.call(rbind, lapply(seq_len(count), function(i) {
    both <- Map(join_rows, past, lapply(inputs, take_rows, i))
    plain_values(make(lapply(both, take_rows, rows)))[recipe$last, ]
  }))
}

# Calls recipe_values() for several recipes, and returns one matrix. Missing
# values are an error.
recipe_matrix <- function(recipes, series, columns, env, where, later = FALSE) {
  values <- lapply(recipes, recipe_values, series, columns, env, where, later)
  if (length(values) == 0L) {
    return(matrix(0, NROW(columns[[1L]]), 0L))
  }
  as_plain_matrix(do.call(c, values), where)
}

# The recipes of the covariates that are known in advance, or of the others.
covariate_recipes <- function(series, known) {
  Filter(
    function(recipe) is_known(series)[recipe$columns[1L]] == known,
    all_recipes(series)[-1L]
  )
}

# The known() columns for each of the next rows, with any `dates` that they came
# with; or NULL if there are none.
as_ahead <- function(ahead, series, env) {
  labels <- if (has_known(series)) colnames(series$x)[is_known(series)]
  if (is.null(labels)) {
    if (!is.null(ahead)) {
      abort_ignored("ahead", "without a known() term", "Leave it out.")
    }
    return(NULL)
  }
  recipes <- covariate_recipes(series, TRUE)
  if (is.null(ahead)) {
    abort(
      "argument", "`ahead` must give ", listed(backquoted(labels)),
      " for the steps to forecast.",
      remedy = c(
        "Pass a data frame with a row for each step, which holds ",
        listed(backquoted(unique(unlist(lapply(recipes, `[[`, "uses"))))), "."
      )
    )
  }
  table <- new_columns(ahead, "ahead", labels, "known() term")
  if (is_dated(series) && !is.null(table$dates)) {
    dates <- common_dates(
      list(data = series$index[length(series$y)], ahead = table$dates)
    )
    check_unique_dates(dates$ahead, "ahead")
    early <- which(!(dates$ahead > dates$data))
    if (length(early) > 0L) {
      abort(
        "input", "`ahead` is not after the data at ",
        describe_rows(early, dates$ahead[early]), ".",
        remedy = c("Start it with the day after ", format(dates$data), ".")
      )
    }
  }
  structure(
    recipe_matrix(recipes, series, table$sorted, env, "ahead", later = TRUE),
    dates = if (!is.null(table$dates)) sort(table$dates)
  )
}

# Reads `newdata` as scenarios to forecast from, one for each row. Returns
#   x        the covariates of each scenario
#   columns  the positions of those covariates in the series' `x`. They exclude
#            the covariates that are known in advance
#   y        the last responses of each scenario, newest first; it may have no
#            columns
#   dates    the dates in `newdata`, if it has any
#   direct   for each covariate, whether it was given as the value that acts on
#            the next row
as_scenarios <- function(newdata, series, env) {
  labels <- colnames(series$x)[!is_known(series)]
  table <- new_columns(
    newdata, "newdata", if (length(labels) > 0L) labels, "covariate"
  )
  columns <- table$columns
  check_slow_unchanged(series, columns, env)
  recipes <- covariate_recipes(series, FALSE)
  response <- all_recipes(series)[[1L]]
  lags <- paste0("lag", seq_len(min(length(columns), length(series$y))))
  lags <- setdiff(lags[cumsum(!lags %in% names(columns)) == 0L], labels)
  named <- any(c(series$name, response$uses) %in% names(columns))
  y <- if (length(lags) > 0L) {
    as_plain_matrix(columns[lags], "newdata")
  } else {
    needed <- if (named || length(labels) == 0L) list(response)
    recipe_matrix(needed, series, columns, env, "newdata")
  }
  list(
    x = recipe_matrix(recipes, series, columns, env, "newdata"), y = y,
    columns = which(!is_known(series)), dates = table$dates,
    direct = labels %in% names(columns)
  )
}

# The series with case `i` in place of its last row.
with_scenario <- function(series, cases, i) {
  n <- length(series$y)
  series$y[n + 1L - seq_len(ncol(cases$y))] <- cases$y[i, ]
  if (is.null(series$timing)) {
    series$x[n, ] <- cases$x[i, ]
    return(series)
  }
  back <- series$timing$shift[cases$columns] * cases$direct
  rows <- nrow(series$timing$own) - back
  series$timing$own[cbind(rows, cases$columns)] <- cases$x[i, ]
  with_shifted_rows(series)
}

# The last row of x reaches a forecast through lag(x, k) only at step k.
warn_if_unreached <- function(series, cases, steps) {
  shifts <- covariate_shifts(series)[cases$columns] * !cases$direct
  if (length(shifts) > 0L && min(shifts) >= steps && ncol(cases$y) == 0L) {
    label <- backquoted(colnames(cases$x)[which.min(shifts)])
    warn(
      "newdata", "`newdata` stands for the last row, which does not reach ",
      label, " until step ", min(shifts) + 1L, ".",
      remedy = c("To set that term itself, name the column ", label, ".")
    )
  }
}
