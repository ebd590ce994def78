market <- fake_market(1200)
fit <- vol_garch(ret ~ 1, data = market)

test_that("the tests of a fit are the textbook's", {
  table <- split(as.data.frame(vol_diagnose(fit, lags = 5)), ~test)
  z <- residuals(fit, "standardized")
  expect_relative(
    table$ljung_box_squares$p_value, Box.test(z^2, 5, "Ljung-Box")$p.value
  )
  rows <- embed(z^2, 6)
  expect_relative(
    table$arch_lm$statistic,
    1195 * summary(lm(rows[, 1] ~ rows[, -1]))$r.squared
  )
  e <- residuals(fit, "raw")[-1200]
  signs <- summary(lm(z[-1]^2 ~ I(e < 0) + pmin(e, 0) + pmax(e, 0)))
  terms <- c("sign_bias", "negative_size_bias", "positive_size_bias")
  expect_relative(
    vapply(table[terms], `[[`, 0, "p_value"), signs$coefficients[-1, 4]
  )
  expect_relative(table$joint_bias$statistic, 1199 * signs$r.squared)
})

test_that("a model that leaves the clustering is rejected", {
  checks <- vol_diagnose(update(fit, beta = FALSE))
  expect_match(printed(checks), "no ARCH +rejected")
  expect_draws(checks)
})

test_that("every model's residuals can be diagnosed", {
  for (name in names(every_model)) {
    checks <- vol_diagnose(fit_every(name, market[1:300, ]))
    expect_true(all(is.finite(as.data.frame(checks)$statistic[-(1:4)])), name)
  }
})

test_that("a cross-section gets no test of order", {
  set.seed(1)
  x <- runif(200)
  checks <- vol_diagnose(vol_tilted(x * rnorm(200), x, bandwidth = 0.3))
  expect_false(any(grepl("ljung|arch|bias", as.data.frame(checks)$test)))
  expect_match(printed(checks), "cross-section")
})
