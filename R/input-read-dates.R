# Dates as files write them.

clock_pattern <- paste0(
  "(?:[T ,]+([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:[.,][0-9]+)?))? ?([AP]M)?",
  " ?(?:Z|[A-Z]{3,4})?(?:[-+][0-9]{2}:?(?:[0-9]{2})?)?)?$"
)

date_pattern <- paste0(
  "^([0-9]{1,4})[-/. ]+([0-9]{1,2})[-/. ]+([0-9]{1,4})\\.?", clock_pattern
)

# Rewrites the other forms as three numbers with the year first, where they are
# not ambiguous.
normalise_dates <- function(text) {
  text <- toupper(sub("^\u0001", "", text))
  text <- sub(
    "^((?:18|19|20)[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])(?=$|[T ])",
    "\\1-\\2-\\3", text, perl = TRUE
  )
  text <- sub("^([12][0-9]{3})[-/M](0[1-9]|1[0-2])$", "\\1-\\2-01", text)
  worded <- grep("[A-Z]{3}", text)
  if (length(worded) > 0L) text[worded] <- number_months(text[worded])
  text
}

number_months <- function(text) {
  text <- sub("^(MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*,? ", "", text)
  for (month in 1:12) {
    name <- paste0(toupper(month.abb[month]), "[A-Z]*\\.?")
    day <- "([0-9]{1,2})(?:ST|ND|RD|TH|\\.)?"
    year <- "([0-9]{4}|[0-9]{2})(?![0-9:])"
    forms <- c(
      paste0("^", name, "[-/ ]", day, "[-/, ]+", year),
      paste0("^", day, "[-/ ]?", name, "[-/, ]*", year)
    )
    for (form in forms) {
      text <- sub(form, paste0("Y\\2-", month, "-\\1"), text, perl = TRUE)
    }
    text <- sub(
      paste0("^([0-9]{4})[-/ ]", name, "[-/ ]"), paste0("\\1-", month, "-"),
      text
    )
    text <- sub(
      paste0("^", name, "[- ]([0-9]{4})$"), paste0("\\1-", month, "-01"), text
    )
  }
  short <- grep("^Y[0-9]{2}-", text)
  text[short] <- paste0(
    full_year(as.integer(substr(text[short], 2L, 3L))),
    substring(text[short], 4L)
  )
  sub("^Y", "", text)
}

# A two-digit year is the latest that is not beyond next year.
full_year <- function(year) {
  limit <- as.integer(format(Sys.Date(), "%Y")) + 1L
  ifelse(year < 100L, limit - (limit - year) %% 100L, year)
}

looks_like_date <- function(text) {
  grepl(date_pattern, normalise_dates(text), perl = TRUE) &
    !grepl("^[0-9]{1,3}([. ][0-9]{3})+$", text)
}

abort_bad_dates <- function(text, lines) {
  abort_file(
    "has a date that cannot be read at ", describe_lines(lines), ": ",
    quoted(sub("^\u0001", "", text[1L])), ".",
    remedy = "Correct it, or remove the line. Check `day_first` if you gave it."
  )
}

# Whether the day comes first, which only a number above 12 can show.
tell_day_first <- function(first, second, text, lines) {
  shown <- c(match(TRUE, first > 12L), match(TRUE, second > 12L))
  if (!anyNA(shown)) {
    abort_file(
      "mixes day-first and month-first dates: ", quoted(text[shown[1L]]),
      " at line ", lines[shown[1L]],
      " and ", quoted(text[shown[2L]]), " at line ", lines[shown[2L]], ".",
      remedy = "Write them all one way."
    )
  }
  if (all(is.na(shown)) && any(first != second)) {
    at <- match(TRUE, first != second)
    abort_file(
      "has dates whose day and month cannot be told apart, such as ",
      quoted(text[at]), " at line ", lines[at], ".",
      remedy = "Set `day_first = TRUE` or `day_first = FALSE`."
    )
  }
  !is.na(shown[1L])
}

read_dates <- function(text, lines, day_first) {
  plain <- normalise_dates(text)
  bad <- !grepl(date_pattern, plain, perl = TRUE)
  if (any(bad)) abort_bad_dates(text[bad], lines[bad])
  part <- function(k) sub(date_pattern, paste0("\\", k), plain, perl = TRUE)
  numbers <- cbind(
    as.integer(part(1L)), as.integer(part(2L)), as.integer(part(3L))
  )
  late <- nchar(part(1L)) < 4L
  if (any(late)) {
    day_first <- day_first %||% tell_day_first(
      numbers[late, 1L], numbers[late, 2L], text[late], lines[late]
    )
    numbers[late, ] <- numbers[late, if (day_first) 3:1 else c(3L, 1L, 2L)]
  }
  days <- cpp_iso_days(
    sprintf(
      "%04d-%02d-%02d", full_year(numbers[, 1L]), numbers[, 2L], numbers[, 3L]
    )
  )
  clock <- function(k) as.double(chartr(",", ".", sub("^$", "0", part(k))))
  half <- part(7L)
  hours <- ifelse(half == "", clock(4L), clock(4L) %% 12 + 12 * (half == "PM"))
  bad <- is.na(days) | hours > 24 | clock(5L) > 59 | clock(6L) >= 61
  if (any(bad)) abort_bad_dates(text[bad], lines[bad])
  seconds <- 3600 * hours + 60 * clock(5L) + clock(6L)
  intraday <- any(seconds != seconds[match(days, days)])
  if (intraday) .POSIXct(86400 * days + seconds, "UTC") else .Date(days)
}
