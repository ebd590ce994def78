market <- fake_market(340, seed = 3)
models <- ignoring_edges(list(
  garch = vol_garch(ret ~ 1, data = market),
  tilted = vol_tilted(ret ~ 1, data = market),
  own = function(y, horizon) var(y) * seq_len(horizon)
))
single <- ignoring_flags(vol_backtest(models, 300, 1:5))
summed <- ignoring_flags(vol_backtest(models, 300, c(1, 5), cumulative = TRUE))

test_that("a cumulative backtest sums forecasts and outcomes over the steps", {
  rows <- subset(as.data.frame(summed), horizon == 5)
  steps <- subset(as.data.frame(single), origin <= market$date[335])
  for (part in c("forecast", "actual")) {
    expect_equal(rows[[part]], colSums(matrix(steps[[part]], 5)))
  }
  expect_identical(rows$target[1:2], market$date[305:306])
  expect_identical(
    rows$status == "ok", colSums(matrix(steps$status != "ok", 5)) == 0
  )
  expect_match(printed(summed), "summed from step 1")
  expect_equal(
    predict(models$garch, 5, cumulative = TRUE)$forecast,
    cumsum(predict(models$garch, 5)$forecast)
  )
})

test_that("a sum keeps its first flag, or the reason that it is missing", {
  result <- list(
    forecast = c(1, 1, NA, 1), status = c("ok", "boundary", "singular", "ok")
  )
  expect_identical(
    accumulate(result, 4),
    list(
      forecast = c(1, 2, NA, NA),
      status = c("ok", "boundary", "singular", "singular")
    )
  )
})

test_that("a proxy is summed over the same rows", {
  week <- as.double(stats::filter(market$rv, rep(1, 5), sides = 1))
  rows <- subset(as.data.frame(summed), horizon == 5 & model == "garch")
  for (proxy in list(market$rv, market[340:1, c("date", "rv")])) {
    comparison <- ignoring_flags(vol_compare(summed, proxy))
    expect_equal(
      as.data.frame(comparison)$loss[4],
      mean(vol_loss(week[305:340], rows$forecast))
    )
  }
  expect_match(printed(comparison), "Sum of steps 1 to 5")
  expect_draws(summed, horizon = 5)
  holed <- replace(market$rv, 320, NA)
  scored <- suppressMessages(vol_compare(summed, holed))
  expect_identical(unique(as.data.frame(scored)$n), c(39L, 31L))
})

test_that("predict() gives what the backtest would forecast next", {
  ahead <- ignoring_flags(predict(summed, dates = TRUE))
  expect_named(ahead, c("model", "horizon", "forecast", "target"))
  last <- vol_garch(ret ~ 1, data = market[41:340, ])
  expected <- predict(last, 5, cumulative = TRUE, dates = TRUE)[c(1, 5), ]
  expect_relative(ahead$forecast[1:2], expected$forecast, 1e-6)
  expect_identical(ahead$target[1:2], expected$target)
  expect_equal(ahead$forecast[5:6], var(market$ret[41:340]) * c(1, 15))
  for (every in c(7, Inf)) {
    first <- if (every == 7) 36 else 1
    held <- vol_filter(update(last, data = market[first + 0:299, ]), market)
    backtest <- vol_backtest(models$garch, 300, 9, refit_every = every)
    expect_relative(
      predict(backtest)$forecast, predict(held, 9)$forecast[9], 1e-6
    )
  }
  market$event <- seq_len(340) %% 9 == 0
  backtest <- vol_backtest(vol_har(rv ~ known(event), data = market), 330)
  expect_warning(
    expect_identical(predict(backtest)$forecast, NA_real_), "known"
  )
})
