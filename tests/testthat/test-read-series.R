clean <- data.frame(
  date = as.Date(c("2020-01-13", "2020-01-14", "2020-02-03")),
  close = c(1288.5, NA, 1300.25), change_pct = c(-0.5, NA, 1.25)
)

plain <- c(
  "Date,Close,Change %", "2020-01-13,1288.5,-0.5", "2020-01-14,.,",
  "2020-02-03,1300.25,1.25"
)

test_that("each way of saving the table gives the same result", {
  forms <- list(
    plain, plain[c(1, 4:2)], toupper(plain), c(plain, "", " ", ""),
    gsub(",", "\t", c(plain[c(1, 2, 4, 3)], ",,")),
    c("sep=|", gsub(",", "|", plain)),
    c(
      "An index, daily", "As of 2020-03-01", "", plain[1:2], ",,", plain[3:4],
      ""
    ),
    c(
      "Date;Close;Change %", "13.01.2020;1.288,50;-0,5", "14.01.2020;#N/A;",
      "03.02.2020;1.300,25;1,25"
    ),
    c(
      "\"Date\",\"Close\",\"Change %\"",
      "\"02/03/2020\",\"1,300.25\",\"1.25%\"", "\"1/14/2020\",\"\",\"\"",
      "\"01/13/2020\",\"$1,288.50\",\"(0.5%)\""
    ),
    c(
      ",Close,Change %", "2020-01-13 00:00:00+01:00,1288.5,-0.5",
      "2020-01-14T00:00:00Z,null,NA", "2020-02-03 23:30:00-05:00,1300.25,1.25"
    ),
    c(
      "Close,Date,Change %,", "1.2885K,13-Jan-20,\u22120.5,",
      "-,\"Jan 14, 2020\",,", "1 300.25,20200203,+1.25,"
    )
  )
  for (form in forms) expect_equal(read_lines(form), clean)
  expect_equal(read_lines(plain, end = "\r\n", mark = c(239, 187, 191)), clean)
  expect_equal(read_lines(plain, end = "\r"), clean)
  expect_equal(read_lines(plain, as = "UTF-16LE", mark = c(255, 254)), clean)
  expect_equal(read_lines(plain, as = "UTF-16BE"), clean)
  expect_named(
    read_lines(c("Date,Cl\u00f4ture", "2020-01-13,1"), as = "latin1"),
    c("date", "cl\u00f4ture")
  )
  expect_message(
    expect_equal(read_lines(c(plain, "Source: an exchange")), clean), "line 5"
  )
})

test_that("a row of units and serial dates are read, with a message", {
  expect_message(
    expect_equal(read_lines(append(plain, ",USD,%", 1)), clean),
    "line 2, beneath"
  )
  serials <- c(
    plain[1], paste0(c(43843, 43844, 43864), substring(plain[-1], 11))
  )
  expect_message(expect_equal(read_lines(serials), clean), "count of days")
})

test_that("a workbook gives the same result", {
  skip_if_not_installed("readxl")
  expect_equal(read_bare(test_path("fixtures", "prices.xlsx")), clean)
  expect_refused(
    read_series(test_path("fixtures", "prices.xlsx"), sheet = "other"),
    "`sheet`"
  )
})

test_that("what is ambiguous is refused, with the argument that settles it", {
  either <- c("date,x", "01/02/2020,1", "03/02/2020,2")
  expect_refused(read_lines(either), "cannot be told apart.*line 2.*day_first")
  expect_identical(
    read_lines(either, day_first = TRUE)$date,
    as.Date(c("2020-02-01", "2020-02-03"))
  )
  expect_identical(
    read_lines(either, day_first = FALSE)$date,
    as.Date(c("2020-01-02", "2020-03-02"))
  )
  marks <- c("date;x", "2020-01-02;1,234", "2020-01-03;2,345")
  expect_refused(read_lines(marks), "decimal mark.*`decimal")
  expect_identical(read_lines(marks, decimal = ",")$x, c(1.234, 2.345))
})

test_that("a damaged file is refused, with its line", {
  expect_refused(
    read_lines(c(plain, "2020-02-30,1,1")), "line 5: \"2020-02-30\""
  )
  expect_refused(
    read_lines(c(plain[1], "soon,1,1", plain[-1])), "line 2: \"soon\""
  )
  expect_refused(
    read_lines(c(plain, "2020-02-04,closed,1")), "`Close` at line 5: \"closed\""
  )
  expect_refused(
    read_lines(c(plain, "2020-02-04,1,300.5,1")), "more cells.*line 5"
  )
  expect_refused(
    read_lines(c(plain[1:2], "2020-01-14,\"1,1", plain[4])),
    "never closed, from line 3"
  )
  expect_refused(read_lines(c("d,x", "13/01/2020,1", "01/14/2020,2")), "mixes")
  expect_refused(read_lines(c("a,b", "1,2")), "no column of dates")
  expect_refused(read_lines(""), "no data")
  expect_refused(read_series(tempfile()), "exists")
  expect_warning(read_lines(c(plain, "2020-02-04,13")), "fewer cells.*line 5")
})

test_that("clock times stay when a day has several", {
  ticks <- read_lines(
    c("time,price", "1/13/2020 1:05:00 PM,2", "1/13/2020 9:30:00 AM,1")
  )
  expect_identical(
    format(ticks$date), c("2020-01-13 09:30:00", "2020-01-13 13:05:00")
  )
})

test_that("every download reads as it is", {
  read <- function(name, ...) {
    read_series(data_path("downloads", paste0(name, ".csv")), ...)
  }
  for (file in list.files(data_path("downloads"))) {
    table <- read(sub("[.]csv$", "", file))
    expect_identical(names(table)[1], "date")
    expect_false(is.unsorted(table$date))
    expect_identical(
      nrow(table),
      length(readLines(data_path("downloads", file), warn = FALSE)) - 1L
    )
  }
  expect_identical(read("fred_DTB3_dots"), read("fred_DTB3_blanks"))
  expect_identical(
    read("cboe_VIX_History")$date[1:2], as.Date(c("2008-01-02", "2008-01-03"))
  )
  daily <- tail(read("investing_SP500_daily_dmy"), 1)
  expect_identical(
    list(daily$date, daily$price, daily$change_pct),
    list(as.Date("2022-11-10"), 3956.37, 5.54)
  )
  long <- read("oxfordman_layout", symbol = ".SPX")
  spx <- read_data("spx")
  expect_relative(long$rv5, spx$rv[match(format(long$date), spx$date)], 1e-6)
  expect_refused(
    read("oxfordman_layout", symbol = "SPX"), "\".DJI\" or \".SPX\""
  )
})

test_that("an offset that no zone keeps, or several, give the right instants", {
  lines <- function(offsets) {
    c("time,close", paste0("2021-03-01T1", 0:2, ":00:00", offsets, ",", 1:3))
  }
  start <- as.double(as.POSIXct("2021-03-01 10:00", tz = "UTC")) + 3600 * 0:2
  expect_message(odd <- read_lines(lines("+02:20"))$date, "in UTC")
  expect_identical(as.double(odd), start - 140 * 60)
  expect_identical(attr(odd, "tzone"), "UTC")
  expect_message(
    mixed <- read_lines(lines(c("+03:00", "-01:00", "-05:00"))), "in UTC"
  )
  expect_identical(as.double(mixed$date), start + 3600 * c(-3, 1, 5))
})

test_that("an hourly bar that the clocks repeat is two instants", {
  hours <- paste0("2021-11-07 0", c(0, 1, 1, 2), ":00,", 1:4)
  found <- read_lines(c("time,close", hours), tz = "America/New_York")
  expect_identical(diff(as.double(found$date)), rep(3600, 3))
})

test_that("dates that were written as decimals are read", {
  table <- read_lines(c("time,close", "20190102.0,1.5", "20190103.00,2"))
  expect_identical(table$date, as.Date("2019-01-02") + 0:1)
})

test_that("a logical word may mark a missing value, in a file of any length", {
  for (mark in c("T", "false", "N", "yes")) {
    values <- replace(seq(0.5, 1500), c(3, 1400), mark)
    lines <- paste0(as.Date("2000-01-01") + 1:1500, ",", values)
    table <- read_lines(c("date,a", lines), na = mark)
    expect_identical(which(is.na(table$a)), c(3L, 1400L))
  }
})

test_that("every offset gets a zone that R lists", {
  offsets <- c("+05:30", "+05:45", "-03:30", "+09:30", "+01:00", "+02:17")
  for (offset in offsets) {
    lines <- paste0("2024-01-11 ", c("10:00", "11:00"), ":00", offset, ",1")
    times <- read_quietly(c("time,close", lines))$date
    zone <- attr(times, "tzone")
    expect_true(zone %in% OlsonNames())
    if (offset != "+02:17") expect_identical(format(times[1], "%H:%M"), "10:00")
  }
})
