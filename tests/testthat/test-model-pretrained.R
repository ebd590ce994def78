market <- true_market(500)
forms <- list(
  closes = function(d) vol_pretrained(ret ~ 1, data = d),
  both = function(d) vol_pretrained(ret ~ rv, data = d),
  measure = function(d) vol_pretrained(rv ~ 1, data = d, target = "measure"),
  priced = function(d) vol_pretrained(rv ~ ret, data = d, target = "measure")
)

test_that("a forecast is the plain network's, from plain sums", {
  asset <- list(ret = market$ret, rv = market$rv, day = as.double(market$date))
  inputs <- cpp_pretrained_inputs(asset)[, 499]
  root <- sqrt(market$rv)
  level <- reference_fading(root, 16)^2
  lives <- c(1, 2, 4, 8, 16, 32, 64, 128, 256, 1024)
  means <- c(
    market$rv[499:498], sapply(lives, reference_fading, values = market$rv),
    sapply(lives, reference_fading, values = root)^2
  )
  expect_relative(inputs[1:22], log(means / level + 0.01))
  ratio <- reference_fading(1.2533 * abs(market$ret), 256) /
    reference_fading(root, 256)
  # The market is of 2015 and 2016, so it gets the weights of 2012.
  knots <- level * rep(c(ratio^2, 1), each = 8) *
    exp(reference_outputs(inputs, pretrained_weights()$networks$both[[2]]))
  steps <- function(knots) {
    at <- c(1, 2, 3, 5, 10, 22, 66, 250)
    approx(at, knots * (1 + 0.025 * log(pmin(at, 22))), 1:300, rule = 2)$y
  }
  expect_relative(
    predict(forms$both(market), 300)$forecast, steps(knots[1:8]), 1e-7
  )
  expect_relative(
    predict(forms$priced(market), 300)$forecast, steps(knots[9:16]), 1e-7
  )
})

for (name in names(forms)) {
  make <- forms[[name]]
  fit <- make(market)

  test_that(paste(name, "has the methods of a fit"), {
    expect_s3_class(fit, c("vol_pretrained", "vol_model"), exact = TRUE)
    expect_match(printed(summary(fit)), "up to 2012-12-31.*not peer reviewed")
    expect_identical(unserialize(serialize(fit, NULL)), fit)
    expect_lt(length(serialize(fit, NULL)), 5e4)
    expect_equal(fitted(update(fit)), fitted(fit))
    expect_identical(augment(fit)$.fitted, fitted(fit))
    expect_identical(glance(fit)$nobs, 484L)
    expect_identical(nrow(tidy(fit)), 0L)
    expect_equal(predict(fit, newdata = market[499, ]), predict(fit))
    limits <- predict(fit, 3, level = 0.9)
    expect_true(
      all(limits$lower < limits$forecast & limits$forecast < limits$upper)
    )
    for (innovations in c("normal", "bootstrap")) {
      path <- simulate(fit, seed = 1, innovations = innovations)$sim_1
      expect_within(log(IQR(path) / IQR(fit$series$y)), 0, log(3))
    }
    expect_draws(fit)
    expect_draws(fit, "forecast")
  })

  test_that(paste(name, "reads no later row, in a fit, filter or backtest"), {
    for (rows in c(20, 21, 137, 498)) {
      early <- make(market[1:rows, ])
      expect_identical(predict(early)$forecast, fitted(fit)[rows + 1])
      expect_identical(fitted(vol_filter(early, market)), fitted(fit))
    }
    rolled <- as.data.frame(vol_backtest(fit, 100))
    expect_identical(rolled$forecast, fitted(fit)[101:499])
    expect_refused(make(market[1:19, ]), "19 can be used.* at least 20")
  })

  test_that(paste(name, "is the same in any units of either series"), {
    for (units in list(c(100, 1e4), c(1e-6, 1), c(1, 252e4))) {
      other <- transform(market, ret = units[1] * ret, rv = units[2] * rv)
      size <- if (fit$spec$target == "measure") units[2] else units[1]^2
      expect_relative(fitted(quietly(make(other))) / size, fitted(fit))
    }
  })
}

test_that("an origin gets the last weights whose training ended before it", {
  weights <- pretrained_weights()
  expect_identical(
    format(weights$trained_to),
    c("2003-12-31", "2012-12-31", "2019-12-31", "2026-05-01")
  )
  for (set in 1:4) {
    days <- transform(market, date = weights$trained_to[set] + (-299:199))
    spoilt <- weights
    other <- if (set == 1) 4 else 1
    spoilt$networks$returns[set:4] <- weights$networks$returns[other]
    before <- fitted(forms$closes(days))
    assign("1", spoilt, loaded_weights)
    after <- fitted(forms$closes(days))
    assign("1", weights, loaded_weights)
    # Row 300 is the last day of training, and row 302 is forecast from the
    # next.
    expect_identical(after[1:301], before[1:301])
    expect_true(after[302] != before[302])
    expect_identical(is.na(before[301]), set == 1)
  }
  expect_refused(forms$closes(fake_market()), "trained up to 2003-12-31")
  expect_match(printed(vol_pretrained(market$ret)), "2026-05-01.*may flatter")
  expect_match(
    printed(vol_backtest(vol_pretrained(market$ret), 400)), "flatter"
  )
})

test_that("the shipped weights are small, and are never changed", {
  file <- system.file("weights", "pretrained-1.rds", package = "npvol")
  expect_lt(file.size(file), 1e6)
  expect_identical(
    unname(tools::md5sum(file)), "852637faeaa15c4a6ae63c0112dd34e6"
  )
  fit <- forms$closes(market)
  fit$spec$version <- "99"
  expect_refused(predict(fit), "version \"99\"")
})

test_that("data unlike the training are refused, with the reason", {
  weekly <- transform(market, date = date[1] + 7 * seq_along(date))
  expect_refused(forms$both(weekly), "typically 7 days apart")
  hourly <- transform(
    market, date = as.POSIXct("2015-01-05", "UTC") + 3600 * seq_along(date)
  )
  expect_refused(forms$both(hourly), "several rows share a day")
  expect_refused(
    vol_pretrained(ts(market$ret, 1970, frequency = 12)), "12 rows"
  )
  expect_refused(vol_pretrained(ret ~ rv + I(rv^2), market), "one covariate")
  expect_refused(vol_pretrained(ret ~ log(rv), market), "negative")
  expect_refused(
    vol_pretrained(ret ~ 1, market, target = "measure"), "no realized measure"
  )
  expect_warning(
    vol_pretrained(ret ~ sqrt(rv), market), "looks like a volatility"
  )
  expect_refused(vol_pretrained(rv ~ 1, market), "target = \"measure\"")
})

test_that("it finds a known variance nearly as well as the true model", {
  set.seed(1)
  variance <- returns <- rep(1, 3000)
  for (t in 2:3000) {
    variance[t] <- 0.02 + 0.08 * returns[t - 1]^2 + 0.9 * variance[t - 1]
    returns[t] <- sqrt(variance[t]) * rnorm(1)
  }
  ratio <- (variance / fitted(vol_pretrained(returns)))[-(1:100)]
  expect_lt(mean(ratio - log(ratio) - 1), 0.02)
})

test_that("it foresees a spike that comes every quarter", {
  spikes <- true_market(1500)
  due <- as.double(spikes$date - spikes$date[30]) %% 91 == 0
  spikes[due, c("ret", "rv")] <- list(4 * spikes$ret[due], 16 * spikes$rv[due])
  forecasts <- fitted(forms$both(spikes))
  later <- which(due)[-(1:8)]
  expect_gt(median(forecasts[later] / forecasts[later - 1]), 2)
})

test_that("a cash fund, a peg and a still start get a sane forecast", {
  set.seed(1)
  expect_warning(cash <- vol_pretrained(1e-4 + 2e-5 * rnorm(400)), "negative")
  expect_within(log(predict(cash)$forecast / 4e-10), 0, 0.7)
  peg <- 1e-4 * rnorm(2000) * (runif(2000) < 0.2)
  ratios <- (peg^2 / fitted(vol_pretrained(peg)))[-(1:100)]
  expect_within(log(mean(ratios)), 0, 0.4)
  still <- fitted(vol_pretrained(c(double(40), rnorm(200))))
  expect_identical(which(is.na(still)), 1:41)
  expect_within(log(still[240]), 0, 1)
})

test_that("training learns a known response, the same on any threads", {
  set.seed(1)
  assets <- replicate(20, simplify = FALSE, {
    returns <- rnorm(600)
    for (t in 2:600) returns[t] <- returns[t] * if (returns[t - 1] < 0) 2 else 1
    list(ret = returns, rv = double(), day = double())
  })
  plan <- list(
    networks = 2L, passes = 15, rate = 5e-3, decay = 0.5, seed = 1L,
    emphasis = rep(c(1, 0), c(1, 15))
  )
  found <- cpp_pretrained_train(assets[-1], rep(1, 19), plan, 1L)
  expect_identical(
    cpp_pretrained_train(assets[-1], rep(1, 19), plan, 2L), found
  )
  inputs <- cpp_pretrained_inputs(assets[[1]])[, 101:300]
  logs <- apply(inputs, 2, reference_outputs, found)[1, ]
  fell <- assets[[1]]$ret[101:300] < 0
  expect_within(mean(logs[fell]) - mean(logs[!fell]), log(4), 0.35)
})
