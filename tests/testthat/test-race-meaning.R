skip_on_cran()

test_that("the answer is the same however the data are written", {
  for (seed in 1:4) {
    truth <- c(0.01, 0.2, 1.2, 5)[seed]
    market <- true_market(340, truth, seed)
    expected <- answer_of(quick_race(market, units = "decimal"))
    expect_within(log(expected$reported / (100 * truth)), c(0, 0), log(2))
    same <- function(data, size = 1, ..., units = "decimal") {
      race <- quick_race(data, ..., units = units)
      expect_equal(answer_of(race, size), expected, tolerance = 2e-3)
    }
    same(
      transform(market, ret = 100 * ret, rv = 1e4 * rv), 0.01, units = "percent"
    )
    same(market[sample(nrow(market)), ])
    same(
      stats::setNames(market, c("day", "rv", "my measure")), returns = "rv",
      measure = "my measure"
    )
    same(transform(market, ret = expm1(ret)), units = c("decimal", "simple"))
    same(transform(market, rv = sqrt(rv)))
    if (requireNamespace("xts", quietly = TRUE)) {
      same(xts::xts(market[-1], market$date))
    }
    # Without dates there is no calendar, so a ts is like a matrix.
    expected <- answer_of(
      quick_race(as.matrix(market[-1]), units = "decimal", per_year = 252)
    )
    same(ts(market[-1], 2015, frequency = 252))
  }
})

test_that("prices settle the units at any volatility", {
  for (truth in c(0.01, 0.03, 0.9, 4.5)) {
    bars <- true_bars(340, truth, 5)[c("date", "close")]
    race <- quick_race(bars)
    expected <- reported_volatility(race)
    expect_within(log(expected / (100 * truth)), c(0, 0), log(2))
    bars$ret <- 100 * expm1(log_returns(bars$close))
    beside <- quick_race(bars)
    expect_match(printed(beside), "logs of the simple returns `ret`")
    expect_equal(reported_volatility(beside), expected)
    expect_refused(
      quick_race(bars, units = "decimal"), "known to be in percent"
    )
  }
})

test_that("units that the size does not tell give no percentage", {
  returns <- true_market(340, 0.03)[c("date", "ret")]
  returns$ret <- 100 * returns$ret
  said <- capture_messages(race <- vol_race(returns, 250, c(1, 5)))
  expect_match(said, "does not tell its units", all = FALSE)
  expect_length(reported_volatility(race), 0)
  expect_match(report_text(race), "No annual figure.*units = \"percent\"")
  expect_within(reported_volatility(race, "percent"), c(3, 3), 1.5)
  returns$ret <- 10 * returns$ret
  race <- quick_race(returns)
  expect_match(printed(race), "in percent \\(both assumed\\)")
  expect_within(reported_volatility(race), c(30, 30), 15)
  expect_warning(quick_race(returns, units = "decimal"), "volatility of .*00%")
  returns$ret <- 100 * returns$ret
  expect_length(reported_volatility(quick_race(returns)), 0)
})

test_that("a blank changes no forecast of a model that does not use it", {
  market <- fake_market(330)
  whole <- quick_race(market)
  unused <- list(
    vix = c("har", "tvc_har", "nonneg", "gjr", "har_leverage", "gjr_x",
            "realized_garch", "semiarch"),
    rv = c("gjr", "kernel"), ret = c("har", "nonneg")
  )
  for (column in names(unused)) {
    holed <- market
    holed[[column]][c(1, 5, sample(329, 4), 330)] <- NA
    race <- quick_race(holed)
    models <- unused[[column]]
    expect_identical(forecasts_of(race, models), forecasts_of(whole, models))
    beyond <- lapply(list(race, whole), function(x) {
      rows <- suppressMessages(predict(x, dates = TRUE))
      as.list(rows[rows$model %in% models, c("forecast", "target")])
    })
    expect_identical(beyond[[1]], beyond[[2]])
    expect_false(anyNA(volatility_of(race)))
    if (column != "ret") {
      # No model loses a return.
      rows <- sapply(view_of(race)$models, function(m) length(m$series$y))
      expect_gte(min(rows), 329)
      expect_length(
        unique(suppressMessages(predict(race, dates = TRUE))$target), 2
      )
    }
  }
})

test_that("rows after an origin change nothing up to it", {
  bars <- true_bars(360)
  bars$vix <- 20 + seq_len(360) %% 7
  # A spike that the days before it make unusual, and later days would not.
  bars$high[298] <- 2.2 * bars$high[298]
  bars[c(100, 295), c("high", "vix")] <- NA
  origin <- bars$date[300]
  expected <- forecasts_of(quick_race(bars), until = origin)
  later <- 301:360
  changes <- list(
    function(d) transform(d, high = 1.9 * high, low = low / 1.9),
    function(d) transform(d, open = close, high = close, low = close),
    function(d) transform(d, close = open),
    function(d) transform(d, close = close / 3),
    function(d) transform(d, high = NA, vix = NA)
  )
  for (change in changes) {
    other <- bars
    other[later, ] <- change(bars[later, ])
    expect_identical(forecasts_of(quick_race(other), until = origin), expected)
  }
})

test_that("a name is that of the user's column, on the user's rows", {
  market <- fake_market(330)[1:3]
  market$bv <- market$rv * exp(rnorm(330, sd = 0.4))
  race <- quick_race(market, measure = "bv")
  loss <- function(x, proxy) as.data.frame(vol_compare(x, proxy))$loss
  expected <- loss(race, market[c("date", "rv")])
  expect_identical(loss(race, "rv"), expected)
  expect_identical(loss(race, NULL), loss(race, market$bv))
  expect_match(printed(vol_compare(race)), "bv")
  reversed <- market[330:1, ]
  expect_identical(
    loss(quick_race(reversed, measure = "bv"), reversed$rv), expected
  )
  expect_refused(vol_compare(race, "rk"), "`proxy` must be")
  # What a race made itself keeps its usual name.
  ranges <- quick_race(true_bars(330))
  expect_identical(loss(ranges, "rv"), loss(ranges, NULL))
})

test_that("a column that starts late costs only the models that use it", {
  market <- fake_market(420)
  late <- market
  late$vix[1:40] <- NA
  race <- quick_race(late)
  expect_identical(
    forecasts_of(race, "gjr"), forecasts_of(quick_race(market), "gjr")
  )
  expect_identical(
    min(forecasts_of(race, "combination")$origin), market$date[290]
  )
  expect_false(anyNA(as.data.frame(vol_compare(race))$loss))
  late$vix[1:300] <- NA
  race <- quick_race(late)
  expect_match(printed(race), "Left out `vix`: it has a value on only 120")
  expect_identical(forecasts_of(race), forecasts_of(quick_race(market[1:3])))
})

test_that("a jump is kept, and does not make a forecast explode", {
  bars <- true_bars(340, 0.4)
  bars[340, -1] <- bars$close[339] * c(1.5, 6.5, 1.45, 2.2)
  for (data in list(bars, bars[c("date", "close")])) {
    race <- quick_race(data, horizon = c(5, 22))
    beyond <- suppressMessages(predict(race, dates = TRUE))
    expect_true(all(beyond$target > bars$date[340]))
    expect_gt(volatility_of(race), volatility_of(quick_race(data[-340, ])))
    # The day itself had a volatility of 1,250%.
    expect_lt(
      max(beyond$volatility[beyond$model %in% c("gjr", "combination")]), 12
    )
  }
})

test_that("an annualised volatility is not taken for a day's variance", {
  market <- true_market(340)
  yearly <- transform(market, rv = 100 * sqrt(252 * rv))
  expect_equal(
    answer_of(quick_race(yearly))$reported,
    answer_of(quick_race(market))$reported
  )
  expect_length(reported_volatility(quick_race(yearly[-2])), 0)
})

test_that("saying again what a race has settled changes nothing", {
  market <- transform(true_market(340), ret = expm1(ret), rv = sqrt(rv))
  units <- c("decimal", "simple", "volatility")
  race <- quick_race(market, units = units)
  expect_identical(report_text(race, units), report_text(race))
  expect_identical(vol_risk(race, units = units), vol_risk(race))
})

test_that("units that other assets settle are not guessed again", {
  wide <- data.frame(
    true_market(340, 1.5)["date"], wild = true_market(340, 1.5)$ret,
    calm = true_market(340, 0.2, 2)$ret
  )
  race <- quick_race(wide)
  expect_length(reported_volatility(race), 2)
  expect_within(log(reported_volatility(race)[1] / 150), 0, log(2))
  money <- predict(expect_silent(vol_risk(race, value = 1)))
  expect_setequal(money$asset, c("wild", "calm"))
})
