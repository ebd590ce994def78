set.seed(1)
ret <- 0.01 * (1 - rgamma(2000, 4) / 4)
var <- 0.01 * (1 - qgamma(0.99, 4) / 4)
es <- 1.2 * var
tested <- function(..., side = NULL) {
  arguments <- list(data.frame(..., check.names = FALSE), level = 0.99)
  summary(suppressMessages(do.call(vol_risk, c(arguments, side = side))))
}
expected <- tested(ret = ret, var = var, es = es)

test_that("each convention gives the same tests", {
  expect_identical(expected$exceedances, sum(ret < var))
  expect_identical(tested(ret = ret, var = -var, es = -es), expected)
  expect_identical(tested(ret = ret, var = var, es = -es), expected)
  expect_identical(tested(realized = ret, VaR = -var, CVaR = es), expected)
  expect_identical(tested(loss = -ret, `VaR 99%` = -var, ES = -es), expected)
  for (sign in c(1, -1)) {
    expect_identical(
      tested(ret = -ret, var = sign * var, es = -es, side = "short"), expected
    )
  }
  expect_message(
    vol_risk(data.frame(ret, var = -var), level = 0.99), "taken for the loss"
  )
})

test_that("what is ambiguous is asked", {
  expect_refused(tested(ret = -ret, var = -var), "fits only the upper tail")
  expect_identical(
    tested(ret = -ret, var = -var, side = "long")$verdict, "too few"
  )
  expect_refused(tested(ret = ret, var = c(1, -1) * var), "both signs")
  expect_refused(
    tested(ret = ret, var = var, es = es - var), "smaller than `var`"
  )
  expect_refused(tested(ret = ret, var95 = var, var99 = var), "several columns")
  expect_warning(tested(ret = 100 * ret, var = var), "different units")
})
