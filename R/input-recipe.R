# A "recipe" computes a term of a formula on new data. It keeps any constants
# that the term took from the fit's data, such as the centre of scale(x). A
# recipe is plain data, with the fields
#   text     the term as text, with those constants written in
#   uses     the names of the series that the term is computed from
#   reach    "row" if a value depends only on its own row, "past" if it also
#            depends on earlier rows, and "all" otherwise
#   learned  TRUE if the constants from the data do more than shift and rescale
#            the term
#   history  the series in `uses`, sorted by date; absent if `reach` is "row"

same_values <- function(a, b) {
  if (!identical(dim(a), dim(b)) || is.null(a)) {
    return(FALSE)
  }
  near <- a == b | abs(a - b) <= 1e-9 * max(abs(b[is.finite(b)]), 0)
  all(is.na(a) == is.na(b), near, na.rm = TRUE)
}

# The intercept and slope that turn `from` into `to`, if any do.
affine_map <- function(from, to) {
  from <- plain_values(from)
  to <- plain_values(to)
  if (is.null(from) || ncol(from) != 1L || !identical(dim(from), dim(to))) {
    return(NULL)
  }
  ends <- c(which.min(from), which.max(from))
  slope <- diff(to[ends]) / diff(from[ends])
  line <- c(to[ends[1L]] - slope * from[ends[1L]], slope)
  if (isTRUE(is.finite(slope)) && same_values(line[1L] + slope * from, to)) line
}

is_summary <- function(value, rows) {
  is.atomic(value) && length(value) > 0L && NROW(value) <= min(rows / 4, 1000)
}

# The term with each summary of the data, such as mean(x) or the centre of
# scale(x), replaced by its value. With `affine`, so is any function that only
# shifts and stretches its first argument.
freeze <- function(part, inputs, env, affine = FALSE) {
  if (term_label(part) %in% names(inputs)) {
    return(part)
  }
  value <- attempt(part, inputs, env)
  if (is_summary(value, NROW(inputs[[1L]]))) {
    return(value)
  }
  if (!is.call(part)) {
    return(part)
  }
  line <- if (affine && length(part) > 1L) {
    affine_map(attempt(part[[2L]], inputs, env), value)
  }
  part <- map_arguments(
    part, function(argument) freeze(argument, inputs, env, affine)
  )
  if (!is.null(line)) {
    bquote(.(line[1L]) + .(line[2L]) * (.(part[[2L]])))
  } else if (is.null(attributes(value))) {
    part
  } else {
    tryCatch(stats::makepredictcall(value, part), error = function(e) part)
  }
}

# Finds a `form` of the term that reproduces the term's values when it is
# evaluated on a subset of the rows. The subsets on which it succeeds determine
# its `reach`. Returns NULL if even all the rows do not reproduce the values.
find_form <- function(term, inputs, env, holds) {
  n <- NROW(inputs[[1L]])
  tests <- list(
    row = list(seq(n %/% 2L, 1L, by = -2L - n %/% 500L), n - 0:1),
    past = list(seq_len(n %/% 3L), seq_len(n - 1L))
  )
  makers <- list(
    function() freeze(term, inputs, env),
    function() freeze(term, inputs, env, affine = TRUE), function() term
  )
  for (reach in names(tests)) {
    for (make in makers) {
      form <- make()
      if (is.null(Find(function(rows) !holds(form, rows), tests[[reach]]))) {
        return(list(form = form, reach = reach))
      }
    }
  }
  if (holds(term, seq_len(n))) list(form = term, reach = "all")
}

make_recipe <- function(term, inputs, value, env) {
  n <- NROW(value)
  target <- plain_values(value)
  inputs <- lapply(inputs, function(input) {
    if (inherits(input, "zoo")) zoo::coredata(input) else input
  })
  holds <- function(form, rows) {
    found <- attempt(form, lapply(inputs, take_rows, rows), env)
    same_values(plain_values(found), target[rows, , drop = FALSE])
  }
  usable <- c(
    !is.null(target), n >= 4L, length(inputs) > 0L,
    vapply(inputs, is.atomic, NA), vapply(inputs, NROW, 0) == n
  )
  found <- if (all(usable)) find_form(term, inputs, env, holds)
  recipe <- list(uses = names(inputs), learned = FALSE)
  if (is.null(found)) {
    return(recipe)
  }
  recipe$text <- deparse1(found$form, backtick = TRUE, control = c(
    "keepNA", "keepInteger", "niceNames", "showAttributes", "hexNumeric"
  ))
  recipe$reach <- found$reach
  recipe$learned <- !identical(found$form, term) &&
    !holds(term, seq_len(n %/% 3L)) && !is_rescaling(term, inputs, value, env)
  if (found$reach != "row") recipe$history <- inputs
  recipe
}

# Whether a term only shifts and rescales an inner expression that takes no
# constants from the data, as scale(log(x)) does.
is_rescaling <- function(term, inputs, value, env) {
  while (is.call(term) && length(term) > 1L) {
    term <- term[[2L]]
    if (identical(freeze(term, inputs, env), term) &&
          !is.null(affine_map(attempt(term, inputs, env), value))) {
      return(TRUE)
    }
  }
  FALSE
}

# Stores the recipes in the series, and adds these fields to them:
#   columns  the columns that the recipe computes, with `y` as column 0
#   last     the row of its history that matches the series' last row
#   beyond   the dates of any rows of its history after `last`
with_recipes <- function(series, terms, table) {
  order <- table$order
  dates_in_order <- if (is.null(order)) table$dates else table$dates[order]
  counts <- c(1L, lengths(lapply(terms[-1L], `[[`, "columns")))
  ends <- cumsum(counts) - 1L
  n <- length(series$y)
  for (k in seq_along(terms)) {
    recipe <- terms[[k]]$recipe
    if (is.null(recipe) || n == 0L) next
    recipe$columns <- ends[k] - counts[k] + seq_len(counts[k])
    if (!is.null(recipe$history)) {
      recipe$last <- if (is.null(terms[[k]]$dates)) {
        match(series$row[n], order %||% seq_len(series$n_input))
      } else {
        dates <- common_dates(list(y = series$index[n], x = terms[[k]]$dates))
        match(unclass(dates$y), unclass(dates$x))
      }
      term_dates <- terms[[k]]$dates %||% dates_in_order
      recipe$beyond <- as.double(
        term_dates[seq_along(term_dates) > recipe$last]
      )
    }
    series$recipes <- c(series$recipes, list(recipe))
  }
  series
}

# Returns a recipe for every column. A column without a stored recipe gets one
# that evaluates its label. If that label is a call, `trusted` is FALSE, because
# the term may have taken constants from the data.
all_recipes <- function(series) {
  labels <- c(series$name, colnames(series$x))
  made <- unlist(lapply(series$recipes, `[[`, "columns"))
  others <- lapply(setdiff(seq_along(labels) - 1L, made), function(j) {
    label <- labels[j + 1L]
    term <- tryCatch(str2lang(label), error = function(e) as.name(label))
    list(
      text = deparse1(term, backtick = TRUE), uses = all.vars(term),
      reach = "row", label = label, columns = j, trusted = !is.call(term)
    )
  })
  recipes <- c(series$recipes, others)
  recipes[order(vapply(recipes, function(one) one$columns[1L], 0L))]
}

warn_if_looks_ahead <- function(series, model) {
  for (recipe in c(series$recipes, series[["slow"]]["recipe"])) {
    if (isTRUE(recipe$learned) || identical(recipe$reach, "all")) {
      warn(
        "look_ahead", backquoted(recipe$label), " in ", quoted(model),
        " is computed from the whole sample, so its windows see later rows.",
        remedy = "Write its constants as numbers, or use only earlier rows."
      )
    }
  }
}
