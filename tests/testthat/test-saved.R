files <- list.files(
  test_path("fixtures"), "^format.*[.]rds$", full.names = TRUE
)

test_that("every model has a saved fixture", {
  expect_setequal(
    sub("^format[0-9]+-(.*)[.]rds$", "\\1", basename(files)), names(every_model)
  )
})

for (file in files) {
  test_that(paste(basename(file), "opens whole"), {
    saved <- readRDS(file)
    expect_identical(fitted(saved$fit), saved$fitted)
    expect_equal(
      ignoring_flags(predict(saved$fit, horizon = 3)), saved$forecast
    )
    expect_match(printed(summary(saved$fit)), "200 rows")
    expect_equal(
      fitted(ignoring_edges(update(saved$fit))), saved$fitted, tolerance = 1e-4
    )
    expect_identical(nrow(simulate(saved$fit, seed = 1)), 200L)
    expect_identical(as.data.frame(saved$race), saved$rows)
    expect_match(printed(saved$race), "Backtest of 1 model")
    expect_equal(
      vol_compare(saved$race, saved$proxy)$table$loss,
      as.data.frame(saved$comparison)$loss
    )
    expect_match(printed(summary(saved$comparison)), "QLIKE")
    expect_draws(saved$fit)
    expect_draws(saved$race)
  })
}

test_that("an object from a later format is refused", {
  saved <- readRDS(files[1])
  saved$fit$format <- saved$race$format <- 99L
  expect_refused(predict(saved$fit), "later release")
  expect_refused(vol_compare(saved$race), "later release")
})
