set.seed(1)
rv <- sim_har(500)

test_that("exponential smoothing is equation (4.1)", {
  fit <- vol_ewma(rv, alpha = 0.9)
  expect_relative(
    predict(fit, 2)$forecast, rep(0.1 * sum(0.9^(0:499) * rev(rv)), 2)
  )
  expect_equal(fitted(fit)[1:3], c(NA, rv[1], 0.9 * rv[1] + 0.1 * rv[2]))
  expect_refused(vol_ewma(rv, alpha = 1), "`alpha`")
})
