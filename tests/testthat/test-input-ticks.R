measures <- function(...) suppressMessages(realized_measures(...))

# A price whose every return is 0.001, so that rv counts the returns.
steady <- function(time) exp(0.001 * seq_along(time))
counts <- function(time, ...) {
  table <- measures(steady(time), time, ...)
  stats::setNames(round(1e6 * table$rv), format(table$date))
}
every <- function(seconds, from, to, tz = "UTC") {
  seq(as.POSIXct(from, tz), as.POSIXct(to, tz), by = seconds)
}

test_that("times are read with their half of the day and their offset", {
  time <- every(1800, "2024-03-11 09:30", "2024-03-11 16:00", "US/Eastern")
  hours <- as.POSIXlt(time)$hour
  twelve <- sprintf(
    "2024-03-11 %02d:%s:00 %s", (hours - 1) %% 12 + 1, format(time, "%M"),
    ifelse(hours < 12, "AM", "PM")
  )
  forms <- list(
    twelve, format(time, "%Y-%m-%dT%H:%M:%S%z"), as.POSIXlt(time),
    format(time, "%Y-%m-%dT%H:%M:%SZ", tz = "UTC"), 1000 * as.double(time),
    format(time, "%Y-%m-%d %H:%M%z", tz = "Asia/Kolkata")
  )
  for (form in forms) {
    expect_identical(
      counts(form, session = c("09:30", "3:00 PM"), tz = "America/New_York"),
      c(`2024-03-11` = 11)
    )
  }
  expect_identical(
    counts(forms[[2]], session = c("12:00", "24:00")), c(`2024-03-11` = 8)
  )
})

test_that("a market that never closes loses no return", {
  bars <- every(14400, "2024-01-01", "2024-01-11")
  expect_identical(unname(counts(bars)), rep(6, 10))
  expect_identical(counts(bars, session = c("00:00", "24:00")), counts(bars))
  expect_identical(counts(bars, every = "4 hours"), counts(bars))
  set.seed(1)
  time <- .POSIXct(1.7e9 + cumsum(rexp(5000, 1 / 600)), "UTC")
  price <- exp(cumsum(rnorm(5000, sd = 0.001)))
  expect_equal(sum(measures(price, time)$rv), sum(diff(log(price))^2))
})

test_that("days may cross midnight, and are dated by their close", {
  week <- function(sunday) {
    every(3600, paste(sunday, "17:00"), paste(sunday + 5, "17:00"), zone)
  }
  zone <- "America/New_York"
  time <- c(week(as.Date("2024-03-03")), week(as.Date("2024-03-10")))
  attr(time, "tzone") <- "UTC"
  days <- format(as.Date("2024-03-04") + c(0:4, 7:11))
  expect_identical(
    counts(time, session = c("17:00", "17:00"), tz = zone),
    stats::setNames(rep(24, 10), days)
  )
  expect_identical(
    counts(time, session = c("18:00", "16:00"), tz = zone, every = "1 hour"),
    stats::setNames(rep(22, 10), days)
  )
})

test_that("a day is as long as it was, under every kind of clock change", {
  changes <- list(
    list("America/New_York", "2024-03-10", 23),
    list("America/New_York", "2024-11-03", 25),
    list("America/Sao_Paulo", "2017-10-15", 23),
    list("America/Sao_Paulo", "2018-02-17", 25),
    list("America/Havana", "2023-11-05", 25),
    list("Australia/Lord_Howe", "2023-10-01", 23.5),
    list("Australia/Lord_Howe", "2024-04-07", 24.5),
    list("Antarctica/Troll", "2024-03-31", 22),
    list("Pacific/Apia", "2011-12-30", NA_real_)
  )
  for (change in changes) {
    zone <- change[[1]]
    day <- as.Date(change[[2]])
    time <- every(900, format(day - 3), format(day + 4), zone)
    found <- counts(time)
    expect_identical(unname(found[change[[2]]]), 4 * change[[3]])
    expect_identical(unique(found[names(found) != change[[2]]]), 96)
    expect_identical(counts(format(time, "%F %R"), tz = zone), found)
    expect_identical(counts(format(time, "%F %R%z")), found)
    for (session in list(c("02:15", "02:15"), c("01:30", "01:30"))) {
      expect_equal(sum(counts(time, session = session)), length(time) - 1)
    }
  }
  time <- every(900, "2024-03-09", "2024-03-11", "America/New_York")
  expect_identical(unname(counts(time, session = c("02:30", "04:00"))), c(6, 4))
  expect_refused(
    measures(1:2, paste("2024-03-10", c("01:30", "02:30")), tz = "US/Eastern"),
    "skipped, at row 2"
  )
})

test_that("a mix of symbols is refused, and a bad tick is named", {
  set.seed(1)
  time <- rep(every(60, "2024-03-11 09:30", "2024-03-11 16:00"), 3) +
    86400 * rep(0:2, each = 391)
  walk <- function(start) start * exp(cumsum(rnorm(1173, sd = 3e-4)))
  for (other in c(400, 104)) {
    both <- c(walk(100), walk(other))
    for (gap in c(0, 20)) {
      expect_refused(measures(both, c(time, time + gap)), "mix.*`symbol`")
    }
  }
  expect_refused(
    measures(c(walk(100), walk(50)[1:40]), c(time, time[9 * 1:40] + 1)), "mix"
  )
  expect_silent(realized_measures(round(walk(5), 2), time))
  expect_message(
    realized_measures(replace(walk(100), 500, 10), time),
    "bad tick.*2024-03-12 11:18"
  )
  days <- as.Date("2020-01-01") + 1:1173
  expect_match(
    capture_messages(
      realized_measures(walk(100) / rep(1:2, c(600, 573)), days, "month")
    )[1],
    paste0(days[601], ".*2:1 split")
  )
})

test_that("a zone or session that makes no sense is refused", {
  time <- every(3600, "2024-01-01", "2024-01-03")
  expect_refused(counts(time, tz = "New York"), "`tz`.*OlsonNames")
  expect_refused(counts(time, session = c("09:30", "25:00")), "`session`")
  expect_refused(counts(time, session = c("09:10", "09:20")), "No price")
})
