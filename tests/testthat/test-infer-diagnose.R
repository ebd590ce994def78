row_of <- function(diagnosis, name) {
  table <- as.data.frame(diagnosis)
  table[table$test == name, ]
}

test_that("the papers' preliminary figures hold", {
  d <- row_of(
    vol_diagnose(rk ~ 1, data = read_data("ftse")), "d_log_periodogram"
  )
  expect_within(c(d$estimate, d$se), c(0.418, 0.028), 5e-4)
  vix <- subset(read_data("vix"), date >= "1996-01-03" & date <= "2009-02-27")
  expect_within(
    row_of(vol_diagnose(vix ~ 1, data = vix), "ar1")$estimate, 0.9837, 5e-5
  )
})

test_that("each entry matches its plain form", {
  set.seed(1)
  y <- log(sim_har(503))
  checks <- vol_diagnose(y, window = 100)
  expect_relative(
    low_periodogram(y, 50)$power, Mod(fft(y - mean(y))[2:51])^2 / (2 * pi * 503)
  )
  expect_equal(
    row_of(checks, "ljung_box")$statistic,
    Box.test(y, 10, "Ljung")$statistic[[1]]
  )
  z <- (y - mean(y)) / sqrt(mean((y - mean(y))^2))
  expect_equal(
    row_of(checks, "jarque_bera")$statistic,
    503 * (mean(z^3)^2 / 6 + (mean(z^4) - 3)^2 / 24)
  )
  spread <- sqrt(reference_newey_west(z^2 - 1, 8)[1])
  expect_equal(
    row_of(checks, "loretan_phillips")$statistic,
    diff(range(cumsum(z^2 - 1))) / spread / sqrt(503)
  )
  rows <- reference_har_rows(y)
  expect_relative(
    unlist(checks$moving[5, -1]), cor(rows$x[5:104, -1], rows$y[5:104])
  )
  expect_match(printed(checks), "uncorrelated +rejected")
  expect_draws(checks)
  expect_refused(vol_diagnose(1:20), "too few rows")
})

test_that("the memory estimates recover d", {
  set.seed(2)
  checks <- vol_diagnose(reference_fractional(rnorm(4000), -0.3))
  expect_within(
    c(
      row_of(checks, "d_log_periodogram")$estimate,
      row_of(checks, "d_local_whittle")$estimate
    ),
    c(0.3, 0.3), 0.06
  )
})

test_that("the unit-root tests tell a walk from noise", {
  skip_if_not_installed("urca")
  set.seed(3)
  expect_match(
    printed(vol_diagnose(cumsum(rnorm(500)))),
    "unit root +not rejected.*stationary +rejected"
  )
  expect_match(
    printed(vol_diagnose(rnorm(500))),
    "unit root +rejected.*stationary +not rejected"
  )
})

test_that("the tests of constant variance hold their level and have power", {
  set.seed(4)
  rejects <- function(y) c(sample_split_test(y)$p, cusum_range_test(y)$p) < 0.05
  expect_within(
    rowMeans(replicate(1500, rejects(rnorm(1000)))), c(0.045, 0.045), 0.02
  )
  expect_true(all(rejects(rnorm(1000, sd = rep(1:2, each = 500)))))
})

test_that("ADF may take no lag, allows a trend, and its p-value is monotone", {
  skip_if_not_installed("urca")
  set.seed(1)
  y <- rnorm(500)
  adf <- function(...) as.data.frame(vol_diagnose(...))$statistic[9]
  kept <- tail(y, 483)
  line <- summary(lm(diff(kept) ~ head(kept, -1)))
  expect_equal(adf(y), line$coefficients[2, 3])
  expect_equal(adf(y + 1:500, trend = TRUE), adf(y, trend = TRUE))
  for (trend in c(FALSE, TRUE)) {
    p <- vapply(seq(-100, 20, by = 0.5), unit_root_p, 0, trend)
    expect_false(is.unsorted(p))
  }
})

test_that("Henry's bandwidth narrows as short memory grows", {
  set.seed(2)
  count <- function(ar) {
    y <- as.vector(arima.sim(list(ar = ar), 4000))
    vol_diagnose(y, exponent = "henry")$frequencies
  }
  expect_lt(count(0.6), count(0.1))
})

test_that("persistent volatility gets no verdict on constant variance", {
  dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
  expect_match(printed(vol_diagnose(dax)), "no verdict")
  set.seed(3)
  shifted <- rep(1:2, each = 500) * rnorm(1000)
  expect_match(printed(vol_diagnose(shifted)), "same variance +rejected")
})
