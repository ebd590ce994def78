market <- fake_market(360)
race_on <- function(data) {
  vol_backtest(
    list(
      garch = vol_garch(ret ~ 1, data = data),
      kernel = vol_kernel(ret ~ vix, data = data, bandwidth = 2)
    ),
    300, c(1, 5)
  )
}
backtest <- race_on(market)
column <- function(backtest, name, step) {
  rows <- as.data.frame(backtest)
  rows$forecast[rows$model == name & rows$horizon == step]
}

test_that("equal weights give the mean, which joins the comparison", {
  combined <- vol_combine(backtest)
  expect_equal(
    column(combined, "equal", 5),
    (column(backtest, "garch", 5) + column(backtest, "kernel", 5)) / 2
  )
  table <- as.data.frame(vol_compare(combined, market$rv))
  expect_identical(table$model[1:3], c("garch", "kernel", "equal"))
  expect_identical(table$mcs_p[which.min(table$loss[1:3])], 1)
  expect_refused(vol_combine(combined), "`name`")
  expect_refused(vol_combine(backtest, models = "garch"), "two or more")
})

test_that("performance weights use only the targets seen by the origin", {
  combined <- vol_combine(backtest, "performance", proxy = market$rv)
  both <- cbind(column(backtest, "garch", 5), column(backtest, "kernel", 5))
  # The 40th origin is row 339, which has seen the targets 305 to 339.
  weights <- 1 / apply(
    both[1:35, ], 2, function(f) mean(vol_loss(market$rv[305:339], f))
  )
  expect_equal(
    column(combined, "performance", 5)[c(3, 40)],
    c(mean(both[3, ]), sum(weights * both[40, ]) / sum(weights))
  )

  changed <- market
  changed[340:360, -1] <- 2 * changed[340:360, -1]
  later <- vol_combine(race_on(changed), "performance", proxy = changed$rv)
  expect_identical(
    column(later, "performance", 5)[1:40],
    column(combined, "performance", 5)[1:40]
  )
})

test_that("a combination keeps its members' flags, and not their estimates", {
  shaky <- function(y, dates) {
    if (max(dates) == market$date[303]) warning("shaky")
    var(y)
  }
  combined <- vol_combine(ignoring_flags(
    vol_backtest(list(garch = vol_garch(ret ~ 1, market), own = shaky), 300)
  ))
  status <- subset(as.data.frame(combined), model == "equal")$status
  expect_identical(status[3:5], c("ok", "own: warning: shaky", "ok"))
  lines <- report_estimates(combined, function(...) NULL)
  expect_length(grep("omega +[|]", lines), 1)
})

test_that("a combination forecasts beyond the data too", {
  both <- vol_combine(vol_combine(backtest), "performance", proxy = market$rv)
  ahead <- split(predict(both)$forecast, predict(both)$model)
  expect_equal(ahead$equal, (ahead$garch + ahead$kernel) / 2)
  weights <- 1 / c(
    mean(vol_loss(market$rv[301:360], column(backtest, "garch", 1))),
    mean(vol_loss(market$rv[301:360], column(backtest, "kernel", 1)))
  )
  expect_equal(
    ahead$performance[1],
    weighted.mean(c(ahead$garch[1], ahead$kernel[1]), weights)
  )
})
