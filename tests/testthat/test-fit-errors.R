test_that("an interval scales the forecast by the errors of a backtest", {
  market <- fake_market(1200)
  fit <- vol_har(rv ~ 1, market)
  for (cumulative in c(FALSE, TRUE)) {
    rows <- backtest_rows(
      fit, 600, 5, "expanding", 100, cumulative = cumulative
    )
    found <- predict(fit, 5, level = 0.8, cumulative = cumulative)[5, ]
    count <- nrow(rows) / 5
    tails <- pnorm(qt(c(0.1, 0.9), count) * sqrt(1 + 1 / count))
    expect_equal(
      c(found$lower, found$upper) / found$forecast,
      quantile(
        rows$actual / rows$forecast, tails, names = FALSE, type = 6
      )
    )
  }
  expect_equal(
    predict(fit, 400, level = 0.8)[1:5, ], predict(fit, 5, level = 0.8)
  )
})

test_that("intervals meet a known truth", {
  set.seed(1)
  l <- as.double(arima.sim(list(ar = 0.8), 4000, sd = 0.5))
  sd <- 0.5 * sqrt(cumsum(0.64^(0:4)))
  truth <- 0.8^(1:5) * l[4000] + outer(sd, qnorm(c(0.05, 0.95)))
  found <- predict(vol_har(exp(l), periods = 1), 5, level = 0.9)
  expect_within(log(c(found$lower, found$upper)), c(truth), 0.2)
  found <- predict(vol_har(l, periods = 1, transform = "none"), 5, level = 0.9)
  expect_within(c(found$lower, found$upper), c(truth), 0.2)
  found <- predict(vol_garch(rnorm(4000), beta = FALSE), level = 0.9)
  expect_within(found$upper, qchisq(0.95, 1), 0.5)
})

test_that("what-ifs, known terms and short samples are dealt with", {
  market <- fake_events(300)
  fit <- vol_path(rv ~ vix + known(event), market)
  found <- predict(
    fit, newdata = c(10, 30), ahead = c(FALSE, TRUE), level = 0.9
  )
  expect_equal(
    (found$upper / found$forecast)[1:2], (found$upper / found$forecast)[3:4]
  )
  expect_draws(fit, "forecast", ahead = c(FALSE, TRUE))
  expect_refused(
    predict(vol_garch(market$ret[1:25]), level = 0.9), "too few rows"
  )
})

test_that("the fan is annualised where the dates allow", {
  market <- fake_market(300)
  line <- function(fit) tail(chart_forecast(fit, 3)[[1]]$layers, 1)[[1]]$y[-1]
  fit <- vol_garch(ret ~ 1, market)
  expect_equal(line(fit), 100 * sqrt(252 * predict(fit, 3)$forecast))
  expect_equal(
    line(vol_garch(100 * ret ~ 1, market)), line(fit), tolerance = 1e-5
  )
  expect_equal(line(vol_garch(market$ret)), sqrt(predict(fit, 3)$forecast))
  days <- as.Date("2001-01-01") + 0:999
  expect_identical(rows_per_year(days), 365)
  expect_identical(rows_per_year(days[1] + 7 * 1:99), 52)
  expect_identical(
    rows_per_year(seq(days[1], by = "month", length.out = 50)), 12
  )
})
