skip_on_cran()

set.seed(1)
moving <- function(tau) cbind(-0.3, 0.1 + 0.5 * tau, 0.4 - 0.3 * tau, 0.1)
rv <- sim_har(700, moving)
rows <- reference_har_rows(log(rv))
fit <- vol_tvc_har(rv, bandwidth = 0.3)
plain_path <- function(rows, at, ...) {
  t(vapply(at, function(t) reference_tvc(rows, t, ...), rows$x[1, ]))
}

test_that("the sweep matches weighted least squares at every kind of row", {
  at <- c(1:3, seq(17, 670, by = 41), 676:678)
  for (kernel in c("epanechnikov", "triweight", "gaussian")) {
    for (degree in 0:1) {
      for (h in c(0.04, 0.3, 5)) {
        trial <- vol_tvc_har(
          rv, bandwidth = h, kernel = kernel, degree = degree
        )
        plain <- plain_path(rows, at, h, kernel, degree)
        expect_relative(coef(trial)[at, ], plain, floor = 0.1)
        expect_relative(
          vol_curve(trial, at / 678)$estimate, as.vector(plain), floor = 0.1
        )
        expect_relative(
          vol_curve(trial, at / 678)$se,
          vol_curve(trial)$se[outer(at, 678 * 0:3, "+")], 1e-7
        )
      }
    }
  }
})

test_that("the values of Chen, Gao, Li and Silvapulle hold on the S&P 500", {
  spx <- subset(read_data("spx"), date <= "2010-10-26")
  har <- vol_har(I(1e4 * rv) ~ 1, data = spx)
  tvc <- vol_tvc_har(I(1e4 * rv) ~ 1, data = spx, bandwidth = 0.1862)
  expect_within(coef(har), c(-0.015615, 0.289926, 0.500055, 0.163435), 1e-5)
  expect_identical(dim(coef(tvc)), c(2689L, 4L))
  expect_within(
    t(coef(tvc)[c(1, 1300, 2689), ]),
    c(
      0.017018, 0.46761, 0.17008, 0.277918, -0.324610, 0.17372, 0.51295,
      0.035361, -0.079886, 0.25078, 0.48387, 0.020303
    ),
    1e-5
  )
  mse <- function(fit) mean(residuals(fit)^2, na.rm = TRUE)
  expect_within(c(mse(har), mse(tvc)), c(0.28934, 0.28155), 1e-5)
  set.seed(1)
  test <- constancy_test(tvc, draws = 199)
  expect_within(test$statistic, 0.02768, 1e-5)
  expect_lt(test$p.value, 0.01)
  expect_within(bandwidth(update(tvc, bandwidth = "cv")), 0.215, 0.085)
  expect_within(bandwidth(update(tvc, bandwidth = "loo")), 0.21, 0.005)

  # Logs near -10 in a window of 54 rows are the hardest case for the sums.
  narrow <- coef(vol_tvc_har(rv ~ 1, data = spx, bandwidth = 0.02))
  at <- c(1:30, seq(31, 2659, by = 13), 2660:2689)
  expect_relative(
    narrow[at, ], plain_path(reference_har_rows(log(spx$rv)), at, 0.02),
    floor = 0.1
  )
})

test_that("standard errors follow Proposition 1", {
  k <- 0.75 * pmax(1 - ((1:678 - 339) / (678 * 0.3))^2, 0)
  variance <- 0.6 * mean(
    residuals(fit)^2, na.rm = TRUE
  ) * solve(crossprod(rows$x, k * rows$x))
  expect_relative(vol_curve(fit, 0.5)$se, sqrt(diag(variance)))
})

test_that("each bandwidth rule scores what it says", {
  rules <- list(
    cv = list(rows = 1:678, ahead = 0, without = function(t) t + 0:22),
    loo = list(rows = 1:678, ahead = 0, without = function(t) t),
    forecast = list(
      rows = 339:677, ahead = 1, without = function(t) (t + 1):678
    )
  )
  for (kernel in c("epanechnikov", "gaussian")) {
    for (name in names(rules)) {
      rule <- rules[[name]]
      point <- bandwidth(
        ignoring_edges(update(fit, bandwidth = name, kernel = kernel)),
        path = TRUE
      )[6, ]
      errors <- vapply(rule$rows, function(t) {
        beta <- reference_tvc(
          rows, t, point$bandwidth, kernel, without = rule$without(t)
        )
        rows$y[t + rule$ahead] - sum(rows$x[t + rule$ahead, ] * beta)
      }, 0)
      expect_relative(
        point$score, mean(errors^2) / mean((rows$y - mean(rows$y))^2)
      )
    }
  }
})

test_that("a backtest turns the rule cv into forecast", {
  backtest <- ignoring_flags(vol_backtest(ignoring_edges(vol_tvc_har(rv)), 690))
  expect_identical(
    bandwidth(backtest)$bandwidth,
    bandwidth(ignoring_edges(vol_tvc_har(rv[1:690], bandwidth = "forecast")))
  )
})

test_that("the multi-stage forecast refits on pseudo-observations", {
  z <- log(rv)
  for (k in 1:4) {
    plain <- reference_har_rows(tail(z, 700))
    z <- c(z, sum(plain$ahead * reference_tvc(plain, 678, 0.3)))
  }
  logs <- vol_tvc_har(
    log(rv), bandwidth = 0.3, transform = "none", stable = FALSE
  )
  expect_relative(ignoring_flags(predict(logs, 4))$forecast, tail(z, 4))
  expect_relative(
    ignoring_flags(predict(update(fit, stable = FALSE)))$forecast,
    exp(z[701] + mean(residuals(fit)^2, na.rm = TRUE) / 2)
  )
})

test_that("a singular local design gets a status", {
  expect_warning(
    flat <- vol_tvc_har(replace(rv, 200:400, 1), bandwidth = 0.05), "singular"
  )
  expect_identical(augment(flat)$.status[c(100, 300)], c("ok", "singular"))
  expect_refused(vol_bands(flat), "no coefficients at")
  expect_warning(none <- vol_tvc_har(rv, bandwidth = 1e-4), "singular")
  expect_true(all(is.na(coef(none))))
  expect_warning(predict(none), "singular")
})

test_that("the bootstrap is fixed by the seed on any number of threads", {
  run <- function(threads) {
    withr::local_options(npvol.threads = threads)
    set.seed(2)
    list(vol_bands(fit, draws = 49), constancy_test(fit, draws = 49))
  }
  expect_identical(run(1), run(2))
})

test_that("the fixed bootstrap has the sandwich variance", {
  u <- (1:678 - 339) / (678 * 0.3)
  design <- cbind(rows$x, rows$x * u)
  weighted <- design * pmax(1 - u^2, 0)
  smoother <- solve(crossprod(weighted, design), t(weighted))[1:4, ]
  e <- residuals(fit)[-(1:22)]
  bias <- smoother %*% (rows$y - e) - coef(fit)[339, ]
  for (multiplier in c("normal", "rademacher", "mammen")) {
    set.seed(3)
    band <- vol_bands(
      fit, draws = 4000, method = "fixed", multiplier = multiplier, at = 0.5
    )
    expect_relative(
      band$se, sqrt(smoother^2 %*% (e - mean(e))^2 + bias^2), 0.04
    )
    expect_relative(band$upper - band$estimate, qnorm(0.95) * band$se, 0.05)
  }
})

test_that("simultaneous bands are wider, and both are drawn", {
  set.seed(4)
  whole <- vol_bands(fit, draws = 199, type = "simultaneous")
  expect_identical(
    unique(whole$term), c("intercept", "daily", "weekly", "monthly")
  )
  expect_equal(whole$x[1:678], 1:678 / 678)
  expect_gt(min((whole$upper - whole$estimate) / whole$se), 2)
  expect_draws(fit, bands = whole)
  expect_refused(vol_bands(vol_har(rv)), "no bootstrap bands")
})

test_that("explosive paths are counted", {
  set.seed(2)
  wild <- vol_tvc_har(sim_har(300), bandwidth = 0.04)
  expect_warning(
    bands <- vol_bands(wild, draws = 99), "exploded",
    class = "npvol_warning_explosive"
  )
  expect_gt(attr(bands, "explosive"), 0)
  expect_true(all(is.finite(bands$se)))
})

test_that("the recursive test holds its level where the paper's does not", {
  set.seed(6)
  p <- replicate(100, {
    null <- vol_tvc_har(sim_har(1000), bandwidth = 0.25)
    c(
      constancy_test(null, draws = 39)$p.value,
      constancy_test(null, draws = 39, method = "fixed")$p.value
    )
  })
  expect_lt(mean(p[1, ] <= 0.05), 0.13)
  expect_gt(mean(p[2, ] <= 0.05), 0.2)
})

test_that("calibration regresses the fitted values on the chosen powers", {
  powers <- list(
    intercept = 0:2, daily = c(0, 4), weekly = c(0, 3), monthly = 1:2
  )
  calibrated <- vol_calibrate(fit, rev(powers))
  tau <- 1:678 / 678
  design <- do.call(
    cbind, lapply(1:4, function(j) rows$x[, j] * outer(tau, powers[[j]], "^"))
  )
  line <- lm(rowSums(rows$x * coef(fit)) ~ design - 1)
  expect_relative(coef(calibrated), coef(line), 1e-7)
  expect_identical(names(coef(calibrated))[4:5], c("daily", "daily:tau^4"))
  expect_equal(residuals(calibrated)[-(1:22)], unname(rows$y - fitted(line)))
  expect_equal(
    vol_curve(calibrated, 0.5)$estimate[2], sum(coef(line)[4:5] * c(1, 0.5^4))
  )
  expect_lt(vol_calibrate(fit, 0:12)$distance, vol_calibrate(fit, 0:6)$distance)
  expect_refused(vol_calibrate(fit, list(0, 0)), "one entry for each")
  expect_refused(
    constancy_test(update(fit, bandwidth = 0.5), calibrated),
    "not a calibration"
  )
})

test_that("the automatic calibration keeps constants and significant terms", {
  set.seed(7)
  long <- vol_tvc_har(sim_har(6000, moving), bandwidth = 0.3)
  calibrated <- vol_calibrate(long)
  table <- tidy(calibrated)
  expect_true(all(c("intercept", "daily", "weekly", "monthly") %in% table$term))
  expect_lt(max(table$p.value[grepl("ly:tau", table$term)]), 0.1)
  expect_within(
    vol_curve(calibrated, c(0.2, 0.8))$estimate[3:4], c(0.2, 0.5), 0.06
  )
  expect_gt(constancy_test(long, calibrated, draws = 39)$p.value, 0.05)
  expect_lt(constancy_test(long, draws = 39)$p.value, 0.05)
})

test_that("a forecast from a surge is stabilised, and says so", {
  set.seed(3)
  surge <- sim_har(600) * exp(pmax(1:600 - 570, 0)^2 / 150)
  fit <- vol_tvc_har(surge, bandwidth = 0.1)
  for (model in list(fit, vol_calibrate(fit, 0:6))) {
    expect_warning(steady <- predict(model, 22), "stabilised|explosive")
    expect_warning(wild <- predict(update(model, stable = FALSE), 22), "explos")
    expect_gt(wild$forecast[22] / steady$forecast[22], 100)
  }
})

test_that("predict() uses the backtest's bandwidth, in the crash of 2020 too", {
  dji <- subset(read_data("markets/dji"), date <= "2020-03-12")
  fit <- vol_tvc_har(1e4 * rv ~ 1, data = dji)
  expect_within(predict(fit, 22)$forecast[22], 2.83, 0.005)
  expect_match(printed(fit), "To forecast: +1.04")
  interior <- update(fit, bandwidth = bandwidth(fit), stable = FALSE)
  expect_warning(paper <- predict(interior, 22), "explosive")
  expect_within(paper$forecast[22], 327, 1)
})

test_that("no forecast in any crisis is far above all that was seen", {
  for (name in c("aex", "bvsp", "hsi", "jpm", "gbpusd", "sp500")) {
    market <- read_data(file.path("markets", name))
    fit <- ignoring_flags(vol_tvc_har(rv ~ 1, data = market, bandwidth = 0.2))
    rows <- backtest_rows(list(fit, vol_calibrate(fit, 0:3)), 1000, 22)
    expect_lt(max(rows$forecast), 3 * max(market$rv))
  }
})

test_that("the paper's bootstrap draws about the fit itself", {
  set.seed(1)
  fit <- suppressWarnings(vol_tvc_har(sim_har(600), bandwidth = "loo"))
  bands <- function(fit) {
    set.seed(1)
    vol_bands(fit, draws = 19, method = "fixed")
  }
  expect_equal(bands(fit), bands(update(fit, bandwidth = bandwidth(fit))))
})

test_that("one coefficient is tested alone, and each has intervals", {
  set.seed(1)
  rv <- sim_har(3000, function(tau) cbind(0, 0.05 + 0.6 * tau, 0.2, 0))
  fit <- vol_tvc_har(rv, bandwidth = 0.3)
  p <- function(parm) constancy_test(fit, draws = 99, parm = parm)$p.value
  expect_identical(p("daily"), 0.01)
  expect_gt(p("weekly"), 0.05)
  expect_refused(p(1:2), "`parm`")
  limits <- confint(fit, "daily", at = c(0.25, 0.75))
  expect_identical(rownames(limits), paste("daily, tau =", c(0.25, 0.75)))
  expect_true(all(limits[, 1] < c(0.2, 0.5) & c(0.2, 0.5) < limits[, 2]))
})
