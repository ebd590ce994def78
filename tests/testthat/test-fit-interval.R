skip_on_cran()

test_that("the centre of an interval is the plain local quadratic", {
  set.seed(1)
  x <- cbind(runif(300))
  y <- exp(x[, 1]) * rnorm(300)^2
  how <- smoother(0.4, "epanechnikov")
  for (point in c(0, 0.5)) {
    w <- reference_weights(x, point, 0.4, "epanechnikov")
    design <- outer(x[, 1] - point, 0:2, `^`)
    weights <- solve(crossprod(design, w * design), t(w * design))[1, ]
    mean <- cpp_pivots(x, y, rep(1, 300), cbind(point), how, 1L)
    expect_relative(
      c(mean$centre, mean$squares, mean$cubes),
      c(sum(weights * y), sum(weights^2), sum(weights^3))
    )
    logged <- glm.fit(
      design, y, w, start = c(0, 0, 0), family = Gamma("log"),
      control = list(epsilon = 1e-14, maxit = 500)
    )
    expect_relative(
      cpp_pivots(x, y, double(), cbind(point), how, 1L)$centre,
      exp(logged$coefficients[[1]]), 1e-5
    )
  }
})

test_that("intervals are positive, and cover at the boundary and the centre", {
  designs <- list(
    kernel = function() {
      sim <- sim_near_integrated(1000)
      at <- quantile(sim$x[-1000], c(0, 0.5))
      list(vol_kernel(y ~ x, data = sim), at, 0.01 + 0.1 * at^2)
    },
    semiarch = function() {
      sim <- sim_semiarch(1000)
      at <- c(quantile(sim$y, 0.01), 0)
      fit <- vol_semiarch(y ~ x, data = sim, bandwidth = "silverman")
      list(fit, at, 0.3 + (0.05 + 0.2 * (at < 0)) * at^2)
    },
    tilted = function() {
      y <- sim_ar_arch(200, 0.4)
      at <- c(min(y[-200]), 0)
      list(vol_tilted(y), at, 1 + 0.4 * at^2)
    }
  )
  set.seed(2)
  for (design in designs) {
    results <- replicate(200, {
      case <- suppressMessages(ignoring_edges(design()))
      curve <- vol_curve(case[[1]], case[[2]])[1:2, ]
      c(curve$lower < case[[3]] & case[[3]] < curve$upper, min(curve$lower))
    })
    expect_within(rowMeans(results[1:2, ]), c(0.94, 0.94), 0.05)
    expect_gt(min(results[3, ]), 0)
  }
})

test_that("a band is widest where there is one observation", {
  skip_if_not_installed("carData")
  fit <- vol_tilted(prestige ~ income, data = carData::Prestige)
  curve <- vol_curve(fit, c(6000, 25325))[1:2, ]
  expect_gt(diff(curve$upper / curve$lower), 0)
})

test_that("a chart spans the supported range, on a log axis where it must", {
  set.seed(3)
  x <- exp(as.double(arima.sim(list(ar = 0.95), 3000, sd = 0.25)))
  fit <- vol_kernel(c(1, x[-3000]) * rnorm(3000), x)
  panel <- chart_curve(fit)[[1]]
  shown <- range(panel$layers[[2]]$x)
  expect_within(ecdf(x)(shown), c(0.01, 0.99), 0.002)
  expect_match(panel$log, "y")
})

test_that("a variance's interval widens when volatility also clusters", {
  set.seed(1)
  slow <- function(sd) c(filter(rnorm(4000, sd = sd), 0.98, "recursive"))
  x <- slow(0.2)
  shocks <- rnorm(4000)
  width <- function(y) {
    curve <- vol_curve(vol_kernel(y, x, bandwidth = 0.3), 0)
    log(curve$upper / curve$lower)
  }
  clustered <- exp(slow(0.07)) * shocks
  expect_gt(width(clustered) / width(shocks), 2)
  said <- function(y) printed(vol_kernel(y, x, bandwidth = 0.3))
  expect_match(said(clustered), "clusters beyond")
  expect_no_match(said(shocks), "clusters beyond")
})

test_that("a simultaneous band holds the pointwise one, on any threads", {
  set.seed(1)
  sim <- sim_near_integrated(1000)
  for (fit in list(vol_kernel(y ~ x, data = sim), vol_tilted(sim$y))) {
    band <- function(type, threads) {
      withr::local_options(npvol.threads = threads)
      set.seed(2)
      vol_bands(fit, draws = 199, type = type)
    }
    whole <- band("simultaneous", 1L)
    each <- band("pointwise", 1L)
    expect_identical(band("simultaneous", 2L), whole)
    expect_true(all(whole$lower <= each$lower & each$upper <= whole$upper))
    expect_true(all(whole$lower > 0))
    expect_gt(mean(whole$upper / each$upper), 1.05)
  }
})

test_that("an interval without width is not ok", {
  curve <- npvol:::flag_collapsed(data.frame(
    estimate = 1, lower = c(1, NA, 0.5), upper = c(1, NA, 2), status = "ok"
  ))
  expect_identical(curve$status, c("no interval", "no interval", "ok"))
})
