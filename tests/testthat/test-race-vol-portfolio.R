skip_on_cran()

long <- fake_assets(700, rep(3, 4))
race_of <- function(data, ...) {
  quick_race(data[c("id", "date", "ret")], by = "id", models = "gjr", ...)
}
race <- race_of(long)
weights <- c(a001 = 0.9, a002 = 0.7, a003 = -0.8, a004 = 0.5)
portfolio <- vol_portfolio(race, weights)
beyond_of <- function(x, model = "covariance") {
  beyond <- quietly(predict(x))
  beyond$forecast[beyond$model == model]
}

test_that("returns add across assets as simple returns", {
  simple <- expm1(matrix(long$ret, 700)) %*% weights
  rows <- as.data.frame(vol_risk(portfolio, level = 0.9))
  rows <- rows[rows$model == "combination" & rows$horizon == 1, ]
  expect_relative(rows$actual, log1p(simple[match(rows$target, long$date)]))
  alone <- quick_race(data.frame(date = long$date[1:700], ret = log1p(simple)))
  expect_relative(
    beyond_of(portfolio, "univariate"), beyond_of(alone, "combination"), 1e-5
  )
})

test_that("the covariance route is the weights on the matrix of each date", {
  form <- function(m) drop(weights %*% m %*% weights)
  expect_relative(
    beyond_of(portfolio),
    c(form(vol_covariance(race)), form(vol_covariance(race, 5)))
  )
  rows <- forecasts_of(portfolio, "covariance")
  rows <- rows[rows$horizon == 5, ]
  expect_relative(
    rows$forecast, apply(vol_covariance(race, 5, rows$origin), 3, form)
  )
  expect_relative(
    2 * beyond_of(portfolio, "combination"),
    beyond_of(portfolio) + beyond_of(portfolio, "univariate")
  )
})

test_that("the contributions are Euler's, and add up to each figure", {
  risk <- vol_risk(portfolio, value = 1e6)
  parts <- predict(risk, contributions = TRUE)
  for (name in c("var", "es", "var_value", "es_value")) {
    expect_relative(colSums(matrix(parts[[name]], 4)), predict(risk)[[name]])
  }
  marginal <- weights * vol_covariance(race) %*% weights
  shares <- parts$share[parts$model == "covariance"]
  expect_relative(shares[1:4], c(marginal) / sum(marginal))
  expect_match(
    printed(risk), "Contributions.*a003 +-80.0% +-.*Total +130.0% +100.0%"
  )
  expect_draws(portfolio, "contributions")
  expect_refused(predict(vol_risk(race), contributions = TRUE), "vol_portfolio")
})

test_that("every function of a race takes it, also after saving", {
  saved <- unserialize(serialize(portfolio, NULL))
  expect_match(printed(saved), "Portfolio: +a001 0.9, a002 0.7, a003 -0.8")
  expect_match(printed(vol_compare(saved)), "covariance")
  expect_false(anyNA(quietly(predict(saved))$volatility))
  expect_match(report_text(saved), "Contributions to")
  expect_draws(saved)
})

test_that("order, units and the kind of returns change nothing", {
  expect_identical(
    beyond_of(
      vol_portfolio(race_of(long[2800:1, ]), rev(weights)), "combination"
    ),
    beyond_of(portfolio, "combination")
  )
  simple <- race_of(transform(long, ret = 100 * expm1(ret)), units = "simple")
  expect_relative(
    beyond_of(vol_portfolio(simple, weights), "combination"),
    1e4 * beyond_of(portfolio, "combination"), 1e-5
  )
  mixed <- race_of(transform(long, ret = ret * ifelse(id == "a002", 100, 1)))
  expect_relative(
    beyond_of(vol_portfolio(mixed, weights)), beyond_of(portfolio), 1e-5
  )
})

test_that("holidays, late starts and early ends are told", {
  row <- match(long$date, long$date)
  gaps <- race_of(long[
    (long$id != "a001" | row > 50 & row %% 40 != 0) &
      (long$id != "a004" | row <= 650),
  ])
  said <- capture_messages(x <- vol_portfolio(gaps, weights))
  expect_match(said, 'history of "a001" before 2001-03-12', all = FALSE)
  expect_match(said, "On 65 dates a holding has no return", all = FALSE)
  expect_false(anyNA(beyond_of(x, "combination")))
  expect_match(printed(x), "No price for a long time")
  expect_message(
    vol_portfolio(race, weights[1:2]), 'Not held: "a003" and "a004"'
  )
})

test_that("with staggered closes, sums have the variance of sums", {
  apart <- fake_assets(2500, c(1, 3), 0.9)
  x <- quietly(vol_portfolio(
    race_of(apart, window = 500, horizon = c(1, 10)), c(a001 = 0.5, a002 = 0.5)
  ))
  returns <- rowMeans(matrix(apart$ret, 2500))
  for (horizon in c(1, 10)) {
    rows <- forecasts_of(x, "combination")
    rows <- rows[rows$horizon == horizon, ]
    at <- match(rows$origin, apart$date)
    sums <- cumsum(returns)[at + horizon] - cumsum(returns)[at]
    expect_within(mean(sums^2 / rows$forecast), 1, 0.15)
  }
})

test_that("undated prices and a ts make a portfolio", {
  timed <- window(EuStockMarkets, end = time(EuStockMarkets)[400])
  found <- lapply(list(timed, EuStockMarkets[1:400, ]), function(prices) {
    race <- quick_race(prices, models = "gjr")
    quietly(vol_portfolio(race, c(DAX = 1, SMI = -1)))
  })
  expect_equal(beyond_of(found[[1]]), beyond_of(found[[2]]))
  expect_identical(max(as.data.frame(found[[2]])$target), 400L)
})

test_that("bad weights are refused by name", {
  refused <- function(weights, pattern) {
    expect_refused(quietly(vol_portfolio(race, weights)), pattern)
  }
  refused(c(a001 = 1, zz = 1), '"zz", which the race does not have')
  refused(c(a001 = 1, a003 = NA), 'missing or infinite for "a003"')
  refused(c(a003 = NA), '"a003"')
  refused(c(a001 = 1, a001 = 2), '"a001" more than once')
  refused(c(0.5, 0.5), "named by the assets")
  refused(c(a001 = "1"), "named by the assets")
  refused(c(a001 = 0), "all zero")
  refused(c(a001 = 6e5, a002 = 4e5), "shares of the capital")
  expect_refused(vol_portfolio(race), "`weights`")
  expect_refused(vol_portfolio(portfolio, weights), "one asset")
})

test_that("a short position has its risk in the upper tail", {
  short <- vol_risk(portfolio, level = 0.9, side = "short")
  expect_match(printed(short), "a short position in the portfolio")
  rows <- as.data.frame(short)
  expect_within(mean(rows$actual > rows$var, na.rm = TRUE), 0.1, 0.04)
})

test_that("an update takes the closes of a portfolio's assets", {
  closes <- c(a001 = 1, a002 = 1, a003 = 2, a004 = 2)
  last <- long$date == max(long$date)
  earlier <- vol_portfolio(race_of(long[!last, ]), weights)
  later <- quietly(
    update(earlier, long[last, c("id", "date", "ret")], closes = closes)
  )
  whole <- quietly(vol_portfolio(race_of(long, closes = closes), weights))
  expect_relative(beyond_of(later), beyond_of(whole))
})

test_that("one holding may end before the other begins", {
  apart <- long[long$id %in% c("a001", "a002"), ]
  apart$date <- apart$date + 7 * 200 * (apart$id == "a002")
  x <- quietly(vol_portfolio(race_of(apart), c(a001 = 0.5, a002 = 0.5)))
  expect_identical(max(quietly(predict(x))$origin), max(apart$date))
  expect_match(printed(x), 'No price for a long time[^.]*"a001"')
})
