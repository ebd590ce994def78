total <- true_bars(600, 0.15)
paid <- seq(40, 600, 63)
race_on <- function(data, ...) quick_race(data, models = "combination", ...)
# The prices that trade when this share of the value is paid out each quarter.
traded <- function(share) {
  bars <- total
  bars[-1] <- bars[-1] * (1 - share)^cumsum(seq_len(600) %in% paid)
  bars$dividends <- 0
  bars$dividends[paid] <- bars$close[paid] * share / (1 - share)
  bars
}
expected <- as.data.frame(race_on(total))

test_that("dividends beside a close give the total return", {
  for (share in c(0.08, 0.01)) {
    expect_equal(as.data.frame(race_on(traded(share))), expected)
  }
  expect_match(
    printed(race_on(traded(0.08))), "with the payouts in `dividends`"
  )
  bars <- traded(0.03)
  wide <- data.frame(
    bars[1], close_a = bars$close, close_b = total$close,
    dividends_a = replace(bars$dividends, -paid, NA), dividends_b = 0
  )
  forecasts <- with(as.data.frame(race_on(wide)), split(forecast, asset))
  expect_equal(forecasts$a, forecasts$b)
})

test_that("dividends are never counted twice", {
  bars <- traded(0.03)
  expect_equal(
    as.data.frame(race_on(cbind(bars, adj_close = total$close))), expected
  )
  adjusted <- cbind(total, bars["dividends"])
  x <- race_on(adjusted)
  expect_identical(as.data.frame(x), expected)
  expect_match(printed(x), "`dividends` was not added")
  # These are too small for the returns to tell.
  small <- cbind(total, traded(0.001)["dividends"], stock_splits = 0)
  expect_identical(as.data.frame(race_on(small)), expected)
  yearly <- cbind(total, dividends = 2)
  expect_identical(as.data.frame(race_on(yearly)), expected)
})

test_that("a close that is adjusted for a split alone gets its dividends", {
  bars <- traded(0.01)[c("date", "close", "dividends")]
  bars$close <- c(
    round(7 * bars$close[1:500], 2) / 7, round(bars$close[501:600], 2)
  )
  yields <- payout_yields(bars$dividends, bars$close)
  expect_false(holds_payouts(bars$close, yields / 10, names(bars)))
})

test_that("dividends follow an update, a late entry and a split", {
  bars <- traded(0.03)
  before <- bars[1:550, ]
  before$dividends[544] <- 0
  before[-1] <- 2 * before[-1]
  x <- quietly(update(race_on(before), bars[540:600, ]))
  expect_equal(as.data.frame(x), expected, tolerance = 1e-6)
})
