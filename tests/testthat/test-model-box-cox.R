y <- 1e4 * fake_market(600)$rv

plain_fit <- function(y, lambda) {
  h <- (y^lambda - 1) / lambda
  line <- lm(now ~ before, list(now = h[-1], before = h[-length(h)]))
  list(
    line = line,
    loglik = as.numeric(logLik(line)) + (lambda - 1) * sum(log(y[-1]))
  )
}

test_that("the estimate is that of the plain profile likelihood", {
  fit <- vol_ar(y, transform = "box-cox")
  best <- optimize(
    function(lambda) plain_fit(y, lambda)$loglik, c(-2, 2), maximum = TRUE,
    tol = 1e-9
  )
  expect_within(
    coef(fit), c(best$maximum, coef(plain_fit(y, best$maximum)$line)), 1e-5
  )
  expect_relative(as.numeric(logLik(fit)), best$objective)
})

test_that("at zero it is the autoregression of the log", {
  fit <- vol_ar(y, transform = "box-cox", lambda = 0)
  expect_relative(coef(fit), coef(vol_ar(y)), 1e-7)
  expect_relative(
    predict(fit, 5)$forecast, predict(vol_ar(y), 5)$forecast, 0.01
  )
})

test_that("the forecast is the mean of the value transformed back", {
  line <- plain_fit(y, 0.5)$line
  centre <- sum(coef(line) * c(1, 2 * (sqrt(y[600]) - 1)))
  expect_relative(
    predict(vol_ar(y, transform = "box-cox", lambda = 0.5))$forecast,
    (1 + centre / 2)^2 + mean(residuals(line)^2) / 4, 1e-3
  )
})

test_that("lambda is checked", {
  expect_refused(vol_ar(y, lambda = 0.5), "`lambda`")
  expect_refused(vol_ar(y, transform = "box-cox", lambda = "a"), "`lambda`")
  expect_refused(vol_ar(y - 1, transform = "box-cox"), "positive")
})

test_that("a lambda on an edge of its range is told of", {
  set.seed(1)
  y <- (10 + stats::arima.sim(list(ar = 0.6), 3000))^(1 / 12)
  expect_warning(
    fit <- vol_ar(as.double(y), transform = "box-cox"),
    class = "npvol_warning_edge"
  )
  expect_match(printed(fit), "ended on an edge")
})

test_that("the jackknife is near that of fitting again without each block", {
  fit <- vol_ar(y, transform = "box-cox")
  block <- findInterval(0:598, (0:58 * 599) %/% 59)
  again <- vapply(1:59, function(k) {
    rows <- which(block != k)
    optimize(function(lambda) {
      h <- (y^lambda - 1) / lambda
      as.numeric(logLik(lm(h[rows + 1] ~ h[rows]))) +
        (lambda - 1) * sum(log(y[rows + 1]))
    }, c(-1, 1), maximum = TRUE, tol = 1e-7)$maximum
  }, 0)
  expect_relative(vcov(fit)[1, 1], 58^2 / 59 * var(again), 0.05)
  expect_relative(diag(vcov(fit, "newey-west")), diag(vcov(fit)), 0.25)
})
