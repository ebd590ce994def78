test_that("each loss has its formula", {
  expect_equal(vol_loss(2, 4), 0.5 - log(0.5) - 1)
  losses <- vapply(
    c("mse", "mae", "mape", "mspe"), function(loss) vol_loss(4, 6, loss), 0
  )
  expect_equal(unname(losses), c(4, 2, 50, 25))
  expect_identical(vol_loss(c(1, NA, 3), 1, function(a, f) a - f), c(0, NA, 2))
})

test_that("a loss that is undefined is refused", {
  expect_refused(
    vol_loss(c(1, 0), c(1, 1)), "`actual` is zero or negative: row 2"
  )
  expect_refused(
    vol_loss(c(1, 1), c(-1, 1)), "`forecast` is zero or negative: row 1"
  )
  expect_refused(vol_loss(1:3, 1:2), "2 rows but `actual` has 3")
  expect_refused(vol_loss(1:3, 1:3, "rmse"), "`loss`")
  expect_refused(
    vol_loss(1:3, 1:3, function(a, f) mean(a - f)), "one number for each"
  )
})
