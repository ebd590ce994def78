market <- fake_market(330)[1:3]
race <- quick_race(market, horizon = c(1, 3, 22))

test_that("each model has the title of its fit", {
  for (x in list(race, quick_race(market[1:2]))) {
    for (model in Filter(Negate(is_derived), x$models)) {
      expect_identical(whole_sample_summary(model, x)$title, model$title)
    }
  }
})

test_that("the path model's forecasts are its own, though another makes them", {
  alone <- quick_race(market, horizon = c(1, 3, 22), models = "path")
  rows <- as.data.frame(race)
  expect_identical(rows[rows$model == "path", ], as.data.frame(alone))
})

test_that("a block of steps is the smooth of their mean square", {
  fit <- vol_kernel(
    ret ~ log(rv), data = market, bandwidth = 0.5, min_points = 0
  )
  fit$spec$block_ends <- c(1L, 5L)
  squares <- (market$ret - mean(market$ret))^2
  weights <- dnorm(log(market$rv[1:325] / market$rv[330]) / 0.5)
  plain <- weighted.mean(rowMeans(embed(squares[-(1:2)], 4)), weights)
  forecast <- predict(fit, 6)$forecast
  expect_relative(forecast[2:5], rep(plain, 4))
  fit$spec$block_ends <- NULL
  expect_identical(forecast[c(1, 6)], predict(fit, 6)$forecast[c(1, 6)])
})

test_that("a block of the tilted model is the mean of its steps", {
  fit <- quietly(vol_tilted(ret ~ 1, data = market, mean = "zero"))
  steps <- quietly(predict(fit, 6))$forecast
  fit$spec$block_ends <- c(1L, 5L)
  blocks <- quietly(predict(fit, 6))$forecast
  expect_identical(blocks[c(1, 6)], steps[c(1, 6)])
  squares <- rowMeans(embed(market$ret[-(1:2)]^2, 4))
  plain <- local_smooth(
    market$ret[1:325], squares, market$ret[330], bandwidth(fit)[[1]],
    fit$spec$kernel, "tilted"
  )
  expect_relative(blocks[2:5], rep(plain, 4))
})

test_that("the core's sums are those of its steps", {
  fit <- quietly(vol_tilted(ret ~ 1, data = market))
  steps <- backtest_rows(fit, 250, 1:4)
  steps <- steps[steps$origin <= market$date[326], ]
  sums <- backtest_rows(fit, 250, 4, cumulative = TRUE)
  for (name in c("forecast", "actual")) {
    expect_relative(sums[[name]], colSums(matrix(steps[[name]], 4)))
  }
  flagged <- colSums(matrix(steps$status != "ok", 4)) > 0
  expect_identical(sums$status != "ok", flagged)
})

test_that("a model that fails in every window is left out, with a message", {
  race$runs$kernel$forecast[] <- NA
  expect_message(x <- without_failed_models(race, FALSE), '"kernel" failed')
  expect_false("kernel" %in% quietly(predict(x))$model)
  expect_refused(without_failed_models(race, TRUE), "every window")
})
