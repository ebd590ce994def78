skip_on_cran()

market <- fake_market(260)
market$close <- 100 * exp(cumsum(market$ret))
market$monday <- format(market$date, "%u") == "3"
quietly <- function(code) suppressMessages(ignoring_flags(code))
shifted <- function(x, k) c(rep(NA, k), head(x, -k))

test_that("no order of the rows changes a result, whatever the terms", {
  returns <- c("log_returns(close)", "c(NA, diff(log(outside)))")
  measures <- c("I(rv + lag(rv, 2))", "I(cumsum(rv) / seq_along(rv) + rv)")
  covariates <- c(
    "lag(vix, 3)", "I(cummax(vix) + vix)", "rank(vix, ties.method = 'first')",
    "I(log_returns(d$close)^2)", "I(vix * with(d, cummin(rv)))", "outside"
  )
  models <- list(
    returns = list(vol_garch, vol_kernel, vol_semiarch),
    measures = list(vol_har, vol_tvc_har),
    lone_returns = list(vol_tilted),
    lone_measures = list(
      vol_nonneg, vol_ar, vol_arfima, vol_ewma, vol_jump_diffusion
    )
  )
  results <- function(model, text, d) {
    outside <- d$close
    suppressWarnings(classes = "npvol_warning", {
      fit <- quietly(model(stats::as.formula(text), data = d))
      backtest <- vol_backtest(fit, 240, 1:2)
      list(
        augment(fit), predict(fit, 4), as.data.frame(backtest),
        as.data.frame(vol_compare(backtest, d$rv))
      )
    })
  }
  set.seed(1)
  expect_unmoved <- function(text, model) {
    expected <- results(model, text, market)
    expect_identical(results(model, text, market[260:1, ]), expected)
    expect_identical(results(model, text, market[sample(260), ]), expected)
  }
  for (kind in names(models)) {
    left <- if (endsWith(kind, "returns")) returns else measures
    right <- if (startsWith(kind, "lone")) "1" else covariates
    for (model in models[[kind]]) {
      lapply(outer(left, right, paste, sep = " ~ "), expect_unmoved, model)
    }
  }
})

test_that("every model gives one fit for any order of its rows", {
  set.seed(2)
  for (name in names(every_model)) {
    expected <- augment(fit_every(name, market))
    for (rows in list(260:1, sample(260))) {
      fit <- quietly(fit_every(name, market[rows, ]))
      expect_identical(augment(fit), expected)
    }
  }
})

test_that("returns of reversed prices keep their sign and date", {
  fit <- quietly(vol_garch(log_returns(close) ~ 1, data = market[260:1, ]))
  expect_equal(augment(fit)[[2]], market$ret[-1])
  expect_identical(augment(fit)$date, market$date[-1])
  named <- stats::setNames(market$close, format(market$date))
  expect_identical(log_returns(rev(named)), rev(log_returns(named)))
})

test_that("lag() is the value k rows back, whatever is attached", {
  lag <- function(x, ...) stop("not this one")
  har <- function(formula, data = market) {
    unname(coef(quietly(vol_har(formula, data = data))))
  }
  expect_identical(har(rv ~ lag(vix, 1)), har(rv ~ vix))
  expect_identical(har(rv ~ lag(vix)), har(rv ~ vix))
  k <- 5
  for (formula in c(
    rv ~ lag(log(vix), 5), rv ~ log(lag(vix, k)), rv ~ stats::lag(log(vix), 5),
    rv ~ lag(lag(log(vix), 2), 3), rv ~ lag(log(market$vix), n = 5)
  )) {
    expect_identical(har(formula), har(rv ~ shifted(log(vix), 4)))
  }
  expect_identical(
    har(rv ~ I(vix - lag(vix, 2))), har(rv ~ c(NA, diff(vix)))
  )
  fit <- quietly(vol_garch(log(close / lag(close)) ~ lag(rv, 2), data = market))
  expect_equal(augment(fit)[[2]], market$ret[-(1:2)])
  expect_identical(augment(fit)[[3]][-1], market$rv[2:258])
  expect_match(printed(fit), "pi lag(rv, 2) ", fixed = TRUE)
  same_row <- quietly(vol_tilted(ret ~ lag(vix, 2), data = market))
  expect_identical(augment(same_row)[[3]], market$vix[1:258])
})

test_that("a forecast uses the lagged values that have been seen", {
  fit <- quietly(vol_har(
    log(rv) ~ lag(vix, 3), data = market, periods = 1, transform = "none"
  ))
  path <- log(market$rv[260])
  for (k in 1:3) {
    path[k + 1] <- sum(coef(fit) * c(1, path[k], market$vix[257 + k]))
  }
  expect_equal(predict(fit, 3)$forecast, path[-1])
  expect_warning(
    predict(fit, newdata = data.frame(vix = 30)), "until step 3",
    class = "npvol_warning_newdata"
  )
  expect_equal(
    predict(fit, newdata = 30)$forecast,
    sum(coef(fit) * c(1, path[1], 30))
  )
})

test_that("known() recovers a Monday effect and forecasts it from `ahead`", {
  set.seed(1)
  days <- as.Date("2000-01-03") + 0:13999
  days <- data.frame(date = format(days[format(days, "%u") < "6"]))
  days$monday <- rep_len(c(1, 0, 0, 0, 0), 10000)
  days$y <- rnorm(10000, sd = sqrt(1 + 3 * days$monday))
  fit <- vol_garch(y ~ known(monday), data = days)
  expect_within(coef(fit)[c("omega", "pi")], c(1, 3), c(0.1, 0.3))
  expect_identical(augment(fit)[["known(monday)"]], days$monday)
  ahead <- c(1, 0, 0, 0, 0, 1)
  forecasts <- predict(fit, ahead = data.frame(monday = ahead))
  expect_relative(forecasts$forecast, 1 + 3 * ahead, 0.08)
  expect_identical(predict(fit, 6, ahead = ahead), forecasts)
  by_date <- vol_garch(y ~ known(format(date, "%u") == "1"), data = days)
  later <- as.Date(days$date[10000]) + c(3:7, 10)
  expect_equal(
    predict(by_date, ahead = data.frame(date = rev(later))), forecasts
  )
  expect_message(vol_garch(y ~ monday, data = days), "`known\\(monday\\)`")
})

test_that("a backtest reads known() after its origin, and nothing else", {
  formula <- rv ~ known(monday) + lag(vix, 3)
  tvc <- function(...) vol_tvc_har(..., bandwidth = 1)
  garch <- function(formula, data) {
    vol_garch(update(formula, ret ~ .), data = data)
  }
  for (model in c(vol_har, tvc, garch)) {
    rows <- backtest_rows(quietly(model(formula, data = market)), 238, 1:5)
    alone <- quietly(model(formula, data = market[1:240, ]))
    expect_relative(
      rows$forecast[1:5],
      quietly(predict(alone, ahead = market[241:245, ]))$forecast, 1e-6
    )
  }
})

test_that("timing that cannot be met is refused", {
  har <- function(formula) vol_har(formula, data = market)
  for (model in c(vol_kernel, vol_semiarch)) {
    expect_refused(model(ret ~ known(monday), data = market), "cannot take")
  }
  expect_refused(vol_ar(rv ~ known(monday), data = market), "no covariates")
  expect_refused(har(rv ~ lag(vix, 0)), "write known")
  expect_refused(har(rv ~ lag(vix, -1)), "whole number")
  expect_refused(har(rv ~ lag(vix, 1:2)), "one whole number")
  expect_refused(har(rv ~ lag(vix, 300)), "too few rows")
  expect_refused(har(rv ~ known(log(rv))), "not known in advance")
  expect_refused(har(rv ~ I(known(monday) * vix)), "mixes")
  expect_refused(har(rv ~ I(vix - lag(vix))), "I\\(x - lag\\(x, 2\\)\\)")
  fit <- har(rv ~ known(monday))
  expect_refused(predict(fit), "`ahead` must give.*`monday`")
  expect_refused(predict(fit, 3, ahead = 1), "1 row for 3 steps")
  expect_refused(predict(fit, ahead = market[260, ]), "not after the data")
  expect_refused(predict(fit, ahead = data.frame(a = 1)), "known\\(monday\\)")
  expect_refused(predict(har(rv ~ 1), ahead = 1), "`ahead` would be ignored")
})

test_that("a term keeps in new data what it took from the old", {
  zscore <- function(v) (v - mean(v)) / sd(v)
  old <- market$vix
  new <- c(12, 15.05, 40)
  standard <- (new - mean(old)) / sd(old)
  terms <- list(
    `scale(vix)` = standard, `base::scale(vix)[, 1]` = standard,
    `I(scale(vix)^2)` = standard^2, `zscore(vix)` = standard,
    `exp(zscore(vix))` = exp(standard), `I(vix / max(vix))` = new / max(old),
    `I(vix > median(vix))` = new > median(old),
    `pmin(vix, quantile(vix, 0.9))` = pmin(new, quantile(old, 0.9)),
    `poly(vix, 2)` = predict(poly(old, 2), new),
    `splines::ns(vix, 3)` = predict(splines::ns(old, 3), new),
    `cumsum(vix)` = sum(old[-260]) + new,
    `c(NA, diff(vix))` = new - old[259],
    `c(NA, vix[-length(vix)])` = rep(old[259], 3),
    `ecdf(vix)(vix)` = (colSums(outer(old[-260], new, `<=`)) + 1) / 260
  )
  for (term in names(terms)) {
    formula <- stats::as.formula(paste("rv ~", term))
    fit <- quietly(vol_har(formula, data = market[260:1, ]))
    fit <- unserialize(serialize(fit, NULL))
    direct <- unname(as.matrix(terms[[term]]))
    expected <- predict(fit, newdata = matrix(as.double(direct), 3))$forecast
    expect_equal(
      predict(fit, newdata = data.frame(vix = new))$forecast, expected,
      label = term
    )
    expect_equal(
      predict(fit, newdata = data.frame(vix = new[3]))$forecast, expected[3],
      label = term
    )
  }
})

test_that("so do the response, and series from outside the data", {
  fit <- quietly(vol_garch(log_returns(close) ~ 1, data = market))
  expect_equal(
    predict(fit, newdata = data.frame(close = 90)),
    predict(fit, newdata = log(90 / market$close[259]))
  )
  vix <- market$vix
  fit <- vol_har(market$rv ~ scale(vix))
  expect_equal(
    predict(fit, newdata = data.frame(vix = 30)),
    predict(fit, newdata = (30 - mean(vix)) / sd(vix))
  )
  fit$series$recipes <- NULL
  expect_refused(
    predict(fit, newdata = data.frame(vix = c(20, 30))), "depends on the data"
  )
})

test_that("a backtest warns of a term that has seen later rows", {
  backtest <- function(formula) {
    vol_backtest(quietly(vol_har(formula, data = market)), 250)
  }
  for (formula in c(
    rv ~ rank(vix), rv ~ I(vix > median(vix)), rv ~ c(vix[-1], NA)
  )) {
    expect_warning(backtest(formula), class = "npvol_warning_look_ahead")
  }
  for (formula in c(rv ~ scale(log(vix)), rv ~ cummax(vix), rv ~ log(vix))) {
    expect_no_warning(backtest(formula))
  }
})

test_that("beside known(x), a lag of x is known too", {
  market <- fake_events(400)
  ahead <- data.frame(event = c(1, 0, 1, 1, 0))
  results <- function(formula) {
    fit <- suppressMessages(vol_har(formula, market))
    list(
      predict(fit, ahead = ahead)$forecast,
      as.data.frame(ignoring_flags(vol_backtest(fit, 350, 1:4)))$forecast
    )
  }
  wrapped <- results(rv ~ known(event) + known(lag(event, 1)))
  expect_equal(results(rv ~ known(event) + lag(event, 1)), wrapped)
  expect_equal(results(rv ~ known(event) + event), wrapped)
  market$before <- c(0, market$event[-400])
  ahead$before <- c(market$event[400], ahead$event[-5])
  expect_equal(results(rv ~ known(event) + known(before)), wrapped)
  expect_equal(
    results(rv ~ known(event) + lag(event, 3)),
    results(rv ~ known(event) + known(lag(event, 3)))
  )
})

test_that("smoothed() is an exponential mean that new rows carry on", {
  market <- fake_market(300)
  plain <- vapply(1:300, function(t) {
    weighted.mean(market$rv[1:t], 2^(-(t - 1:t) / 3))
  }, 0)
  fit <- vol_garch(ret ~ smoothed(rv, 3), data = market[1:290, ])
  expect_relative(fit$series$x[, 1], plain[1:290])
  expect_relative(vol_filter(fit, market[291:300, ])$series$x[, 1], plain)
  expect_no_warning(vol_backtest(fit, 280))
  expect_refused(vol_garch(ret ~ smoothed(rv, -1), data = market), "half_life")
})
