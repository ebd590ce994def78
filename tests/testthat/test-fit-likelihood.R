market <- fake_market(500)

test_that("a kernel model's degrees of freedom are the hat matrix's trace", {
  fit <- vol_kernel(ret ~ vix, data = market, bandwidth = 2, min_points = 0)
  x <- market$vix[-500]
  weights <- dnorm(outer(x, x, `-`) / 2)
  hat <- weights / rowSums(weights)
  e <- market$ret[-1] - mean(market$ret)
  likelihood <- logLik(fit)
  expect_relative(
    as.numeric(likelihood), sum(dnorm(e, 0, sqrt(hat %*% e^2), log = TRUE))
  )
  expect_relative(attr(likelihood, "df"), 1 + sum(diag(hat)), 0.02)
})

test_that("a narrower bandwidth costs more degrees of freedom", {
  fits <- list(
    function(h) vol_kernel(ret ~ 1, data = market, bandwidth = h),
    function(h) vol_tilted(ret ~ 1, data = market, bandwidth = h),
    function(h) vol_semiarch(ret ~ rv, data = market, bandwidth = h)
  )
  for (fit in fits) {
    df <- vapply(c(0.003, 0.01, 0.1), function(h) attr(logLik(fit(h)), "df"), 0)
    expect_identical(order(df), 3:1)
    expect_true(is.finite(BIC(fit(0.01))))
  }
})

test_that("sigma() is the conditional standard deviation", {
  fit <- vol_garch(ret ~ 1, data = market)
  expect_relative(sigma(fit), sqrt(fitted(fit)))
})
