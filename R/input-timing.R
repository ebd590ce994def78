# The timing of covariates: lag(), known(), and the convention for lags that the
# whole package follows.
#
# Row t of a series' `x` holds the values that act on row t + 1. For a plain
# covariate, these are its values on row t. If the formula uses lag() or
# known(), the series has a list `timing` with
#   shift  for each column, the number of rows by which it is shifted: k - 1 for
#          lag(x, k), and -1 for known(x)
#   own    the unshifted covariates. They include the rows before the first row
#          of `y` that the lags need
#   timed  for each column, whether its name states its timing
#   base   the lag of a plain covariate: 1, or 0 in a model whose covariates act
#          on their own row

timing_call <- function(part) {
  if (is.call(part)) {
    name <- sub("^(stats|dplyr|npvol)::", "", term_label(part[[1L]]))
    if (name %in% c("lag", "known")) name
  }
}

# The series `x` and the lag `k` of a call to lag() or known().
read_lag <- function(call, env, label) {
  known <- timing_call(call) == "known"
  form <- if (known) function(x) NULL else function(x, k, n) NULL
  parts <- tryCatch(as.list(match.call(form, call)), error = function(e) NULL)
  k <- if (known) 0L else attempt(parts$k %||% parts$n %||% 1L, list(), env)
  if (is.null(parts$x) || length(parts) > 3L ||
        !(length(k) == 1L && are_counts(k, 0, 1e6))) {
    abort(
      "input", "The formula's term ", backquoted(label), " cannot be read.",
      remedy = c(
        "Write known(x) for x[t], or lag(x, k) for x[t-k], with one whole ",
        "number k above zero."
      )
    )
  }
  list(x = parts$x, k = as.integer(k), known = known)
}

# If the formula also has known(x), then known(lag(x, k)) is replaced by lag(x,
# k). The two mean the same, and must keep the same rows.
plain_lag <- function(term, terms) {
  wraps <- function(part, name) {
    identical(timing_call(part), name) && length(part) > 1L
  }
  if (!wraps(term, "known") || !wraps(term[[2L]], "lag")) {
    return(term)
  }
  announces <- function(other) {
    wraps(other, "known") && identical(other[[2L]], term[[2L]][[2L]])
  }
  if (any(vapply(terms, announces, NA))) term[[2L]] else term
}

# The lag of each series in a term: that of the outermost lag() or known()
# around it, or else `base`.
lags_in <- function(term, inputs, base, env, label) {
  if (is.null(timing_call(term))) {
    parts <- if (is.call(term)) Filter(is_walkable, as.list(term)[-1L])
    lags <- lapply(parts, lags_in, inputs, base, env, label)
    return(c(if (term_label(term) %in% inputs) base, unlist(lags)))
  }
  found <- read_lag(term, env, label)
  if (found$k == 0L && !found$known && identical(base, 1L)) {
    abort(
      "input", backquoted(label), " would use the row that is being forecast.",
      remedy = "If its value is known in advance, write known(x)."
    )
  }
  found$k
}

# The term with `least` taken off its outermost lags, and without known().
shorten_lags <- function(term, least, env, label) {
  if (!is.call(term)) {
    return(term)
  }
  if (is.null(timing_call(term))) {
    shorten <- function(part) shorten_lags(part, least, env, label)
    return(map_arguments(term, shorten))
  }
  found <- read_lag(term, env, label)
  inner <- shorten_lags(found$x, 0L, env, label)
  if (found$k == least) inner else call("lag", inner, found$k - least)
}

# The least `lag` of the series in a term, and the `term` that is left when that
# is taken out. `base` is NA for the response, which keeps its lags.
take_out_lag <- function(term, inputs, base, env, label) {
  if (!any(c("lag", "known") %in% all.names(term))) {
    return(list(term = term, lag = base, wrapped = FALSE))
  }
  lags <- lags_in(term, inputs, base, env, label)
  if (is.na(base) || length(lags) == 0L) {
    whole <- shorten_lags(term, 0L, env, label)
    return(list(term = whole, lag = base, wrapped = FALSE))
  }
  if (min(lags) < base && max(lags) >= base) {
    abort(
      "input", backquoted(label),
      " mixes what is known in advance with what is not.",
      remedy = "Put known() around the whole term, or use separate terms."
    )
  }
  rest <- shorten_lags(term, min(lags), env, label)
  list(term = rest, lag = min(lags), wrapped = TRUE)
}

covariate_shifts <- function(series) {
  series$timing$shift %||% integer(ncol(series$x))
}

is_known <- function(series) covariate_shifts(series) < 0L

has_known <- function(series) any(unclass(series)$timing$shift < 0L)

# A lag of a known() column is also known in advance. For each such lag, this
# gives the position of the known() column. It is NA for the other columns.
known_twins <- function(timing) {
  known <- which(timing$shift < 0L)
  vapply(seq_along(timing$shift), function(j) {
    same <- function(k) identical(timing$own[, k], timing$own[, j])
    c(if (!j %in% known) Find(same, known), NA_integer_)[1L]
  }, 0L)
}

# "vix[t-1]", or "lag(vix, 5)".
covariate_labels <- function(series) {
  timed <- series$timing$timed %||% logical(ncol(series$x))
  paste0(colnames(series$x), ifelse(timed, "", "[t-1]"))
}

# The rows of `x`, which may run beyond the data; NA where there is no value.
shifted_rows <- function(timing, rows) {
  table <- timing$own[rep(NA_integer_, length(rows)), , drop = FALSE]
  for (j in seq_along(timing$shift)) {
    from <- rows + max(timing$shift, 0L) - timing$shift[j]
    table[, j] <- timing$own[, j][replace(from, from < 1L, NA)]
  }
  table
}

# Computes `x` from the timing. The last row of a known() column needs a value
# from `ahead`. Until that is given, the row repeats the value before it.
with_shifted_rows <- function(series) {
  n <- length(series$y)
  series$x <- shifted_rows(series$timing, seq_len(n))
  known <- is_known(series)
  series$x[n, known] <- last_row(series$timing$own)[, known]
  series
}

# `lags` and `timed` have an entry for each column.
with_timing <- function(series, lags, timed, base) {
  if (!any(timed)) {
    return(series)
  }
  series$timing <- list(
    shift = lags - base, own = series$x, timed = timed, base = base
  )
  lead <- max(lags - base, 0L)
  check_rows(series, lead + 1L)
  if (lead > 0L) {
    inform(
      "dropped", "Dropped the first ", counted(lead, "row"), ", for which ",
      backquoted(colnames(series$x)[which.max(lags)]), " has no value."
    )
    for (part in c("y", "index", "row")) {
      series[[part]] <- series[[part]][-seq_len(lead)]
    }
  }
  with_shifted_rows(series)
}

# The covariates as their names describe them, on the rows of `y`.
labelled_covariates <- function(series) {
  timing <- series$timing
  if (!is.null(timing)) {
    rows <- seq_along(series$y) - timing$base
    series$x[, timing$timed] <- shifted_rows(timing, rows)[, timing$timed]
  }
  series$x
}

check_takes_known <- function(series, model) {
  if (has_known(series)) {
    abort(
      "unavailable", model, "() cannot take ",
      backquoted(colnames(series$x)[is_known(series)][1L]),
      ": its covariates must come from earlier rows.",
      remedy = "?`npvol-formulas` lists the models that take known()."
    )
  }
}

# Row t holds what is known at the end of row t, for t from `lags` on: the last
# `lags` values, newest first.
lag_matrix <- function(values, lags) {
  n <- length(values)
  table <- if (lags == 1L) values else stats::embed(values, lags)
  dim(table) <- c(n - lags + 1L, lags)
  table
}

# Pairs what is known at a row with the response `ahead` rows later. `known`
# ends on the same row as `response`.
lagged_pairs <- function(known, response, ahead = 1L) {
  pairs <- max(nrow(known) - ahead, 0L)
  rows <- length(response) - pairs + seq_len(pairs)
  list(
    x = known[seq_len(pairs), , drop = FALSE], y = response[rows], rows = rows
  )
}
