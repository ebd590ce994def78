# Warnings and messages about returns that are valid input, but are likely to be
# mistakes.

warn_if_prices <- function(series) {
  signed <- min(series$y) < 0
  if (!signed || cpp_is_persistent(series$y)) {
    warn(
      "prices", backquoted(series$name),
      " looks like prices or levels, not returns: ",
      if (signed) "it is close to a unit root." else "it is never negative.",
      remedy = "If it holds prices, pass diff(log(price)) instead."
    )
  }
}

# Reports returns that look like an unadjusted stock split or a bad tick. A
# return is reported if it exceeds 12 robust standard deviations. The limit is 8
# if it has the size of a split, or if the next return reverses it. `at(i)`
# describes the position of return i. The first `after` rows are not reported.
note_suspects <- function(returns, name, at, after = 0L, units = NULL) {
  found <- cpp_outsized_returns(returns, 8)
  rows <- found$rows
  if (!any(rows > after)) {
    return(invisible())
  }
  values <- returns[rows]
  # If the units are unknown, splits are looked for in decimals and in percent.
  sizes <- if (isTRUE(units %in% names(unit_sizes))) units else TRUE
  splits <- lapply(unit_sizes[sizes], function(size) split_ratio(values * size))
  split <- Reduce(function(a, b) ifelse(is.na(a), b, a), splits)
  undoes <- function(other) {
    !is.na(other) & abs(values + other) < 0.15 * abs(values)
  }
  undone <- undoes(returns[rows + 1L])
  shown <- rows > after & (found$sizes > 12 | undone | !is.na(split)) &
    !(undoes(c(NA, returns)[rows]) & (rows - 1L) %in% rows)
  shown <- which(shown)[order(-found$sizes[shown])]
  if (length(shown) == 0L) {
    return(invisible())
  }
  first <- shown[1L]
  inform(
    "suspect", "Check for an unadjusted split or a bad tick in ", name, " at ",
    at(rows[shown]), ". ", if (length(shown) > 1L) "The first" else "It",
    " is ", signif(values[first], 3L), ", or ", round(found$sizes[first]),
    " times the usual move",
    if (undone[first]) {
      ", and the next return undoes it"
    } else if (!is.na(split[first])) {
      c(", as a ", split[first], " split would give")
    },
    ". A real crash looks the same, so nothing was changed."
  )
}

# "4:1" for a log or simple return near that of such a split, or else NA.
split_ratio <- function(returns) {
  new <- c(3, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20)
  old <- c(2, rep(1, 10L))
  labels <- c(paste0(new, ":", old), paste0(old, ":", new))
  sizes <- log(c(old / new, new / old))
  vapply(returns, function(r) {
    near <- c(abs(r - sizes), abs(log1p(max(r, -1)) - sizes))
    if (min(near) < 0.06) rep(labels, 2L)[which.min(near)] else NA_character_
  }, "")
}

note_suspect_returns <- function(series, after = 0L, units = NULL) {
  at <- function(i) describe_series_rows(series, i)
  note_suspects(series$y, backquoted(series$name), at, after, units)
}

# Warns if returns were computed from prices that were sorted newest first. Such
# returns have the wrong sign, or belong to the next day, or both. `columns` are
# sorted by date, and `reversed` says whether the user passed them newest first.
warn_if_reversed <- function(name, columns, reversed) {
  values <- columns[[name]]
  if (!takes_both_signs(values)) {
    return(invisible())
  }
  source <- misdated_source(values, columns, reversed)
  # Without the prices, the evidence is that only the newest day has no return.
  ends <- is.na(values[c(1L, length(values) - 1:0)])
  if (is.null(source) && !all(reversed, ends == c(FALSE, FALSE, TRUE))) {
    return(invisible())
  }
  warn(
    "reversed", backquoted(name), " seems to have been computed from ",
    if (is.null(source)) "prices" else backquoted(source),
    " with the newest row first, which flips its sign or dates it a day early.",
    remedy = c(
      "Sort the prices oldest first and compute it again, or write ",
      "`log_returns(", source %||% "close", ")` in the formula."
    )
  )
}

# Calls warn_if_reversed() for a single column that has its own dates.
check_direction <- function(column) {
  if (anyNA(column$values) && isTRUE(is.unsorted(unclass(column$dates)))) {
    order <- order(unclass(column$dates))
    sorted <- stats::setNames(list(column$values[order]), column$name)
    warn_if_reversed(column$name, sorted, came_reversed(order))
  }
}

# These rows are enough to detect prices that were sorted newest first.
telling_rows <- 1:60

takes_both_signs <- function(values) {
  is.double(values) && !is.object(values) && length(values) >= 10L &&
    min(values[telling_rows], 0, na.rm = TRUE) < 0
}

# The name of the first column whose changes `values` misdate, or NULL.
misdated_source <- function(values, columns, reversed) {
  for (j in seq_along(columns)) {
    price <- columns[[j]]
    if (is.numeric(price) &&
          cpp_is_misdated(values, price[telling_rows], reversed)) {
      return(names(columns)[j])
    }
  }
}

marks_weekdays <- function(values, dates) {
  if (!all(values[1:10] %in% 0:1) || !setequal(values, 0:1)) {
    return(FALSE)
  }
  weekday <- weekday_of(dates)
  length(unique(weekday)) > 2L && all(values == values[match(weekday, weekday)])
}

# A dummy for Mondays, once lagged, acts on Tuesdays.
note_lagged_weekdays <- function(series) {
  shifts <- covariate_shifts(series)
  for (j in if (inherits(series$index, "Date")) seq_along(shifts)) {
    if (shifts[j] == 0L && marks_weekdays(series$x[, j], series$index)) {
      name <- colnames(series$x)[j]
      inform(
        "timing", backquoted(name),
        " marks a day of the week, and is lagged like ",
        "any covariate, so it acts on the next row. For the day itself, write ",
        "`known(", name, ")` in a formula."
      )
    }
  }
}

came_reversed <- function(order) {
  !is.null(order) && mean(diff(order) < 0L) > 0.9
}
