autocorrelated <- function(n, model, seed = 1) {
  date <- fake_market(n)$date
  set.seed(seed)
  data.frame(date, ret = c(arima.sim(model, n)) / 100)
}
ratio_of <- function(values, counts, steps) {
  npvol:::cpp_serial_effects(values, counts, rep(steps, length(counts)))$ratio
}

test_that("the ratio is that of the true model, on average", {
  models <- list(list(ar = 0.3), list(ar = -0.25), list(ma = c(0.6, 0.3)))
  for (model in models) {
    rho <- do.call(ARMAacf, c(model, lag.max = 9))
    values <- autocorrelated(40000, model)$ret
    expect_relative(
      mean(ratio_of(values, 1000L * 1:40, 10L)), sum(toeplitz(rho)) / 10, 0.07
    )
  }
})

test_that("returns without autocorrelation are left alone", {
  values <- fake_market(40000)$ret
  ratios <- ratio_of(values, 100L * 0:400, 10L)
  expect_gt(mean(ratios == 1), 0.95)
  # A bad price gives two huge returns of opposite signs.
  values[5000:5001] <- c(1, -1)
  expect_identical(ratio_of(values, 5500L, 10L), ratios[56])
  expect_identical(ratio_of(double(100), 100L, 10L), 1)
})

test_that("the ratio has no units, and uses no later return", {
  values <- autocorrelated(900, list(ar = 0.3))$ret
  ratios <- ratio_of(values, 300:600, 5L)
  expect_equal(ratio_of(-100 * values, 300:600, 5L), ratios)
  expect_identical(ratio_of(values[1:600], 300:600, 5L), ratios)
  expect_identical(ratio_of(values, 600L, 1L), 1)
})

test_that("a race and a fit widen their figures for several days, and say so", {
  data <- autocorrelated(1200, list(ar = 0.3))
  truth <- sqrt(sum(toeplitz(0.3^(0:9))) / 0.91) / 100
  race <- quietly(vol_race(data, 1100, c(1, 10), models = "gjr"))
  ahead <- predict(race)
  expect_relative(
    ahead$volatility, c(0.0105, truth / sqrt(10)) * sqrt(252), 0.1
  )
  expect_equal(
    ahead$volatility[1], sqrt(252 * ahead$forecast[1]), tolerance = 0.01
  )
  fit <- vol_risk(quietly(vol_garch(ret ~ 1, data)), level = 0.99, horizon = 10)
  risk <- vol_risk(race, level = 0.99)
  expect_relative(
    c(predict(risk)$var[2], predict(fit)$var), rep(qnorm(0.01) * truth, 2), 0.15
  )
  for (result in list(race, risk, fit)) {
    expect_match(
      printed(result), "The returns are autocorrelated (0.", fixed = TRUE
    )
  }
  plain <- quietly(
    vol_race(fake_market(400)[1:2], 390, c(1, 10), models = "gjr")
  )
  expect_false(grepl("autocorrelated", printed(plain)))
})

test_that("a portfolio of such funds allows for it once", {
  long <- rbind(
    cbind(id = "a", autocorrelated(1100, list(ar = 0.3), 1)),
    cbind(id = "b", autocorrelated(1100, list(ar = 0.3), 2))
  )
  race <- quietly(vol_race(long, 500, c(1, 10), "id", models = "gjr"))
  expect_match(printed(race), "\"a\" and \"b\" are autocorrelated")
  book <- quietly(vol_portfolio(race, c(a = 0.5, b = 0.5)))
  ahead <- quietly(predict(book))
  ratios <- ahead$volatility^2 * ahead$horizon / ahead$forecast
  expect_relative(ratios[2] / ratios[1], sum(toeplitz(0.3^(0:9))) / 10, 0.15)
})
