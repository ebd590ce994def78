skip_on_cran()

market <- fake_market(600, seed = 5)
z <- log(market$rv)
rows <- reference_har_rows(z)

test_that("HAR is least squares with Newey-West errors", {
  for (transform in c("log", "sqrt", "none")) {
    fit <- vol_har(
      rv ~ vix, data = market, periods = c(2, 7), transform = transform
    )
    plain <- reference_har_rows(
      transformed(market$rv, transform), c(2, 7), market$vix
    )
    line <- lm(plain$y ~ plain$x - 1)
    bread <- summary(line)$cov.unscaled
    expect_named(coef(fit), c("intercept", "period_2", "period_7", "vix"))
    expect_relative(coef(fit), coef(line))
    expect_relative(
      vcov(fit),
      593 * bread %*% reference_newey_west(
        plain$x * residuals(line), 9
      ) %*% bread,
      1e-7
    )
    expect_relative(vcov(fit, "classical"), vcov(line))
    expect_equal(as.numeric(logLik(fit)), as.numeric(logLik(line)))
    centre <- sum(plain$ahead * coef(line))
    variance <- mean(residuals(line)^2)
    expect_relative(
      predict(fit)$forecast,
      switch(
        transform, log = exp(centre + variance / 2), sqrt = centre^2 + variance,
        none = centre
      )
    )
  }
})

test_that("iterated forecasts are the means of simulated paths", {
  for (garch in c(FALSE, TRUE)) {
    fit <- vol_har(market$rv, garch = garch)
    theta <- c(
      coef(fit), omega = mean(residuals(fit)^2, na.rm = TRUE), alpha = 0,
      beta = 0
    )
    set.seed(1)
    paths <- matrix(tail(z, 22), 40000, 22, byrow = TRUE)
    e <- residuals(fit)[600]
    h <- (e / residuals(fit, "standardized")[600])^2
    for (k in 1:6) {
      h <- theta[["omega"]] + theta[["alpha"]] * e^2 + theta[["beta"]] * h
      e <- sqrt(h) * rnorm(40000)
      last <- paths[, k + 0:21]
      paths <- cbind(
        paths,
        cbind(
          1, last[, 22], rowMeans(last[, 18:22]), rowMeans(last)
        ) %*% theta[1:4] + e
      )
    }
    expect_relative(
      predict(fit, 6)$forecast, colMeans(exp(paths[, 23:28])), 0.01
    )
  }
})

test_that("HAR-GARCH maximises the joint likelihood", {
  spx <- read_data("spx")[1:1500, ]
  fit <- vol_har(rv ~ 1, data = spx, garch = TRUE)
  plain <- reference_har_rows(log(spx$rv))
  loglik <- function(theta) {
    reference_garch_loglik(
      c(mu = 0, theta[5:7]), drop(plain$y - plain$x %*% theta[1:4])
    )
  }
  se <- sqrt(diag(vcov(fit, "hessian")))
  expect_relative(as.numeric(logLik(fit)), sum(loglik(coef(fit))))
  gradient <- function(theta) {
    colSums(numeric_jacobian(loglik, theta, 1e-4 * se))
  }
  expect_lt(max(abs(gradient(coef(fit)) * se)), 1e-4)
  expect_relative(
    sqrt(diag(solve(-numeric_jacobian(gradient, coef(fit), 1e-4 * se)))), se,
    1e-3
  )
})

test_that("the subsample test is the Wald test of separate regressions", {
  test <- subsample_test(
    vol_har(rv ~ 1, data = market), market$date[c(200, 400)], "classical"
  )
  part <- factor(findInterval(23:600, c(200, 400)))
  plain <- anova(lm(rows$y ~ rows$x - 1), lm(rows$y ~ rows$x:part - 1))
  expect_relative(test$statistic, 8 * plain$F[2])
  expect_relative(
    test$estimate[2, ], coef(lm(rows$y ~ rows$x - 1, subset = part == 1)), 1e-7
  )
  set.seed(1)
  drawn <- subsample_test(vol_har(rv ~ 1, market), market$date[c(200, 400)])
  expect_relative(drawn$statistic, plain$RSS[1] / plain$RSS[2] - 1)
  expect_identical(drawn$estimate, test$estimate)
  expect_relative(
    drawn$std_error[2, ], sqrt(diag(vcov(vol_har(market$rv[178:399])))), 0.02
  )
  expect_refused(
    subsample_test(vol_har(market$rv), 595), "subsample 2 with 6 rows"
  )
})

test_that("zero or negative values under the log are refused, with dates", {
  market$rv[c(30, 45)] <- c(0, -1)
  for (model in list(vol_har, vol_tvc_har, vol_ar, vol_arfima, vol_nonneg)) {
    expect_refused(
      model(rv ~ 1, data = market),
      "rows 30 \\(2001-02-12\\) and 45 \\(2001-03-05\\).*Set those values to NA"
    )
  }
  expect_refused(vol_ewma(rv ~ 1, data = market), "negative at row 45")
})

test_that("logs passed as they are give forecasts in logs", {
  expect_equal(
    predict(vol_har(z, transform = "none"))$forecast,
    sum(rows$ahead * coef(vol_har(market$rv)))
  )
})

test_that("a root inside the unit circle is flagged", {
  fit <- vol_har(z, transform = "none")
  set.seed(2)
  for (i in 1:50) {
    theta <- c(0, runif(3, -0.8, 1.2))
    phi <- theta[2] * (1:22 == 1) + theta[3] * (1:22 <= 5) / 5 + theta[4] / 22
    fit$params$coefficients[] <- theta
    expect_identical(
      any(grepl("explosive", capture_warnings(predict(fit)))),
      min(Mod(polyroot(c(1, -phi)))) <= 1
    )
  }
  runaway <- vol_har(exp(1.02^(1:100) + rnorm(100, sd = 0.01)))
  expect_warning(predict(runaway), "explosive")
})

test_that("the bias correction holds the covariate's forecast error", {
  # The errors of the series and of the covariate have a correlation of 0.6.
  advance <- function(z, x, lag) {
    u <- rnorm(nrow(z))
    e <- 0.4 * (0.6 * u + 0.8 * rnorm(nrow(z)))
    list(
      z = cbind(0.5 * z[, 1] + 0.4 * x[, lag] + e),
      x = cbind(0.9 * x[, 1] + 0.4 * u, x[, 1:2, drop = FALSE])
    )
  }
  set.seed(1)
  for (lag in 1:2) {
    state <- list(z = cbind(0), x = cbind(0, 0, 0))
    data <- matrix(0, 30000, 2, dimnames = list(NULL, c("z", "x")))
    for (t in 1:30000) {
      state <- advance(state$z, state$x, lag)
      data[t, ] <- c(state$z, state$x[1])
    }
    paths <- lapply(state, function(now) now[rep(1, 2e5), , drop = FALSE])
    truth <- vapply(1:22, function(k) {
      paths <<- advance(paths$z, paths$x, lag)
      mean(exp(paths$z))
    }, 0)
    for (garch in c(FALSE, TRUE)) {
      fit <- suppressWarnings(suppressMessages(
        vol_har(exp(z) ~ lag(x, lag), data = data, periods = 1, garch = garch)
      ))
      expect_relative(ignoring_flags(predict(fit, 22))$forecast, truth, 0.04)
    }
  }
})

test_that("leverage adds the negative part of the returns' means", {
  d <- fake_market(500)
  fit <- vol_har(rv ~ vix, data = d, leverage = "ret")
  means <- function(x) {
    sapply(c(1, 5, 22), function(k) stats::filter(x, rep(1 / k, k), sides = 1))
  }
  x <- cbind(means(log(d$rv)), d$vix, pmin(means(d$ret), 0))
  plain <- lm(log(d$rv[-1]) ~ x[-500, ])
  expect_relative(unname(coef(fit)), unname(coef(plain)))
  expect_identical(names(coef(fit))[8], "leverage_monthly")
  expect_relative(
    predict(fit)$forecast,
    exp(sum(c(1, x[500, ]) * coef(plain)) + mean(resid(plain)^2) / 2)
  )
  expect_identical(
    coef(update(vol_har(rv ~ vix, d), leverage = "ret")), coef(fit)
  )
  fall <- predict(update(fit, . ~ 1), 5, data.frame(ret = c(-0.05, 0.05)))
  expect_true(all(fall$forecast[1:5] > fall$forecast[6:10]))
  expect_refused(vol_har(rv ~ 1, d, leverage = TRUE), "leverage = \"ret\"")
})

test_that("HAR and HARQ in levels give the published figures", {
  bpq <- transform(read_data("sp500_bpq"), rv = 1e4 * rv)
  har <- vol_har(rv ~ 1, data = bpq, transform = "none")
  expect_within(coef(har), c(0.1123, 0.2273, 0.4903, 0.1864), 1e-4)
  harq <- update(har, . ~ I(sqrt(rq) * rv))
  expect_within(mean(residuals(harq)^2, na.rm = TRUE), 2.357, 1e-3)
})

test_that("the subsample bootstrap holds its level, and finds a break", {
  set.seed(1)
  p <- replicate(150, {
    fit <- vol_har(sim_har(600, c(0, 0.29, 0.5, 0.163)))
    subsample_test(fit, c(48, 300), draws = 99)$p.value
  })
  expect_within(mean(p <= 0.1), 0.1, 0.06)
  broken <- vol_har(sim_har(1500, function(tau) {
    cbind(0, 0.2 + 0.4 * (tau > 0.5), 0.2, 0)
  }))
  tests <- lapply(1:2, function(threads) {
    withr::local_options(npvol.threads = threads)
    set.seed(2)
    list(subsample_test(broken, 750), subsample_test(broken, 60))
  })
  expect_identical(tests[[1]], tests[[2]])
  expect_identical(tests[[1]][[1]]$p.value, 0.001)
})
