# Time zones. An "instant" is a number of seconds since 1970 in UTC. A "wall
# time" is the time that the local clock shows, also as seconds since 1970.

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

# The `first` and `last` instant at which the clock shows each wall time. The
# two differ in the hour that is repeated when the clocks go back. A wall time
# that is missed when the clocks go forward is listed in `skipped`, and both its
# instants are the instant of the change.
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

# A time zone that has these offsets from UTC at these instants, or NULL. If
# several zones fit, the zone of a large market is preferred.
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
