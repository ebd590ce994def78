market <- fake_market(900)
backtest <- quietly(vol_backtest(
  list(har = vol_har(rv ~ 1, market), ewma = vol_ewma(rv ~ 1, market)), 300,
  c(1, 5)
))
period_rows <- function(league, label) {
  table <- as.data.frame(league)
  table <- table[table$period == label, names(league$table)]
  `rownames<-`(table, NULL)
}

test_that("each period is the league of its own dates", {
  league <- vol_compare(backtest, periods = "2003-06-01")
  expect_equal(
    period_rows(league, "Period 1"),
    as.data.frame(vol_compare(backtest, to = "2003-05-31"))
  )
  expect_equal(
    period_rows(league, "Period 2"),
    as.data.frame(vol_compare(backtest, from = "2003-06-01"))
  )
  expect_equal(period_rows(league, "All"), as.data.frame(vol_compare(backtest)))
})

test_that("periods are given as a number, a unit, breaks or pairs", {
  labels <- function(periods) {
    unique(as.data.frame(vol_compare(backtest, periods = periods))$period)
  }
  expect_identical(labels(2), c("Period 1", "Period 2", "All"))
  expect_identical(labels("year"), c("2002", "2003", "2004", "All"))
  expect_identical(
    labels(list(early = c(NA, "2003-01-31"), late = c("2003-01-01", NA))),
    c("early", "late", "All")
  )
  expect_refused(labels("1990-01-01"), "without a target")
  expect_refused(labels("decade"), "`periods`")
  expect_refused(labels(list("2003-01-01")), "a first and a last target")
  expect_refused(labels(list(All = c(NA, NA))), "whole sample")
})

test_that("a league by period prints, plots and makes a table", {
  league <- vol_compare(backtest, periods = "year")
  expect_match(printed(league), "QLIKE, horizon 5 by period")
  expect_draws(league)
  expect_draws(league, "fluctuation", window = 0.2)
  table <- vol_table(league, digits = 4)
  expect_named(table, c("term", "2002", "2003", "2004", "All"))
  expect_equal(
    as.double(table[["2003"]][match("har", table$term)]),
    subset(period_rows(league, "2003"), model == "har")$loss[1],
    tolerance = 1e-3
  )
})

test_that("across assets, a period has the assets that it reaches", {
  long <- rbind(
    cbind(id = "a", market[1:2]), cbind(id = "b", fake_market(600, 2)[1:2])
  )
  race <- quietly(vol_race(long, 300, 1, "id", models = c("gjr", "garch")))
  league <- vol_compare(race, periods = "year")
  table <- as.data.frame(league)
  expect_identical(unique(table$asset[table$period == "2004"]), "a")
  expect_match(printed(league), "Assets +2 +2 +1 +2")
})
