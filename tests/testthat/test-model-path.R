market <- fake_market(900)
path <- function(data, ...) vol_path(rv ~ 1, data = data, returns = "ret", ...)
qlike <- function(fit, rows) mean(vol_loss(market$rv[rows], fitted(fit)[rows]))

test_that("the fit and its forecasts are those of the help page", {
  fit <- path(market[1:400, ])
  expect_false(any(fit$eased))
  forecast <- predict(fit, 12, dates = TRUE)
  plain <- reference_path(market[1:400, ], forecast$target)
  expect_relative(fitted(fit), plain$fitted)
  expect_relative(forecast$forecast, plain$forecast)
})

test_that("every window of a backtest is the fit to that window", {
  for (target in c("measure", "variance")) {
    rows <- backtest_rows(path(market[1:330, ], target = target), 300, 1:3)
    for (first in c(1, 17)) {
      refitted <- path(market[first + 0:299, ], target = target)
      expect_relative(
        rows$forecast[rows$origin == market$date[first + 299]],
        predict(refitted, 3)$forecast
      )
    }
  }
})

test_that("later dates are not read", {
  moved <- market[1:310, ]
  moved$date[301:310] <- moved$date[301:310] + 30
  first <- function(data) backtest_rows(path(data), 300, 1:3)$forecast[1:3]
  expect_identical(first(moved), first(market[1:310, ]))
})

test_that("it finds a weekday, a known event and an unannounced one", {
  set.seed(2)
  d <- fake_market(2000)
  d$event <- runif(2000) < 0.03
  quarterly <- as.integer(d$date) %% 91 == 5
  d$rv <- d$rv * 4^d$event * 3^quarterly * 0.6^(format(d$date, "%u") == "1")
  fit <- vol_path(rv ~ known(event), data = d, returns = "ret")
  expect_within(coef(fit)[["known(event)"]], log(4), 0.15)
  expect_within(
    coef(fit)[["monday"]] - coef(fit)[["thursday"]], 0.8 * log(0.6), 0.1
  )
  # Seasonal effects are shrunk, so over half of the effect is asked for.
  expect_lt(mean(d$rv[quarterly] / fitted(fit)[quarterly]), sqrt(3))
  both <- sapply(c(TRUE, FALSE), function(on) {
    predict(fit, ahead = c(FALSE, on, FALSE))$forecast
  })
  expect_equal(
    log(both[, 1] / both[, 2]), c(0, coef(fit)[["known(event)"]], 0)
  )
  expect_draws(fit, which = "events")
})

test_that("a known event moves the variance of returns by its own amount", {
  d <- fake_events(3000)
  d$ret <- d$ret * 2^d$event
  fit <- vol_path(rv ~ known(event), d, returns = "ret", target = "variance")
  both <- sapply(c(TRUE, FALSE), function(on) predict(fit, ahead = on)$forecast)
  expect_within(both[1] / both[2], 4, 0.8)
  expect_within(mean(residuals(fit)^2, na.rm = TRUE), 1, 0.05)
})

test_that("a covariate's curve is found, and its lag is used as far as seen", {
  set.seed(3)
  d <- data.frame(x = rnorm(3000))
  effect <- function(x) 0.5 * sqrt(1 + x^2)
  d$rv <- exp(c(0, 0, effect(d$x)[1:2998]) + rnorm(3000, sd = 0.3))
  fit <- suppressMessages(vol_path(rv ~ lag(x, 2), data = d))
  at <- stats::setNames(data.frame(c(-2, 0, 2)), "lag(x, 2)")
  curve <- vol_curve(fit, at)
  expect_within(diff(log(curve$estimate)), diff(effect(c(-2, 0, 2))), 0.1)
  both <- predict(fit, 2, newdata = data.frame(x = c(0, 2.5)))$forecast
  expect_equal(both[1], both[3])
  expect_within(log(both[4] / both[2]), effect(2.5) - effect(0), 0.2)
})

test_that("a measure without memory overrules the penalty", {
  set.seed(4)
  y <- exp(rnorm(1500, sd = 0.5))
  rows <- backtest_rows(vol_path(y), 1000, refit_every = 50)
  best <- mean(vol_loss(rows$actual, exp(0.125)))
  expect_lt(mean(vol_loss(rows$actual, rows$forecast)) / best, 1.03)
})

test_that("one huge day or a run of zeros does not derail it", {
  clean <- path(market)
  later <- 560:900
  huge <- market
  huge[500, c("ret", "rv")] <- list(-0.9, 5000 * market$rv[500])
  zeros <- tiny <- market
  zeros[480:530, c("ret", "rv")] <- 0
  tiny$rv[480:530] <- 1e-20
  for (spoilt in list(huge, zeros, tiny)) {
    fit <- suppressMessages(path(spoilt))
    expect_lt(qlike(fit, later), 1.15 * qlike(clean, later))
    expect_within(
      log(predict(fit, 22) / predict(clean, 22))[[2]], rep(0, 22), 0.2
    )
    variance <- suppressMessages(path(spoilt, target = "variance"))
    expect_within(
      log(predict(variance) / predict(path(market, target = "variance")))[[2]],
      0, 0.3
    )
  }
  expect_match(printed(path(zeros)), "51 rows at or near zero")
  expect_relative(
    predict(path(zeros[1:530, ], calendar = FALSE))$forecast,
    predict(path(zeros[1:479, ], calendar = FALSE))$forecast, 0.05
  )
  expect_true(all(backtest_rows(path(zeros), 300)$status == "ok"))
  zeros$rv[30:900] <- 0
  expect_refused(path(zeros), "under 30 rows")
})

test_that("it works without returns or dates, and on any calendar", {
  bare <- vol_path(market$rv)
  expect_identical(
    fitted(bare), fitted(vol_path(rv ~ 1, market, calendar = FALSE))
  )
  weekly <- transform(market, date = date[1] + 7 * seq_along(date))
  expect_identical(fitted(vol_path(rv ~ 1, weekly)), fitted(bare))
  expect_match(printed(vol_path(rv ~ 1, weekly)), "no daily dates")
  daily <- transform(market, date = date[1] + seq_along(date))
  daily$rv <- daily$rv * 0.4^(format(daily$date, "%u") > "5")
  forecast <- predict(path(daily), 7, dates = TRUE)
  weekend <- format(forecast$target, "%u") > "5"
  expect_lt(max(forecast$forecast[weekend]), min(forecast$forecast[!weekend]))
  timed <- transform(daily, date = as.POSIXct(paste(date, "16:00"), "UTC"))
  expect_identical(fitted(path(timed)), fitted(path(daily)))
})

test_that("returns may be a name or a series, in any units", {
  fit <- path(market)
  expect_equal(
    fitted(vol_path(rv ~ 1, market, returns = market$ret)), fitted(fit)
  )
  expect_equal(
    fitted(vol_path(market[c(1, 3)], returns = 100 * market$ret)), fitted(fit)
  )
  expect_identical(
    fitted(vol_path(rv ~ ., market[1:3], returns = "ret")), fitted(fit)
  )
  expect_identical(
    fitted(update(fit, data = market[1:99, ])), fitted(path(market[1:99, ]))
  )
  expect_identical(
    fitted(update(fit, returns = NULL, data = market)),
    fitted(vol_path(rv ~ 1, market))
  )
  expect_refused(vol_path(market$rv, target = "variance"), "needs `returns`")
  expect_refused(vol_path(market$rv, returns = "ret"), "must be a series")
  expect_refused(vol_path(rv ~ 1, market, returns = ret), "in quotes")
  expect_refused(vol_path(rv ~ ret, market, returns = "ret"), "both in")
  expect_refused(vol_path(log(rv) ~ 1, market), "not its log")
  expect_warning(vol_path(rv ~ 1, market, returns = "vix"), "like prices")
})

test_that("the curves show leverage, inside their bands", {
  fit <- path(fake_market(3000))
  curve <- vol_curve(fit, at = c(-2, 2))
  expect_length(unique(curve$term), 10)
  expect_true(
    all(curve$lower <= curve$estimate & curve$estimate <= curve$upper)
  )
  trends <- startsWith(curve$term, "trend")
  expect_gt(sum(log(curve$estimate[trends]) * c(1, -1)), 0.4)
  expect_refused(vol_curve(fit, data.frame(other = 1)), "trend_6")
})

test_that("it beats HAR and GJR-GARCH-X on a market with a crisis", {
  spx <- read_data("spx")
  backtest <- ignoring_flags(vol_backtest(
    list(path = path(spx), har = vol_har(rv ~ 1, spx, leverage = "ret")), 1000,
    c(1, 22), refit_every = 20, cumulative = TRUE
  ))
  loss <- matrix(as.data.frame(vol_compare(backtest))$loss, 2)
  expect_true(all(loss[1, ] < 0.97 * loss[2, ]))
  rows <- backtest_rows(
    list(
      path = path(spx, target = "variance"),
      gjr = vol_garch(ret ~ rv, spx, asymmetric = TRUE)
    ),
    1000, refit_every = 20
  )
  loss <- tapply(
    rows$actual / rows$forecast + log(rows$forecast), rows$model, mean
  )
  expect_lt(loss[["path"]], loss[["gjr"]])
})

test_that("an axis keeps its dates when a level line is drawn first", {
  days <- as.Date("2024-01-01") + 0:9
  layers <- list(layer("level", y = 1), layer("points", days, 1:10))
  expect_identical(panel_limits(panel(layers, "", "", ""))$x, range(days))
})
