long <- fake_assets(310, rep(3, 4))
early <- match(long$date, long$date) <= 305
run <- function(data, models = c("har", "combination")) {
  quick_race(data, by = "id", models = models)
}
race <- run(long[early, ])

test_that("a subset is the race of those models and assets, and runs none", {
  counts <- models_run(x <- subset(race, "har", c("a003", "a001")))
  expect_identical(sum(counts), 0L)
  held <- long$id %in% c("a001", "a003")
  alone <- run(long[early & held, ], "har")
  expect_identical(as.data.frame(x), as.data.frame(alone))
  expect_identical(printed(x), printed(alone))
  later <- plain_update(x, long[!early, ])
  expect_equal(as.data.frame(later), as.data.frame(run(long[held, ], "har")))
})

test_that("a combination is carried on without showing its members", {
  x <- subset(race, "combination")
  later <- updating(x, long[!early, ])
  expect_equal(rows_of(later, "combination"), rows_of(run(long), "combination"))
  tables <- list(summary(later), predict(later), summary(vol_risk(later)))
  for (table in tables) {
    expect_identical(unique(table$model), "combination")
  }
  expect_match(report_text(later), "combination is the only model")
  expect_refused(subset(x, "gjr_x"), "`models` must be")
  one <- subset(
    quick_race(long[1:310, -1], models = "combination"), "combination"
  )
  expect_match(report_text(one), "The series")
})

test_that("a pooled model is carried on with the assets that are left", {
  pooled <- run(long[early, ], "pooled")
  x <- subset(pooled, "pooled", c("a001", "a002"))
  expect_identical(
    as.data.frame(x)$forecast,
    subset(rows_of(pooled, "pooled"), asset < "a003")$forecast
  )
  expect_equal(
    rows_of(quietly(update(x, long[!early, ])), "pooled"),
    rows_of(run(long[long$id < "a003", ], "pooled"), "pooled")
  )
  one <- quietly(update(subset(pooled, assets = "a001"), long[!early, ]))
  expect_identical(unique(rows_of(one, "pooled")$status), "not pooled")
})

test_that("a function keeps the series of a fit that is left out", {
  market <- fake_market(300)
  run <- function(d) {
    quietly(vol_backtest(list(vol_garch(ret ~ 1, d), own = var), 280))
  }
  x <- updating(subset(run(market[1:290, ]), "own"), market)
  expect_identical(as.data.frame(x)[-1], rows_of(run(market), "own"))
})

test_that("unknown names are refused", {
  expect_refused(subset(race, "none"), '`models` must be "har"')
  expect_refused(subset(race, assets = 1), "`assets` must be")
  expect_refused(subset(race, select = "har"), "would be ignored")
  one <- vol_backtest(vol_har(rv ~ 1, long[1:300, ]), 290)
  expect_refused(subset(one, assets = "a"), "for one asset")
})

test_that("a portfolio's covariance is carried on alone", {
  held <- function(x) quietly(vol_portfolio(x, c(a001 = 1, a002 = 1)))
  x <- quietly(update(subset(held(race), "covariance"), long[!early, ]))
  expect_equal(as.data.frame(x)[-1], rows_of(held(run(long)), "covariance"))
})
