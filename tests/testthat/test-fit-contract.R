market <- fake_market()

forecasts <- function(...) ignoring_flags(predict(...))

holds_only_data <- function(x) {
  plain <- is.null(x) || is.atomic(x) ||
    (is.list(x) && all(vapply(unclass(x), holds_only_data, NA)))
  plain && all(
    vapply(attributes(x), function(a) is.atomic(a) || holds_only_data(a), NA)
  )
}

for (name in names(every_model)) {
  fit <- fit_every(name, market)

  test_that(paste(name, "has every method"), {
    expect_identical(class(fit)[2], "vol_model")
    expect_match(printed(fit), "400 rows, 2001-01-02 to 2002-07-15")
    expect_match(printed(summary(fit)), "Ljung-Box")
    expect_length(fitted(fit), 400)
    expect_identical(is.na(residuals(fit, "standardized")), is.na(fitted(fit)))
    expect_identical(nobs(fit), sum(!is.na(fitted(fit))))
    expect_named(
      forecasts(fit, 3),
      c("horizon", "forecast", if (name == "garch_mean") c("mean", "sd"))
    )
    expect_identical(forecasts(fit, 3)$horizon, 1:3)
    expect_equal(forecasts(fit, newdata = market[400, ]), forecasts(fit))
    expect_named(
      tidy(fit), c("term", "estimate", "std.error", "statistic", "p.value")
    )
    expect_identical(glance(fit)$nobs, nobs(fit))
    expect_identical(augment(fit)$date, market$date)
    expect_identical(augment(fit)$.fitted, fitted(fit))
    expect_identical(
      augment(fit, market[400:1, ])[-(1:4)][400:1, ]$.resid, augment(fit)$.resid
    )
    limits <- forecasts(fit, 3, level = 0.9)
    expect_true(
      all(limits$lower < limits$forecast & limits$forecast < limits$upper)
    )
    expect_draws(fit)
    ignoring_flags(expect_draws(fit, which = "forecast"))
    expect_draws(fit, which = "volatility", main = "A title", col = "red")
    expect_refused(predict(fit, n.ahead = 2), "`n.ahead`")
    expect_refused(plot(fit, which = "nothing"), "`which`")
  })

  test_that(paste(name, "is plain data that survives saving"), {
    expect_true(holds_only_data(fit))
    expect_identical(unserialize(serialize(fit, NULL)), fit)
    expect_equal(suppressMessages(ignoring_edges(update(fit))), fit)
  })

  test_that(paste(name, "simulates reproducibly and keeps the seed"), {
    set.seed(1)
    before <- .Random.seed
    paths <- simulate(fit, nsim = 2, seed = 7)
    expect_identical(.Random.seed, before)
    expect_identical(dim(paths), c(400L, 2L))
    expect_identical(paths, simulate(fit, nsim = 2, seed = 7))
    resampled <- simulate(fit, seed = 7, innovations = "bootstrap")$sim_1
    observed <- if (name == "path_variance") market$ret else fit$series$y
    expect_within(
      log(c(IQR(paths$sim_1), IQR(resampled)) / IQR(observed)), c(0, 0), log(5)
    )
    expect_refused(simulate(fit, nsim = 1e9), "limit")
  })

  test_that(paste(name, "gives the same fit in other units"), {
    for (unit in c(100, 1e-6)) {
      other <- fit_every(
        name,
        transform(market, ret = unit * ret, rv = unit^2 * rv, vix = vix / 7)
      )
      expect_relative(fitted(other) / unit^2, fitted(fit), 1e-5)
      expect_relative(
        forecasts(other, 5)$forecast / unit^2, forecasts(fit, 5)$forecast, 1e-5
      )
    }
  })

  test_that(paste(name, "is positive and the same on any number of threads"), {
    expect_gt(min(fitted(fit), forecasts(fit, 22)$forecast, na.rm = TRUE), 0)
    for (threads in 1:2) {
      withr::local_options(npvol.threads = threads)
      expect_identical(fit_every(name, market), fit)
    }
  })

  test_that(paste(name, "refuses bad series and names the cause"), {
    refit <- every_model[[name]]
    spoil <- function(rows, value) {
      market$ret[rows] <- value
      market$rv[rows] <- value
      market
    }
    expect_refused(refit(spoil(1:400, 1e-4)), "is constant")
    expect_refused(
      refit(spoil(7, Inf)), "infinite \\(Inf\\) at row 7 \\(2001-01-10\\)"
    )
    expect_refused(
      refit(spoil(9, "n/a")), "holds text such as \"n/a\", at row 9"
    )
    expect_refused(
      refit(market[c(1:50, 50:400), ]), "duplicate dates at row 51"
    )
    for (n in 0:3) expect_refused(refit(market[seq_len(n), ]), "too few rows")
  })
}

test_that("what a model lacks is an error, not NULL", {
  kernel <- vol_kernel(ret ~ vix, data = market)
  expect_refused(coef(kernel), "no coefficients")
  expect_refused(vcov(kernel), "no covariance")
  expect_refused(logLik(vol_ewma(market$rv)), "no likelihood")
  expect_refused(bandwidth(vol_garch(market$ret)), "no bandwidth")
  expect_refused(vol_curve(lm(ret ~ 1, market)), "`fit` must be a fit")
})

test_that("update() changes settings, formulas and data", {
  fit <- vol_kernel(ret ~ vix, data = market, bandwidth = 2)
  expect_identical(
    update(fit, bandwidth = 3),
    vol_kernel(ret ~ vix, data = market, bandwidth = 3)
  )
  expect_identical(
    update(fit, . ~ . + ret, bandwidth = 1),
    vol_kernel(ret ~ vix + ret, data = market, bandwidth = 1)
  )
  expect_identical(nobs(update(fit, data = market[1:100, ])), 99L)
  expect_refused(update(fit, bandwith = 3), "`bandwith`")
  expect_refused(update(vol_garch(market$ret), data = market), "needs `y`")
  proxied <- vol_kernel(ret ~ vix, data = market, proxy = market$rv)
  expect_refused(update(proxied, data = market[1:100, ]), "needs `proxy`")
  expect_identical(
    bandwidth(update(proxied, proxy = NULL)),
    bandwidth(vol_kernel(ret ~ vix, data = market))
  )
})

test_that("newdata is checked, and transformed as the formula says", {
  fit <- vol_kernel(ret ~ log(vix), data = market, bandwidth = 0.1)
  expect_equal(
    predict(fit, newdata = data.frame(vix = 20)),
    predict(fit, newdata = log(20))
  )
  expect_identical(
    predict(fit, 2, newdata = c(2, 3))$horizon, c(1L, 2L, 1L, 2L)
  )
  expect_refused(
    predict(fit, newdata = data.frame(other = 1)), "`log\\(vix\\)`"
  )
  expect_refused(predict(fit, newdata = NA_real_), "missing")
  expect_refused(predict(fit, market), "newdata = ")
})

test_that("confint() and tidy() agree with vcov()", {
  fit <- vol_garch(ret ~ 1, data = market)
  limits <- confint(fit, "beta", level = 0.9, type = "hessian")
  expect_equal(
    diff(limits[1, ]), 2 * qnorm(0.95) * sqrt(vcov(fit, "hessian")[3, 3]),
    ignore_attr = TRUE
  )
  expect_equal(tidy(fit, conf.int = TRUE)$conf.low, unname(confint(fit)[, 1]))
  expect_equal(glance(fit)$BIC, BIC(fit))
})

test_that("augment() keeps the data's rows, and gives the residuals' scale", {
  market$rv[50] <- NA
  fit <- suppressMessages(vol_har(rv ~ 1, data = market))
  table <- augment(fit, data = market)
  expect_identical(table[1:4], market)
  expect_identical(table$.status[49:51], c("ok", "not in the fit", "ok"))
  expect_equal(
    (table$.fitted.transformed + table$.resid)[-(1:22)], log(market$rv[-(1:22)])
  )
  undated <- suppressMessages(vol_har(market$rv))
  expect_identical(augment(undated, market)$.fitted, table$.fitted)
  expect_refused(augment(undated, market[1:9, ]), "`data` has 9 rows")
})
