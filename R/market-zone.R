# R shows times without a time zone in the zone of the R session. A backtest
# stores that zone, so that its times mean the same in a session elsewhere.

is_zoneless <- function(times) {
  inherits(times, "POSIXt") && !isTRUE(nzchar(attr(times, "tzone")[1L]))
}

# A name for the zone that now shows these times.
session_zone <- function(times) {
  instants <- as.double(times[!is.na(times)])
  offsets <- zone_offset(instants, "")
  zone <- Sys.getenv("TZ")
  if (!nzchar(zone)) zone <- suppressWarnings(Sys.timezone())
  if (zone %in% OlsonNames() && all(zone_offset(instants, zone) == offsets)) {
    return(zone)
  }
  (if (length(instants) > 0L) zone_with_offsets(instants, offsets)) %||% "UTC"
}

# A table or an index, with f() of each of its times that have no zone.
with_times <- function(data, f) {
  if (is_zoneless(data)) {
    return(f(data))
  }
  if (inherits(data, "zoo") && is_zoneless(zoo::index(data))) {
    zoo::index(data) <- f(zoo::index(data))
  } else if (is.data.frame(data)) {
    for (j in which(vapply(data, is_zoneless, NA))) data[[j]] <- f(data[[j]])
  }
  data
}

with_zone <- function(data) {
  with_times(data, function(times) {
    .POSIXct(as.double(times), session_zone(times))
  })
}

# Puts later rows in the time zone of the stored `index`. Text without an offset
# from UTC is read as local time in that zone. POSIXct times without a zone are
# treated likewise if they show the stored hours on this session's clock,
# because they were then parsed from such text in this session.
on_stored_clock <- function(data, index) {
  if (!inherits(index, "POSIXct")) {
    return(data)
  }
  zone <- attr(index, "tzone")
  table <- if (is.data.frame(data)) as_table(data, "data", zone)
  written <- table$date_column
  if (length(written) == 1L && !has_date_class(data[[written]])) {
    data[[written]] <- table$dates
  }
  with_times(data, function(times) {
    instants <- as.double(times)
    hour_of <- function(instants, zone) {
      round(instants + zone_offset(instants, zone)) %% 86400
    }
    usual <- hour_of(as.double(index), zone)
    share <- function(zone) mean(hour_of(instants, zone) %in% usual)
    if (!isTRUE(share("") > share(zone))) {
      return(.POSIXct(instants, zone))
    }
    inform(
      "update", "The times of `data` have no zone, and were taken on the ",
      "clock of ", zone, ", as the stored times are."
    )
    by_clock(times, zone)
  })
}

# The instants at which the clock of `zone` shows what the `times` show.
by_clock <- function(times, zone) {
  instants <- as.double(times)
  wall <- instants + zone_offset(instants, c(attr(times, "tzone"), "")[1L])
  .POSIXct(clock_instants(wall, zone)$first, zone)
}
