prices <- fake_prices(120)

test_that("the estimators are TTR's", {
  skip_if_not_installed("TTR")
  found <- expect_silent(range_measures(prices))
  calcs <- c(
    parkinson = "parkinson", garman_klass = "garman.klass",
    rogers_satchell = "rogers.satchell", rv = "gk.yz"
  )
  for (name in names(calcs)) {
    ttr <- TTR::volatility(as.matrix(prices[-1]), 2, calcs[[name]], N = 1)
    pairs <- stats::filter(found[[name]], c(0.5, 0.5), sides = 1)
    expect_relative(as.double(pairs), as.double(ttr)^2, 1e-7)
  }
  expect_equal(found$ret, log_returns(prices$close))
})

test_that("names, order and class do not matter", {
  found <- range_measures(prices)
  expect_identical(range_measures(prices[120:1, ]), found)
  for (labels in list(
    c("Open", "HIGH", "Low", "Price"), paste0("SPY.", names(prices)[-1]),
    paste0(names(prices)[-1], "_spy"),
    c("px_open", "px_high", "px_low", "px_last")
  )) {
    renamed <- stats::setNames(prices, c("Date", labels))
    expect_identical(range_measures(renamed), found)
  }
  expect_identical(range_measures(as.matrix(prices[-1])), found[-1])
  expect_refused(range_measures(prices[-3]), "no column for the high")
  twice <- transform(prices[1:9, ], date = date[c(1:8, 8)])
  expect_refused(range_measures(twice), "duplicate dates")
  prices$low[4] <- -1
  expect_message(range_measures(prices), "not positive.*row 4")
  prices$close[4] <- -1
  expect_refused(range_measures(prices), "`close` is zero or negative at row 4")
})

test_that("an adjusted close takes a split out of every price", {
  split <- prices
  split$`Adj Close` <- prices$close
  split[1:60, 2:5] <- 4 * split[1:60, 2:5]
  expect_equal(expect_silent(range_measures(split)), range_measures(prices))
})

test_that("odd days are named, and dealt with as the help page says", {
  odd <- function(rows, columns, values, pattern) {
    prices[rows, columns] <- values
    said <- capture_messages(found <- range_measures(prices))
    expect_match(said, pattern, all = FALSE)
    found
  }
  top <- max(prices[7, c("open", "close")])
  found <- odd(7, "high", 0.999 * top, "contradict.*row 7 \\(2001-01-10")
  expect_equal(found$parkinson[7], log(top / prices$low[7])^2 / 4 / log(2))
  expect_identical(
    odd(9, 2:5, prices$close[8], "high is the low")$rv[9], NA_real_
  )
  found <- odd(9, 2:5, prices$close[9], "high is the low.*row 9")
  expect_equal(found$rv[9], found$ret[9]^2)
  found <- odd(2:50, "open", prices$close[1:49], "just the previous close")
  expect_identical(found$rv[2:50], found$garman_klass[2:50])
  expect_identical(odd(5, "open", 0, "no open")$overnight[5], 0)
  found <- odd(5, "high", NA, "missing")
  expect_identical(is.na(c(found$rv[5], found$ret[5])), c(TRUE, FALSE))
  expect_gt(odd(70, "low", prices$low[70] / 2, "bad tick.*row 70")$rv[70], 0.2)
})
