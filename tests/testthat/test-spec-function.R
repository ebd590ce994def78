market <- fake_market(300)
fits_of <- function(d) {
  list(
    har = vol_har(rv ~ 1, d), gjr = vol_garch(ret ~ 1, d, asymmetric = TRUE),
    path = vol_path(rv ~ 1, d, returns = "ret")
  )
}
of_returns <- function(y) ewma_of(y)
of_measure <- function(y) mean(tail(y, 22))

test_that("the order of the fits does not decide what a function is given", {
  percent <- transform(market, ret = 100 * ret, rv = 1e4 * rv)
  for (d in list(market, percent)) {
    fits <- fits_of(d)
    for (order in list(1:2, 2:1, 3:2, 3)) {
      said <- capture_messages(x <- vol_backtest(
        c(fits[order], a = of_returns, b = of_measure), 280
      ))
      expect_match(said[1], '"a" is given `ret`.*variance of `ret`')
      expect_match(said[2], '"b" is given `rv`, and forecasts `rv`')
      expect_match(printed(x), "Given: +`ret` to a and `rv` to b")
      expect_relative(rows_of(x, "a")$forecast[1], ewma_of(d$ret[1:280]))
      expect_relative(rows_of(x, "b")$forecast[1], mean(d$rv[259:280]))
      expect_identical(rows_of(x, "b")$actual, d$rv[281:300])
    }
  }
})

test_that("a function that fits another series is scored on that series", {
  own <- function(y, dates) vol_har(rv ~ 1, market[market$date %in% dates, ])
  fits <- fits_of(market)
  x <- quietly(vol_backtest(c(fits[2:1], own = own), 280))
  loss <- as.data.frame(vol_compare(x, market$rv))$loss
  expect_equal(loss[3], loss[2])
  expect_warning(
    suppressMessages(vol_backtest(c(fits[2], own = own), 280)),
    "fit is of another series, `rv`"
  )
  squares <- function(y) vol_ewma(y^2)
  expect_no_warning(suppressMessages(vol_backtest(c(fits[2], squares), 280)))
})

test_that("a function on the wrong series is named by its scale", {
  expect_warning(
    suppressMessages(vol_backtest(c(fits_of(market)[1], a = of_returns), 250)),
    '"a" seem to be on another scale'
  )
})

test_that("the trial leaves the random numbers as they were", {
  noisy <- function(y) var(y) * runif(1, 1, 1.01)
  fits <- fits_of(market)
  run <- function(models) {
    set.seed(1)
    rows_of(quietly(vol_backtest(c(models, a = noisy), 290)), "a")
  }
  expect_identical(run(fits), run(fits["gjr"]))
})

test_that("the trial leaves a function's own variables as they were", {
  calls <- 0
  seen <- list2env(list(calls = 0))
  counting <- function(y) {
    calls <<- calls + 1
    seen$calls <- seen$calls + 1
    1e-4 * calls
  }
  x <- quietly(vol_backtest(c(fits_of(market), a = counting), 290))
  expect_equal(rows_of(x, "a")$forecast, 1e-4 * 1:10)
  expect_identical(c(calls, seen$calls), c(11, 11))
})

test_that("an update calls a function only at the origins that it lacks", {
  for (horizon in list(1, c(1, 5), c(4, 9))) {
    calls <- 0
    counting <- function(y) {
      calls <<- calls + 1
      mean(y^2)
    }
    run <- function(rows) {
      quietly(vol_backtest(
        list(f = counting), 200, horizon, data = market[rows, c("date", "ret")]
      ))
    }
    x <- run(1:290)
    calls <- 0
    later <- quietly(update(x, market[291:300, c("date", "ret")]))
    expect_identical(calls, 10)
    expect_identical(as.data.frame(later), as.data.frame(run(1:300)))
  }
})

test_that("a function that stops working keeps its earlier forecasts", {
  broken <- FALSE
  f <- function(y) if (broken) stop("gone") else mean(y^2)
  returns <- market[c("date", "ret")]
  x <- quietly(vol_backtest(list(f = f), 200, data = returns[1:290, ]))
  broken <- TRUE
  expect_warning(
    later <- updating(x, returns[291:300, ]), "9 flagged forecasts.*gone"
  )
  before <- as.data.frame(x)
  expect_identical(as.data.frame(later)$forecast[1:90], before$forecast)
})
