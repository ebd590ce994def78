market <- fake_market(320)
prices <- fake_prices(320)
race_of <- function(data, ...) {
  suppressMessages(vol_race(data, 250, c(1, 5), ...))
}
entered <- function(race) unique(summary(race)$model)

test_that("the five lines run on a download, with no warning", {
  file <- data_path("downloads", "yahoo_GSPC.csv")
  said <- capture_messages(warned <- capture_warnings({
    race <- vol_race(read_series(file))
    league <- vol_compare(race)
    forecast <- predict(race)
    risk <- vol_risk(race)
  }))
  expect_identical(warned, character())
  expect_match(said, "log returns of `adj_close`.*Garman-Klass", all = FALSE)
  expect_match(said, "window is 149", all = FALSE)
  expect_match(printed(league), "scored against rv")
  expect_match(printed(risk), "too little data")
  expect_within(forecast$volatility[forecast$model == "path"], rep(0.5, 3), 0.1)
  report <- withr::local_tempfile(fileext = ".html")
  expect_silent(vol_report(race, report))
  expect_match(
    paste(readLines(report), collapse = " "),
    "yahoo_GSPC.*Believe.*Next day.*week.*month.*Contents.*league table"
  )
})

test_that("a race is the backtest of its models, and remembers its columns", {
  race <- race_of(market[1:3])
  rows <- as.data.frame(race)
  fit <- vol_path(rv ~ 1, market, returns = "ret")
  expect_identical(
    rows$forecast[rows$model == "path"],
    backtest_rows(fit, 250, c(1, 5), cumulative = TRUE)$forecast
  )
  by_model <- split(rows$forecast, rows$model)
  expect_equal(
    by_model$combination, (by_model$path_variance + by_model$gjr_x) / 2
  )
  expect_equal(vol_compare(race)$table, vol_compare(race, market$rv)$table)
  beyond <- suppressMessages(predict(race))
  of_gjr <- beyond[beyond$model == "gjr", ]
  expect_equal(of_gjr$volatility, sqrt(252 * of_gjr$forecast / c(1, 5)))
  expect_draws(race)
})

test_that("the models suit the columns", {
  closes <- race_of(prices["close"])
  expect_setequal(
    entered(closes),
    c(
      "path_variance", "gjr", "garch", "kernel", "tilted", "pretrained",
      "combination", "ensemble"
    )
  )
  expect_match(printed(expect_silent(vol_compare(closes))), "squared returns")
  for (same in list(
    prices$close, ts(prices$close), data.frame(spy = prices$close),
    log_returns(prices$close)
  )) {
    expect_equal(
      as.data.frame(race_of(same))$forecast, as.data.frame(closes)$forecast
    )
  }
  measure <- race_of(market[c("date", "rv")])
  expect_setequal(
    entered(measure),
    c("path", "har", "tvc_har", "nonneg", "combination", "ensemble")
  )
  expect_setequal(
    entered(race_of(market$rv)), c(entered(measure), "pretrained")
  )
  expect_refused(vol_risk(measure), "`returns` is needed")
  expect_length(entered(race_of(prices)), 14)
  expect_match(printed(race_of(market)), "Implied: +`vix`")
  odd <- stats::setNames(market, c("date", "a", "b", "c"))
  expect_identical(
    as.data.frame(race_of(odd, returns = "a", measure = "b", implied = "c")),
    as.data.frame(race_of(market))
  )
  expect_refused(race_of(odd), "No column of `data` looks like")
  expect_refused(race_of(market, measure = "rk"), "`measure` must be")
  expect_refused(vol_race("spy.csv"), "read_series")
})

test_that("short data and holes are told of", {
  expect_match(printed(race_of(market[1:240, ])), "only 240 .* join at 250")
  market$rv[c(30, 40)] <- c(NA, 0)
  said <- capture_messages(race <- vol_race(market, 250, 1))
  expect_match(said, "2 days there is no measure.*30 .* and 40", all = FALSE)
  expect_identical(unique(summary(race)$forecasts), 70L)
})

test_that("a race across assets is compared, and has risk and a report", {
  long <- rbind(
    cbind(id = "a", prices), cbind(id = "b", fake_prices(400, 2)),
    cbind(id = "c", prices[1:15, ])
  )
  expect_warning(race <- race_of(long, by = "id"), "Left out \"c\"")
  rows <- as.data.frame(race)
  expect_identical(
    rows$forecast[rows$asset == "a"], as.data.frame(race_of(prices))$forecast
  )
  expect_match(printed(vol_compare(race)), "2 assets")
  risk <- vol_risk(race)
  expect_match(printed(risk), "count the 2 assets")
  expect_draws(risk, asset = "b")
  report <- withr::local_tempfile(fileext = ".html")
  vol_report(race, report)
  expect_match(
    paste(readLines(report), collapse = " "),
    "Believe.*next day.*Asset.*Asset by asset"
  )
})

test_that("a slipped decimal in a high or low does not decide the race", {
  for (column in c("high", "low")) {
    slipped <- lacking <- prices
    slipped[[column]][290] <- prices[[column]][290] *
      if (column == "high") 10 else 0.1
    lacking[[column]][290] <- NA
    said <- capture_messages(race <- vol_race(slipped, 250, c(1, 5)))
    expect_match(said, "taken for a bad tick: row 290", all = FALSE)
    expect_equal(as.data.frame(race), as.data.frame(race_of(lacking)))
  }
})

test_that("closes that start flat keep the kernel model in the race", {
  prices <- fake_prices(320)[c("date", "close")]
  prices$close[1:3] <- prices$close[3]
  rows <- as.data.frame(suppressMessages(vol_race(prices, 250, 1)))
  expect_true(all(rows$forecast[rows$model == "kernel"] > 0))
  expect_gt(sum(rows$model == "kernel"), 60)
})

test_that("`models` picks from the line-up, with what each is made of", {
  market <- fake_market(300)
  whole <- quick_race(market)
  picked <- quick_race(market, models = c("combination", "har"))
  labels <- c("har", "path_variance", "gjr_x", "combination")
  expect_identical(summary(picked)$model, labels)
  expect_identical(forecasts_of(picked), forecasts_of(whole, labels))
  expect_refused(quick_race(market, models = "tilted"), "Choose from")
  expect_refused(quick_race(market, models = 1), "`models`")
  expect_refused(quick_race(market, models = "pooled"), "one asset")
})

test_that("`refit_every` applies to every model", {
  market <- fake_market(300)[1:3]
  fits <- list(
    gjr = vol_garch(ret ~ 1, market, asymmetric = TRUE),
    nonneg = vol_nonneg(rv ~ 1, market)
  )
  for (every in c(1, 6)) {
    race <- quick_race(
      market, horizon = 1, models = names(fits), refit_every = every
    )
    plain <- quietly(vol_backtest(fits, 250, refit_every = every))
    for (label in names(fits)) {
      expect_equal(rows_of(race, label), rows_of(plain, label))
    }
  }
  expect_refused(quick_race(market, refit_every = 0), "`refit_every`")
})

test_that("a race prints on one screen, and summary() has its settings", {
  race <- quietly(vol_race(fake_market(420)[1:3], 400))
  lines <- capture.output(race)
  expect_lte(length(lines), 24)
  expect_false(any(grepl("Window|Refit|flagged forecasts", lines)))
  expect_match(printed(summary(race)), "Window: +rolling, 400 rows")
  expect_match(printed(summary(race)), "has the lowest QLIKE loss")
  expect_identical(class(summary(race)[1:2, ]), "data.frame")
  expect_equal(summary(race), as.data.frame(summary(race)))
})

test_that("the times of a ts are printed as months or quarters", {
  race <- quietly(vol_race(EuStockMarkets[, "DAX"], 1850, models = "gjr"))
  for (result in list(race, predict(race), vol_risk(race))) {
    expect_match(printed(result), "as of August 1998")
  }
  span <- function(...) printed(vol_ewma(ts(fake_market(37)$rv, ...)))
  expect_match(span(1990, frequency = 12), "January 1990 to January 1993")
  expect_match(span(1990, frequency = 4), "1990 Q1 to 1999 Q1")
  expect_match(span(1990), "1990 to 2026")
  expect_match(span(1, frequency = 4), "1 to 10")
})
