market <- fake_market()
squares <- (market$ret - mean(market$ret))^2

test_that("fitted values are the leave-one-out sums of equation (10)", {
  fit <- vol_kernel(ret ~ vix, data = market, bandwidth = 0.8)
  plain <- reference_smooth(
    market$vix[-400], squares[-1], h = 0.8, loo = TRUE, min_points = 5
  )
  expect_relative(fitted(fit), c(NA, plain))
  expect_identical(nobs(fit), 399L)
})

test_that("nonparametric ARCH uses the lagged demeaned returns", {
  e <- market$ret - mean(market$ret)
  fit <- vol_kernel(
    market$ret, lags = 2, bandwidth = c(0.01, 0.02), min_points = 0
  )
  lags <- cbind(e[2:399], e[1:398])
  expect_relative(
    fitted(fit),
    c(
      NA, NA,
      reference_smooth(lags, squares[-(1:2)], h = c(0.01, 0.02), loo = TRUE)
    )
  )
  expect_relative(
    predict(fit)$forecast,
    reference_smooth(
      lags, squares[-(1:2)], cbind(e[400], e[399]), c(0.01, 0.02)
    )
  )
  last <- data.frame(lag1 = market$ret[400], lag2 = market$ret[399])
  expect_equal(predict(fit, newdata = last), predict(fit))
})

test_that("further steps project directly on today's covariate", {
  fit <- vol_kernel(ret ~ vix, data = market, bandwidth = 2, min_points = 0)
  plain <- vapply(1:3, function(k) {
    reference_smooth(
      head(market$vix, -k), tail(squares, -k), market$vix[400], 2
    )
  }, 0)
  expect_relative(predict(fit, horizon = 3)$forecast, plain)
  expect_relative(
    predict(fit, newdata = c(10, 20))$forecast,
    reference_smooth(market$vix[-400], squares[-1], c(10, 20), 2)
  )
  expect_warning(far <- predict(fit, horizon = 400), "horizon too long")
  expect_true(is.na(far$forecast[400]))
})

test_that("the bandwidth rules are as stated", {
  rule <- function(name) {
    bandwidth(vol_kernel(ret ~ vix, data = market, bandwidth = name))
  }
  expect_equal(rule("silverman"), sd(market$vix) * 400^(-1 / 5))
  expect_equal(rule("undersmooth"), sd(market$vix) * 400^(-2 / 5))
  expect_equal(rule("paper"), sd(market$vix) * 400^(-1 / 6))
})

test_that("cross-validation finds the minimum of the plain score", {
  for (proxy in list(NULL, market$rv)) {
    h <- bandwidth(vol_kernel(market$ret, market$vix, proxy = proxy))
    score <- function(h) {
      reference_kernel_score(market$ret, market$vix, h, proxy, 5)
    }
    others <- vapply(h * c(0.1, 0.5, 0.99, 1.01, 2, 10), score, 0)
    expect_lt(score(h), min(others))
  }
})

test_that("a search that ends on an edge says so", {
  set.seed(1)
  y <- rep(c(1, -1, 2, -2), 50)
  expect_warning(
    fit <- vol_kernel(y, seq_along(y)), "upper edge",
    class = "npvol_warning_edge"
  )
  expect_match(printed(fit), "upper edge")
})

test_that("intervals follow Theorem 1", {
  for (kernel in c("gaussian", "epanechnikov", "triweight")) {
    fit <- vol_kernel(ret ~ vix, data = market, bandwidth = 4, kernel = kernel)
    density <- switch(
      kernel,
      gaussian = dnorm,
      epanechnikov = function(u) 0.75 * pmax(1 - u^2, 0),
      triweight = function(u) 35 / 32 * pmax(1 - u^2, 0)^3
    )
    roughness <- integrate(
      function(u) density(u)^2, -8, 8, rel.tol = 1e-10
    )$value
    excess <- mean((squares / fitted(fit))^2, na.rm = TRUE) - 1
    curve <- vol_curve(fit, at = 15, level = 0.9, interval = "paper")
    mass <- sum(density((market$vix[-400] - 15) / 4))
    expect_relative(
      curve$se, curve$estimate * sqrt(excess * roughness / mass), 1e-7
    )
    expect_equal(curve$upper, curve$estimate + qnorm(0.95) * curve$se)
  }
})

test_that("the intervals cover the true function", {
  set.seed(8)
  covered <- replicate(300, {
    sim <- sim_near_integrated(1000, root = 0.98)
    curve <- vol_curve(vol_kernel(sim$y, sim$x, bandwidth = 0.03), at = 0.3)
    curve$lower < 0.019 && 0.019 < curve$upper
  })
  expect_within(mean(covered), 0.94, 0.04)
})

test_that("thin points are flagged, and an empty window is not silent", {
  fit <- vol_kernel(ret ~ vix, data = market, bandwidth = 1)
  expect_identical(vol_curve(fit, at = c(15, 200))$status, c("ok", "widened"))
  expect_warning(
    bare <- update(
      fit, kernel = "epanechnikov", bandwidth = 0.15, min_points = 0
    ),
    "no fitted value.*no data in window"
  )
  expect_identical(vol_curve(bare, at = 200)$status, "no data in window")
})

test_that("several covariates give slices or whole points", {
  fit <- vol_kernel(ret ~ vix + ret, data = market, bandwidth = "silverman")
  expect_named(bandwidth(fit), c("vix", "ret"))
  expect_identical(unique(vol_curve(fit)$term), c("vix", "ret"))
  point <- data.frame(ret = -0.01, vix = 18)
  expect_equal(
    vol_curve(fit, point)$estimate, predict(fit, newdata = point)$forecast
  )
})

test_that("arguments that would be ignored are refused", {
  expect_refused(vol_kernel(ret ~ vix, data = market, lags = 2), "`lags`")
  expect_refused(
    vol_kernel(ret ~ vix, data = market, bandwidth = 1, proxy = "rv"), "`proxy`"
  )
})

han_zhang <- list(
  dow = c(
    h = 1.189, silverman = 1.752, cv = 0.2658, rule = 0.2673, garch = 0.2887,
    dmw = 2.41, arch = 0.528, rolling_garch = 0.265, rolling_safe = 0.228
  ),
  spx = c(
    h = 0.514, silverman = 1.542, cv = 0.3394, rule = 0.3439, garch = 0.3909,
    dmw = 5.95, arch = 0.711, rolling_garch = 0.407, rolling_safe = 0.357
  )
)

for (name in names(han_zhang)) {
  test_that(paste("the Han and Zhang values hold on", name), {
    data <- read_data(name)
    want <- han_zhang[[name]]
    cv <- vol_kernel(ret ~ vix, data = data, proxy = data$rk, min_points = 0)
    fits <- list(
      cv = cv, rule = update(cv, bandwidth = "silverman"),
      garch = vol_garch(ret ~ 1, data = data),
      arch = vol_kernel(ret ~ 1, data = data, proxy = data$rk, min_points = 0)
    )
    expect_within(
      c(bandwidth(cv), bandwidth(fits$rule)), want[c("h", "silverman")], 5e-4
    )
    table <- as.data.frame(vol_compare(fits, data$rk, method = "newey-west"))
    expect_within(table$loss, want[names(fits)], c(5e-5, 5e-5, 2e-4, 5e-4))
    expect_within(table$dmw[3], want["dmw"], 0.015)

    safe <- update(cv, bandwidth = bandwidth(cv), min_points = 5)
    backtest <- vol_backtest(list(garch = fits$garch, safe = safe), 1008)
    expect_within(
      as.data.frame(vol_compare(backtest, data$rk))$loss,
      want[c("rolling_garch", "rolling_safe")], 0.005
    )
  })
}

test_that("without the safeguard the rolling loss is the paper's on the Dow", {
  dow <- read_data("dow")
  fit <- vol_kernel(ret ~ vix, data = dow, bandwidth = 1.189, min_points = 0)
  expect_within(
    as.data.frame(vol_compare(vol_backtest(fit, 1008), dow$rk))$loss, 0.241,
    0.005
  )
})

test_that("without the safeguard one day dominates on the S&P 500", {
  # The forecast for 2007-08-13 is one demeaned return near zero, squared, so
  # its loss hangs on the mean: 1,193 with the whole sample's, which looks
  # ahead.
  spx <- read_data("spx")
  origins <- 1008:(nrow(spx) - 1)
  losses <- function(centre) {
    vol_loss(spx$rk[origins + 1], vapply(origins, function(o) {
      rows <- (o - 1006):o
      local_smooth(
        spx$vix[rows - 1], (spx$ret[rows] - centre(o))^2, spx$vix[o], 0.5139
      )
    }, 0))
  }
  shared <- losses(function(o) mean(spx$ret))
  expect_within(c(mean(shared), max(shared)), c(0.940, 1193), c(5e-4, 0.5))

  fit <- vol_kernel(ret ~ vix, data = spx, bandwidth = 0.5139, min_points = 0)
  rows <- as.data.frame(vol_backtest(fit, 1008))
  kernel_losses <- vol_loss(spx$rk[origins + 1], rows$forecast)
  expect_relative(
    kernel_losses, losses(function(o) mean(spx$ret[(o - 1007):o])), floor = 1
  )
  expect_identical(rows$target[which.max(kernel_losses)], as.Date("2007-08-13"))
})

test_that("m(x, y) on the FTSE has the expected loss", {
  ftse <- read_data("ftse")
  fit <- vol_kernel(
    ret ~ rk + ret, data = ftse, bandwidth = "silverman", min_points = 0
  )
  expect_within(as.data.frame(vol_compare(fit, ftse$rk))$loss, 0.489, 0.001)
})

test_that("a log-linear curve in the VIX rises, and forecasts well", {
  for (case in list(list("spx", 0.34), list("dow", 0.21))) {
    data <- read_data(case[[1]])
    fit <- vol_kernel(ret ~ log(vix), data = data, degree = 1)
    expect_true(all(diff(vol_curve(fit)$estimate) > 0))
    backtest <- ignoring_flags(vol_backtest(fit, 1008))
    expect_lt(vol_compare(backtest, data$rk)$table$loss, case[[2]])
  }
})
