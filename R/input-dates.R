# Finding dates and putting them in one of three forms: Date, POSIXct, or the
# plain numbers that time a `ts`.

date_names <- c("date", "dates", "datetime", "timestamp", "time", "day")

has_date_class <- function(column) {
  inherits(column, c("Date", "POSIXt", "yearmon", "yearqtr"))
}

holds_dates <- function(column, name) {
  if (is.numeric(column)) {
    stamps <- column[!is.na(column)]
    name %in% date_names && length(stamps) > 0L &&
      all(stamps > 1e7 & stamps < 3e7)
  } else if (is.character(column) || is.factor(column)) {
    first <- as.character(column[which.max(!is.na(column))])
    name == "date" || isTRUE(
      grepl("^\\s*[0-9]{4}[-/][0-9]{1,2}([-/][0-9]|$)", first)
    )
  } else {
    FALSE
  }
}

# The position of the column of dates in a list of columns, or NA.
find_date_column <- function(columns) {
  lower <- tolower(names(columns))
  named <- match(date_names, lower, 0L)
  for (j in c(named[named > 0L], seq_along(lower))) {
    if (has_date_class(columns[[j]]) || holds_dates(columns[[j]], lower[j])) {
      return(j)
    }
  }
  NA_integer_
}

parse_dates <- function(text, name) {
  days <- cpp_iso_days(text)
  if (!anyNA(days)) {
    return(.Date(days))
  }
  text <- trimws(text)
  blank <- is.na(text) | text == ""
  full <- sub("^([0-9]{4})([0-9]{2})([0-9]{2})$", "\\1-\\2-\\3", text)
  full <- sub("^([0-9]{4}-[0-9]{1,2})$", "\\1-01", chartr("/T", "- ", full))
  full <- sub("^([0-9-]+)$", "\\1 00:00", sub("Z$", "", full))
  full <- sub("( [0-9]{1,2}:[0-9]{2})$", "\\1:00", full)
  stamps <- as.POSIXct(full, format = "%Y-%m-%d %H:%M:%OS", tz = "UTC")
  bad <- which(!blank & (is.na(stamps) | !grepl("^[0-9]{4}-", full)))
  if (length(bad) > 0L) {
    abort(
      "input", ticked(name), " cannot be read as year-month-day at ",
      describe_rows(bad), ", where it has ", quoted(text[bad[1L]]), ".",
      remedy = "Convert the column with as.Date(), giving its format."
    )
  }
  as_dates(stamps, name)
}

calendar_days <- function(stamps) as.Date(as.POSIXlt(stamps))

as_dates <- function(column, name) {
  if (inherits(column, "Date")) {
    .Date(as.double(unclass(column)))
  } else if (inherits(column, "POSIXt")) {
    clock <- as.POSIXlt(column)
    midnight <- all(clock$hour + clock$min + clock$sec == 0, na.rm = TRUE)
    zone <- attr(column, "tzone")[1L]
    if (midnight) as.Date(clock) else .POSIXct(as.double(column), zone)
  } else if (inherits(column, c("yearmon", "yearqtr"))) {
    months <- round(12 * as.double(unclass(column)))
    .Date(
      cpp_iso_days(sprintf("%04d-%02d-01", months %/% 12, months %% 12 + 1))
    )
  } else if (is.numeric(column)) {
    parse_dates(ifelse(is.na(column), NA, sprintf("%.0f", column)), name)
  } else {
    parse_dates(as.character(column), name)
  }
}

# The dates of a ts, zoo or xts series, or NULL for anything else.
series_dates <- function(series, name) {
  if (inherits(series, "zoo")) {
    check_installed(if (inherits(series, "xts")) "xts" else "zoo", "to read it")
    index <- zoo::index(series)
    plain <- is.numeric(index) && !is.object(index)
    if (plain) as.double(index) else as_dates(index, name)
  } else if (stats::is.ts(series)) {
    # Rounded so that two series with different starts agree on their times.
    round(as.double(stats::time(series)), 6L)
  }
}

date_kind <- function(dates) {
  if (inherits(dates, "Date")) {
    "calendar dates"
  } else if (inherits(dates, "POSIXct")) {
    "times of day"
  } else if (is.integer(dates)) {
    "row numbers"
  } else {
    "numeric times"
  }
}

# Makes a named list of dates comparable. Times of day become days when they
# meet calendar dates.
common_dates <- function(dates) {
  kinds <- vapply(dates, date_kind, "")
  if ("calendar dates" %in% kinds) {
    timed <- kinds == "times of day"
    dates[timed] <- lapply(dates[timed], calendar_days)
    kinds[timed] <- "calendar dates"
  }
  odd <- match(TRUE, kinds != kinds[1L])
  if (!is.na(odd)) {
    abort(
      "input", ticked(names(dates)[1L]), " is indexed by ", kinds[1L], " but ",
      ticked(names(dates)[odd]), " by ", kinds[odd], ".",
      remedy = "Give them the same kind of dates, or give neither any."
    )
  }
  dates
}

check_unique_dates <- function(dates, name) {
  stamps <- unclass(dates)
  if (anyDuplicated(stamps, incomparables = NA) > 0L) {
    rows <- which(duplicated(stamps, incomparables = NA))
    abort(
      "input", ticked(name), " has duplicate dates at ",
      describe_rows(rows, dates[rows]), ".",
      remedy = "Keep one row per date, and one asset per series."
    )
  }
}
