# Time zones. An instant is seconds since 1970 in UTC. A wall time is what the
# local clock shows, counted in the same way.

check_zone <- function(tz) {
  if (!is.null(tz) && !(is_string(tz) && tz %in% c("UTC", OlsonNames()))) {
    abort_argument(
      "tz", "the name of a time zone, such as \"America/New_York\"", tz,
      "OlsonNames() lists them."
    )
  }
  tz
}

calendar_days <- function(stamps) as.Date(as.POSIXlt(stamps))

# The seconds by which the zone's clock is ahead of UTC.
zone_offset <- function(instants, zone) {
  instants <- floor(instants)
  clock <- as.POSIXlt(.POSIXct(instants, zone))
  86400 * as.double(as.Date(clock)) + 3600 * clock$hour + 60 * clock$min +
    clock$sec - instants
}

# The `first` and `last` instant at which the clock shows each wall time. They
# differ where it went back. Where it went forward the time is `skipped`, and
# both are the instant of the change.
clock_instants <- function(wall, zone) {
  day <- floor(wall / 86400)
  days <- unique(day)
  at <- match(day, days)
  before <- zone_offset(86400 * (days - 1), zone)[at]
  after <- zone_offset(86400 * (days + 2), zone)[at]
  first <- last <- wall - before
  near <- which(before != after)
  old <- first[near]
  new <- wall[near] - after[near]
  was <- zone_offset(old, zone) == before[near]
  is <- zone_offset(new, zone) == after[near]
  first[near] <- ifelse(was, old, new)
  last[near] <- ifelse(is, new, old)
  skipped <- near[!was & !is]
  first[skipped] <- last[skipped] <- clock_change(
    floor(first[skipped]), ceiling(last[skipped]), zone
  )
  list(first = first, last = last, skipped = skipped)
}

# The instant of the change of offset between each `lower` and `upper`.
clock_change <- function(lower, upper, zone) {
  while (any(upper - lower > 1)) {
    middle <- floor((lower + upper) / 2)
    changed <- zone_offset(middle, zone) != zone_offset(lower, zone)
    upper[changed] <- middle[changed]
    lower[!changed] <- middle[!changed]
  }
  upper
}

# A zone whose clock shows these instants with these offsets, or NULL. Among
# zones that agree, that of a large market is taken.
zone_with_offsets <- function(instants, offsets) {
  ends <- range(offsets, na.rm = TRUE)
  # These names count hours west of Greenwich, so their sign is reversed.
  hours <- ends[1L] / 3600
  if (ends[1L] == ends[2L] && hours %in% -12:14) {
    return(if (hours == 0) "UTC" else sprintf("Etc/GMT%+d", -hours))
  }
  rows <- order(instants, na.last = NA)
  changes <- which(diff(offsets[rows]) != 0)
  rows <- rows[unique(c(
    utils::head(changes, 200L), utils::head(changes, 200L) + 1L,
    round(seq(1, length(rows), length.out = 200L))
  ))]
  markets <- c(
    "America/New_York", "America/Chicago", "America/Los_Angeles",
    "America/Sao_Paulo", "Europe/London", "Europe/Berlin", "Europe/Athens",
    "Australia/Sydney", "Pacific/Auckland", "Asia/Kolkata"
  )
  Find(
    function(zone) all(zone_offset(instants[rows], zone) == offsets[rows]),
    c(markets, OlsonNames())
  )
}
