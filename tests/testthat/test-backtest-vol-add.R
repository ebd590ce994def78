bars <- fake_prices(330)
race_on <- function(data) quick_race(data, models = c("har", "combination"))
race <- race_on(bars)
other <- fake_market(200, 9)

test_that("only the new model is run, and the others stay as they were", {
  counts <- models_run(x <- vol_add(race, ewma = ewma_spec))
  expect_identical(sum(counts), 0L)
  rows <- as.data.frame(x)
  expect_equal(
    rows[rows$model != "ewma", ], as.data.frame(race), ignore_attr = TRUE,
    tolerance = 0
  )
  expect_identical(vol_add(race, list(ewma = ewma_spec)), x)
  mixed <- vol_combine(x, models = c("ewma", "gjr_x"), name = "mix")
  expect_equal(
    2 * rows_of(mixed, "mix")$forecast,
    rows_of(x, "ewma")$forecast + rows_of(x, "gjr_x")$forecast
  )
})

test_that("in a race, a fit lends its settings and not its data", {
  fits <- list(
    a = vol_har(rv ~ 1, other), b = vol_har(other$rv),
    c = vol_garch(ret ~ log(close), transform(other, close = 1 + rv),
                  type = "egarch")
  )
  run <- function(data) quietly(vol_add(race_on(data), fits))
  expect_message(vol_add(race, fits["b"]), "race's own `rv`")
  x <- run(bars)
  expect_identical(rows_of(x, "a"), rows_of(x, "har"))
  expect_identical(rows_of(x, "b"), rows_of(x, "har"))
  later <- quietly(update(run(bars[1:320, ]), bars[321:330, ]))
  expect_equal(as.data.frame(later), as.data.frame(x))
  expect_match(report_text(x), "c: EGARCH")
  expect_refused(vol_add(race, d = vol_garch(ret ~ vix, other)), "`vix`")
})

test_that("in a backtest of fits, a fit keeps its data", {
  market <- fake_market(300)
  fits <- function(d) list(a = vol_har(rv ~ 1, d), b = vol_garch(ret ~ 1, d))
  early <- fits(market[1:290, ])
  x <- vol_add(vol_backtest(early[1], 250), early[2])
  expect_identical(x, vol_backtest(early, 250))
  expect_equal(
    as.data.frame(updating(x, market)),
    as.data.frame(vol_backtest(fits(market), 250))
  )
})

test_that("an asset that cannot take a model goes on without it", {
  long <- fake_assets(300, rep(3, 3))
  long$size <- ifelse(long$id == "a002", 1, 1 + long$rv)
  run <- function(data) quick_race(data, by = "id", models = "gjr")
  fit <- vol_garch(ret ~ size, long[1:300, ])
  last <- long$date == max(long$date)
  expect_message(
    x <- ignoring_flags(vol_add(run(long[!last, ]), sized = fit)),
    'In "a002": Left out "sized"'
  )
  x <- quietly(update(x, long[last, ]))
  expect_identical(rows_of(x, "gjr"), rows_of(run(long), "gjr"))
  expect_identical(unique(rows_of(x, "sized")$asset), c("a001", "a003"))
  expect_match(report_text(x), "no forecast for some asset")
  expect_match(printed(quietly(predict(x))), "by gjr")
})

test_that("what cannot be added is refused", {
  expect_refused(vol_add(race), "each with a name")
  expect_refused(vol_add(race, ewma_spec), "each with a name")
  expect_refused(vol_add(race, har = ewma_spec), '"har" already')
  expect_refused(vol_add(race, f = var), "vol_spec")
  expect_refused(vol_add(bars, f = ewma_spec), "`x` must be")
  expect_refused(vol_race(bars, models = list(ewma_spec)), "vol_add")
  closes <- quick_race(bars[c("date", "close")], models = "gjr")
  percent <- vol_garch(I(100 * ret) ~ 1, other)
  expect_refused(vol_add(closes, p = percent), "cannot be compared")
})

test_that("a race of an earlier format takes a model", {
  for (name in c("race-format3-staggered", "parts-format2-race")) {
    saved <- readRDS(test_path("fixtures", paste0(name, ".rds")))
    x <- vol_add(saved[[1]], ewma = ewma_spec)
    expect_equal(rows_of(x, "ewma")$actual, rows_of(saved[[1]], "gjr")$actual)
  }
})

test_that("a fit of another column is named, and never answers out of date", {
  market <- transform(fake_market(330)[1:3], rk = rv * 1.1)
  expect_message(
    x <- vol_add(race_on(market[1:310, ]), m = vol_har(rk ~ 1, market)),
    '"m" models `rk`, which is not'
  )
  expect_match(printed(x), '"m" models `rk`')
  expect_refused(updating(x, market[311:330, 1:3]), "no `rk`")
  later <- quietly(update(x, transform(market[311:330, ], rk = NA)))
  score <- list(table = list(model = c("m", "har"), loss = 1:2))
  expect_identical(leading_model(later, NULL, score), "har")
})
