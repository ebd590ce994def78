set.seed(1)
y <- sim_nonneg(300)
fit <- vol_nonneg(y)

test_that("the fast objective agrees with the T by T sum", {
  lambda <- c(
    seq(-2, -0.1, length.out = 12), -1e-3, 1e-3, seq(0.1, 2, length.out = 12)
  )
  for (series in list(y, sim_har(400), rexp(12))) {
    logs <- log(series) - mean(range(log(series)))
    for (power in 1:2) {
      plain <- vapply(
        lambda, function(l) reference_nonneg_loss(series, l, power), 0
      )
      expect_relative(cpp_nonneg_loss(logs, lambda, power == 1), plain)
    }
  }
})

test_that("fitted values, residuals and the forecast are the paper's", {
  plain <- reference_nonneg(y, coef(fit)[["lambda"]])
  expect_relative(coef(fit)[["phi"]], plain$phi)
  expect_relative(c(fitted(fit)[-1], predict(fit)$forecast), plain$forecasts)
  expect_relative(residuals(fit)[-1], plain$residuals, floor = 1)
  expect_identical(min(residuals(fit)[-1]), 0)
})

test_that("the search finds the minimum on each side, under either loss", {
  for (power in 1:2) {
    trial <- vol_nonneg(y, loss = c("absolute", "squared")[power])
    others <- c(coef(trial)[[1]] + c(-1e-3, 1e-3), seq(-1.95, 1.95, by = 0.3))
    loss <- function(l) reference_nonneg_loss(y, l, power)
    expect_lt(loss(coef(trial)[[1]]), min(vapply(others, loss, 0)))
  }
  expect_match(printed(fit), "lambda = -0.* \\(best\\) and lambda = 0")
  expect_warning(edge <- vol_nonneg(y, lambda = c(-2, -1)), "edge")
  expect_equal(coef(edge)[["lambda"]], -1)
  for (lambda in list(0, c(1, -1), 1:3, NA, 50)) {
    expect_refused(vol_nonneg(y, lambda = lambda), "`lambda`")
  }
})

test_that("lambda and phi do not change when the series is rescaled", {
  for (unit in c(1e-40, 1e40)) {
    expect_within(coef(vol_nonneg(y * unit)), coef(fit), 1e-5)
  }
})

test_that("residuals are never negative", {
  for (i in 1:40) {
    trial <- vol_nonneg(exp(rnorm(50, sd = 3)), lambda = runif(1, -2, 2))
    expect_gte(min(residuals(trial)[-1]), 0)
    expect_true(all(is.finite(fitted(trial)[-1])))
  }
})

test_that("later steps and intervals resample the residuals", {
  theta <- as.list(coef(fit))
  v <- residuals(fit)[-1]
  first <- theta$phi * y[300]^theta$lambda + v
  second <- outer(theta$phi * first, v, "+")^(1 / theta$lambda)
  state <- .Random.seed
  forecast <- predict(fit, 2, level = 0.8)
  expect_identical(.Random.seed, state)
  expect_named(forecast, c("horizon", "forecast", "lower", "upper"))
  expect_relative(
    unlist(forecast[2, -1]), c(mean(second), quantile(second, c(0.1, 0.9))),
    0.05
  )
  expect_within(mean(first^(1 / theta$lambda) < forecast$upper[1]), 0.9, 0.01)
})

test_that("the bootstrap interval covers, and is fixed by the seed", {
  for (theta in c(0, 0.15, 0.75)) {
    covered <- replicate(200, {
      limits <- quietly(confint(
        vol_nonneg(sim_nonneg(200, 1, 0.5, theta), lambda = 1), "phi",
        draws = 99
      ))
      limits[1] < 0.5 && 0.5 < limits[2]
    })
    expect_gt(mean(covered), 0.9)
  }
  run <- function(threads) {
    withr::local_options(npvol.threads = threads)
    set.seed(2)
    confint(fit, draws = 39)
  }
  expect_identical(run(1), run(2))
})

test_that("eve() is the least ratio, and survives MA errors", {
  expect_identical(eve(c(4, 2, 3, 1)), 1 / 3)
  expect_identical(eve(c(4, 2, 3, 1), path = TRUE), c(NA, 0.5, 0.5, 1 / 3))
  expect_equal(eve(y, coef(fit)[[1]]), coef(fit)[[2]])
  expect_within(eve(sim_nonneg(20000, 1, 0.5, 0.75)), 0.505, 0.005)
  expect_refused(eve(c(1, 0, 2)), "row 2")
})

test_that("the values of Preve, Eriksson and Yu hold on the S&P 500", {
  rv <- reference_monthly(read_data("sp500_1946_2004"))
  trial <- vol_nonneg(rv)
  expect_within(
    c(coef(trial), predict(trial)$forecast), c(-0.28538, 0.59929, 0.00586706),
    c(1e-5, 1e-5, 1e-8)
  )
  models <- list(
    nonneg = trial, log_ar = vol_ar(rv), ar = vol_ar(rv, transform = "none"),
    arfima = vol_arfima(rv),
    ewma = vol_ewma(rv), negative = update(trial, lambda = c(-2, 0))
  )
  backtest <- vol_backtest(models, 354, scheme = "expanding")
  table <- as.data.frame(vol_compare(backtest, loss = "mape"))
  expect_identical(table$n[1], 354L)
  expect_within(table$loss, c(21.29, 21.22, 21.66, 22.52, 30.98, 21.38), 0.01)
  lambda <- split(subset(coef(backtest), term == "lambda"), ~model)
  expect_identical(sum(lambda$nonneg$estimate > 0), 78L)
  expect_within(range(lambda$negative$estimate), c(-0.473, -0.286), 5e-4)
  expect_draws(backtest, which = "parameters")
})

test_that("the profile and the residuals plot", {
  expect_draws(fit, which = "profile")
  expect_draws(vol_nonneg(y, lambda = 1), which = "profile")
  expect_draws(fit, which = "residuals")
})

test_that("an edge is flagged in a forecast and in a backtest", {
  edge <- ignoring_edges(vol_nonneg(y, lambda = c(-2, -1)))
  expect_warning(predict(edge), "estimate on an edge")
  expect_identical(
    unique(backtest_rows(edge, length(y) - 5)$status), "estimate on an edge"
  )
})

test_that("phi is covered when the errors stay far from zero", {
  set.seed(1)
  covered <- replicate(40, {
    y <- stats::filter(3 + rexp(500), 0.6, "recursive")[-(1:100)]^-2
    limits <- confint(vol_nonneg(y, lambda = -0.5), "phi", draws = 99)
    limits[1] <= 0.6 && 0.6 <= limits[2]
  })
  expect_gte(mean(covered), 0.85)
})
