# Whether the first part of an index gives the rest.
expect_continues <- function(index, known) {
  expect_equal(
    next_dates(index[seq_len(known)], length(index) - known),
    index[-seq_len(known)]
  )
}

test_that("each calendar goes on as it was", {
  days <- as.Date("2021-01-04") + 0:400
  weekday <- format(days, "%u")
  firsts <- seq(as.Date("2001-01-01"), by = "month", length.out = 60)
  business <- seq(firsts[1], firsts[60] - 1, by = 1)
  business <- business[format(business, "%u") < "6"]
  month <- format(business, "%Y-%m")
  calendars <- list(
    days, days[weekday < "6"], days[!weekday %in% c("5", "6")],
    days[weekday != "7"], days[weekday == "5"], days[seq(1, 400, by = 10)],
    firsts, firsts - 1, firsts + 14, firsts[seq(1, 60, by = 3)] - 1,
    business[!duplicated(month)], business[!duplicated(month, fromLast = TRUE)],
    1:50, as.double(time(ts(1:50, start = 1990, frequency = 12)))
  )
  for (index in calendars) expect_continues(index, length(index) %/% 2)
  fridays <- days[weekday == "5"]
  expect_identical(next_dates(c(fridays[1:9], fridays[10] - 1), 1), fridays[11])
})

test_that("times of day keep their session, through a change of clock", {
  hours <- as.POSIXct("2024-02-05", "America/New_York") + 3600 * 0:1100
  open <- format(hours, "%u") < "6" & format(hours, "%H") %in% 10:15
  expect_continues(hours[open], 100)
  expect_continues(hours, 100)
})

test_that("Easter falls where it did", {
  easters <- as.Date(
    c("1954-04-18", "1981-04-19", "2008-03-23", "2019-04-21", "2038-04-25")
  )
  for (i in seq_along(easters)) {
    # Shut on the Good Fridays of the two years before.
    friday <- easters[i] - 2
    days <- seq(friday - 900, friday - 1, by = 1)
    shut <- as.Date(list(
      c("1952-04-11", "1953-04-03"), c("1979-04-13", "1980-04-04"),
      c("2006-04-14", "2007-04-06"), c("2017-04-14", "2018-03-30"),
      c("2036-04-11", "2037-04-03")
    )[[i]])
    expect_identical(next_dates(days[!days %in% shut], 1), friday + 1)
  }
})

test_that("a market's fixed holidays are foreseen", {
  days <- as.Date(read_data("vix")$date)
  expect_continues(days[days < "2019-11-30"], sum(days < "2018-12-10"))
})

test_that("predict() dates its steps by the calendar, or by `ahead`", {
  market <- fake_market(204)
  fit <- vol_garch(ret ~ 1, data = market[1:200, ])
  expect_identical(predict(fit, 4, dates = TRUE)$target, market$date[201:204])
  expect_identical(
    predict(vol_garch(market$ret), 2, dates = TRUE)$target, 205:206
  )
  fit <- vol_har(rv ~ known(vix), data = market[1:200, ])
  expect_identical(
    predict(fit, ahead = market[c(204, 202), ], dates = TRUE)$target,
    market$date[c(202, 204)]
  )
})
