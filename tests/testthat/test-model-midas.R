skip_on_cran()

days <- fake_midas(70)
first <- !duplicated(days$month)
monthly <- days$x[first]
fit <- vol_midas(ret ~ x, data = days, lags = 6)

kinds <- list(
  default = list(),
  `symmetric, t` = list(asymmetric = FALSE, distribution = "t"),
  `a hump, skewed t` = list(weights = "unrestricted", distribution = "skew-t")
)
for (name in names(kinds)) {
  test_that(paste("the fit is the plain likelihood's peak:", name), {
    fit <- do.call(update, c(list(fit), kinds[[name]]))
    plain <- function(theta) {
      reference_midas(theta, days$ret, monthly, days$month, 6)
    }
    expect_relative(fitted(fit), plain(coef(fit))$h)
    expect_relative(fit$long_run, plain(coef(fit))$tau)
    expect_peak(fit, function(theta) {
      path <- plain(theta)
      error_density(path$z, shape_in(theta)) - log(na.omit(path$h)) / 2
    })
  })
}

test_that("the coefficients of a known model are found", {
  long <- vol_midas(ret ~ x, data = fake_midas(900, 2), lags = 6)
  expect_within(coef(long), midas_truth, 3 * sqrt(diag(vcov(long))))
  expect_lt(sqrt(vcov(long)["theta", "theta"]), 0.06)
})

test_that("the estimates are those of mfGARCH", {
  skip_if_not_installed("mfGARCH")
  data("df_mfgarch", package = "mfGARCH", envir = environment())
  found <- vol_midas(return ~ nfci, data = df_mfgarch)
  # Those of mfGARCH 0.2, from inst/replication/peers.R.
  expected <- c(0.0291, 0.0168, 0.1148, 0.9019, -0.1012, 0.2519, 2.892)
  expect_within(coef(found), expected, 0.05 * sqrt(diag(vcov(found))))
  expect_within(as.numeric(logLik(found)), -15102.81, 1)
  expect_identical(nobs(found), 11685L)
})

test_that("every form of the covariate gives the same fit, on every row", {
  same <- function(other) expect_equal(fitted(other), fitted(fit))
  days$sparse <- replace(days$x, !first, NA)
  expect_silent(same(vol_midas(ret ~ sparse, data = days, lags = 6)))
  table <- data.frame(
    date = as.Date(cut(days$date[first], "month")), x = monthly
  )
  same(vol_midas(ret ~ 1, x = table[70:1, ], data = days, lags = 6))
  same(vol_midas(days[c("date", "ret")], table, lags = 6))
  same(vol_midas(ret ~ 1, ts(monthly, 1980, frequency = 12), days, lags = 6))
  same(vol_midas(ret ~ 1, days$x, days, lags = 6))
  days$noisy <- days$x + days$ret - ave(days$ret, days$month)
  same(vol_midas(ret ~ noisy, data = days, lags = 6))
  days$root <- sqrt(ave(days$ret^2, days$month))
  expect_equal(
    fitted(vol_midas(ret ~ 1, data = days)),
    fitted(vol_midas(ret ~ root, data = days))
  )
})

test_that("a covariate that begins earlier leaves only one row unfitted", {
  later <- days[days$month > 6, ]
  series <- ts(monthly, 1980, frequency = 12)
  found <- vol_midas(ret ~ 1, series, later, lags = 6)
  expect_identical(nobs(found), nrow(later) - 1L)
})

test_that("the period is told from the covariate", {
  days$quarterly <- monthly[(days$month - 1) %/% 3 + 1]
  days$weekly <- sin((as.double(days$date) + 4) %/% 7)
  days$yearly <- (days$month - 1) %/% 12
  lags <- function(...) length(vol_midas(..., data = days)$lag_weights)
  expect_identical(
    c(lags(ret ~ quarterly), lags(ret ~ x), lags(ret ~ weekly)), c(4L, 12L, 52L)
  )
  expect_refused(lags(ret ~ yearly), "one value a year")
  expect_refused(lags(ret ~ x, period = "week"), "before that month is over")
})

test_that("a value is used only after its period, its delay and its date", {
  moved_from <- function(column, ...) {
    lags <- lapply(0:1, function(change) {
      days$x <- column + change * (days$month == 40)
      series <- vol_midas(ret ~ x, data = days, lags = 6, ...)$series
      npvol:::slow_lags(series)$values[, 1]
    })
    days$date[which(lags[[1]] != lags[[2]])[1]]
  }
  # Month 40 is April 1983, whose last weekday is Friday the 29th.
  expect_equal(moved_from(days$x), as.Date("1983-04-29"))
  expect_equal(moved_from(days$x, delay = 1), as.Date("1983-05-31"))
  ends <- seq(as.Date("1980-02-01"), by = "month", length.out = 70) - 1
  late <- vol_midas(ret ~ 1, data.frame(date = ends, monthly), days, lags = 6)
  newest <- npvol:::slow_lags(late$series)$values[, 1]
  expect_equal(days$date[match(monthly[40], newest)], as.Date("1983-05-02"))
})

test_that("a week that spans two months is not used before it ends", {
  week <- (as.double(days$date) + 4) %/% 7
  # This week runs from Monday 30 May to Friday 3 June 1983.
  changed <- week == week[days$date == "1983-05-31"]
  lags <- lapply(0:1, function(change) {
    days$x <- sin(week) + change * changed
    series <- vol_midas(ret ~ x, data = days, period = "month")$series
    npvol:::slow_lags(series)$values[days$date <= "1983-06-03", ]
  })
  expect_identical(lags[[1]], lags[[2]])
})

test_that("later steps hold tau, and are the means of the model's paths", {
  p <- as.list(coef(fit))
  tau <- reference_long_run(coef(fit), monthly, 71, 6)
  forecast <- predict(fit, 10)$forecast
  rate <- p$alpha + p$gamma / 2 + p$beta
  expect_relative(forecast, tau + (forecast[1] - tau) * rate^(0:9))
  paths <- as.matrix(simulate(fit, 4e4, 1, horizon = 10))
  expect_relative(apply(paths, 1, var), forecast, 0.04)
})

test_that("a filter and an update take the covariate's later values", {
  cut <- sum(days$month <= 60) - 5
  early <- update(fit, data = days[1:cut, ])
  expect_relative(
    fitted(vol_filter(early, days[-(1:cut), ])),
    reference_midas(coef(early), days$ret, monthly, days$month, 6)$h
  )
  run <- function(model) vol_backtest(list(m = model), 1200, refit_every = 100)
  expect_equal(
    as.data.frame(quietly(update(run(early), days))), as.data.frame(run(fit))
  )
  expect_refused(vol_filter(early, transform(days, x = x + 1)), "`x`.*differs")
  expect_warning(
    vol_filter(early, days[c("date", "ret")]), "ends with 1984-12",
    class = "npvol_warning_stale"
  )
})

test_that("a value that is published late reaches an updated backtest", {
  days$x[!first] <- NA
  run <- function(data) {
    model <- vol_midas(ret ~ x, data = data, lags = 6)
    vol_backtest(list(m = model), 1400, refit_every = 50)
  }
  waiting <- days[seq_len(nrow(days) - 3), ]
  waiting$x[waiting$month >= 69] <- NA
  expect_equal(
    as.data.frame(quietly(update(run(waiting), days))), as.data.frame(run(days))
  )
})

test_that("a rolling window takes its first lags from before the window", {
  rows <- backtest_rows(fit, 1000, refit_every = 200)
  window <- days[401:1400, ]
  alone <- vol_midas(
    ret ~ 1, ts(monthly, 1980, frequency = 12), window, lags = 6
  )
  expect_relative(
    rows$forecast[rows$origin == days$date[1400]], predict(alone)$forecast, 1e-6
  )
})

test_that("it joins a race, with the formula applied to each asset", {
  race <- quietly(vol_race(days[1:3], 1400, 1, models = "gjr"))
  rows <- as.data.frame(quietly(vol_add(race, midas = fit)))
  expect_relative(
    rows$forecast[rows$model == "midas"][1],
    predict(update(fit, data = days[1:1400, ]))$forecast, 1e-5
  )
})

test_that("the printout and the plots say what was used", {
  expect_match(printed(fit), "x, which has one value a month")
  expect_match(printed(update(fit, delay = 1)), "1 month after its month")
  expect_match(printed(fit), "1985-10")
  expect_draws(fit, "weights")
  marginal <- fit
  marginal$coefficients[["theta"]] <- 2 * sqrt(vcov(fit)["theta", "theta"])
  expect_match(printed(marginal), "a test at 5% needs about 2.5")
  days$x[days$month == 30] <- NA
  expect_message(vol_midas(ret ~ x, data = days), "no value for 1982-06")
})

test_that("bad input is refused, with the cause", {
  refused <- function(pattern, ...) expect_refused(vol_midas(...), pattern)
  refused("no calendar dates", days$ret, days$x)
  refused("no calendar dates", days$ret)
  refused("takes one", ret ~ x + month, days)
  refused("use `delay`", ret ~ lag(x, 2), days)
  refused("other rows than its own", ret ~ cumsum(x), days)
  refused("fewer `lags`", ret ~ x, days, lags = 68)
  refused("`lags`", ret ~ x, days, lags = 1)
  refused("`period`", ret ~ x, days, period = "year")
  refused("would be ignored", ret ~ x, monthly, days)
  refused("one series of numbers", ret ~ 1, days["date"], days)
  refused("has 70 rows", ret ~ 1, monthly, days)
  refused("is constant", ret ~ I(0 * x), days)
  refused("too few rows", ret ~ 1, ts(monthly, 2000, frequency = 12), days)
  old <- ts(monthly, 1960, frequency = 12)
  suppressWarnings(refused("do not change", ret ~ 1, old, days))
  expect_refused(
    predict(fit, newdata = data.frame(ret = 1, x = 5)), "stands for one day"
  )
  beside <- vol_midas(ret ~ 1, days$x, days, lags = 6)
  expect_refused(update(beside, data = days), "needs `x`")
})
