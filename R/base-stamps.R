# Parses dates that are written as text or numbers, in a file or a data frame.
#
# The parsed dates are called stamps, and are a list of the fields below. A
# field may have a single value, which then applies to all rows.
#   day         the number of days since 1970-01-01
#   seconds     the seconds after that day's midnight
#   offset      the offset from UTC, or NA where the text gives none
#
# A `place` describes where the text came from, for error messages. It has
#   fail        function(..., remedy), which stops with an error
#   at          function(i), which describes the position of cell i
#   unreadable  the remedy for a date that cannot be read
#   order       function(orders), the remedy for an ambiguous order of day,
#               month and year
#   zone        the remedy for an unknown time zone

column_place <- function(name) {
  list(
    fail = function(..., remedy) {
      abort("input", backquoted(name), " ", ..., remedy = remedy)
    },
    at = describe_rows,
    unreadable = "Correct it, or convert the dates with as.Date().",
    order = function(orders) "Convert them with as.Date(), giving the format.",
    zone = "Convert them with as.POSIXct(), giving `tz`."
  )
}

# Date formats that look like ordinary numbers or text. They are read as dates
# only if the column's name says that it holds dates or times.
named_styles <- c(
  month = "^(18|19|20)[0-9]{2}([.]?(0[1-9]|1[0-2])|[.]1)$",
  worded = "^[A-Za-z]{3}-[0-9]{2}$", six = "^[0-9]{6}$",
  eight = "^[0-9]{7,8}$", unix = "^-?[0-9]{9,19}([.][0-9]*)?$",
  serial = "^[1-7][0-9]{4}([.][0-9]+)?$"
)

# The styles that a column of this name may hold.
styles_named <- function(name) {
  if (names_days(name)) {
    names(named_styles)
  } else if (names_times(name)) {
    "unix"
  }
}

# Rewrites the marks of Chinese, Japanese and Korean dates.
ascii_stamps <- function(text) {
  text <- chartr(
    paste0(intToUtf8(0xff08:0xff1a), "\u3000\u00a0\u202f\u2013\u2212"),
    paste0(intToUtf8(0x28:0x3a), "   --"), enc2utf8(text)
  )
  swaps <- c(
    # pandas writes whole numbers as decimals if their column has a missing
    # value.
    "^([0-9]{8}|[0-9]{12}|[0-9]{14})[.]0+$", "\\1",
    "[(][^ -~]+[)]|(\u661f\u671f|\u5468).|.(\u66dc\u65e5|\uc694\uc77c)", " ",
    "\u5348\u524d|\u4e0a\u5348|\uc624\uc804", " AM ",
    "\u5348\u5f8c|\u4e0b\u5348|\uc624\ud6c4", " PM ",
    "\u5143\u5e74", "1-", "[\u5e74\ub144] *", "-",
    "[\u6708\uc6d4] *(?=[0-9])", "-", "[\u6642\u65f6\uc2dc] *", ":",
    "[\u5206\ubd84] *(?=[0-9])", ":",
    "[\u6708\uc6d4\u5206\ubd84\u79d2\ucd08]", "", "[\u65e5\uc77c\u53f7]", " "
  )
  for (k in seq(1L, length(swaps), by = 2L)) {
    text <- gsub(swaps[k], swaps[k + 1L], text, perl = TRUE)
  }
  # Japan's eras, by name or by letter, and the year before each began.
  eras <- c("R|\u4ee4\u548c", "H|\u5e73\u6210", "S|\u662d\u548c")
  for (k in seq_along(eras)) {
    pattern <- paste0("^(?:", eras[k], ") *([0-9]{1,2})([-./][0-9]+[-./].*)")
    matched <- grep(pattern, text, perl = TRUE)
    part <- function(which) sub(pattern, which, text[matched], perl = TRUE)
    text[matched] <- paste0(
      c(2018L, 1988L, 1925L)[k] + as.integer(part("\\1")), part("\\2")
    )
  }
  trimws(text)
}

date_orders <- c("day", "month", "year")

# Returns stamps with an extra field `form`: 0 if the text is not a date, 1 if
# the date is unambiguous, 2 if it depends on the `order` of day and month, and
# 3 if the year could also come first.
parse_stamps <- function(text, order = "day") {
  parse <- function(text) {
    cpp_read_stamps(
      text, match(order, date_orders) - 1L, as.POSIXlt(Sys.Date())$year + 1901L
    )
  }
  stamps <- parse(text)
  if (anyNA(stamps$day)) {
    odd <- which(is.na(stamps$day))
    odd <- odd[
      grepl(
        "[^ -~]|^[RHS][0-9]|[.]0+$", text[odd], perl = TRUE, useBytes = TRUE
      )
    ]
    odd <- odd[validEnc(text[odd])]
    if (length(odd) > 0L) {
      stamps <- Map(replace, stamps, list(odd), parse(ascii_stamps(text[odd])))
    }
  }
  stamps
}

looks_like_date <- function(text, style = "text") {
  if (style == "text") {
    parse_stamps(text)$form > 0L
  } else {
    grepl(named_styles[[style]], text, perl = TRUE, useBytes = TRUE)
  }
}

abort_unreadable <- function(text, bad, place, what = "date") {
  place$fail(
    "has a ", what, " that cannot be read at ", place$at(bad), ": ",
    quoted(text[bad[1L]]), ".",
    remedy = place$unreadable
  )
}

# Blank text gives a missing day. `orders` are the orders of day, month and year
# that the user's arguments allow.
read_stamps <- function(text, place, style = "text", orders = date_orders) {
  if (style %in% c("unix", "serial")) {
    return(counted_stamps(text, place, style))
  }
  spelled <- switch(
    style,
    text = text, month = spell_months(text), worded = spell_worded(text, place),
    six = sub("^([0-9]{2})([0-9]{2})([0-9]{2})$", "\\1/\\2/\\3", text),
    eight = sub("^([0-9]{1,2})([0-9]{2})([0-9]{4})$", "\\1/\\2/\\3", text)
  )
  stamps <- parse_stamps(spelled, orders[1L])
  if (length(orders) > 1L && max(stamps$form, 0L) > 1L) {
    if (!any(stamps$form == 3L)) orders <- setdiff(orders, "year")
    others <- lapply(orders[-1L], parse_stamps, text = spelled)
    readings <- stats::setNames(c(list(stamps), others), orders)
    stamps <- choose_reading(readings, text, place)
  }
  check_read(stamps, text, place)
}

# 202310, or 2023.10, which a spreadsheet shortens to 2023.1.
spell_months <- function(text) {
  if (any(grepl("[.]0", text))) text <- sub("[.]1$", ".10", text)
  sub("^([0-9]{4})[.]?([0-9]{2})$", "\\1-\\2", text)
}

# Jan-23 is read as a month and a year. But if neighbouring rows often share the
# month and differ in the number, the number is a day. Such dates have no year,
# and are refused.
spell_worded <- function(text, place) {
  month <- substr(text, 1L, 3L)
  last <- length(text)
  days <- which(month[-1L] == month[-last] & text[-1L] != text[-last])
  if (length(days) >= last / 2) abort_unreadable(text, days, place)
  sub("^([A-Za-z]{3}-)", "\\11-", text)
}

check_read <- function(stamps, text, place) {
  bad <- if (anyNA(stamps$day)) which(is.na(stamps$day))
  bad <- bad[grepl("[^ ]", text[bad], useBytes = TRUE)]
  if (length(bad) > 0L) abort_unreadable(text, bad, place)
  stamps
}

# Reads Unix time, whose unit is inferred from its size, or a spreadsheet's
# count of days.
counted_stamps <- function(text, place, style) {
  count <- suppressWarnings(as.double(text))
  count[!is.finite(count)] <- NA
  seconds <- if (style == "unix") {
    size <- max(abs(count), 0, na.rm = TRUE)
    count / 1000^findInterval(size, c(1e11, 1e14, 1e17))
  } else {
    inform(
      "dates", "Read the dates as a spreadsheet's count of days, in which ",
      "1900 is the first year."
    )
    round(86400 * (count - 25569))
  }
  stamps <- split_seconds(seconds, if (style == "unix") 0 else NA_real_)
  check_read(stamps, text, place)
}

split_seconds <- function(seconds, offset) {
  day <- floor(seconds / 86400)
  list(day = day, seconds = seconds - 86400 * day, offset = offset)
}

# The one order of day, month and year under which every date exists.
choose_reading <- function(readings, text, place) {
  failures <- lapply(readings, function(reading) is.na(reading$day))
  possible <- !Reduce(`&`, failures)
  failed <- vapply(failures, function(bad) match(TRUE, bad & possible), 0L)
  if (!anyNA(failed)) {
    shown <- failed[c(2L, 1L)]
    place$fail(
      "mixes orders of day and month in its dates: ", quoted(text[shown[1L]]),
      " at ", place$at(shown[1L]), " and ", quoted(text[shown[2L]]), " at ",
      place$at(shown[2L]), ".",
      remedy = "Write all the dates in the same order."
    )
  }
  readings <- in_sequence(readings[is.na(failed)])
  apart <- Reduce(`|`, lapply(readings, function(reading) {
    reading$day != readings[[1L]]$day
  }))
  if (any(apart, na.rm = TRUE)) {
    at <- match(TRUE, apart)
    place$fail(
      "has dates whose ", listed(names(readings)), " cannot be told apart, ",
      "such as ", quoted(text[at]), " at ", place$at(at), ".",
      remedy = place$order(names(readings))
    )
  }
  readings[[1L]]
}

# If a day is misread as the year, the dates jump back and forth across decades.
# This drops any reading of the dates that does so.
in_sequence <- function(readings) {
  if (!"year" %in% names(readings)) {
    return(readings)
  }
  steps <- lapply(
    readings, function(reading) diff(reading$day[!is.na(reading$day)])
  )
  path <- vapply(steps, function(step) sum(abs(step)), 0)
  turns <- vapply(steps, function(step) any(step < 0) && any(step > 0), NA)
  early <- names(readings) == "year"
  rival <- ifelse(early, min(path[!early], Inf), path[early])
  readings[!(turns & path > 5 * rival)]
}

number_text <- function(values) {
  text <- sprintf("%.15g", values)
  large <- which(abs(values) >= 1e15)
  text[large] <- sprintf("%.0f", values[large])
  replace(text, is.na(values), NA)
}

# Up to 50 values that are not blank, as text.
sample_text <- function(column) {
  if (is.numeric(column)) {
    values <- as.double(utils::head(column[!is.na(column)], 50L))
    return(number_text(values))
  }
  text <- as.character(utils::head(column, 1000L))
  utils::head(text[!is.na(text) & text != ""], 50L)
}
