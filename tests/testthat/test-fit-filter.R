skip_on_cran()

market <- fake_events(340, seed = 4)
filtered <- function(...) suppressMessages(ignoring_flags(vol_filter(...)))
forecasts <- function(...) ignoring_flags(predict(...))

models <- c(every_model, list(
  tvc_cv = function(d) vol_tvc_har(rv ~ 1, data = d),
  calibrate_cv = function(d) vol_calibrate(vol_tvc_har(rv ~ 1, data = d)),
  shaped = function(d) vol_tilted(ret ~ 1, data = d, shape = "convex"),
  lagged = function(d) {
    vol_garch(log_returns(close) ~ lag(rv, 3) + cummax(vix), data = d)
  }
))

for (name in names(models)) {
  fit_on <- function(rows) {
    suppressMessages(ignoring_edges(models[[name]](market[rows, ])))
  }
  fit <- fit_on(1:300)
  whole <- filtered(fit, market)
  n <- length(fitted(fit))

  test_that(paste(name, "forecasts alike by every route"), {
    rows <- backtest_rows(fit_on(1:340), n, 1:6, refit_every = Inf)
    expect_equal(rows$forecast[1:6], forecasts(fit, 6)$forecast)
    one_step <- rows$forecast[rows$horizon == 1]
    expect_equal(fitted(whole), c(fitted(fit), one_step))
    expect_equal(
      forecasts(filtered(fit, market[1:320, ]), 6)$forecast,
      rows$forecast[rows$origin == market$date[320]]
    )
  })

  test_that(paste(name, "filters in parts as it does at once"), {
    parts <- filtered(filtered(fit, market[301:317, ]), market[340:310, ])
    expect_equal(augment(parts), augment(whole))
    expect_equal(forecasts(parts, 3), forecasts(whole, 3))
  })

  test_that(paste(name, "has every method once filtered"), {
    expect_identical(as_estimated(whole)[names(fit)], unclass(fit))
    expect_match(printed(summary(whole)), "Filtered: +40 later rows")
    expect_identical(glance(whole), glance(fit))
    expect_identical(simulate(whole, seed = 1), simulate(fit, seed = 1))
    expect_identical(tail(augment(whole)$date, 40), market$date[301:340])
    later <- tail(residuals(whole, "standardized"), 40)
    expect_within(log(mad(later, na.rm = TRUE)), 0, 1)
    expect_draws(whole)
    expect_draws(whole, which = if (!startsWith(name, "cal")) "volatility")
    again <- suppressMessages(ignoring_edges(update(whole)))
    expect_equal(fitted(again), fitted(fit_on(1:340)), tolerance = 1e-6)
  })
}

test_that("a later row's residual is that of the model's equation", {
  har <- vol_har(rv ~ 1, data = market[1:300, ])
  rows <- reference_har_rows(log(market$rv))
  expect_equal(
    residuals(filtered(har, market))[-(1:22)],
    drop(rows$y - rows$x %*% coef(har))
  )
  nonneg <- vol_nonneg(rv ~ 1, data = market[1:300, ], lambda = -0.3)
  power <- market$rv^-0.3
  expect_equal(
    residuals(filtered(nonneg, market))[-1],
    power[-1] - coef(nonneg)[["phi"]] * power[-340]
  )
})

test_that("terms keep their training values, and known() is read in advance", {
  old <- market$vix[1:300]
  market$standard <- (market$vix - mean(old)) / sd(old)
  fit <- vol_har(rv ~ scale(vix) + known(event), data = market[1:300, ])
  plain <- vol_har(rv ~ standard + known(event), data = market)
  expect_equal(
    tail(fitted(filtered(fit, market[301:340, ])), 40),
    backtest_rows(plain, 300, refit_every = Inf)$forecast
  )
  ranked <- vol_har(rv ~ rank(vix), data = market[1:300, ])
  expect_refused(vol_filter(ranked, market), "depends on later rows")
})

test_that("undated rows are new from where the fit's own end", {
  y <- market$ret
  fit <- vol_garch(y[1:300], market$rv[1:300])
  expected <- fitted(filtered(vol_garch(ret ~ rv, market[1:300, ]), market))
  for (rows in list(1:340, 290:340, 301:340)) {
    whole <- vol_filter(fit, cbind(y, market$rv)[rows, ])
    expect_identical(fitted(whole), expected)
    expect_identical(augment(whole)$row, 1:340)
  }
  prices <- market["close"]
  fit <- suppressMessages(vol_garch(log_returns(close) ~ 1, head(prices, 300)))
  for (rows in c(340, 45, 40)) {
    expect_equal(augment(vol_filter(fit, tail(prices, rows)))[[2]], y[-1])
  }
  series <- ts(y, start = 1990, frequency = 12)
  early <- vol_garch(window(series, end = 2010))
  expect_length(fitted(vol_filter(early, series)), 340)
})

test_that("a row that was dropped still counts in a term's history", {
  market$rv[c(300, 320)] <- NA
  fit <- suppressMessages(vol_garch(log_returns(close) ~ rv, market[1:300, ]))
  expect_message(parts <- vol_filter(fit, market[301:320, ]), "row 20")
  parts <- vol_filter(parts, market[321:340, ])
  expect_equal(augment(parts), augment(filtered(fit, market)))
  expect_equal(augment(parts)[[2]], market$ret[-c(1, 300, 320)])
})

test_that("a model of the same row gives the variance at each later row", {
  fit <- vol_tilted(ret ~ vix, market[1:300, ], bandwidth = 9, mean = "zero")
  expect_equal(
    tail(fitted(filtered(fit, market)), 40),
    forecasts(fit, newdata = market[301:340, ])$forecast
  )
})

test_that("data that do not go on from the fit are refused", {
  fit <- vol_har(rv ~ vix, data = market[1:300, ])
  refused <- function(data, text) expect_refused(vol_filter(fit, data), text)
  refused(transform(market, rv = 1e4 * rv), "`rv` in `data` differs")
  refused(market[-1], "`data` has none")
  refused(market[c("date", "rv")], "`vix` cannot be taken")
  refused(market[c(301, 301), ], "duplicate dates")
  refused(transform(market[301:340, ], rv = 0), "zero or negative")
  expect_refused(vol_filter(fit), "`data`")
  expect_refused(vol_filter(market, fit), "`fit` must be a fit")
  expect_message(expect_identical(vol_filter(fit, market[1:9, ]), fit), "no ")
  prices <- suppressMessages(vol_garch(log_returns(close) ~ 1, market[1:300, ]))
  expect_refused(
    vol_filter(prices, transform(market, close = close / 2)), "`close`.*differs"
  )
})

test_that("later rows as `newdata` are what-ifs, with a warning", {
  fit <- vol_garch(ret ~ 1, data = market[1:300, ])
  expect_warning(
    found <- predict(fit, newdata = market[301:303, ]), "vol_filter\\(\\)",
    class = "npvol_warning_later"
  )
  expect_identical(found, predict(fit, newdata = market$ret[301:303]))
})

test_that("a GARCH fitted to August 2008 sees that autumn", {
  spx <- subset(read_data("spx"), date <= "2008-11-30")
  fit <- vol_garch(ret ~ 1, data = subset(spx, date <= "2008-08-31"))
  autumn <- fitted(vol_filter(fit, spx))[spx$date > "2008-08-31"]
  expect_within(sqrt(252 * mean(autumn)), 0.6, 0.05)
})
