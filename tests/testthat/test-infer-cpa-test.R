set.seed(1)
d <- as.vector(arima.sim(list(ar = 0.4), 300)) + 0.1
zero <- 0 * d

plain_cpa <- function(d, instruments, lags) {
  z <- instruments * d
  length(d) * drop(
    colMeans(z) %*% solve(reference_newey_west(z, lags), colMeans(z))
  )
}

test_that("the statistic and the decision rule are Giacomini and White's", {
  for (horizon in c(1, 5)) {
    test <- cpa_test(d, zero, horizon, lags = horizon - 1)
    now <- tail(d, -horizon)
    known <- head(d, -horizon)
    expect_relative(
      test$statistic, plain_cpa(now, cbind(1, known), horizon - 1)
    )
    expect_equal(
      test$p.value, pchisq(test$statistic[[1]], 2, lower.tail = FALSE)
    )
    expect_equal(test$estimate[[2]], mean(fitted(lm(now ~ known)) > 0))
  }
  expect_relative(
    cpa_test(d, zero, 5, instrument_lag = 1, method = "newey-west")$statistic,
    plain_cpa(d[-1], cbind(1, d[-300]), 8)
  )
  custom <- cbind(1, rnorm(300), rexp(300))
  expect_relative(
    cpa_test(d, zero, instruments = custom, lags = 0)$statistic,
    plain_cpa(d, custom, 0)
  )
})

test_that("the test holds its level on overlapping differences", {
  for (horizon in c(1, 5, 22)) {
    rejected <- replicate(600, {
      sums <- tail(
        as.vector(filter(rnorm(419 + horizon), rep(1, horizon), sides = 1)), 420
      )
      cpa_test(sums, 0 * sums, horizon)$p.value < 0.05
    })
    expect_within(mean(rejected), 0.065, 0.045)
  }
})

test_that("a comparison shows it", {
  market <- fake_market()
  fits <- list(
    a = vol_garch(market$ret), b = vol_garch(market$ret, beta = FALSE)
  )
  losses <- lapply(fits, function(fit) vol_loss(market$rv, fitted(fit)))
  table <- as.data.frame(vol_compare(fits, market$rv, benchmark = "a"))
  expect_equal(table$cpa_p, c(NA, cpa_test(losses$b, losses$a)$p.value))
})

test_that("degenerate input has a defined answer", {
  expect_identical(cpa_test(d, d)$p.value, 1)
  expect_refused(cpa_test(zero + 1, zero), "collinear")
  expect_refused(cpa_test(d[1:20], zero[1:20], 5, lags = 4), "too few")
  expect_refused(cpa_test(d, zero, instruments = 1:5), "5 rows")
})
