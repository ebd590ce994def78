market <- fake_market(500)
lags <- embed(log(market$rv), 23)
line <- lm(lags[, 1] ~ lags[, 2] + rowMeans(lags[, 2:6]) + rowMeans(lags[, -1]))
fit <- vol_har(rv ~ 1, market, lags = 12)

test_that("the R-squared is that of lm()", {
  expect_equal(
    unlist(glance(fit)[c("r.squared", "adj.r.squared")]),
    unlist(summary(line)[c("r.squared", "adj.r.squared")])
  )
  expect_identical(glance(vol_garch(market$ret))$r.squared, NA_real_)
})

test_that("the sandwich package gives what it gives for lm()", {
  skip_if_not_installed("sandwich")
  for (f in list(sandwich::NeweyWest, sandwich::vcovHC, sandwich::kernHAC)) {
    expect_equal(f(fit), f(line), ignore_attr = TRUE)
  }
  expect_equal(
    vcov(fit), sandwich::NeweyWest(line, 12, prewhite = FALSE),
    ignore_attr = TRUE
  )
  expect_equal(
    vcov(update(fit, lags = 0)), sandwich::vcovHC(line, "HC0"),
    ignore_attr = TRUE
  )
  expect_equal(
    sandwich::vcovHC(vol_filter(fit, fake_market(520, 2)[501:520, ])),
    sandwich::vcovHC(fit)
  )
})

test_that("the lags are printed and checked", {
  expect_match(printed(fit), "Newey-West: +12 lags")
  expect_refused(update(fit, lags = 500), "`lags`")
  expect_refused(update(fit, garch = TRUE), "`lags` would be ignored")
  expect_refused(
    model.matrix(vol_har(rv ~ 1, market, garch = TRUE)), "not fitted by least"
  )
})
