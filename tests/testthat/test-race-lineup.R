market <- fake_market(330)[1:3]
race <- quick_race(market, horizon = c(1, 3, 22))

test_that("each model has the title and the settings of its function's fit", {
  fits <- quietly(list(
    path = vol_path(rv ~ 1, market, returns = "ret"),
    har = vol_har(rv ~ 1, market), tvc_har = vol_tvc_har(rv ~ 1, market),
    nonneg = vol_nonneg(rv ~ 1, market),
    path_variance = every_model$path_variance(market),
    gjr = vol_garch(ret ~ 1, market, asymmetric = TRUE),
    kernel = vol_kernel(ret ~ log(rv), market, degree = 1),
    har_leverage = vol_har(rv ~ 1, market, leverage = "ret"),
    realized_garch = vol_realized_garch(ret ~ rv, market),
    gjr_x = vol_garch(ret ~ rv, market, asymmetric = TRUE),
    semiarch = vol_semiarch(ret ~ rv, market, weighted = TRUE),
    garch = vol_garch(ret ~ 1, market), tilted = vol_tilted(ret ~ 1, market)
  ))
  for (x in list(race, quick_race(market[1:2]))) {
    for (label in intersect(names(x$specs), model_labels(x))) {
      spec <- x$specs[[label]]
      expect_identical(whole_sample_summary(label, x)$title, spec$title)
      expect_identical(spec$how$settings, fits[[label]]$spec)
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
  models <- race$forecasts$asset[c("gjr", "kernel")]
  models$kernel$run$forecast[] <- NA
  specs <- race$specs[names(models)]
  expect_message(x <- without_failed_models(models, specs), '"kernel" failed')
  expect_named(x, "gjr")
  specs$kernel$optional <- FALSE
  expect_refused(without_failed_models(models, specs), "every window")
})
