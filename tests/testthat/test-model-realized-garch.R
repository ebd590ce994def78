market <- fake_market(600)

# Each row's log-likelihood; `p` is as coef() gives it for two lags.
plain_rows <- function(p, first, d) {
  g <- rep(first, nrow(d))
  l <- log(d$rv)
  for (t in 3:nrow(d)) g[t] <- sum(p[1:4] * c(1, g[t - 1], l[t - 1:2]))
  z <- d$ret / exp(g / 2)
  u <- l - cbind(1, g, z, z^2 - 1) %*% p[5:8]
  dnorm(d$ret, 0, exp(g / 2), TRUE) + drop(dnorm(u, 0, sqrt(p[9]), TRUE))
}

test_that("the fit is the plain likelihood's maximum, with its covariances", {
  fit <- vol_realized_garch(ret ~ rv, market, lags = 2)
  p <- coef(fit)
  rows <- function(p) plain_rows(p, log(fitted(fit)[1]), market)
  expect_relative(as.double(logLik(fit)), sum(rows(p)))
  scores <- function(p) {
    sapply(1:9, function(j) {
      step <- 1e-6 * (1:9 == j)
      (rows(p + step) - rows(p - step)) / 2e-6
    })
  }
  expect_lt(max(abs(colSums(scores(p)) * sqrt(diag(vcov(fit))))), 1e-3)
  hessian <- optimHess(
    p, identity, function(p) -colSums(scores(p)),
    control = list(ndeps = rep(1e-5, 9))
  )
  outer <- crossprod(scores(p))
  expect_relative(diag(vcov(fit, "hessian")), diag(solve(hessian)), 1e-2)
  expect_relative(diag(vcov(fit, "opg")), diag(solve(outer)), 1e-4)
  expect_relative(
    diag(vcov(fit)), diag(solve(hessian, outer) %*% solve(hessian)), 2e-2
  )
})

test_that("later steps are the mean of paths with the sample's surprises", {
  fit <- vol_realized_garch(ret ~ rv, market)
  p <- as.list(coef(fit))
  surprises <- log(market$rv) - p$xi - p$phi * log(fitted(fit))
  forecast <- predict(fit, 10)$forecast
  set.seed(1)
  g <- rep(log(forecast[1]), 2e5)
  for (k in 2:10) {
    l <- p$xi + p$phi * g + sample(surprises, 2e5, TRUE)
    g <- p$omega + p$beta * g + p$gamma * l
    expect_relative(forecast[k], mean(exp(g)), 0.005)
  }
})

test_that("it meets the published estimates", {
  spy <- read_data("spy_hhs")[4:1495, ]
  fit <- vol_realized_garch(100 * spy$ret, 1e4 * spy$rv, lags = 2)
  expect_within(
    coef(fit),
    c(
      0.04125, 0.70121, 0.45068, -0.17604, -0.17999, 1.03749, -0.06781, 0.07016,
      0.14537
    ),
    0.002
  )
  expect_within(as.double(logLik(fit)), -2388.75, 0.1)
  expect_match(printed(fit), "log-likelihood: -1710.3")
})

test_that("the measure must be one positive series", {
  expect_refused(vol_realized_garch(ret ~ 1, market), "one realized measure")
  expect_refused(vol_realized_garch(ret ~ rv + vix, market), "one realized")
  market$rv[7] <- 0
  expect_refused(vol_realized_garch(ret ~ rv, market), "`rv` is zero .* row 7")
})

test_that("the news curve is the factor that a return puts on the variance", {
  fit <- vol_realized_garch(ret ~ rv, market, mean = "sample")
  p <- as.list(coef(fit))
  expect_equal(
    vol_curve(fit, -2)$estimate, exp(p$gamma * (-2 * p$tau1 + 3 * p$tau2))
  )
  expect_equal(mean(residuals(fit, "raw")), 0)
})

test_that("a forecast far beyond every square is flagged", {
  d <- fake_market(400)
  fit <- vol_realized_garch(ret ~ rv, d)
  expect_no_warning(predict(fit, 5))
  later <- data.frame(date = max(d$date) + 1, ret = 0, rv = 1e30)
  fit <- suppressWarnings(vol_filter(fit, later), classes = "npvol_warning")
  expect_warning(predict(fit, 2), "beyond the data")
})
