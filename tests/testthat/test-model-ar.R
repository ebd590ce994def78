set.seed(1)
rv <- sim_har(500)
z <- log(rv)

test_that("the AR(1) is least squares with the lognormal correction", {
  line <- lm(z[-1] ~ z[-500])
  theta <- unname(coef(line))
  centre <- theta[1] * (1 + theta[2]) + theta[2]^2 * z[500]
  variance <- mean(residuals(line)^2) * (1 + theta[2]^2)
  expect_relative(
    predict(vol_ar(rv), 2)$forecast[2], exp(centre + variance / 2)
  )
  expect_relative(
    coef(vol_ar(rv, transform = "none")), coef(lm(rv[-1] ~ rv[-500]))
  )
  expect_refused(vol_ar(rv ~ z), "takes no covariates")
})
