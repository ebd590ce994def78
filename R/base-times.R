# Reads a column of times of day, and combines dates and times into instants.
# base-zones.R defines "instant".

# Digits alone are hours, HHMM, HHMMSS or HHMMSSmmm, perhaps without the zeros
# in front.
parse_clocks <- function(column) {
  text <- as.character(column)
  if (is.numeric(column) || !any(grepl("[^0-9]", utils::head(text, 200L)))) {
    values <- suppressWarnings(as.double(text))
    kind <- findInterval(max(values, 0, na.rm = TRUE), c(25, 2401, 240001)) + 1L
    formats <- c("%02.0f00", "%04.0f", "%06.0f", "%09.0f")
    text <- sprintf(formats[kind], replace(values, values >= 2.4e8, NA))
  }
  clocks <- cpp_read_clocks(text)
  if (anyNA(clocks$seconds)) cpp_read_clocks(ascii_stamps(text)) else clocks
}

# The position of the column that holds the times for the column `date`, or NA.
# If its name does not mark a column as times, it must come directly after the
# dates, and its values must contain colons.
find_clock_column <- function(columns, date) {
  named <- names_times(names(columns)) &
    !grepl("close|high|low|end", tolower(names(columns)))
  for (j in setdiff(c(which(named), min(date + 1L, length(columns))), date)) {
    sample <- utils::head(columns[[j]], 200L)
    sample <- sample[!is.na(sample) & as.character(sample) != ""]
    usable <- is.atomic(sample) && length(sample) > 0L &&
      (named[j] || all(grepl(":", sample, fixed = TRUE)))
    if (usable && mean(is.na(parse_clocks(sample)$seconds)) < 0.2) {
      return(j)
    }
  }
  NA_integer_
}

# The times of day are needed only if one asset has several rows on a day.
needs_clocks <- function(days, columns) {
  key <- as.double(days)
  symbols <- names_symbols(names(columns)) & bare_name(names(columns)) != "id"
  for (column in columns[symbols]) {
    key <- match(key, key) + length(key) * as.double(match(column, column))
  }
  anyDuplicated(key, incomparables = NA) > 0L
}

add_clocks <- function(stamps, column, place) {
  distinct <- unique(column)
  clocks <- lapply(parse_clocks(distinct), `[`, match(column, distinct))
  bad <- which(is.na(clocks$seconds) & !is.na(stamps$day))
  if (length(bad) > 0L) abort_unreadable(column, bad, place, "time")
  utils::modifyList(stamps, clocks)
}

has_clock <- function(stamps) any(stamps$seconds != 0, na.rm = TRUE)

# Times without an offset from UTC are local times in `zone`, or in UTC if
# `zone` is NULL. If `zone` is NULL and the times have offsets, the result gets
# a time zone in which the times print as they were written.
as_instants <- function(stamps, zone, place) {
  wall <- 86400 * stamps$day + stamps$seconds
  if (is.null(zone) && all(is.na(stamps$offset))) {
    return(.POSIXct(wall, "UTC"))
  }
  instants <- wall - stamps$offset
  local <- which(is.na(instants) & !is.na(wall))
  if (length(local) > 0L) {
    if (is.null(zone)) {
      place$fail(
        "has an offset from UTC on some times, but none at ", place$at(local),
        ".", remedy = place$zone
      )
    }
    at <- place$at
    place$at <- function(i) at(local[i])
    instants[local] <- local_instants(wall[local], zone, place)
  }
  zone <- zone %||% zone_with_offsets(instants, stamps$offset)
  if (is.null(zone)) {
    inform("dates", "No time zone fits all the offsets, so times are in UTC.")
  }
  .POSIXct(instants, zone %||% "UTC")
}

# When the clocks go back, an hour occurs twice. The order of the rows shows
# which of the two hours a time belongs to.
local_instants <- function(wall, zone, place) {
  found <- clock_instants(wall, zone)
  if (length(found$skipped) > 0L) {
    place$fail(
      "has a time that the clocks of ", zone, " skipped, at ",
      place$at(found$skipped), ".",
      remedy = "Check `tz`. Many vendors use UTC, or ignore summer time."
    )
  }
  twice <- which(found$first != found$last)
  if (wall[1L] > wall[length(wall)]) twice <- rev(twice)
  for (rows in split(twice, round(found$last[twice] / 864000))) {
    back <- which(diff(wall[rows]) < 0)
    if (length(back) > 1L) {
      place$fail(
        "has times out of order in the hour that the clocks of ", zone,
        " repeated, at ", place$at(sort(rows)), ".",
        remedy = "Put the rows in order, or write each time with its offset."
      )
    }
    if (length(back) == 0L) {
      hourly <- all(wall[rows] == wall[rows[1L]]) && length(rows) %% 2L == 0L
      back <- length(rows) / (1 + hourly)
    }
    second <- rows[-seq_len(back)]
    found$first[second] <- found$last[second]
  }
  found$first
}
