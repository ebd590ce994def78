skip_on_cran()

test_that("the measures of the IBM trades agree with plain R", {
  trades <- read_series(data_path("ibm_trades.csv"))
  trades$seconds <- as.double(trades$date) %% 86400
  days <- split(
    subset(trades, seconds >= 34200 & seconds <= 57600), ~ as.Date(date)
  )
  for (step in list(300, NULL)) {
    notes <- capture_messages(
      table <- realized_measures(
        trades$price, trades$date, every = step, session = c("09:30", "16:00")
      )
    )
    plain <- t(
      vapply(
        days,
        function(day) reference_realized(day$seconds, day$price, 34200, step),
        double(8)
      )
    )
    expect_identical(format(table$date), names(days))
    expect_relative(as.matrix(table[colnames(plain)]), plain)
  }
  expect_match(notes[1], "prices outside `session`")
  expect_match(notes[2], "short day")
})

test_that("monthly volatility is that of Preve, Eriksson and Yu", {
  prices <- read_data("sp500_1946_2004")
  months <- realized_measures(prices$close, prices$date, "month")
  expect_relative(months$vol, reference_monthly(prices))
  expect_within(months$vol[c(1, 502)], c(0.009949247, 0.060712387), 1e-9)
})

test_that("the kernel sees through noise that swamps the realized variance", {
  set.seed(1)
  seconds <- rep(34200 + 0:23400, 20)
  price <- exp(
    cumsum(rnorm(length(seconds), sd = 0.01 / sqrt(23400))) +
      rnorm(length(seconds), sd = 2e-3)
  )
  table <- suppressMessages(realized_measures(
    price, .POSIXct(seconds + 86400 * rep(1:20, each = 23401), "UTC")
  ))
  expect_gt(min(table$rv), 0.1)
  expect_relative(mean(table$rk), 1e-4, 0.3)
  expect_relative(
    table$rk[1],
    reference_realized(seconds[1:23401], price[1:23401], 0, NULL)[["rk"]]
  )
})

test_that("days follow the time zone, and the overnight return is left out", {
  stamps <- c(
    "2021-03-12 09:30", "2021-03-12 21:00", "2021-03-15 09:30",
    "2021-03-15 21:00"
  )
  time <- as.POSIXct(stamps, tz = "America/New_York")
  table <- realized_measures(
    exp(c(0, 0.1, 5, 4.8)), time, every = "30 min",
    session = c("09:30", "21:00")
  )
  expect_identical(table$date, as.Date(c("2021-03-12", "2021-03-15")))
  expect_equal(table$rv, c(0.01, 0.04))
  expect_identical(table$n, c(23L, 23L))
  weeks <- realized_measures(exp(1:14), as.Date("2021-03-01") + 0:13, "week")
  expect_equal(weeks$rv, c(6, 6))
})

test_that("bad prices and settings are refused", {
  days <- as.Date("2021-03-01") + 0:3
  expect_refused(
    realized_measures(c(1, 0, 2, 3), days, "week"), "row 2 \\(2021-03-02\\)"
  )
  expect_refused(realized_measures(1:4, days), "by = \"week\"")
  expect_refused(realized_measures(1:3, days), "4 rows but `price` has 3")
  expect_refused(
    realized_measures(1:4, days, "week", every = "5 min"), "ignored"
  )
  expect_refused(realized_measures(1:4, days, every = "often"), "`every`")
  expect_refused(realized_measures(1:4), "`time`")
})

test_that("log returns keep the series' form and span gaps", {
  expect_equal(log_returns(c(100, NA, 110)), c(NA, NA, log(1.1)))
  expect_identical(
    tsp(log_returns(EuStockMarkets[, 1], percent = TRUE)), tsp(EuStockMarkets)
  )
  expect_refused(log_returns(c(1, -1)), "row 2")
})
