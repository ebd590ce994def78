market <- fake_market(120)
dates_of <- function(...) augment(suppressMessages(vol_garch(...)))$date

test_that("a column of dates is found under any name and spelling", {
  day <- market$date
  spellings <- list(
    format(day), factor(format(day)), format(day, "%Y/%m/%d"),
    as.integer(format(day, "%Y%m%d")), format(day, "%Y%m%d"),
    as.POSIXct(format(day), tz = "Asia/Tokyo"), format(day, "%d/%m/%Y"),
    format(day, "%m/%d/%y"), format(day, "%d.%m.%Y"), format(day, "%y-%m-%d"),
    paste0(month.abb[as.POSIXlt(day)$mon + 1], format(day, " %d, %Y")),
    format(day, "%Y-%m-%d 00:00:00+09:00"),
    paste0(
      format(day, "%Y"), "\u5e74", format(day, "%m"), "\u6708",
      format(day, "%d"), "\u65e5"
    )
  )
  for (spelling in spellings) {
    for (name in c("Date", "Datum", "observation_date", "X")) {
      data <- stats::setNames(data.frame(spelling, market$ret), c(name, "ret"))
      expect_identical(dates_of(ret ~ 1, data = data[120:1, ]), day)
    }
  }
  counts <- list(
    timestamp = 86400 * as.double(day), open_time = 864e5 * as.double(day),
    trade_date = as.double(day) + 25569
  )
  for (name in names(counts)) {
    data <- data.frame(market["ret"], counts[name])
    expect_identical(dates_of(ret ~ 1, data = data), day)
  }
  months <- seq(as.Date("2001-01-01"), by = "month", length.out = 120)
  data <- data.frame(month = as.integer(format(months, "%Y%m")), market["ret"])
  expect_identical(dates_of(data), months)
})

test_that("numbers and words that are not dates stay what they are", {
  data <- data.frame(
    ret = market$ret, day = weekdays(market$date), time = 34200 + 1:120,
    volume = 1.5e9 + 1:120, date = 1:120
  )
  expect_null(dates_of(ret ~ 1, data = data))
  expect_null(dates_of(stats::setNames(market$ret, 1:120)))
})

test_that("names and row names of dates are joined on", {
  named <- function(column, rows) {
    stats::setNames(market[[column]], format(market$date))[rows]
  }
  joined <- vol_garch(ret ~ rv, data = market[21:100, ])
  rows <- data.frame(market[-1], row.names = format(market$date))
  fits <- suppressMessages(list(
    vol_garch(named("ret", 1:100), named("rv", 120:21)),
    vol_garch(as.matrix(rows)[21:120, "ret", drop = FALSE], named("rv", 1:100)),
    vol_garch(ret ~ rv, data = rows[100:21, ]),
    vol_garch(ret ~ rv, data = as.matrix(rows)[100:21, ])
  ))
  for (fit in fits) {
    expect_identical(fitted(fit), fitted(joined))
    expect_identical(augment(fit)$date, market$date[21:100])
  }
})

test_that("a column of times joins the dates of one asset", {
  bars <- data.frame(
    date = rep(market$date[1:40], each = 3), ret = market$ret,
    time = c("9:30 AM", "12:00 PM", "1:30 PM")
  )
  expect_identical(
    format(dates_of(bars[120:1, ])[1:3], "%H:%M"), c("09:30", "12:00", "13:30")
  )
  bars$symbol <- c("A", "B", "C")
  expect_refused(vol_garch(ret ~ 1, data = bars), "duplicate dates.*`symbol`")
})

test_that("dates that cannot be used are refused by name", {
  refused <- function(date, pattern) {
    expect_refused(vol_garch(data.frame(Datum = date, market["ret"])), pattern)
  }
  refused(
    sprintf("01/%02d/%d", 1:12, rep(2001:2010, each = 12)),
    "`Datum` has dates whose day and month cannot be told apart"
  )
  refused(paste0(1:120, ". Mai 2001"), "`Datum` has a date that cannot be read")
  refused(replace(format(market$date), 1, "soon"), "row 1: \"soon\"")
  y <- stats::setNames(market$ret, replace(format(market$date), 9, "x"))
  expect_refused(vol_garch(y), "`names\\(y\\)`.*row 9")
  expect_refused(
    vol_garch(ret ~ rv, data = cbind(market[1:100, 1:2], market[21:120, -2])),
    "`date` and `date` differ at rows 1"
  )
})

test_that("every day of two centuries is read, and no other", {
  days <- seq(as.Date("1895-01-01"), as.Date("2105-12-31"), by = 1)
  expect_identical(cpp_iso_days(format(days)), as.double(days))
  expect_identical(
    parse_stamps(format(days, "%m/%d/%Y"), "month")$day, as.double(days)
  )
  none <- c("2001-02-29", "2001-13-01", "", NA)
  expect_identical(cpp_iso_days(none), rep(NA_real_, 4))
  expect_identical(parse_stamps(none)$day, rep(NA_real_, 4))
})

test_that("each spelling of a time gives its instant", {
  spellings <- c(
    "2024-03-11 01:30:00 PM", "2024-03-11T13:30Z", "11 March 2024, 1:30 p.m.",
    "Mon, 11 Mar 2024 13:30:00 GMT", "2024-03-11 09:30:00-04:00",
    "2024-03-11 19:00:00.000 +0530", "11.03.2024 14:30:00.000 GMT+0100",
    "20240311 133000", "20240311133000", "202403111330", "20240311-13:30:00",
    "20240311 133000000", "Mar 11th 2024 9:30 AM EDT", "113/03/11 13:30",
    "2024. 3. 11. \uc624\ud6c4 1:30:00", "R6.3.11 13:30",
    "\u4ee4\u548c6\u5e743\u670811\u65e5(\u6708) 13\u664230\u5206",
    "\uff12\uff10\uff12\uff14/3/11 13:30"
  )
  stamps <- parse_stamps(spellings)
  offset <- ifelse(is.na(stamps$offset), 0, stamps$offset)
  expect_identical(
    stats::setNames(86400 * stamps$day + stamps$seconds - offset, spellings),
    stats::setNames(rep(1710163800, length(spellings)), spellings)
  )
  expect_identical(
    cpp_read_clocks(c("12:05 AM", "12:05 PM", "24:00", "24:01", "13:00 AM")),
    list(seconds = c(300, 43500, 86400, NA, NA), offset = rep(NA_real_, 5))
  )
  periods <- c("2023-04", "Apr 2023", "04/2023", "2023M04", "2023Q2", "Q2 2023")
  expect_identical(unique(as_dates(periods, "x")), as.Date("2023-04-01"))
  expect_false(any(looks_like_date(
    c("1.234.567", "2023.01", "12-5", "1 300.25", "20240311.5", "1.2.3", "May")
  )))
})

test_that("series matched by position may not have different dates", {
  days <- format(as.Date("2020-01-01") + 0:39)
  x <- stats::setNames(sin(1:39), days[-1])
  y <- stats::setNames(cos(1:39), days[-40])
  expect_error(local_smooth(x, y, bandwidth = 1), "different dates")
  expect_error(vol_loss(x, y, "mse"), "different dates")
  expect_error(
    cpa_test(x^2, x^4, instruments = list(y = y)), "different dates"
  )
})

test_that("zoo's months and quarters are their first days", {
  skip_if_not_installed("zoo")
  set.seed(1)
  y <- exp(rnorm(60))
  for (per_year in c(12, 4)) {
    times <- 2000 + (0:59) / per_year
    index <- (if (per_year == 12) zoo::as.yearmon else zoo::as.yearqtr)(times)
    expect_identical(
      vol_ar(zoo::zoo(y, index))$series$index, zoo::as.Date(index)
    )
  }
})
