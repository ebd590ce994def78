skip_on_cran()

prestige <- function(bandwidth = 5000, mean_bandwidth = 5809, ...) {
  skip_if_not_installed("carData")
  vol_tilted(
    prestige ~ income, data = carData::Prestige, bandwidth = bandwidth,
    mean_bandwidth = mean_bandwidth, ...
  )
}
variance_at <- function(fit, at) subset(vol_curve(fit, at), term == "variance")

test_that("the Prestige table holds", {
  estimate <- function(method) {
    variance_at(prestige(method = method), c(711, 1000, 6000, 19211))$estimate
  }
  expect_within(estimate("linear"), c(-47.458, -29.276, 134.033, 18.537), 1e-3)
  expect_within(estimate("tilted"), c(58.771, 63.993, 132.760, 14.335), 1e-3)
  expect_within(
    estimate("constant"), c(109.898, 117.418, 135.420, 26.042), 1e-3
  )
  for (h in c(4000, 5800)) {
    negative <- variance_at(prestige(h, method = "linear"), 1000)
    expect_identical(negative$status, "variance not positive")
    expect_lte(negative$lower, negative$estimate)
  }
})

test_that("cross-validation of the mean copes with isolated incomes", {
  chosen <- function(kernel) {
    tidy(prestige(mean_bandwidth = "cv", kernel = kernel))$estimate[2]
  }
  expect_within(chosen("gaussian"), 5793, 1)
  expect_within(chosen("epanechnikov") / 2.2, 5793, 1000)
})

test_that("standard errors take the untilted spread, even at the boundary", {
  fit <- prestige()
  income <- carData::Prestige$income
  for (point in c(1000, 6000)) {
    curve <- vol_curve(fit, point)
    weights <- reference_tilted_weights(income, point, 5000)
    expect_identical(curve$term, c("variance", "mean"))
    plain <- reference_weights(cbind(income), point, 5000, "epanechnikov")
    spread <- cov.wt(cbind(residuals(fit)^2), plain, method = "ML")$cov[1]
    expect_relative(curve$se[1], sqrt(sum(weights^2) * spread))
    expect_relative(
      curve$estimate[2],
      reference_smooth(
        income, carData::Prestige$prestige, point, 5809, "epanechnikov",
        "linear"
      )
    )
  }
})

test_that("each method's standard error matches its spread", {
  set.seed(1)
  for (method in c("tilted", "linear", "constant", "exponential")) {
    draws <- replicate(200, {
      x <- runif(1000)
      curve <- vol_curve(
        vol_tilted(
          exp(x / 2) * rnorm(1000), x, bandwidth = 0.3, method = method,
          mean = "zero"
        ),
        c(0.1, 0.5)
      )
      c(curve$estimate, curve$se)
    })
    expect_relative(rowMeans(draws[3:4, ]), apply(draws[1:2, ], 1, sd), 0.17)
  }
})

test_that("the rule of thumb is that of Fan and Gijbels", {
  fit <- prestige("rot")
  x <- carData::Prestige$income / 1000
  quartic <- lm(residuals(fit)^2 ~ poly(x, 4, raw = TRUE))
  curvature <- outer(x, 0:2, "^") %*% (c(2, 6, 12) * coef(quartic)[3:5])
  expect_relative(
    bandwidth(fit),
    1719 * (sigma(quartic)^2 * diff(range(x)) / sum(curvature^2))^0.2
  )
})

test_that("a known mean is used as it is given", {
  set.seed(2)
  y <- sim_ar_arch(400, phi = 0.4)
  fit <- vol_tilted(
    y, bandwidth = 1.5, mean = function(x) 0.4 * x, min_points = 0
  )
  errors <- y[-1] - 0.4 * y[-400]
  expect_equal(residuals(fit), c(NA, errors))
  expect_relative(
    predict(fit)$forecast, reference_tilted(y[-400], errors^2, y[400], 1.5)
  )
  expect_identical(fitted(update(fit, mean = c(0, 0.4 * y[-400]))), fitted(fit))
  expect_identical(unique(vol_curve(fit)$term), "variance")
  rows <- backtest_rows(fit, 398)
  expect_equal(
    rows$forecast[2],
    predict(update(fit, y = y[2:399], mean = function(x) 0.4 * x))$forecast
  )
  expect_refused(
    vol_tilted(y, mean = "zero", mean_bandwidth = 1),
    "`mean_bandwidth` would be ignored"
  )
  expect_refused(vol_tilted(y, mean = 1:3), "`mean`")
})

test_that("cross-validation recovers the AR-ARCH functions", {
  set.seed(3)
  curve <- vol_curve(
    ignoring_edges(vol_tilted(sim_ar_arch(20000, phi = 0.4))), c(-1.5, 0, 1.5)
  )
  expect_within(
    curve$estimate, c(1.9, 1, 1.9, -0.6, 0, 0.6),
    c(0.2, 0.1, 0.2, 0.05, 0.05, 0.05)
  )
})

test_that("a cross-section predicts at new values and does not forecast", {
  fit <- prestige()
  expect_equal(
    predict(fit, newdata = data.frame(income = 6000))$forecast,
    variance_at(fit, 6000)$estimate
  )
  expect_refused(predict(fit), "cannot forecast ahead")
  expect_refused(vol_backtest(fit, 80), "cannot forecast ahead")
  expect_identical(variance_at(fit, 1e5)$status, "no data in window")
  expect_identical(dim(simulate(fit, 2)), c(102L, 2L))
  for (which in c("curve", "methods", "sensitivity", "volatility")) {
    expect_draws(fit, which = which)
  }
})

test_that("several covariates give a joint or an additive function", {
  set.seed(4)
  x <- cbind(a = runif(4000, -1, 1), b = runif(4000, -1, 1))
  truth <- function(x) 1 + 2 * x[, 1]^2 + (x[, 2] + 1)
  y <- x[, 1] + sqrt(truth(x)) * rnorm(4000)
  at <- cbind(a = c(0, 0.7, -0.5), b = c(0, -0.5, 0.6))
  for (additive in c(FALSE, TRUE)) {
    fit <- vol_tilted(
      y, x, bandwidth = 0.5, mean_bandwidth = 2, additive = additive
    )
    expect_relative(
      variance_at(fit, at)$estimate, truth(at), if (additive) 0.12 else 0.2
    )
    expect_identical(
      unique(vol_curve(fit)$term),
      c("variance:a", "variance:b", "mean:a", "mean:b")
    )
    expect_draws(fit)
  }
  corners <- variance_at(
    fit, cbind(a = c(0, 0, 0.5, 0.5), b = c(0, 0.5, 0, 0.5))
  )$estimate
  expect_equal(corners[1] + corners[4], corners[2] + corners[3])
  expect_false("not converged" %in% augment(fit)$.status)
})

test_that("a shape holds everywhere, and leaves a curve of that shape alone", {
  set.seed(5)
  for (i in 1:10) {
    x <- rnorm(150)
    y <- sqrt(1 + x^2) * rnorm(150)
    curve <- function(shape) {
      vol_curve(
        vol_tilted(y, x, bandwidth = 0.7, mean = "zero", shape = shape),
        seq(-5, 5, by = 0.1)
      )$estimate
    }
    expect_gte(
      min(
        diff(curve("increasing")), -diff(curve("decreasing")),
        diff(curve("convex"), differences = 2)
      ),
      -1e-10
    )
    expect_gt(min(curve("convex")), 0)
  }
  x <- seq(1, 2, length.out = 200)
  for (shape in c("increasing", "convex")) {
    line <- vol_tilted(
      sqrt(x), x, bandwidth = 0.2, mean = "zero", method = "linear",
      shape = shape
    )
    expect_equal(fitted(line), x)
  }
  # One row in the window of each point of the grid leaves plain pooling.
  y <- rnorm(201, sd = 1:201)
  pooled <- vol_tilted(
    y, 1:201, bandwidth = 0.5, mean = "zero", method = "constant",
    shape = "increasing"
  )
  expect_equal(fitted(pooled), isoreg(y^2)$yf)
})

test_that("a model with its own mean is scored fairly", {
  set.seed(1)
  y <- sim_ar_arch(1500, phi = 0.9, alpha = 0)
  fits <- suppressWarnings(list(tilted = vol_tilted(y), garch = vol_garch(y)))
  backtest <- ignoring_flags(vol_backtest(fits, 1000, c(1, 3)))
  rows <- subset(as.data.frame(backtest), model == "tilted")
  expect_within(c(mean(rows$forecast), mean(rows$actual)), c(1, 1), 0.15)
  first <- ignoring_edges(vol_tilted(y[1:1000]))
  expect_equal(
    rows$actual[1:2],
    residuals(ignoring_flags(vol_filter(first, y)), "raw")[c(1001, 1003)]^2
  )
  # GARCH is right about the square of an AR(1) too, though not about its
  # variance.
  for (contest in list(backtest, fits)) {
    loss <- matrix(as.data.frame(vol_compare(contest))$loss, 2)
    expect_relative(loss[1, ], loss[2, ], 0.01)
  }
  exact <- as.data.frame(vol_compare(backtest, rep(1, 1500)))$loss
  expect_lt(exact[1], exact[2] / 4)
})

test_that("an additive curve is the same from the kept backfit and a new one", {
  set.seed(8)
  x <- cbind(a = rnorm(300), b = rnorm(300))
  y <- sqrt(1 + x[, 1]^2 + abs(x[, 2])) * rnorm(300)
  fit <- suppressWarnings(vol_tilted(y, x, additive = TRUE))
  expect_identical(dim(fit$params$backfit$partial), dim(x))
  expect_false("for_fit" %in% names(fit$tuning))
  bare <- fit
  bare$params$backfit <- NULL
  expect_identical(vol_curve(fit), vol_curve(bare))
})
