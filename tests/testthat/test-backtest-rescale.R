set.seed(1)
variance <- exp(as.vector(arima.sim(list(ar = 0.97), 700, sd = 0.2)))
market <- data.frame(
  date = as.Date("2020-01-01") + 0:699, ret = sqrt(variance) * rnorm(700),
  rv = 0.4 * variance * exp(rnorm(700, sd = 0.3))
)
mixed_backtest <- function(data = market, ...) {
  vol_backtest(
    list(
      har = vol_har(rv ~ 1, data = data),
      garch = vol_garch(ret ~ 1, data = data)
    ), 400, ...
  )
}
backtest <- mixed_backtest()
scored <- function(...) vol_compare(...)$cases[[1]]$forecasts

test_that("a forecast is scaled by the sums over its own window", {
  for (scheme in c("rolling", "expanding")) {
    mixed <- mixed_backtest(scheme = scheme)
    proxy <- replace(market$rv, 5:20, NA)
    factor <- vapply(400:699, function(origin) {
      rows <- (if (scheme == "rolling") origin - 399 else 1):origin
      squares <- (market$ret[rows] - mean(market$ret[rows]))^2
      sum(proxy[rows], na.rm = TRUE) / sum(squares[!is.na(proxy[rows])])
    }, 0)
    ratio <- scored(mixed, proxy) / scored(mixed, proxy, rescale = FALSE)
    expect_relative(ratio[, "garch"], factor)
    expect_relative(ratio[, "har"], rep(1, 300))
  }
})

test_that("rescaling is free of units and of the future", {
  expect_silent(scaled <- vol_compare(backtest, 1e4 * market$rv))
  expect_equal(scaled$table, vol_compare(backtest, market$rv)$table)
  later <- replace(market$rv, 601:700, 5 * market$rv[601:700])
  expect_identical(
    scored(backtest, later)[1:201, ], scored(backtest, market$rv)[1:201, ]
  )
  for (centre in c(0, mean(market$ret))) {
    squares <- (market$ret - centre)^2
    expect_relative(
      scored(backtest, squares)[, "garch"],
      scored(backtest, squares, rescale = FALSE)[, "garch"]
    )
  }
})

test_that("one series keeps its scale, and a proxy far off is noted", {
  alone <- vol_backtest(vol_garch(ret ~ 1, data = market), 400)
  expect_equal(c(scored(alone, market$rv)), as.data.frame(alone)$forecast)
  expect_match(printed(vol_compare(alone, market$rv)), "level of the proxy")
  expect_null(vol_compare(alone, variance)$notes)
  expect_match(printed(vol_compare(backtest, market$rv)), "is rescaled")
})

test_that("a volatility for a variance gets a warning in any units", {
  for (unit in c(0.01, 1, 100)) {
    expect_warning(
      vol_compare(backtest, unit * sqrt(market$rv)), "a volatility"
    )
  }
  fit <- vol_har(sqrt(rv) ~ 1, data = market)
  expect_warning(vol_compare(fit, market$rv), "a volatility")
  expect_warning(vol_combine(backtest, proxy = sqrt(market$rv)), "a volatility")
  both <- vol_backtest(list(vol_garch(ret ~ 1, data = market), fit), 400)
  expect_warning(vol_combine(both), "a volatility")
})

test_that("a combination is the mean of the rescaled forecasts", {
  for (proxy in list(NULL, market$rv)) {
    both <- scored(vol_combine(backtest, proxy = proxy), market$rv)
    expect_relative(both[, "equal"], rowMeans(both[, 1:2]))
  }
  both <- vol_combine(backtest, "performance", proxy = market$ret^2)
  expect_true(all(is.finite(predict(both)$forecast)))
  both <- scored(both, market$ret^2)
  expect_true(all((both[, 3] - both[, 1]) * (both[, 3] - both[, 2]) <= 0))
})

test_that("what cannot be rescaled is named", {
  expect_message(
    vol_compare(backtest, replace(market$rv, 1:400, NA)), "too few values"
  )
  fits <- list(
    log = vol_har(log(rv) ~ 1, data = market, transform = "none"),
    har = vol_har(rv ~ 1, data = market)
  )
  expect_warning(vol_compare(fits, market$rv, "mse"), "negative values")
})
