days <- as.Date("2024-03-11") + c(0:4, 7)
close <- c(101.25, 102.5, 100.75, 103.1, 104.2, 103.65)
rows <- paste(days, close, sep = ",")
table <- data.frame(date = days, close = close)

test_that("every awkward layout reads as expected", {
  expected <- utils::read.csv(
    data_path("awkward", "expected.csv"), encoding = "UTF-8"
  )
  settings <- list(
    yy_first.csv = list(year_first = TRUE),
    ibov_price_only.csv = list(decimal = ",")
  )
  for (i in seq_len(nrow(expected))) {
    case <- expected[i, ]
    file <- data_path("awkward", case$file)
    given <- settings[[case$file]]
    if (!is.null(given)) expect_refused(read_series(file), names(given))
    found <- suppressMessages(do.call(read_series, c(list(file), given)))
    expect_identical(nrow(found), case$rows)
    expect_identical(
      format(found$date)[c(1, case$rows)], c(case$first_date, case$last_date)
    )
    expect_false(is.unsorted(found$date, strictly = TRUE))
    expect_identical(found[[case$column]][1], case$first_value)
  }
})

test_that("stamps that are plain numbers are read", {
  seconds <- 86400 * as.double(days)
  for (unit in 1000^(0:3)) {
    lines <- paste0(sprintf("%.0f", unit * seconds), ",", close)
    expect_equal(read_lines(c("timestamp,close", lines)), table)
    expect_identical(read_lines(lines)$date, days)
  }
  tokyo <- c("time,close", paste0(seconds - 9 * 3600, ",", close))
  expect_message(read_lines(tokyo), "set `tz`")
  expect_equal(read_lines(tokyo, tz = "Asia/Tokyo"), table)
  for (months in list(
    c("202309", "202310"), c("2023.09", "2023.1"), c("Sep-23", "Oct-23")
  )) {
    expect_identical(
      read_lines(c("Month,x", paste0(months, ",1")))$date,
      as.Date(c("2023-09-01", "2023-10-01"))
    )
  }
  expect_refused(read_lines(c("Date,x", "Sep-23,1", "Sep-24,2")), "Sep-23")
  expect_refused(read_lines(c("volume,x", paste0(seconds, ",1"))), "no column")
})

test_that("the year's place is told from the sequence, or asked for", {
  long <- as.Date("2011-01-03") + 0:99
  for (form in c("%y/%m/%d", "%d/%m/%y", "%m/%d/%y", "%y%m%d", "%d%m%Y")) {
    lines <- c("date,x", paste0(format(long, form), ",1"))
    expect_identical(read_lines(lines)$date, long)
  }
  short <- c("date,close", paste0(format(days, "%d/%m/%y"), ",", close))
  expect_refused(read_lines(short), "day and year.*`year_first")
  expect_equal(read_lines(short, day_first = TRUE), table)
  expect_equal(read_lines(short, year_first = FALSE), table)
})

test_that("a column of times joins the dates where a day has several rows", {
  for (clocks in list(
    c("09:30", "13:05"), c("9:30 AM", "1:05 PM"), c("093000", "130500"),
    c("930", "1305")
  )) {
    found <- read_lines(
      c("Time,Close,Date", paste0(rev(clocks), ",", 2:1, ",2024-03-11"))
    )
    expect_identical(format(found$date, "%R"), c("09:30", "13:05"))
    expect_identical(found$close, c(1, 2))
  }
  bare <- read_lines(c("2024.03.11,09:00,1.5", "2024.03.11,10:00,2.5"))
  expect_identical(format(bare$date, "%R"), c("09:00", "10:00"))
  panel <- read_lines(
    c("date,symbol,time,x", "2024-03-11,A,0930,1", "2024-03-11,B,0800,2")
  )
  expect_s3_class(panel$date, "Date")
})

test_that("a change of clock keeps the rows' order and their instants", {
  time <- as.POSIXct("2024-10-27 00:00", "Europe/London") + 1800 * 0:7
  lines <- function(form) c("time,x", paste0(format(time, form), ",", 1:8))
  for (found in list(
    read_lines(lines("%F %T%z")), read_lines(lines("%F %T %Z")),
    read_lines(lines("%F %T"), tz = "Europe/London"),
    read_lines(lines("%F %T")[c(1, 9:2)], tz = "Europe/London")
  )) {
    expect_identical(found$date, time)
    expect_identical(found$x, as.double(1:8))
  }
  expect_refused(
    read_lines(c(lines("%F %T%z"), "2024-10-28 09:00,9")), "line 10.*`tz`"
  )
})

test_that("series side by side are joined on their own dates", {
  other <- c(paste0(days[c(2, 4)], ",", c(7, 8)), rep(",", 4))
  for (header in c("Date,close,Date,vix", "date_a,close,date_b,vix")) {
    found <- read_quietly(c(header, paste0(rows, ",", other)))
    expect_equal(found, cbind(table, vix = c(NA, 7, NA, 8, NA, NA)))
  }
  found <- read_quietly(c("date,vix,date,close", paste0(other, ",", rows)))
  expect_equal(found[c("date", "close")], table)
  bars <- read_quietly(c(
    "Date,Time,a,Date,Time,b", "2024-03-11,09:00,1,2024-03-11,10:00,5",
    "2024-03-11,10:00,2,,,"
  ))
  expect_identical(as.list(bars[c("a", "b")]), list(a = c(1, 2), b = c(NA, 5)))
  options <- read_lines(
    c("date,close,expiry,strike", paste0(rows, ",", days + 30, ",5"))
  )
  expect_identical(options$strike, rep(5, 6))
})

test_that("metadata around the header is left out", {
  forms <- list(
    c("Ticker,AAA", "Start,2024-03-11", "", "Date,Close"),
    c("Unit:,USD", "Multiplier:,1", "Time Period,Close"),
    c(",Close", ",A long title", "unit,USD", "source,Bank", "decimals,4"),
    c("Date,Close", "Unit multiplier,0"),
    c("2024-03-19,Report", "Date,Close"),
    c("Date,Last", "2024-03-19,99.5", "", "Date,Close")
  )
  for (form in forms) expect_equal(read_quietly(c(form, rows)), table)
})

test_that("two header rows give the field and then the ticker", {
  body <- paste0(rows, ",1,2,3")
  forms <- list(
    c("Price,Close,Close,Open,Open", "Ticker,A,B,A,B", "Date,,,,"),
    c(",Close,,Open,", "Date,A,B,A,B"),
    c("Ticker,A,B,A,B", "Price,Close,Close,Open,Open", "Date,,,,")
  )
  for (form in forms) {
    expect_named(
      read_lines(c(form, body)),
      c("date", "close_a", "close_b", "open_a", "open_b")
    )
  }
  expect_named(
    read_quietly(
      c("Price,Close,Open", "Ticker,A,A", "Date,,", paste0(rows, ",1"))
    ),
    c("date", "close", "open")
  )
})

test_that("of stacked tables the first is read, and pages are one table", {
  first <- c("Date,Close", rows)
  for (second in list(
    c("", "Equal weights", first), c("", first),
    c("Date,Dividend,Split", "2024-03-12,1,2"),
    c("", "Annual", ",Close", "2022,5", "2023,6")
  )) {
    expect_message(
      expect_equal(read_lines(c(first, second)), table), "another that begins"
    )
  }
  pages <- c(first[1:4], "", "Page two", first[c(1, 5:7)])
  expect_equal(read_quietly(pages), table)
  expect_refused(read_lines(append(first, "holiday,closed", 3)), "line 4")
})

test_that("vendors' codes are missing values, with a message", {
  with_code <- function(code, ..., values = c(0.5, -1.25)) {
    read_lines(c("date,x", paste0(days[1:3], ",", c(code, values))), ...)$x
  }
  for (code in c("-99.99", "-999", "-9999.0", "-66", "B")) {
    expect_message(found <- with_code(code), "line 2")
    expect_identical(found, c(NA, 0.5, -1.25))
  }
  expect_identical(with_code("-99.99", na = character())[1], -99.99)
  expect_identical(with_code("-99", values = c(-80, 120))[1], -99)
  expect_identical(with_code("closed", na = "closed")[1], NA_real_)
  expect_identical(with_code("0.00", na = 0)[1], NA_real_)
  expect_identical(with_code("#N/A Invalid Security")[1], NA_real_)
  expect_refused(with_code("closed"), "`na`")
  expect_refused(with_code("1", na = list()), "`na` must be")
})

test_that("a number may be a symbol", {
  panel <- function(name, ids) {
    c(paste0(name, ",date,close"), paste0(rep(ids, each = 6), ",", rows))
  }
  for (name in c("PERMNO", "firm")) {
    for (symbol in list(100000, "100000")) {
      found <- read_lines(panel(name, c("10001", "100000")), symbol = symbol)
      expect_equal(found[c("date", "close")], table)
    }
  }
  codes <- panel("code", c("000001", "600519"))
  expect_identical(read_lines(codes)$code[1:2], c("000001", "600519"))
  expect_refused(read_lines(codes, symbol = 1), "\"000001\" or \"600519\"")
  expect_refused(vol_har(close ~ 1, data = read_lines(codes)), "`symbol`")
})

test_that("a code page is known by its words, or the user is warned", {
  headers <- list(
    GB18030 = c("\u65e5\u671f", "\u6536\u76d8"),
    CP932 = c("\u65e5\u4ed8", "\u7d42\u5024"),
    CP949 = c("\ub0a0\uc9dc", "\uc885\uac00"),
    CP950 = c("\u65e5\u671f", "\u6536\u76e4\u50f9"),
    CP1251 = c("\u0414\u0430\u0442\u0430", "\u0446\u0435\u043d\u0430")
  )
  for (page in names(headers)) {
    lines <- c(paste(headers[[page]], collapse = ","), rows)
    expect_message(found <- read_lines(lines, as = page), page)
    expect_named(found, c("date", headers[[page]][2]))
  }
  expect_warning(
    read_lines(c("date,\u03c4\u03b9\u03bc\u03ae", rows), as = "CP1253"),
    "`encoding`"
  )
})

test_that("1.234 is in doubt only among continental habits", {
  expect_identical(read_lines(c("Date,x", "2024-03-11,4.125"))$x, 4.125)
  for (lines in list(
    c("Datum,x", "2024-03-11,4.125"), c("Date\tx", "21.03.2024\t4.125")
  )) {
    expect_refused(read_lines(lines), "`decimal")
  }
})

test_that("a row of currencies or units does not name the columns", {
  rows <- c("2024-03-11,101.25,55.1", "2024-03-12,102.5,55.9")
  headers <- list(
    c("Name,Alpha,Beta", "Code,A(PI),B(PI)", "CURRENCY,U$,E"),
    c("Name,Alpha,Beta", "Units,Index,Percent"),
    c(",Alpha,Beta", ",USD,EUR"),
    c("Currency,USD,JPY", "Series,Alpha,Beta")
  )
  for (header in headers) {
    table <- suppressMessages(read_lines(c(header, rows)))
    expect_named(table, c("date", "alpha", "beta"))
  }
  expect_named(read_lines(c("Date,USD,EUR", rows)), c("date", "usd", "eur"))
})
