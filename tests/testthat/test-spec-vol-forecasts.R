market <- fake_market(340)[c("date", "ret")]
race <- quick_race(market, models = "garch")
steps <- as.data.frame(vol_backtest(vol_garch(ret ~ 1, market), 250, 1:5))
sums <- rbind(
  rows_of(race, "garch")[c("origin", "horizon", "forecast")],
  predict(race)[c("origin", "horizon", "forecast")]
)
add <- function(table, ..., x = race) {
  quietly(vol_add(x, file = vol_forecasts(table, ...)))
}

test_that("forecasts from a CSV are joined by date, in any order", {
  file <- withr::local_tempfile(fileext = ".csv")
  set.seed(1)
  write.csv(sums[sample(nrow(sums)), ], file, row.names = FALSE)
  for (table in list(read.csv(file), quietly(read_series(file)))) {
    x <- add(table, cumulative = TRUE)
    expect_equal(rows_of(x, "file"), rows_of(x, "garch"))
    expect_equal(predict(x)$volatility[3:4], predict(x)$volatility[1:2])
  }
})

test_that("steps are summed for a race, and sums are split for steps", {
  x <- add(steps)
  expect_equal(rows_of(x, "file"), rows_of(x, "garch"))
  summed <- vol_backtest(
    vol_garch(ret ~ 1, market), 250, 1:2, cumulative = TRUE
  )
  single <- vol_backtest(vol_garch(ret ~ 1, market), 250, 1:2)
  x <- add(as.data.frame(summed), cumulative = TRUE, x = single)
  expect_equal(rows_of(x, "file"), rows_of(x, "garch"))
})

test_that("missing and unused origins are reported", {
  table <- sums[!sums$origin %in% market$date[260:262], ]
  more <- data.frame(
    origin = c(market$date[c(9, 340)] + 0:1, market$date[300]),
    horizon = c(1, 1, 7), forecast = 1e-4
  )
  more <- rbind(more, transform(more[1, ], origin = market$date[300] - 1))
  outside <- vol_forecasts(rbind(table, more), cumulative = TRUE)
  said <- capture_messages(expect_warning(
    x <- vol_add(race, file = outside), "no forecast given [(]6[)]"
  ))
  for (words in c("before the first", "after the data", "no row", "horizon")) {
    expect_match(said, paste("1 unused forecast.*", words), all = FALSE)
  }
  expect_identical(as.data.frame(vol_compare(x))$n, rep(c(87L, 83L), each = 2))
  later <- data.frame(date = market$date[340] + 1, ret = 0.01)
  expect_warning(x <- updating(x, later), "no forecast given")
  expect_identical(quietly(predict(x))$forecast[3:4], c(1e-4, NA))
})

test_that("forecasts of one step join that league and do not lead the answer", {
  truth <- data.frame(
    origin = market$date[300:339], forecast = market$ret[301:340]^2 + 1e-6
  )
  x <- add(truth)
  league <- vol_compare(x, benchmark = "file")
  expect_identical(as.data.frame(league)$model, c("garch", "file", "garch"))
  expect_match(printed(league), '"file" is left out at horizon 5')
  expect_match(printed(x), paste(
    "figures are of garch.*file has the lowest.*compared on the 40 targets"
  ))
  expect_identical(vol_risk(x)$leader, "garch")
  expect_match(report_text(x), "left out at horizon 5")
  expect_match(printed(summary(league)), "Mincer")
})

test_that("other units and signs are named", {
  percent <- transform(sums, forecast = 1e4 * forecast)
  expect_warning(
    x <- vol_add(race, file = vol_forecasts(percent, cumulative = TRUE)),
    "another scale.*[0-9],[0-9]00 times"
  )
  expect_equal(rows_of(x, "file")$forecast, 1e4 * rows_of(x, "garch")$forecast)
  steps$forecast[2] <- -1e-9
  expect_identical(
    rows_of(add(steps), "file")$status[1:2], c("ok", "variance not positive")
  )
})

test_that("each asset gets its own forecasts", {
  several <- quick_race(fake_assets(300, rep(3, 3)), by = "id", models = "gjr")
  table <- as.data.frame(several)
  x <- add(table[rev(seq_len(nrow(table))), ], cumulative = TRUE, x = several)
  expect_identical(rows_of(x, "file")$forecast, table$forecast)
  table$asset[table$asset == "a003"] <- "other"
  expect_message(
    expect_warning(
      x <- vol_add(several, file = vol_forecasts(table, cumulative = TRUE)),
      "no forecast given"
    ),
    'other assets: "other"'
  )
  expect_match(printed(vol_compare(x)), "no forecast for some +asset")
  expect_match(report_text(x), "Believe gjr|gjr is the only")
  expect_draws(vol_compare(x))
  expect_refused(add(sums, x = several), "no `asset`")
  expect_refused(add(table), "only the forecasts for the asset")
})

test_that("undated data are joined by row, and bad tables are refused", {
  undated <- vol_backtest(vol_garch(market$ret), 300)
  x <- add(as.data.frame(undated), x = undated)
  expect_identical(rows_of(x, "file"), rows_of(x, "garch"))
  expect_refused(add(sums, x = undated), "indexed by row numbers")
  expect_refused(vol_forecasts("a.csv"), "read.csv")
  expect_refused(vol_forecasts(sums[-3]), "no `forecast`")
  expect_refused(vol_forecasts(sums[c(1, 1), ]), "repeats.*row 2")
  expect_refused(vol_forecasts(transform(sums, horizon = 0)), "`horizon`")
  expect_refused(vol_forecasts(transform(sums, forecast = "a")), "`forecast`")
  sums$origin[3] <- NA
  expect_refused(vol_forecasts(sums), "missing at row 3")
})

test_that("times without an offset are on the clock of the race", {
  market$date <- as.POSIXct("2020-01-01", "America/New_York") + 3600 * 1:340
  hourly <- quick_race(market, horizon = 1, models = "garch")
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(rows_of(hourly, "garch")[c(1, 4)], file, row.names = FALSE)
  for (table in list(read.csv(file), quietly(read_series(file)))) {
    x <- add(table, x = hourly)
    expect_equal(rows_of(x, "file"), rows_of(x, "garch"))
  }
})
