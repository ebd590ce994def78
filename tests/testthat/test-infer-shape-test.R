with_curve <- function(curve, x, seed = 1) {
  set.seed(seed)
  n <- length(x)
  y <- sqrt(curve(c(x[1], x[-n]))) * rnorm(n)
  vol_kernel(y, x, bandwidth = "silverman")
}
set.seed(9)
signed <- rnorm(3000)
gjr <- with_curve(function(x) 0.5 + (0.1 + 0.8 * (x < 0)) * x^2, signed)

test_that("a true shape stands and a false one is rejected", {
  p <- function(fit, null) shape_test(fit, null, 199)$p.value
  expect_gt(p(gjr, "gjr"), 0.05)
  for (null in c("constant", "symmetric", "power")) {
    expect_identical(p(gjr, null), 1 / 200)
  }
  power <- with_curve(function(x) 2 * x^1.5, exp(signed / 2))
  expect_gt(p(power, "power"), 0.05)
  expect_within(shape_test(power, "power", 19)$estimate, c(2, 1.5), 0.15)
})

test_that("the null is fitted by quasi-likelihood", {
  x <- signed[-3000]
  squares <- residuals(gjr, "raw")[-1]^2
  plain <- glm(
    squares ~ I(x^2) + I(x^2 * (x < 0)), Gamma("identity"), start = c(1, 1, 0)
  )
  expect_relative(shape_test(gjr, "gjr", 19)$estimate, coef(plain), 1e-3)
})

test_that("units and threads change nothing", {
  run <- function(fit, threads) {
    withr::local_options(npvol.threads = threads)
    set.seed(3)
    unlist(shape_test(fit, "gjr", 99)[c("statistic", "p.value")])
  }
  small <- vol_kernel(gjr$series$y / 100, signed / 50, bandwidth = "silverman")
  expect_identical(run(gjr, 1L), run(gjr, 2L))
  expect_relative(run(small, 1L), run(gjr, 1L), 1e-6)
})

test_that("clustered shocks do not make a flat curve look otherwise", {
  set.seed(4)
  rejected <- replicate(100, {
    slow <- function(sd) c(filter(rnorm(1000, sd = sd), 0.98, "recursive"))
    fit <- vol_kernel(exp(slow(0.07)) * rnorm(1000), slow(1), bandwidth = 2)
    shape_test(fit, "constant", 99)$p.value <= 0.05
  })
  expect_lte(mean(rejected), 0.12)
})

test_that("symmetry is rejected on the FTSE", {
  ftse <- read_data("ftse")
  set.seed(1)
  fit <- vol_kernel(ret ~ 1, data = ftse)
  expect_lt(shape_test(fit, "symmetric")$p.value, 0.05)
})

test_that("what cannot be tested is refused", {
  market <- fake_market(300)
  expect_refused(shape_test(gjr), "`null`")
  expect_refused(shape_test(vol_garch(market$ret), "gjr"), "no nonparametric")
  kernel <- function(formula) vol_kernel(formula, NULL, market, "silverman")
  expect_refused(shape_test(kernel(ret ~ vix), "symmetric"), "side of zero")
  expect_refused(shape_test(kernel(ret ~ vix + rv), "constant"), "takes one")
})

test_that("a news curve is tested beside its covariate", {
  set.seed(2)
  x <- as.double(exp(arima.sim(list(ar = 0.9), 3000, sd = 0.2)))
  y <- z <- rnorm(3000)
  for (t in 2:3000) {
    y[t] <- z[t] * sqrt(0.2 + 0.7 * min(y[t - 1], 0)^2 + 0.4 * x[t - 1])
  }
  fit <- vol_semiarch(y, x, bandwidth = "silverman")
  expect_identical(shape_test(fit, "symmetric", 99)$p.value, 0.01)
  expect_gt(shape_test(fit, "gjr", 99)$p.value, 0.05)
})
