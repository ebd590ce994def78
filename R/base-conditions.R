# Errors, warnings and messages. Each states the cause and then, on its own
# line, any remedy. The text is pasted together and never interpolated, so a
# name that the user supplied is never treated as code or as a format.

new_condition <- function(type, kind, cause, remedy = NULL) {
  family <- paste0("npvol_", type)
  text <- paste(c(cause, if (!is.null(remedy)) "\n", remedy), collapse = "")
  if (type == "message") text <- paste0(text, "\n")
  structure(
    list(message = text, call = NULL),
    class = c(paste0(family, "_", kind), family, type, "condition")
  )
}

abort <- function(kind, ..., remedy = NULL) {
  stop(new_condition("error", kind, c(...), remedy))
}

warn <- function(kind, ..., remedy = NULL) {
  warning(new_condition("warning", kind, c(...), remedy))
}

raise <- function(condition) {
  if (inherits(condition, "warning")) warning(condition) else message(condition)
}

inform <- function(kind, ...) {
  message(new_condition("message", kind, c(...)))
}

backquoted <- function(name) paste0("`", name, "`")

quoted <- function(text) encodeString(as.character(text), quote = "\"")

format_count <- function(n) {
  mark <- if (identical(getOption("OutDec"), ",")) "." else ","
  format(n, big.mark = mark, scientific = FALSE, trim = TRUE)
}

counted <- function(n, noun, nouns = paste0(noun, "s")) {
  paste(format_count(n), if (n == 1) noun else nouns)
}

# "a, b and c", cut after `most` of `total` items.
listed <- function(items, last = "and", most = 5L, total = length(items)) {
  if (total > most) {
    items <- c(items[seq_len(most)], paste(format_count(total - most), "more"))
  }
  n <- length(items)
  if (n < 2L) {
    return(paste(items, collapse = ""))
  }
  paste(paste(items[-n], collapse = ", "), last, items[n])
}

# Whether the times of a `ts` look like calendar years.
in_years <- function(times) {
  is.double(times) && !is.object(times) &&
    isTRUE(all(times >= 1600 & times < 2300))
}

# Dates as text. If the times of a `ts` are in years, they are written as
# "August 1998", or as "1998 Q3" if `per_year` is four.
format_dates <- function(dates, per_year = NULL) {
  timed <- in_years(dates)
  per_year <- c(per_year, NA)[1L]
  if (!timed || all(dates == round(dates)) && !isTRUE(per_year > 1.5)) {
    return(trimws(format(dates)))
  }
  months <- floor(12 * dates + 1e-3)
  if (isTRUE(abs(per_year - 4) < 0.1)) {
    paste0(months %/% 12, " Q", months %% 12 %/% 3 + 1)
  } else {
    paste(month.name[months %% 12 + 1], months %/% 12)
  }
}

# "row 3", or "rows 3 (2001-01-04) and 9 (2001-01-12)".
describe_rows <- function(rows, dates = NULL) {
  shown <- seq_len(min(length(rows), 5L))
  labels <- format(rows[shown], scientific = FALSE, trim = TRUE)
  if (!is.null(dates)) {
    labels <- paste0(labels, " (", format_dates(dates[shown]), ")")
  }
  paste(
    if (length(rows) == 1L) "row" else "rows",
    listed(labels, total = length(rows))
  )
}

describe_value <- function(value) {
  if (is.null(value)) {
    "NULL"
  } else if (!is.atomic(value) || is.object(value)) {
    paste("an object of class", class(value)[1L])
  } else if (length(value) == 0L) {
    "an empty vector"
  } else {
    shown <- utils::head(value, 5L)
    listed(
      if (is.character(value)) quoted(shown) else as.character(shown),
      total = length(value)
    )
  }
}

# "not converged (3), singular (1)" for the statuses that are not "ok".
describe_statuses <- function(status) {
  counts <- sort(table(status[status != "ok"]), decreasing = TRUE)
  listed(
    paste0(names(counts), " (", format_count(as.integer(counts)), ")"),
    most = 3L
  )
}

abort_collinear <- function(what, remedy = NULL) {
  abort(
    "singular", what, " cannot be estimated: the regressors are collinear.",
    remedy = remedy %||% "Leave out a covariate that repeats another."
  )
}

`%||%` <- function(x, y) if (is.null(x)) y else x

# Runs `code`, and returns its `value` and its `notices`: the text of the
# messages that it gave about the data. The messages are still shown.
with_notices <- function(code) {
  notices <- character()
  value <- withCallingHandlers(code, npvol_message = function(m) {
    if (!inherits(m, "npvol_message_sorted")) {
      notices[length(notices) + 1L] <<- trimws(conditionMessage(m))
    }
  })
  list(value = value, notices = notices)
}

# Runs `code`, and returns its `value` or its `error`. The warnings and messages
# are not shown, and are returned in `raised`.
captured <- function(code) {
  raised <- list()
  keep <- function(restart) {
    function(condition) {
      raised[[conditionMessage(condition)]] <<- condition
      invokeRestart(restart)
    }
  }
  result <- tryCatch(
    list(value = withCallingHandlers(
      code, warning = keep("muffleWarning"), message = keep("muffleMessage")
    )),
    error = function(e) list(error = e)
  )
  c(result, list(raised = unname(raised)))
}

# NULL where a result cannot be had, such as risk without returns.
if_available <- function(code) {
  tryCatch(code, npvol_error = function(e) NULL)
}

# For code whose messages and warnings have been given already.
silently <- function(code) {
  suppressWarnings(suppressMessages(code, "npvol_message"), "npvol_warning")
}
