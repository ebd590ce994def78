test_that("a race and its risk are a fraction of their tables", {
  race <- quick_race(fake_prices(1200), horizon = c(1, 5, 22))
  risk <- vol_risk(race, value = 1e6)
  growing <- object.size(race[c("market", "forecasts")])
  expect_lt(growing, object.size(as.data.frame(race)) / 2)
  weights <- object.size(stages_of_kind(race, "ensemble"))
  expect_lt(weights, object.size(weights(race)) / 2)
  growing <- growing + weights
  expect_lt(object.size(race) - growing, growing / 8)
  expect_lt(object.size(risk), object.size(race))
  expect_identical(
    as.data.frame(risk)$var_value, -1e6 * expm1(as.data.frame(risk)$var)
  )
})

test_that("any rows survive being kept as a run, and spliced", {
  x <- view_of(vol_backtest(vol_garch(fake_market(300)$ret), 200, c(1, 3)))
  set.seed(1)
  for (round in 1:10) {
    rows <- model_rows(x, "garch")
    rows <- take_table_rows(rows, sort(sample(nrow(rows), 120)))
    rows$status[sample(120, 9)] <- c("a", "b", "c")
    column <- sample(c("actual", "common", "excess"), 1)
    rows[[column]][sample(120, 1)] <- NA
    cut <- rows$origin[60]
    runs <- lapply(
      split(rows, rows$origin > cut), run_of_rows, x$models[[1]], x$plan
    )
    y <- x
    y$models$garch$run <- spliced_run(
      runs[[1]], runs[[2]], cut, x$models[[1]], x$plan
    )
    expect_identical(model_rows(y, "garch"), rows)
  }
})
