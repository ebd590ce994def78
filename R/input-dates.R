# Finds the dates in a user's data, and converts them to one of three forms:
# Date, POSIXct, or the numeric times of a `ts`.

may_hold_dates <- function(column) {
  if (is.numeric(column)) {
    isTRUE(abs(as.double(column[which.max(!is.na(column))])) >= 1800)
  } else {
    is.character(column) || is.factor(column)
  }
}

# How a column writes dates, as a style of read_stamps(); NULL if it does not.
date_style <- function(column, name) {
  text <- if (may_hold_dates(column)) sample_text(column)
  if (length(text) == 0L) {
    return(NULL)
  }
  # A stray word among text dates is then refused by its row.
  if (mean(looks_like_date(text)) >= if (is.numeric(column)) 1 else 0.5) {
    return("text")
  }
  fits <- function(style) all(looks_like_date(text, style))
  style <- Find(fits, styles_named(name))
  # A smaller count of days could also be R's own count, which starts in 1970.
  if (!identical(style, "serial") || all(as.double(text) > 25569)) style
}

# Whether a text column's name says that it holds dates. Such a column gives an
# error if it cannot be read as dates.
claims_dates <- function(column, name) {
  (is.character(column) || is.factor(column)) && (
    name == "date" ||
      grepl(paste0("(^|[ _.])(", day_words, "|datetime|timestamp)$"), name) &&
        any(grepl("[0-9]", sample_text(column), useBytes = TRUE))
  )
}

holds_dates <- function(column, name) {
  is.null(dim(column)) && (
    has_date_class(column) || (name == "date" && is.character(column)) ||
      !is.null(date_style(column, name)) || claims_dates(column, name)
  )
}

first_dated <- function(columns, labels, places) {
  for (j in places) {
    if (holds_dates(columns[[j]], labels[j])) {
      return(j)
    }
  }
}

# The `dates` among a list of columns, and the `columns` that hold them.
find_dates <- function(columns, zone) {
  labels <- names(columns)
  lower <- tolower(labels)
  usual <- c("date", "dates", "datetime", "timestamp", "time", "day")
  named <- match(usual, lower, 0L)
  at <- first_dated(columns, lower, c(named[named > 0L], seq_along(lower)))
  if (is.null(at)) {
    return(NULL)
  }
  dates <- as_dates(columns[[at]], labels[at], zone)
  twins <- seq_along(lower)[startsWith(lower, lower[at])]
  for (j in twins[twins != at]) check_twin_dates(columns, at, j, dates, zone)
  clock <- if (inherits(dates, "Date") && repeats_dates(dates) &&
                 needs_clocks(dates, columns)) {
    find_clock_column(columns, at)
  }
  if (!isTRUE(clock > 0L)) {
    return(list(dates = dates, columns = at))
  }
  place <- column_place(labels[clock])
  stamps <- add_clocks(list(day = as.double(dates)), columns[[clock]], place)
  list(dates = as_instants(stamps, zone, place), columns = c(at, clock))
}

# cbind() and read.csv() can put series side by side, with date columns named
# date and date.1. Those columns must agree.
check_twin_dates <- function(columns, at, other, dates, zone) {
  labels <- names(columns)[c(at, other)]
  suffix <- substring(labels[2L], nchar(labels[1L]) + 1L)
  if (!grepl("^[._0-9]*$", suffix) ||
        !holds_dates(columns[[other]], tolower(labels[1L]))) {
    return(invisible())
  }
  second_dates <- as_dates(columns[[other]], labels[2L], zone)
  apart <- which(as.double(second_dates) != as.double(dates))
  if (length(apart) > 0L) {
    abort(
      "input", "The columns of dates ", backquoted(labels[1L]), " and ",
      backquoted(labels[2L]), " differ at ", describe_rows(apart, dates[apart]),
      ".",
      remedy = "Join the series with merge(), or keep one column of dates."
    )
  }
}

# Times that all fall at midnight are days.
as_dates <- function(column, name, zone = NULL) {
  if (inherits(column, c("Date", "POSIXct")) && any(is.infinite(column))) {
    abort(
      "input", backquoted(name), " is infinite at ",
      describe_rows(which(is.infinite(column))), ".",
      remedy = "Correct those dates, or remove their rows."
    )
  }
  if (inherits(column, c("Date", period_classes))) {
    return(.Date(as.double(unclass(column))))
  }
  if (inherits(column, "POSIXt")) {
    clock <- as.POSIXlt(column)
    midnight <- all(clock$hour + clock$min + clock$sec == 0, na.rm = TRUE)
    zone <- attr(column, "tzone")[1L]
    return(if (midnight) as.Date(clock) else .POSIXct(as.double(column), zone))
  }
  if (inherits(column, c("yearmon", "yearqtr"))) {
    months <- round(12 * as.double(unclass(column)))
    column <- sprintf("%04d-%02d-01", months %/% 12, months %% 12 + 1)
    column[is.na(months)] <- NA
  }
  if (is.character(column) && !anyNA(days <- cpp_iso_days(column))) {
    return(.Date(days))
  }
  written_dates(column, name, zone)
}

written_dates <- function(column, name, zone) {
  style <- date_style(column, name) %||% "text"
  if (!is.numeric(column)) {
    column <- as.character(column)
  } else if (!style %in% c("unix", "serial")) {
    column <- number_text(as.double(column))
  }
  place <- column_place(name)
  stamps <- read_stamps(column, place, style)
  if (has_clock(stamps)) as_instants(stamps, zone, place) else .Date(stamps$day)
}

# The dates that a series carries, as its index, names or row names; or NULL.
series_dates <- function(series, name, zone = NULL) {
  if (inherits(series, "zoo")) {
    check_installed(if (inherits(series, "xts")) "xts" else "zoo", "to read it")
    index <- zoo::index(series)
    plain <- is.numeric(index) && !is.object(index)
    if (plain) as.double(index) else as_dates(index, name)
  } else if (stats::is.ts(series)) {
    # Rounded so that two series with different starts agree on their times.
    round(as.double(stats::time(series)), 6L)
  } else if (is.atomic(series)) {
    flat <- length(dim(series)) < 2L
    label_dates(if (flat) names(series) else rownames(series), name, zone, flat)
  }
}

label_dates <- function(labels, name, zone, flat = FALSE) {
  if (is.character(labels) && !is.null(date_style(labels, ""))) {
    as_dates(labels, paste0(if (!flat) "row", "names(", name, ")"), zone)
  }
}

check_limit <- function(limit, name, index) {
  if (is.null(limit)) {
    return(if (name == "from") -Inf else Inf)
  }
  calendar <- is.object(index)
  readable <- if (calendar) {
    is.character(limit) || has_date_class(limit)
  } else {
    is.numeric(limit)
  }
  if (length(limit) != 1L || !readable || is.na(limit)) {
    abort_argument(
      name,
      if (calendar) {
        "one date, such as \"2008-09-01\""
      } else {
        "one row number or time"
      },
      limit
    )
  }
  if (calendar) {
    as.double(calendar_days(as_dates(limit, name)))
  } else {
    as.double(limit)
  }
}
