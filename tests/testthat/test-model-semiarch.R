set.seed(1)
sim <- sim_semiarch(800)
rows <- reference_semiarch_rows(sim$y, sim$x)
fit <- vol_semiarch(y ~ x, data = sim, bandwidth = 0.5)

test_that("step one is Robinson's regression, for one covariate or several", {
  sim$w <- sqrt(sim$variance[c(2:800, 1)]) + runif(800)
  for (formula in list(y ~ x, y ~ x + w)) {
    fit <- vol_semiarch(formula, data = sim, bandwidth = 0.5)
    plain <- reference_robinson(
      reference_semiarch_rows(sim$y, sim[all.vars(formula)[-1]]), 0.5
    )
    expect_relative(coef(fit), plain$pi)
    expect_relative(vcov(fit, type = "robust"), plain$robust)
    expect_relative(vcov(fit, type = "classical"), plain$classical)
  }
})

test_that("m agrees with a general-purpose optimiser at interior points", {
  at <- c(-2, -1, -0.3, 0, 0.6, 1.5)
  for (degree in 0:1) {
    curve <- vol_curve(update(fit, degree = degree), at)
    expect_identical(curve$status, rep("ok", 6))
    plain <- vapply(
      at, function(z) reference_news(rows, coef(fit), 0.5, z, degree), 0
    )
    expect_relative(curve$estimate, plain, 1e-5)
  }
})

test_that("interpolated fitted values match exact fits, with the same flags", {
  ftse <- read_data("ftse")
  for (degree in 0:1) {
    fit <- vol_semiarch(
      ret ~ rk, data = ftse, bandwidth = "silverman", degree = degree
    )
    exact <- vol_curve(fit, residuals(fit, "raw")[-2844])
    expect_relative(
      fitted(fit)[-1], exact$estimate + coef(fit) * ftse$rk[-2844], 1e-5
    )
    expect_identical(
      augment(fit)$.status[-1] == "boundary", exact$status == "boundary"
    )
  }
})

test_that("the values of Zhang and Han hold on the FTSE", {
  ftse <- read_data("ftse")
  fit <- vol_semiarch(
    ret ~ rk, data = ftse, bandwidth = "silverman", min_points = 0
  )
  expect_within(c(bandwidth(fit), coef(fit)), c(0.002662, 1.268), c(5e-7, 5e-4))
  expect_within(
    sqrt(c(vcov(fit, type = "classical"), vcov(fit, type = "robust"))),
    c(0.0567, 0.254),
    c(5e-5, 5e-4)
  )
  fits <- list(linear = fit, constant = update(fit, degree = 0))
  expect_within(vol_compare(fits, ftse$rk)$table$loss, c(0.263, 0.260), 0.003)
  expect_warning(backtest <- vol_backtest(fits, 2016), "boundary")
  rolling <- as.data.frame(vol_compare(backtest, ftse$rk))
  expect_identical(rolling$n, c(828L, 828L))
  expect_within(rolling$loss, c(0.248, 0.245), 0.005)
  expect_true(
    "boundary" %in% vol_curve(fit, seq(0.04, 0.09, by = 0.002))$status
  )

  percent <- vol_semiarch(100 * ftse$ret, 1e4 * ftse$rk)
  expect_relative(
    bandwidth(percent), 100 * bandwidth(vol_semiarch(ret ~ rk, data = ftse)),
    1e-5
  )
})

test_that("cross-validation scores the leave-one-out quasi-likelihood", {
  small <- sim[1:300, ]
  cv <- ignoring_edges(
    vol_semiarch(y ~ x, data = small, degree = 0, min_points = 0)
  )
  path <- bandwidth(cv, path = TRUE)
  last <- path[nrow(path), ]
  expect_named(path, c("round", "bandwidth", "pi", "score"))
  expect_equal(path$bandwidth[1], sd(small$y) * 300^-0.2)
  expect_equal(c(last$bandwidth, last$pi), unname(c(bandwidth(cv), coef(cv))))
  plain <- reference_semiarch_rows(small$y, small$x)
  m <- vapply(
    1:299,
    function(i) {
      reference_news(plain, last$pi, last$bandwidth, plain$z[i], 0, i)
    }, 0
  )
  v <- m + last$pi * plain$x[, 1]
  unit <- mean((small$y - mean(small$y))^2)
  expect_within(last$score, mean(plain$squares / v + log(v / unit)), 1e-4)
})

test_that("the estimate recovers an asymmetric m", {
  set.seed(2)
  big <- vol_semiarch(y ~ x, data = sim_semiarch(40000), bandwidth = 0.35)
  at <- c(-2, -1, 0, 1, 2)
  expect_relative(
    vol_curve(big, at)$estimate, 0.3 + (0.05 + 0.2 * (at < 0)) * at^2, 0.15
  )
  expect_within(coef(big), 0.5, 0.04)
})

test_that("variances are positive and finite on awkward series", {
  set.seed(3)
  for (i in 1:30) {
    n <- sample(c(30, 200), 1)
    y <- replace(round(rt(n, 2), sample(0:2, 1)), 1:5, 0)
    x <- replace(rexp(n) + c(y[-1], 0)^2 * runif(1), 6:9, 0)
    h <- exp(rnorm(1, -0.5))
    fit <- suppressMessages(suppressWarnings(vol_semiarch(y, x, bandwidth = h)))
    values <- c(
      fitted(fit)[-1], vol_curve(fit, c(-1e6, 50))$estimate,
      ignoring_flags(predict(fit, 3))$forecast
    )
    expect_true(all(is.finite(values) & values > 0))
  }
})

test_that("a negative estimate is constrained to zero, and says so", {
  sim$calm <- 1 / (0.1 + sim$x)
  expect_warning(
    held <- vol_semiarch(y ~ calm, data = sim, bandwidth = 0.5),
    "negative.*constrained to zero"
  )
  expect_identical(coef(held), c(pi = 0))
  expect_match(printed(held), "Constrained to zero: pi")
  expect_refused(
    vol_semiarch(y ~ log(x), data = sim), "negative at.*I\\(log\\(x\\)\\^2\\)"
  )
  expect_refused(vol_semiarch(y ~ x + I(2 * x), data = sim), "collinear")
  expect_refused(predict(fit, newdata = -1), "Row 1 of `newdata`.*negative")
})

test_that("the forecast is m at the last return plus the covariate's part", {
  expect_equal(
    predict(fit)$forecast,
    vol_curve(fit, rows$last)$estimate + coef(fit)[[1]] * sim$x[800]
  )
})

test_that("bands are reproducible, nested and drawn", {
  bands <- function(threads, ...) {
    withr::local_options(npvol.threads = threads)
    set.seed(4)
    vol_bands(fit, draws = 99, at = c(-1, 0, 1), ...)
  }
  pointwise <- bands(1)
  expect_identical(pointwise, bands(2))
  expect_named(pointwise, names(vol_curve(fit)))
  curve <- vol_curve(fit, c(-1, 0, 1), 0.9)
  expect_relative(
    pointwise$upper - pointwise$lower, curve$upper - curve$lower, 0.35
  )
  expect_true(all(bands(1, type = "simultaneous")$upper >= pointwise$upper))
  expect_relative(bands(1, method = "fixed")$se, pointwise$se, 0.5)
  expect_draws(fit, bands = pointwise, parametric = TRUE)
  expect_refused(
    plot(update(fit, bandwidth = 1), bands = pointwise), "not those of this fit"
  )
  expect_refused(vol_bands(fit, draws = 1e9), "`draws`.*100,000")
})

test_that("the simulated covariate is squared fractional noise", {
  set.seed(5)
  x <- sim_semiarch(50000, d = 0.2)$x
  expect_within(
    c(mean(x), cor(x[-1], x[-50000])), c(1, (0.2 / 0.8)^2), c(0.04, 0.02)
  )
})

test_that("cross-validation never ends worse than it starts, or on an edge", {
  for (name in c("ftse", "spx", "markets/nasdaq")) {
    expect_silent(fit <- vol_semiarch(ret ~ rv, data = read_data(name)))
    expect_true(all(diff(bandwidth(fit, path = TRUE)$score) < 0))
  }
})

test_that("without a covariate it forecasts about as the kernel model does", {
  dow <- read_data("dow")
  fits <- lapply(c(vol_semiarch, vol_kernel), function(model) model(dow$ret))
  backtest <- ignoring_flags(vol_backtest(fits, 1008))
  loss <- vol_compare(backtest, dow$rk)$table$loss
  expect_relative(loss[1], loss[2], 0.15)
})

test_that("wide bandwidths get the score of exact fits", {
  # The values are those of one exact fit for each row.
  exact <- list(dji = c(4.84269, 0.480815), nke = c(3.86514, 0.815816))
  for (name in names(exact)) {
    d <- read_data(paste0("markets/", name))
    fit <- suppressMessages(vol_semiarch(ret ~ rv, data = d))
    last <- tail(bandwidth(fit, path = TRUE), 1)
    found <- c(last$bandwidth / sd(d$ret), last$score)
    expect_within(found, exact[[name]], 5e-5)
  }
})

test_that("the weighted estimate and the scaled errors are plain sums", {
  set.seed(3)
  d <- sim_semiarch(500)
  rows <- reference_semiarch_rows(d$y, d$x)
  kernel <- dnorm(outer(rows$z, rows$z, "-") / 0.6)
  for (weighted in c(FALSE, TRUE)) {
    fit <- vol_semiarch(y ~ x, data = d, bandwidth = 0.6, weighted = weighted)
    variance <- fit$params$variance * mean((d$y - mean(d$y))^2)
    w <- if (weighted) 1 / variance^2 else rep(1, 499)
    less_mean <- function(v) drop(v - kernel %*% (w * v) / kernel %*% w)
    x <- less_mean(rows$x[, 1])
    expect_relative(
      coef(fit), sum(w * x * less_mean(rows$squares)) / sum(w * x^2), 1e-6
    )
    ratios <- rows$squares / variance
    garch <- residual_clustering(rows$squares, variance)
    # Each ratio is its surprise, and a share of those before.
    lags <- outer(1:499, 1:499, `-`)
    carried <- diag(499) + (lags > 0) * garch$alpha *
      garch$persistence^pmax(lags - 1, 0)
    spread <- mean(solve(carried, ratios - 1)^2)
    expect_relative(
      vcov(fit),
      spread * sum(((w * x * variance) %*% carried)^2) / sum(w * x^2)^2,
      1e-6
    )
  }
  # By the third pass the weights have all but settled.
  expect_lt(median(abs(variance / fitted(fit)[-1] - 1)), 0.03)
})

test_that("on the FTSE the weighted estimate is far from the paper's", {
  ftse <- read_data("ftse")
  fit <- suppressMessages(vol_semiarch(ret ~ rk, NULL, ftse, "silverman"))
  expect_match(printed(summary(fit)), "weighted estimate is far")
  weighted <- suppressMessages(update(fit, weighted = TRUE))
  expect_within(
    c(coef(weighted), sqrt(vcov(weighted))), c(1.79, 0.125), c(0.05, 0.02)
  )
  expect_no_match(printed(weighted), "weighted estimate is far")
})

test_that("the weighted model's bands allow for the bias of a wide window", {
  news <- function(y) 0.1 + (0.02 + 0.3 * (y < 0)) * y^2
  set.seed(6)
  covered <- replicate(20, {
    x <- sim_semiarch(2000)$x
    y <- rnorm(2000)
    for (t in 2:2000) y[t] <- sqrt(news(y[t - 1]) + x[t - 1]) * y[t]
    wide <- quietly(vol_semiarch(y, x, bandwidth = 10, weighted = TRUE))
    band <- quietly(vol_bands(wide, draws = 49, at = -2:2))
    band$lower <= news(-2:2) & news(-2:2) <= band$upper
  })
  expect_gt(mean(covered), 0.8)
})
