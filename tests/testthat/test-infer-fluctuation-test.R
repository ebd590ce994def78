set.seed(1)
first <- rexp(1000) * rep(c(1.4, 0.6), each = 500)
second <- rexp(1000)

test_that("the paper's statistic is a rolling sum over a Newey-West error", {
  test <- fluctuation_test(first, second, window = 100, lags = 4)
  d <- first - second
  covariances <- acf(d, 4, "covariance", plot = FALSE)$acf
  sd <- sqrt(sum(c(1, 2 * (1 - 1:4 / 5)) * covariances))
  path <- sapply(1:901, function(t) sum(d[t + 0:99])) / (10 * sd)
  expect_equal(as.data.frame(test)$statistic, path)
  expect_equal(unname(test$statistic), path[which.max(abs(path))])
  expect_identical(range(test$path$to), c(100L, 1000L))
  expect_s3_class(test, "htest")
})

test_that("its critical values are those of Giacomini and Rossi's Table I", {
  critical <- function(window, ...) {
    fluctuation_test(
      first, second, window = window, method = "newey-west", ...
    )$critical
  }
  windows <- c(0.1, 0.3, 0.5, 0.9)
  expect_within(sapply(windows, critical), c(3.393, 3.012, 2.779, 2.248), 0.04)
  expect_within(
    sapply(windows, critical, level = 0.9), c(3.170, 2.766, 2.500, 1.950), 0.04
  )
})

test_that("a difference that changes its sign is found, where DMW finds none", {
  test <- fluctuation_test(first, second)
  expect_lt(test$p.value, 0.05)
  expect_gt(dmw_test(first, second)$p.value, 0.1)
  expect_identical(any(test$path$significant), test$p.value <= 0.05)
  expect_match(printed(test), "The most extreme window is rows")
  expect_draws(test)
})

test_that("the default holds its level when one spell is far more volatile", {
  set.seed(2)
  p <- replicate(150, {
    d <- rnorm(400) * rep(c(1, 5, 1), c(150, 60, 190))
    fluctuation_test(100 + d, rep(100, 400))$p.value
  })
  expect_lt(mean(p < 0.05), 0.1)
})

test_that("units, threads and the order of the models change nothing else", {
  test <- fluctuation_test(first, second, 5)
  withr::local_options(npvol.threads = 1)
  other <- fluctuation_test(1e-8 * second, 1e-8 * first, 5)
  expect_equal(other$path$statistic, -test$path$statistic)
  expect_identical(other$p.value, test$p.value)
  one_sided <- function(side) {
    fluctuation_test(first[1:500], second[1:500], alternative = side)$p.value
  }
  expect_lt(one_sided("greater"), 0.01)
  expect_gt(one_sided("less"), 0.5)
})

test_that("bad input is refused, and too few targets give no verdict", {
  expect_refused(fluctuation_test(first, second, window = 0.99), "`window`")
  expect_refused(fluctuation_test(first, second, level = 0.05), "`level`")
  expect_refused(fluctuation_test(first, second[-1]), "999")
  expect_warning(
    short <- fluctuation_test(first[1:50], second[1:50], 22),
    class = "npvol_warning"
  )
  expect_identical(short$p.value, NA_real_)
  expect_identical(fluctuation_test(first, first)$p.value, 1)
})
