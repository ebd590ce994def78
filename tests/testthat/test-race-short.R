skip_on_cran()

bars <- true_bars(420)

test_that("twenty rows give a whole answer, which says that it is rough", {
  tables <- list(
    bars[1:20, ], bars[1:20, c("date", "close")],
    true_market(21)[c("date", "ret")],
    transform(bars[1:20, ], date = date - 7 * 900),
    data.frame(close = bars$close[1:20])
  )
  for (table in tables) {
    race <- quietly(vol_race(table, per_year = 252))
    expect_match(
      printed(race),
      "only (19|20) usable rows.*Next month +[0-9.]+% +[0-9.-]+% +-[0-9.]+%"
    )
    expect_within(log(volatility_of(race, "ensemble") / 0.2), 0, log(2))
    expect_false(anyNA(predict(vol_risk(race))$es))
    expect_draws(race)
    expect_match(report_text(race), "only (19|20) usable rows")
    expect_refused(vol_compare(race), "nothing to compare")
  }
  expect_refused(quietly(vol_race(bars[1:19, ])), "needs 20 rows")
  expect_refused(
    quietly(vol_race(bars[1:50, ], models = "gjr")), "leave out `models`"
  )
  weekly <- transform(bars[1:50, ], date = date[1] + 7 * 1:50)
  expect_refused(quietly(vol_race(weekly)), "needs 200.*daily rows")
})

test_that("every length of history prints, compares and reports", {
  race <- quietly(vol_race(bars[1:20, ]))
  for (rows in c(21, 25, 43, 200, 201, 202, 222, 223)) {
    race <- quietly(update(race, bars[1:rows, ]))
    expect_match(printed(race), "Believe ensemble")
    expect_match(printed(summary(vol_compare(race))), "Horizon 1")
    expect_match(printed(vol_risk(race)), "forecasts of ensemble")
    expect_identical("gjr" %in% summary(race)$model, rows > 200)
    if (rows %in% c(21, 202)) expect_match(report_text(race), "Believe ens")
  }
})

test_that("the models join with a growing window, and change nothing before", {
  early <- quietly(vol_race(bars[1:60, ]))
  later <- quietly(update(early, bars[61:420, ]))
  expect_equal(
    forecasts_of(later, "ensemble", bars$date[38]),
    forecasts_of(early, "ensemble", bars$date[38])
  )
  returns <- diff(log(bars$close))
  ahead <- quietly(predict(later))
  expect_relative(
    ahead$forecast[ahead$model == "gjr"][1],
    predict(vol_garch(returns, asymmetric = TRUE))$forecast, 1e-4
  )
  expect_true("combination" %in% ahead$model)
  expect_false(grepl("rests on only", printed(later)))
})

test_that("a young asset stays among many, and takes nothing from the others", {
  long <- do.call(rbind, lapply(1:5, function(i) {
    table <- cbind(id = LETTERS[i], true_market(330, 0.2, i))
    if (i == 1) tail(table, 30) else table
  }))
  race <- expect_no_warning(quick_race(long, by = "id", refit_every = 20))
  expect_match(printed(race), "\"A\" has 30 usable rows.* A +[0-9.]+% ")
  grown <- quick_race(long[long$id != "A", ], by = "id", refit_every = 20)
  expect_setequal(model_labels(race), model_labels(grown))
  league <- vol_compare(race)
  expect_match(printed(league), "4 assets.*leaves out \"A\"")
  expect_true("A" %in% predict(vol_risk(race))$asset)
  expect_identical(dim(quietly(vol_covariance(race))), c(5L, 5L))
  expect_match(
    paste(capture.output(print(race, model = "gjr")), collapse = " "), "of gjr"
  )
  expect_match(report_text(race), "\"A\" has 30 usable rows")
  expect_message(matrix <- vol_covariance(race, models = "gjr"), "out \"A\"")
  expect_identical(rownames(matrix), LETTERS[2:5])
  older <- quietly(vol_portfolio(race, c(B = 1, C = 1), models = "gjr"))
  expect_match(printed(older), "Believe ensemble")
  expect_draws(race)
  expect_draws(race, asset = "A")
  expect_match(printed(summary(vol_combine(race))), "equal")
  held <- quietly(vol_portfolio(race, c(A = 0.5, B = 0.5)))
  expect_match(printed(held), "\"A\" has 30 returns.*Next day +[0-9.]+%")
  today <- transform(long[long$date == max(long$date), ], date = date + 1)
  expect_match(
    printed(quietly(update(race, today))), "\"A\" has 31 usable rows"
  )
})

test_that("the league does not shrink to the years of the pretrained model", {
  old <- transform(
    true_bars(700), date = date - date[650] + as.Date("2004-01-02")
  )
  race <- quick_race(old[c("date", "close")])
  league <- vol_compare(race)
  expect_identical(league$table$n[1], 449L)
  expect_match(printed(league), "\"pretrained\" is left out.*under half")
  expect_true(
    "pretrained" %in% vol_compare(race, from = "2004-01-05")$table$model
  )
  tests <- summary(vol_risk(race))
  expect_identical(is.na(tests$rank), tests$model == "pretrained")
})

test_that("the printout says why there is no pretrained model, or no date", {
  weekly <- transform(bars, date = date[1] + 7 * seq_along(date))
  expect_match(
    printed(quick_race(weekly[c("date", "close")])),
    "Believe ensemble.*not in this race.*7 days apart"
  )
  undated <- data.frame(close = bars$close)
  expect_match(
    printed(quick_race(undated, per_year = 12)), "a year has 12 rows"
  )
  expect_match(printed(quick_race(undated)), "may flatter it")
})

test_that("tails and intervals move from the learnt shape to the asset's own", {
  set.seed(1)
  returns <- runif(1000, -1, 1)
  quantile_at <- function(count, learnt) {
    cpp_tail_shapes(
      returns, count, 1L, 0.01, TRUE, 16384L, learnt, 1L
    )$quantile[1]
  }
  shape <- learnt_shape(pretrained_version)
  mixed <- sapply(c(0L, 60L, 500L, 960L), quantile_at, shape)
  expect_within(mixed[1], -2.7, 0.3)
  expect_equal(mixed[2], mixed[1])
  expect_true(mixed[2] < mixed[3] && mixed[3] < mixed[4])
  expect_identical(mixed[4], quantile_at(960L, list()))
  expect_identical(quantile_at(0L, list()), NA_real_)
  upper <- sapply(c(0, 40, 100, 160), function(count) {
    ratio_factors(rep(1, count), 1, 0.9, FALSE, shape)[2]
  })
  expect_equal(upper, upper[1]^c(1, 1, 0.5, 0))
  expect_within(upper[1], 1.7, 0.3)
})

test_that("a fit on twenty rows has intervals and risk", {
  fit <- vol_pretrained(ret ~ rv, true_market(21))
  ahead <- predict(fit, 5, level = 0.9, cumulative = TRUE)
  expect_true(all(ahead$lower < ahead$forecast & ahead$forecast < ahead$upper))
  risk <- predict(vol_risk(fit, level = 0.99, horizon = c(1, 5)))
  expect_within(risk$var / sqrt(ahead$forecast[c(1, 5)]), c(-2.7, -2.7), 0.4)
  expect_draws(fit, "forecast")
  expect_match(report_text(fit), "Pretrained model")
})

test_that("a new listing's first year is forecast better than by EWMA", {
  listings <- read.csv(data_path("training", "us_listings.csv.xz"))
  found <- sapply(split(listings[-1], listings$asset), function(prices) {
    days <- quietly(range_measures(head(prices, 252)))[-1, ]
    days <- days[!is.na(days$rv), ]
    fit <- quietly(vol_pretrained(ret ~ rv, days))
    smooth <- function(x) stats::filter(x, 0.94, "recursive")
    ewma <- previous(smooth(days$ret^2) / smooth(1 + 0 * days$ret))
    loss <- function(v) mean((days$ret^2 / v + log(v))[-(1:19)])
    loss(fitted(fit)) - loss(ewma)
  })
  expect_lt(median(found), -0.04)
})

test_that("a young asset before 2004 changes no other asset's forecast", {
  old <- fake_market(330)[1:2]
  long <- rbind(cbind(id = "a", old), cbind(id = "b", tail(old, 40)))
  race <- quick_race(long, by = "id", refit_every = 20)
  rows <- as.data.frame(race)
  expect_setequal(rows$model[rows$asset == "b"], c("ewma", "ensemble"))
  expect_identical(
    rows$forecast[rows$asset == "a"],
    as.data.frame(quick_race(old, refit_every = 20))$forecast
  )
  squares <- tail(old$ret, 40)^2
  level <- Reduce(
    function(v, r2) 0.94 * v + 0.06 * r2, squares[17:40], mean(squares[1:16])
  )
  expect_equal(
    rows_beyond(view_of(race, "b"), "ewma")$forecast, c(1, 5) * level
  )
})

test_that("a listing that has only just begun to move has an answer", {
  prices <- bars[1:25, c("date", "close")]
  prices$close[1:22] <- prices$close[22]
  expect_match(printed(quietly(vol_race(prices))), "Next day +[0-9.]+%")
})
