skip_on_cran()

market <- fake_market(1500, seed = 3)

test_that("the benchmark of Fiorentini, Calzolari and Panattoni holds", {
  fit <- vol_garch(read_data("dem2gbp")$ret, mean = "estimate")
  expect_named(coef(fit), c("mu", "omega", "alpha", "beta"))
  expect_relative(
    coef(fit), c(-0.00619041, 0.0107613, 0.153134, 0.805974), 2e-5
  )
  expect_within(as.numeric(logLik(fit)), -1106.6079, 5e-5)
  se <- function(type) sqrt(diag(vcov(fit, type = type)))
  expect_relative(
    se("hessian"), c(0.00846212, 0.00285271, 0.0265228, 0.0335527), 2e-5
  )
  expect_relative(
    se("opg"), c(0.00843359, 0.00132298, 0.0139737, 0.0165604), 2e-5
  )
  expect_relative(
    se("sandwich"), c(0.00918935, 0.00649319, 0.0535317, 0.0724614), 2e-5
  )
  expect_identical(vcov(fit), vcov(fit, type = "sandwich"))
})

test_that("the parametric models of Zhang and Han hold on the FTSE", {
  ftse <- read_data("ftse")
  fit <- function(formula, ...) {
    vol_garch(formula, data = ftse, positive = FALSE, ...)
  }
  fits <- list(
    garch = fit(ret ~ 1), gjr = fit(ret ~ 1, asymmetric = TRUE),
    arch_x = fit(ret ~ rk, beta = FALSE),
    gjr_arch_x = fit(ret ~ rk, beta = FALSE, asymmetric = TRUE),
    gjr_x = fit(ret ~ rk, asymmetric = TRUE)
  )
  expect_within(coef(fits$garch)[-1], c(0.1055, 0.8917), 1e-4)
  expect_within(coef(fits$gjr)[-1], c(0.011, 0.127, 0.917), 5e-4)
  expect_within(coef(fits$arch_x)[-1], c(-0.018, 1.770), 5e-4)
  expect_within(coef(fits$gjr_arch_x)[-1], c(-0.005, -0.045, 1.789), 5e-4)
  loss <- function(x) as.data.frame(vol_compare(x, proxy = ftse$rk))
  expect_within(loss(fits)$loss, c(0.2944, 0.2785, 0.2923, 0.2903, 0.256), 2e-4)
  rolling <- loss(vol_backtest(fits, 2016))
  expect_within(rolling$loss, c(0.282, 0.249, 0.265, 0.267, 0.224), 0.005)
  expect_identical(rolling$n, rep(828L, 5))
})

variants <- expand.grid(
  asymmetric = c(FALSE, TRUE), beta = c(FALSE, TRUE), covariates = 0:1,
  mean = c("sample", "estimate"), stringsAsFactors = FALSE
)

for (i in seq_len(nrow(variants))) {
  v <- variants[i, ]
  test_that(paste("derivatives match the plain likelihood:", toString(v)), {
    y <- market$ret[1:600]
    x <- if (v$covariates > 0) market$rv[1:600]
    fit <- vol_garch(
      y, x, asymmetric = v$asymmetric, beta = v$beta, mean = v$mean,
      positive = FALSE
    )
    theta <- coef(fit)
    rows <- function(theta) reference_garch_loglik(theta, y, x)
    expect_relative(as.numeric(logLik(fit)), sum(rows(theta)))
    expect_relative(
      fitted(fit)[-1], reference_garch_variance(theta, y, x)$h[2:600]
    )

    se <- sqrt(diag(vcov(fit, "hessian")))
    scores <- numeric_jacobian(rows, theta, 1e-6 * se)
    expect_lt(max(abs(colSums(scores) * se)), 1e-5)
    gradient <- function(theta) {
      colSums(numeric_jacobian(rows, theta, 1e-4 * se))
    }
    hessian <- numeric_jacobian(gradient, theta, 1e-4 * se)
    unit <- outer(se, se)
    bread <- solve(-hessian * unit)
    meat <- crossprod(scores) * unit
    expect_within(vcov(fit, "hessian") / unit, bread, 1e-4)
    expect_within(vcov(fit, "opg") / unit, solve(meat), 1e-3)
    expect_within(vcov(fit, "sandwich") / unit, bread %*% meat %*% bread, 1e-3)
  })
}

test_that("forecasts iterate, with the covariate carried by an AR(1)", {
  fit <- vol_garch(ret ~ rv, data = market, asymmetric = TRUE, carry = "ar1")
  theta <- as.list(coef(fit))
  h <- tail(reference_garch_variance(coef(fit), market$ret, market$rv)$h, 1)
  ar <- coef(lm(market$rv[-1] ~ market$rv[-1500]))
  x <- market$rv[1500]
  for (k in 2:5) {
    x <- ar[[1]] + ar[[2]] * x
    h[k] <- with(theta, omega + (alpha + gamma / 2 + beta) * h[k - 1] + pi * x)
  }
  expect_relative(predict(fit, horizon = 5)$forecast, h)
  shifted <- predict(
    fit, newdata = data.frame(rv = market$rv[1500] + c(0, 1e-4))
  )
  expect_equal(shifted$forecast, h[1] + c(0, 1e-4 * theta$pi))
})

test_that("estimates recover the parameters of a simulated series", {
  fit <- vol_garch(ret ~ 1, data = market, asymmetric = TRUE)
  estimates <- vapply(
    simulate(fit, 60, seed = 1),
    function(y) coef(vol_garch(y, asymmetric = TRUE)), coef(fit)
  )
  expect_within(apply(estimates, 1, median)[-1], coef(fit)[-1], 0.015)
})

test_that("positive = TRUE holds on awkward series", {
  set.seed(9)
  for (i in 1:40) {
    y <- rt(sample(c(30, 100, 500), 1), sample(c(2, 30), 1))
    y[sample(length(y), 5)] <- 0
    fit <- suppressMessages(vol_garch(y, rexp(length(y)), asymmetric = TRUE))
    theta <- coef(fit)
    expect_gte(min(theta[-3], theta["alpha"] + theta["gamma"]), 0)
    expect_gt(min(fitted(fit)[-1], predict(fit, horizon = 10)$forecast), 0)
  }
})

test_that("a coefficient on its bound is reported", {
  set.seed(4)
  y <- rnorm(400) * rep(c(3, 0.3), 200)
  fit <- suppressMessages(vol_garch(y, beta = FALSE))
  expect_identical(coef(fit)[["alpha"]], 0)
  expect_match(printed(fit), "on a bound.*alpha")
})

test_that("the news impact curve is the fitted parabola", {
  fit <- vol_garch(ret ~ 1, data = market, asymmetric = TRUE)
  curve <- vol_curve(fit, at = c(-0.02, 0, 0.02))
  theta <- as.list(coef(fit))
  expect_equal(
    curve$estimate - curve$estimate[2],
    4e-4 * c(theta$alpha + theta$gamma, 0, theta$alpha)
  )
})

test_that("a negative covariate is refused unless positivity is waived", {
  expect_refused(
    vol_garch(ret ~ log(rv), data = market),
    "`log\\(rv\\)` is negative.*positive = FALSE"
  )
  expect_refused(vol_garch(ret ~ rv + I(2 * rv), data = market), "collinear")
  expect_named(
    coef(vol_garch(ret ~ rv + vix, data = market)),
    c("omega", "alpha", "beta", "pi_rv", "pi_vix")
  )
})

test_that("a realized measure is expected to be a multiple of the variance", {
  fit <- vol_garch(ret ~ rv, data = market, asymmetric = TRUE)
  k <- mean(market$rv) / mean(fitted(fit), na.rm = TRUE)
  h <- predict(fit)$forecast
  for (step in 2:22) {
    h[step] <- with(
      as.list(coef(fit)),
      omega + (alpha + gamma / 2 + beta + pi * k) * h[step - 1]
    )
  }
  expect_relative(predict(fit, 22)$forecast, h)
  expect_match(printed(fit), "rv is .* times the variance")
  set.seed(1)
  market$noise <- rexp(1500)
  market$event <- runif(1500) < 0.1
  expect_match(
    printed(vol_garch(ret ~ noise + event, data = market)),
    "noise follows an AR\\(1\\); event follows"
  )
  expect_refused(vol_garch(market$ret, carry = "ar1"), "would be ignored")
})

test_that("on the S&P 500 that beats an AR(1), which the VIX still follows", {
  spx <- read_data("spx")
  fit <- vol_garch(ret ~ rk, data = spx, asymmetric = TRUE)
  backtest <- vol_backtest(
    list(fit, ar1 = update(fit, carry = "ar1")), 1008, c(5, 22)
  )
  loss <- matrix(as.data.frame(vol_compare(backtest, spx$rk))$loss, 2)
  expect_lt(max(loss[1, ] / loss[2, ]), 0.85)
  expect_match(printed(vol_garch(ret ~ vix, data = spx)), "vix follows an AR")
})

test_that("a coefficient on its bound does not swell the others' errors", {
  fit <- vol_garch(ret ~ rk, data = read_data("spx"), asymmetric = TRUE)
  expect_identical(coef(fit)[["alpha"]], 0)
  expect_within(sqrt(vcov(fit)["gamma", "gamma"]), 0.025, 5e-4)
})

test_that("sums that run in blocks and packs hold at every length", {
  for (n in c(31:34, 383:390, 768:770)) {
    y <- market$ret[seq_len(n)]
    x <- if (n %% 3 == 0) market$rv[seq_len(n)]
    fit <- suppressWarnings(vol_garch(y, x, mean = "estimate"))
    rows <- function(theta) reference_garch_loglik(theta, y, x)
    expect_relative(as.numeric(logLik(fit)), sum(rows(coef(fit))))
    se <- sqrt(diag(vcov(fit, "opg")))
    free <- which(!is.na(se))
    part <- function(theta) rows(replace(coef(fit), free, theta))
    scores <- numeric_jacobian(part, coef(fit)[free], 1e-6 * se[free])
    scores <- t(t(scores) * se[free])
    expect_lt(max(abs(colSums(scores))), 1e-4)
    expect_within(diag(solve(crossprod(scores))), rep(1, length(free)), 1e-3)
  }
})

test_that("the printed persistence is the decay of the forecasts", {
  fit <- vol_garch(ret ~ rv, fake_market(2000), carry = "variance")
  steps <- diff(predict(fit, 4)$forecast)
  decay <- format(steps[3] / steps[2], digits = 4)
  expect_match(printed(fit), paste0("Persistence: +", decay, "; without"))
})
