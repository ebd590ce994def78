# Appends later rows to the series on which a model was fitted.

# Converts `data` to a table. If `data` or the fit has no names for its series,
# the columns of `data` are matched to the fit's series by position.
later_table <- function(data, series) {
  labels <- c(series$name, colnames(series$x))
  if (is.data.frame(data) || !is.null(colnames(data))) {
    table <- formula_table(data)
    named <- !is.null(series$source$formula) || series$name != "y"
    if (named || all(labels %in% names(table$columns))) {
      return(table)
    }
  }
  columns <- as_columns(data, "data")
  if (length(columns) != length(labels)) {
    abort(
      "input", "`data` has ", length(columns), " series, and the fit has ",
      length(labels), ".",
      remedy = c("Pass a data frame with ", listed(backquoted(labels)), ".")
    )
  }
  joined <- join_columns(columns)
  columns <- lapply(seq_along(labels), function(j) joined$table[, j])
  names(columns) <- labels
  in_order(list(columns = columns, dates = joined$dates))
}

# The dates of the table's rows, in order and of the fit's kind; NULL for an
# undated fit.
later_dates <- function(table, series) {
  if (!is_dated(series)) {
    return(NULL)
  }
  if (is.null(table$dates)) {
    abort(
      "input", "The fit is indexed by ", date_kind(series$index),
      ", but `data` has none.",
      remedy = "Give `data` its dates, so that the later rows can be found."
    )
  }
  if (inherits(series$index, "POSIXct") && inherits(table$dates, "Date")) {
    # Times that all fall at midnight were taken for days.
    zone <- attr(series$index, "tzone") %||% ""
    wall <- 86400 * as.double(table$dates)
    table$dates <- .POSIXct(clock_instants(wall, zone)$first, zone)
  }
  dates <- common_dates(list(fit = series$index[1L], data = table$dates))$data
  check_unique_dates(dates, "data")
  report_dropped(which(is.na(dates)), dates, "with no date")
  if (is.null(table$order)) dates else dates[table$order]
}

has_history <- function(recipe, series, columns) {
  !is.null(recipe$history) && !gives_directly(recipe, series, columns)
}

# Computes each column of the series on the rows of the table. A term that needs
# earlier rows (a `history`; see input-recipe.R) is left as NA.
values_alone <- function(recipes, series, columns, env) {
  values <- matrix(NA_real_, NROW(columns[[1L]]), 1L + ncol(series$x))
  for (recipe in recipes) {
    if (has_history(recipe, series, columns)) next
    found <- recipe_values(recipe, series, columns, env, "data")
    values[, recipe$columns + 1L] <- unlist(
      Map(numeric_values, found, names(found), list(NULL))
    )
  }
  values
}

# Rows that repeat the fit's dates must repeat its values.
check_repeats <- function(series, recipes, columns, values, dates) {
  n <- length(series$y)
  fitted_values <- series_values(series)
  at <- match(unclass(series$index), unclass(dates))
  apart <- which(
    differs(fitted_values, values[at, , drop = FALSE]), arr.ind = TRUE
  )
  if (nrow(apart) > 0L) {
    labels <- c(series$name, colnames(series$x))
    abort_revised(labels[apart[1L, 2L]], series$index[apart[1L, 1L]])
  }
  for (recipe in recipes) {
    for (name in intersect(names(recipe$history), names(columns))) {
      old <- plain_values(take_rows(recipe$history[[name]], recipe$last))
      new <- plain_values(take_rows(columns[[name]], at[n]))
      if (isTRUE(any(differs(old, new)))) abort_revised(name, series$index[n])
    }
  }
}

# Undated data may begin by repeating the fit's rows. This returns the row of
# the data at which the repeated rows end, or 0. A repeat is recognised by three
# or more matching values that are not all equal.
repeated_rows <- function(series, recipes, columns, values) {
  response <- recipes[[1L]]
  if (has_history(response, series, columns)) {
    name <- response$uses[1L]
    old <- plain_values(response$history[[name]])[seq_len(response$last)]
    new <- plain_values(columns[[name]])[, 1L]
    rows <- seq_along(new)
  } else {
    filled <- colSums(!is.na(values)) > 0L
    rows <- which(stats::complete.cases(values[, filled | !any(filled)]))
    old <- series$y
    new <- values[rows, 1L]
  }
  end <- Find(function(end) {
    shared <- utils::tail(old, end)
    again <- new[end - length(shared) + seq_along(shared)]
    length(shared) >= 3L && !any(differs(shared, again), na.rm = TRUE) &&
      length(unique(shared)) > 1L
  }, rev(which(!differs(new, old[length(old)]))))
  if (is.null(end) && length(new) > length(old)) {
    inform(
      "filter", "`data` does not repeat the fit's rows, so all of it is taken ",
      "to follow them."
    )
  }
  if (is.null(end)) 0L else rows[end]
}

# Cuts the history of a recipe just before the first new row, which is on
# `date`. Rows that the fit dropped at its end stay in the history, unless
# `data` has `repeated` them.
cut_history <- function(recipe, date, repeated) {
  more <- if (!is.null(date)) {
    sum(recipe$beyond < as.double(date), na.rm = TRUE)
  } else if (!repeated) {
    NROW(recipe$history[[1L]]) - recipe$last
  }
  recipe$last <- recipe$last + sum(more)
  recipe$history <- lapply(recipe$history, take_rows, seq_len(recipe$last))
  recipe
}

# The series with the rows of `data` that come after its own.
extend_series <- function(series, data, env) {
  table <- later_table(data, series)
  columns <- table$sorted
  dates <- later_dates(table, series)
  series <- with_later_slow(series, columns, dates, env)
  recipes <- all_recipes(series)
  values <- values_alone(recipes, series, columns, env)
  n <- length(series$y)
  if (is.null(dates)) {
    done <- repeated_rows(series, recipes, columns, values)
    fresh <- done + seq_len(nrow(values) - done)
  } else {
    check_repeats(series, recipes, columns, values, dates)
    fresh <- which(dates > series$index[n])
    done <- sum(dates <= series$index[n], na.rm = TRUE)
  }
  if (length(fresh) == 0L) {
    return(series)
  }
  later <- lapply(columns, take_rows, fresh)
  stored <- which(vapply(series$recipes, has_history, NA, series, columns))
  for (k in stored) {
    recipe <- cut_history(series$recipes[[k]], dates[fresh[1L]], done > 0L)
    values[fresh, recipe$columns + 1L] <- unlist(Map(
      numeric_values, recipe_values(recipe, series, later, env, "data", TRUE),
      recipe$label, list(dates[fresh])
    ))
    recipe$history <- Map(join_rows, recipe$history, later[recipe$uses])
    series$recipes[[k]] <- recipe
  }
  passed <- table$order %||% seq_len(nrow(values))
  kept <- which(stats::complete.cases(values[fresh, , drop = FALSE]))
  lost <- setdiff(fresh, fresh[kept])
  if (length(lost) > 0L) {
    inform(
      "dropped", "Dropped ", counted(length(lost), "row"),
      " with a missing value: ", describe_rows(passed[lost], dates[lost]), "."
    )
  }
  for (k in stored) {
    last <- max(kept, 0L)
    series$recipes[[k]]$last <- series$recipes[[k]]$last + last
    beyond <- fresh[seq_along(fresh) > last]
    series$recipes[[k]]$beyond <- as.double(dates[beyond])
  }
  series <- number_rows(series, dates, passed, fresh, kept, done > 0L)
  rows <- fresh[kept]
  if (!is.null(series$proxy)) {
    proxy <- columns[[series$source$proxy %||% ""]] %||% NA_real_
    series$proxy <- c(series$proxy, as_proxy(proxy[rows])$values)
  }
  append_rows(series, values[rows, , drop = FALSE], dates[rows])
}

# If `data` contains all the fit's rows, the rows get their numbers in `data`,
# so that an undated proxy can be matched to them. Otherwise the numbering
# continues from the fit's last row.
number_rows <- function(series, dates, passed, fresh, kept, repeated) {
  places <- match(unclass(series$index), unclass(dates))
  if (!anyNA(places)) {
    series$row <- passed[c(places, fresh[kept])]
    series$n_input <- length(passed)
    return(series)
  }
  before <- if (repeated && is.null(dates)) max(series$row) else series$n_input
  series$row <- c(series$row, before + kept)
  series$n_input <- before + length(fresh)
  series
}

append_rows <- function(series, values, dates) {
  count <- nrow(values)
  series$y <- c(series$y, values[, 1L])
  series$index <- if (is.null(dates)) {
    series$row
  } else {
    replace(series$index, length(series$index) + seq_len(count), dates)
  }
  if (!is.null(series$offset)) {
    # A known mean is extended to the new rows only if it is constant.
    level <- if (diff(range(series$offset)) %in% 0) series$offset[1L] else NA
    series$offset <- c(series$offset, rep(level, count))
  }
  x <- values[, -1L, drop = FALSE]
  if (is.null(series$timing)) {
    series$x <- structure(
      rbind(series$x, x), dimnames = dimnames(series$x)
    )
    return(series)
  }
  series$timing$own <- rbind(series$timing$own, x)
  with_shifted_rows(series)
}
