# Reads the dates of a file's rows. If the file has several series side by side,
# each with its own dates, they are joined on those dates.

file_place <- function(lines) {
  list(
    fail = abort_file, at = function(i) describe_lines(lines[i]),
    unreadable = c(
      "Correct it, or remove the line. Check `day_first` and `year_first` if ",
      "you gave them."
    ),
    order = function(orders) {
      settings <- c(
        day = "`day_first = TRUE`", month = "`day_first = FALSE`",
        year = "`year_first = TRUE`"
      )
      c("Set ", listed(settings[orders], "or"), ".")
    },
    zone = "Name the zone of those times as `tz`."
  )
}

# The orders of day, month and year that the arguments leave open.
allowed_orders <- function(day_first, year_first) {
  if (!is.null(day_first)) check_flag(day_first, "day_first")
  if (!is.null(year_first) && check_flag(year_first, "year_first")) {
    if (isTRUE(day_first)) {
      abort_ignored("day_first", "when the year comes first", "Leave it out.")
    }
    return("year")
  }
  if (is.null(day_first)) {
    date_orders[seq_len(2L + is.null(year_first))]
  } else {
    date_orders[2L - day_first]
  }
}

# Whether fread() may read these dates itself. It would hide an offset from UTC.
are_plain_dates <- function(text, style, tz) {
  clock <- if (is.null(tz)) "([ T][0-9]{2}:[0-9]{2}:[0-9]{2}([.][0-9]+)?)?"
  style == "unix" ||
    all(grepl(paste0("^[0-9]{4}-[0-9]{2}-[0-9]{2}", clock, "$"), text))
}

# `clocks` is the column of times, if there is one, and `columns` may hold the
# rows' symbols.
file_stamps <- function(text, place, layout, orders, clocks, columns) {
  stamps <- if (inherits(text, "Date")) {
    list(day = as.double(text), seconds = 0, offset = NA_real_)
  } else if (inherits(text, "POSIXct")) {
    split_seconds(as.double(text), NA_real_)
  } else {
    read_stamps(text, place, layout$style, orders)
  }
  if (anyNA(stamps$day)) abort_unreadable(text, which(is.na(stamps$day)), place)
  timed <- !anyNA(layout$clock) && !has_clock(stamps) &&
    needs_clocks(stamps$day, columns)
  if (timed) add_clocks(stamps, unmarked(clocks), place) else stamps
}

# The first rows are tried first, which is enough for most intraday files.
has_one_time_a_day <- function(day, seconds) {
  same <- function(day, seconds) all(seconds == seconds[match(day, day)])
  length(seconds) == 1L || (
    same(utils::head(day, sample_size), utils::head(seconds, sample_size)) &&
      same(day, seconds)
  )
}

# Returns calendar dates if no day has two different times, and otherwise
# POSIXct times.
file_dates <- function(text, lines, layout, orders, tz, clocks, columns) {
  place <- file_place(lines)
  stamps <- file_stamps(text, place, layout, orders, clocks, columns)
  if (!is.null(tz) && !anyNA(stamps$offset)) {
    instants <- as_instants(stamps, tz, place)
    day <- calendar_days(instants)
    return(if (has_one_time_a_day(day, instants)) day else instants)
  }
  if (!has_one_time_a_day(stamps$day, stamps$seconds)) {
    return(as_instants(stamps, tz, place))
  }
  if (!is.null(tz)) {
    abort_ignored("tz", "because the file has one row a day", "Leave it out.")
  }
  if (layout$style == "unix" && has_clock(stamps)) {
    inform(
      "dates", "Took the day of each Unix time in UTC. For a market's own ",
      "days, set `tz`."
    )
  }
  .Date(stamps$day)
}

# `date`, and the `columns` that are not dates, on the same rows.
dated_columns <- function(body, columns, layout, orders, tz) {
  text <- body$columns[layout$dates]
  values <- setdiff(seq_along(columns), layout$dates)
  if (length(text) == 1L) {
    dates <- file_dates(
      text[[1L]], body$lines, layout, orders, tz, body$columns[[layout$clock]],
      body$columns
    )
    return(list(date = dates, columns = columns[values]))
  }
  owner <- pmax(findInterval(values, layout$dates), 1L)
  rows <- lapply(seq_along(text), function(k) {
    given <- lapply(columns[values[owner == k]], Negate(is.na))
    which(Reduce(`|`, given, !is_gap(text[[k]])))
  })
  stacked <- function(which) {
    unlist(Map(`[`, body$columns[which], rows), use.names = FALSE)
  }
  series <- rep(factor(seq_along(rows)), lengths(rows))
  dates <- file_dates(
    stacked(layout$dates), body$lines[unlist(rows)], layout, orders, tz,
    stacked(layout$clock), list(symbol = series)
  )
  all_dates <- sort(unique(dates))
  places <- Map(function(block_dates, rows) {
    if (repeats_dates(block_dates)) {
      abort_file(
        "has series side by side, and one repeats a date at ",
        describe_lines(body$lines[rows[duplicated(block_dates)]]), ".",
        remedy = "Keep one row per date in each series."
      )
    }
    rows[match(unclass(all_dates), unclass(block_dates))]
  }, split(dates, series), rows)
  inform(
    "joined", "Joined ", length(text), " series that stand side by side on ",
    "their own dates."
  )
  list(date = all_dates, columns = Map(`[`, columns[values], places[owner]))
}
