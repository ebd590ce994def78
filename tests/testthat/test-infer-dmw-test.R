set.seed(1)
first <- rexp(500) + 0.1
second <- rexp(500)

test_that("the statistic is equation (13) of Han and Zhang", {
  d <- first - second
  for (lags in list(NULL, 0, 40)) {
    test <- dmw_test(first, second, lags, method = "newey-west")
    plain <- mean(d) / sqrt(
      reference_newey_west(d - mean(d), lags %||% 8)[1] / 500
    )
    expect_relative(test$statistic, plain)
    expect_equal(test$p.value, 2 * pnorm(-abs(plain)))
  }
  expect_s3_class(test, "htest")
  expect_gt(dmw_test(first + 1, second)$statistic, 0)
  expect_equal(
    dmw_test(first * 1e-200, second * 1e-200)$statistic,
    dmw_test(first, second)$statistic
  )
})

test_that("there are never fewer lags than the horizon needs", {
  expect_identical(
    dmw_test(first, second, horizon = 22, method = "newey-west")$parameter,
    c(lags = 21L)
  )
  expect_refused(dmw_test(first, second, lags = 3, horizon = 22), "from 21")
})

test_that("the test holds its level", {
  set.seed(2)
  expect_within(
    mean(replicate(2000, dmw_test(rexp(300), rexp(300))$p.value < 0.05)),
    0.055, 0.018
  )
})

test_that("degenerate input has a defined answer", {
  expect_identical(dmw_test(first, first)$p.value, 1)
  expect_message(dmw_test(c(NA, first), c(1, second)), "row 1")
  expect_refused(dmw_test(first, second[-1]), "499 rows")
  expect_refused(dmw_test(1:2, 2:3), "too few")
})
