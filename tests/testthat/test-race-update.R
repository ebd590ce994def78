skip_on_cran()

prices <- fake_prices(400)
whole <- quick_race(prices)
race <- quick_race(prices[1:390, ])

expect_same_results <- function(x, y, tolerance = 1e-10) {
  for (f in list(as.data.frame, predict, coef, bandwidth, summary)) {
    expect_equal(quietly(f(x)), quietly(f(y)), tolerance = tolerance)
  }
}

# How many windows each model runs in the core.
windows_run <- function(code) {
  counts <- integer()
  tracer <- function(windows) counts <<- c(counts, length(windows$origin))
  suppressMessages(trace(
    "cpp_roll", as.call(list(tracer, quote(windows))), print = FALSE,
    where = asNamespace("npvol")
  ))
  on.exit(suppressMessages(untrace("cpp_roll", where = asNamespace("npvol"))))
  quietly(code)
  counts
}

test_that("any split of the rows into updates gives the race and its risk", {
  set.seed(1)
  risk <- vol_risk(whole, level = 0.9)
  for (round in 1:3) {
    ends <- c(sort(sample(260:399, 4)), 400)
    x <- quick_race(prices[1:ends[1], ])
    for (k in 2:5) {
      first <- sample(c(1, ends[k - 1] + c(-9, 1)), 1)
      x <- plain_update(x, prices[first:ends[k], ])
    }
    expect_same_results(x, whole)
    expect_equal(vol_risk(x, level = 0.9), risk)
  }
})

test_that("one row runs few windows, and tunes nothing again", {
  expect_gt(min(windows_run(quick_race(prices))), 140)
  expect_lt(max(windows_run(updating(race, prices[391, ]))), 50)
  expect_message(
    expect_identical(updating(race, prices[1:390, ]), race), "no new"
  )
})

test_that("a readjustment is told from a revision", {
  adjusted <- prices
  adjusted[-1] <- prices[-1] * 0.987
  for (rows in list(1:400, 386:400, 390:400)) {
    expect_message(x <- updating(race, adjusted[rows, ]), "factor of 0.987")
    expect_same_results(x, whole, 1e-6)
    expect_lt(max(windows_run(updating(race, adjusted[rows, ]))), 60)
  }
  adjusted[-1] <- round(adjusted[-1], 3)
  said <- capture_messages(update(race, adjusted))
  expect_match(said[1], "readjusted")
  expect_length(said, 2)
  revised <- prices
  revised$high[330] <- 1.02 * revised$high[330]
  revised <- revised[-350, ]
  expect_message(
    x <- updating(race, revised[300:399, ]),
    paste("2 rows.*from", prices$date[330], "on was run again")
  )
  expect_same_results(x, quick_race(revised))
})

test_that("a gap, other units and other columns are told or refused", {
  expect_warning(updating(race, prices[399:400, ]), "gap of 11 days")
  cents <- prices[391, ]
  cents[-1] <- 100 * cents[-1]
  expect_refused(updating(race, cents), "other units")
  expect_refused(updating(race, prices[391, -3]), "no `high`")
  expect_refused(updating(race, prices[391, -1]), "kind of dates")
  expect_refused(updating(race, prices[0, ]), "no rows|`data`")
  expect_refused(updating(race, "today.csv"), "read_series")
  expect_message(updating(race, cbind(prices[391, ], volume = 1)), "`volume`")
  market <- fake_market(300)
  returns <- quick_race(market[1:290, ], models = "gjr")
  rounded <- transform(market, ret = round(ret, 6))
  expect_message(updating(returns, rounded), "revises 290 rows")
  for (rows in list(1:300, 291:300)) {
    percent <- transform(market, ret = 100 * ret)[rows, ]
    expect_refused(
      updating(returns, percent), "`ret` in `data` is in other units"
    )
  }
})

test_that("undated rows, a ts and blanks are carried on", {
  dax <- window(EuStockMarkets[, "DAX"], end = time(EuStockMarkets)[330])
  run <- function(data) quick_race(data, models = "combination")
  early <- window(dax, end = time(dax)[320])
  expect_same_results(
    updating(run(early), window(dax, start = time(dax)[321])), run(dax), 1e-8
  )
  expect_message(x <- updating(run(c(early)), dax[321:330]), "no dates")
  expect_same_results(x, run(c(dax)))
  expect_same_results(updating(run(c(early)), c(dax)), run(c(dax)))
  market <- fake_market(300)
  market$rv[300] <- NA
  expect_message(
    x <- updating(run(market[1:299, ]), market[300, ]), "no measure"
  )
  expect_same_results(x, run(market))
})

long <- fake_assets(380, c(1, 1, 3, 3))
attr(long, "shocks") <- NULL
row <- match(long$date, long$date)
across <- function(data) {
  quick_race(data, by = "id", models = c("pooled_variance", "combination"))
}
assets <- across(long[row <= 375, ])

test_that("a race across assets and a portfolio follow their new rows", {
  again <- across(long)
  expect_same_results(quietly(update(assets, long[row > 375, ])), again)
  weights <- c(a001 = 1, a003 = -0.5)
  for (closes in list(0, c(a001 = 1, a002 = 1, a003 = 3, a004 = 3))) {
    held <- function(x) quietly(vol_portfolio(x, weights, closes = closes))
    x <- quietly(update(held(assets), long[row %in% 376:377, ]))
    x <- quietly(update(x, long[row > 370, ]))
    expect_same_results(x, held(again))
    expect_equal(
      predict(vol_risk(x), contributions = TRUE),
      predict(vol_risk(held(again)), contributions = TRUE)
    )
  }
})

test_that("an asset that is absent, new or faulty is named", {
  kept <- long$id != "a002" | row <= 375
  other <- transform(fake_assets(380, 3, seed = 2), id = "new")
  said <- capture_messages(
    x <- update(assets, rbind(long[kept & row > 375, ], other))
  )
  expect_match(said, 'no rows of "a002"', all = FALSE)
  expect_match(said, 'adds "new"', all = FALSE)
  expect_same_results(x, across(rbind(long[kept, ], other)))
  expect_warning(
    suppressMessages(update(assets, rbind(long[row == 376, ], other[376, ]))),
    'Left out "new"'
  )
  hours <- c(a001 = 1, a002 = 1, a003 = 3, a004 = 3)
  timed <- quietly(update(assets, long[row == 376, ], closes = hours))
  more <- rbind(long[row > 376, ], other)
  expect_refused(quietly(update(timed, more)), 'no hour for "new"')
  expect_length(
    quietly(update(timed, more, closes = c(hours, new = 3)))$forecasts, 5
  )
  wrong <- transform(long[row == 376, ], rv = rv * ifelse(id == "a003", 1e4, 1))
  expect_refused(updating(assets, wrong), 'In "a003": `rv`')
  expect_refused(updating(assets, wrong[-1]), "no `id`")
  expect_refused(updating(assets, other), "none of the assets")
})

test_that("a wide table takes one more row", {
  wide <- data.frame(date = prices$date, EuStockMarkets[1:400, ])
  run <- function(data) quick_race(data, models = "pooled_variance")
  x <- plain_update(run(wide[-400, ]), wide[400, ])
  expect_same_results(x, run(wide))
})

test_that("a wide table takes a new asset with its history, and not without", {
  wide <- data.frame(date = prices$date, EuStockMarkets[1:400, ])
  run <- function(data) quick_race(data, models = "gjr")
  three <- run(wide[-400, -5])
  expect_same_results(quietly(update(three, wide)), run(wide))
  expect_message(x <- updating(three, wide[400, ]), "Left out `FTSE`")
  expect_same_results(x, run(wide[-5]))
})

test_that("a backtest with no new row is kept, and a known() term goes on", {
  market <- fake_market(300)
  market$event <- rep_len(c(0, 0, 0, 1, 0, 0, 0), 300)
  run <- function(data) vol_backtest(vol_har(rv ~ known(event), data), 200)
  x <- run(market[1:290, ])
  expect_message(same <- updating(x, market[1:290, ]), "no new row")
  expect_identical(same, x)
  expect_same_results(quietly(update(x, market[291:300, ])), run(market))
})

test_that("a backtest of every model, and of functions, is carried on", {
  market <- fake_market(300)
  run <- function(rows) {
    models <- lapply(
      setNames(nm = names(every_model)), fit_every, market[rows, ]
    )
    models$recent <- function(y) var(tail(y, 22))
    x <- vol_backtest(
      models, 230, c(2, 4), refit_every = 3, reselect_every = 30
    )
    vol_combine(x, "performance", c("garch", "gjr"))
  }
  x <- quietly(update(run(1:283), market[284:290, ]))
  expect_same_results(quietly(update(x, market)), quietly(run(1:300)), 1e-7)
  alone <- function(rows) {
    vol_backtest(function(y) var(y), 250, data = market[rows, c("date", "ret")])
  }
  expect_same_results(
    updating(alone(1:290), market[291:300, 1:2]), alone(1:300)
  )
})

test_that("a backtest takes a revision with the whole history", {
  market <- fake_market(300)
  run <- function(data) vol_backtest(vol_har(rv ~ vix, data), 200, 1:2)
  x <- run(market[1:290, ])
  market$vix[270] <- 30
  expect_message(again <- updating(x, market), format(market$date[270]))
  expect_same_results(again, run(market))
  expect_refused(updating(x, market[250:300, ]), "differs")
})

test_that("templates are applied to the new rows of each asset", {
  run <- function(data) quietly(vol_combine(vol_pool(backtest_of(data))))
  x <- quietly(update(run(long[row <= 370, ]), long[row > 370, ]))
  expect_same_results(x, run(long))
  expect_refused(vol_compare(x, long$rv), "several tables")
})

test_that("a saved race updates in a new process", {
  skip_on_cran()
  file <- withr::local_tempfile(fileext = ".rds")
  saveRDS(list(race, prices[391:400, ]), file)
  code <- paste0(
    "library(npvol); f <- commandArgs(TRUE); x <- readRDS(f);",
    "saveRDS(suppressMessages(update(x[[1]], x[[2]])), f)"
  )
  withr::local_envvar(
    R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep)
  )
  system2(file.path(R.home("bin"), "Rscript"), shQuote(c("-e", code, file)))
  expect_same_results(readRDS(file), whole)
})

test_that("what format 2 saved updates, or says what to pass", {
  fixture <- function(name) readRDS(test_path("fixtures", paste0(name, ".rds")))
  expect_refused(
    updating(fixture("format2-garch")$race, fake_market(210)),
    "vol_backtest.. with window = 190, horizon = c.1, 3."
  )
  old <- fixture("parts-format2-race")$race
  table <- rbind(
    cbind(id = "a", fake_prices(130)), cbind(id = "b", fake_prices(140, 2))
  )[c("id", "date", "close")]
  expect_refused(
    updating(old, table[130, ]), "whole history once, from 2001-01-0"
  )
  expect_identical(quietly(update(old, table))$plan$window, 100L)
})
