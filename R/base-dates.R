# Helpers for an index, which labels the rows of a series. An index holds dates,
# times of day, the numeric times of a `ts`, or row numbers.

has_date_class <- function(column) {
  inherits(column, c("Date", "POSIXt", "yearmon", "yearqtr", period_classes))
}

# The period classes of tsibble. They store the first day of each period.
period_classes <- c("yearweek", "yearmonth", "yearquarter")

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
      "input", backquoted(names(dates)[1L]), " is indexed by ", kinds[1L],
      " but ",
      backquoted(names(dates)[odd]), " by ", kinds[odd], ".",
      remedy = "Give them the same kind of dates, or give neither any."
    )
  }
  dates
}

repeats_dates <- function(dates) {
  stamps <- unclass(dates)
  !isFALSE(is.unsorted(stamps, strictly = TRUE)) &&
    anyDuplicated(stamps, incomparables = NA) > 0L
}

check_unique_dates <- function(dates, name) {
  if (repeats_dates(dates)) {
    rows <- which(duplicated(unclass(dates), incomparables = NA))
    abort(
      "input", backquoted(name), " has duplicate dates at ",
      describe_rows(rows, dates[rows]), ".",
      remedy = c(
        "Keep one row per date. If the rows are of several assets, take one, ",
        "as `symbol` does in read_series()."
      )
    )
  }
}

# The number of rows in a year if the index holds the times of a `ts`, and
# otherwise NULL.
rows_a_year <- function(index) {
  if (is.double(index) && !is.object(index) && length(index) > 1L) {
    1 / min(diff(utils::head(index, 50L)))
  }
}

describe_span <- function(index) {
  ends <- format_dates(index[c(1L, length(index))], rows_a_year(index))
  paste0(if (is.integer(index)) "rows ", ends[1L], " to ", ends[2L])
}

describe_targets <- function(index) {
  if (is.integer(index)) {
    describe_rows(index)
  } else {
    listed(format_dates(utils::head(index, 5L)), total = length(index))
  }
}

# ISO for dates and times, and "row 12" for undated data.
format_origin <- function(index, per_year = NULL) {
  if (is.integer(index)) {
    paste("row", format_count(index))
  } else {
    format_dates(index, per_year)
  }
}

index_days <- function(index) {
  as.double(if (inherits(index, "POSIXct")) calendar_days(index) else index)
}

# The times of a `ts` have rounding errors, so they are rounded for comparison.
stamps_of <- function(index) round(as.double(index), 6L)
