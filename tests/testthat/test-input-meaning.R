market <- true_market(600)

test_that("a model of a volatility is annualised as one, or not at all", {
  expected <- reported_volatility(vol_har(rv ~ 1, market))
  expect_within(log(expected / 20), numeric(3), log(2))
  market$vol <- sqrt(market$rv)
  alone <- market[c("date", "vol")]
  for (fit in list(
    vol_har(sqrt(rv) ~ 1, market[c("date", "rv")]), vol_har(vol ~ 1, market),
    vol_har(I(100 * vol) ~ 1, market)
  )) {
    expect_match(printed(fit), "a volatility")
    expect_relative(reported_volatility(fit), expected, 0.15)
    panel <- chart_forecast(fit)[[1]]
    expect_within(
      log(utils::tail(panel$layers, 1)[[1]]$y / 20), numeric(23), log(2)
    )
  }
  fit <- vol_har(vol ~ 1, alone)
  expect_length(reported_volatility(fit), 0)
  expect_relative(reported_volatility(fit, "volatility"), expected, 0.15)
  # Nor is a volatility that is already annual, or an index of one.
  for (name in c("vix", "vol")) {
    yearly <- stats::setNames(
      transform(market, vol = 1587 * vol)[-3], c("date", "ret", name)
    )
    fit <- vol_har(stats::reformulate("1", name), yearly)
    expect_length(reported_volatility(fit), 0)
  }
})

test_that("a backtest of a volatility gives the risk of one of its square", {
  risk <- function(formula) {
    race <- vol_backtest(vol_har(formula, market), 400)
    predict(expect_silent(vol_risk(race, market[1:2], 0.9)))$var
  }
  expect_relative(risk(sqrt(rv) ~ 1), risk(rv ~ 1), 0.03)
})

test_that("simple returns are compounded, not summed", {
  wild <- transform(market, ret = expm1(3 * ret))
  wild$close <- cumprod(1 + wild$ret)
  actual <- function(data, ...) {
    race <- vol_backtest(vol_garch(ret ~ 1, data), 400, 5, cumulative = TRUE)
    risk <- vol_risk(ignoring_flags(race), level = 0.9, ...)
    utils::tail(as.data.frame(risk)$actual, 1)
  }
  expected <- log(wild$close[599] / wild$close[594])
  expect_equal(actual(wild), expected)
  mids <- transform(wild, close = close * rep_len(c(1, 1, -1), 599))
  expect_equal(actual(mids), expected)
  expect_equal(actual(wild[1:2], units = c("simple", "decimal")), expected)
})

test_that("the year is that of the market's own hours", {
  bars <- function(days, minutes, step = 60) {
    starts <- as.POSIXct("2021-03-01 09:30", "UTC") + 86400 * days
    rep(starts, each = minutes) + step * seq_len(minutes)
  }
  weekdays <- setdiff(0:59, c(5 + 7 * 0:9, 6 + 7 * 0:9))
  for (count in c(2, 4, 6, 11, 44)) {
    expect_identical(rows_per_year(bars(weekdays[1:count], 390)), 390 * 252)
  }
  expect_identical(rows_per_year(bars(0:29, 24, 3600)), 24 * 365)
  expect_identical(rows_per_year(bars(0, 390)), NA_real_)
  year <- function(...) rows_per_year(series_dates(ts(1:99, ...), "y"))
  expect_identical(year(frequency = 5), NA_real_)
  expect_identical(year(2000, frequency = 7), NA_real_)
  expect_identical(year(frequency = 24), NA_real_)
  expect_identical(year(frequency = 12), 12)
  expect_identical(year(1900), 1)
})

test_that("tsibble's periods are dates", {
  for (unit in c("week", "month", "quarter")) {
    days <- seq(as.Date("1979-01-01"), by = unit, length.out = 200)
    # As tsibble stores them.
    index <- structure(
      as.double(days), class = c(paste0("year", unit), "vctrs_vctr")
    )
    data <- list2DF(list(period = index, ret = market$ret[1:200]))
    meaning <- fit_meaning(vol_garch(ret ~ 1, data))
    expect_identical(
      meaning$per_year, c(week = 52, month = 12, quarter = 4)[[unit]]
    )
  }
})

test_that("units and per_year are checked", {
  for (units in list("bp", c("decimal", "percent"), 100, NA, character())) {
    expect_refused(vol_race(market, units = units), "`units` must be")
  }
  for (per_year in list(0, "252", c(1, 2), NA)) {
    expect_refused(vol_race(market, per_year = per_year), "`per_year` must be")
  }
})

test_that("later rows in other units, or after a gap, get a warning", {
  fit <- vol_garch(ret ~ rv, market[1:500, ])
  later <- market[501:505, ]
  expect_silent(vol_filter(fit, later))
  expect_silent(vol_filter(fit, market))
  for (factor in c(100, 0.01)) {
    expect_warning(
      suppressMessages(vol_filter(fit, transform(later, ret = factor * ret))),
      "`ret`.*other units"
    )
    expect_warning(
      vol_filter(fit, transform(later[1, ], rv = factor^2 * rv)),
      "`rv`.*other units"
    )
  }
  expect_warning(vol_filter(fit, market[513:520, ]), "gap of 17 days")
  expect_warning(vol_filter(fit, market[-(510:530), ]), "gap of")
  # One row at a time, a fit is never wrongly warned.
  for (row in 501:599) fit <- expect_no_warning(vol_filter(fit, market[row, ]))
})

test_that("given limits meet their returns by date", {
  limits <- data.frame(date = market$date, var = -0.02)[101:400, ]
  expected <- summary(
    vol_risk(cbind(limits, ret = market$ret[101:400]), level = 0.95)
  )
  for (returns in list(market[599:1, 1:2], market[400:101, 1:2])) {
    expect_identical(summary(vol_risk(limits, returns, 0.95)), expected)
  }
  expect_refused(
    vol_risk(limits, market[1:50, 1:2], 0.95), "no value on any date"
  )
})

test_that("members that start on different days are combined", {
  for (order in list(1:2, 2:1)) {
    fits <- list(
      garch = vol_garch(ret ~ 1, market),
      har = vol_har(rv ~ 1, market[-(1:60), ])
    )[order]
    race <- ignoring_flags(vol_backtest(fits, 400))
    rows <- forecasts_of(expect_silent(vol_combine(race)), "equal")
    expect_identical(rows$origin, market$date[460:598])
    expect_false(anyNA(rows$forecast))
  }
})
