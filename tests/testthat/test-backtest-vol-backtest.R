skip_on_cran()

market <- fake_market(330, seed = 2)

for (name in names(every_model)) {
  fit <- fit_every(name, market)

  test_that(paste("later data cannot alter a forecast of", name), {
    changed <- market
    changed[311:330, -1] <- fake_market(330, seed = 99)[311:330, -1] * 1.5
    for (scheme in c("rolling", "expanding")) {
      run <- function(fit) {
        rows <- backtest_rows(
          fit, 300, c(1, 5), scheme, refit_every = 3, reselect_every = 9
        )
        split(rows$forecast, rows$origin > market$date[310])
      }
      before <- run(fit)
      after <- run(fit_every(name, changed))
      expect_identical(after[["FALSE"]], before[["FALSE"]])
      expect_gt(mean(after[["TRUE"]] != before[["TRUE"]]), 0.8)
    }
  })

  test_that(paste("a backtest row of", name, "equals a fit on its window"), {
    # A smoothed covariate and the lags of a slow one reach before the window.
    within <- !name %in% c("kernel_smoothed", "midas", "midas_realized")
    for (scheme in c(if (within) "rolling", "expanding")) {
      rows <- backtest_rows(fit, 300, c(1, 4), scheme, reselect_every = 12)
      for (origin in c(300, 312, 324)) {
        first <- if (scheme == "rolling") origin - 299 else 1
        alone <- fit_every(name, market[first:origin, ])
        expect_relative(
          rows$forecast[rows$origin == market$date[origin]],
          ignoring_flags(predict(alone, 4))$forecast[c(1, 4)], 1e-6
        )
      }
    }
  })
}

garch <- vol_garch(ret ~ 1, data = market)

test_that("rows are labelled by origin and target", {
  rows <- backtest_rows(list(g = garch), 300, c(5, 1))
  expect_named(
    rows,
    c("model", "origin", "target", "horizon", "forecast", "actual", "status")
  )
  five <- rows[rows$horizon == 5, ]
  expect_identical(five$origin, market$date[300:325])
  expect_identical(five$target, market$date[305:330])
  expect_equal(five$actual[2], (market$ret[306] - mean(market$ret[2:301]))^2)
  expect_identical(unique(rows$status), "ok")

  undated <- suppressMessages(vol_garch(replace(market$ret, 5, NA)))
  expect_identical(backtest_rows(undated, 300)$origin, 301:329)
})

test_that("a rule's bandwidth is chosen on the first window and then kept", {
  backtest <- vol_backtest(vol_kernel(ret ~ vix, data = market), 300)
  h <- bandwidth(vol_kernel(ret ~ vix, data = market[1:300, ]))
  expect_identical(bandwidth(backtest)$bandwidth, h)
  alone <- vol_kernel(ret ~ vix, data = market[30:329, ], bandwidth = h)
  expect_equal(as.data.frame(backtest)$forecast[30], predict(alone)$forecast)
})

test_that("between refits the parameters stay and the state moves on", {
  rows <- backtest_rows(garch, 300, refit_every = 10)
  theta <- coef(vol_garch(market$ret[11:310]))
  path <- reference_garch_variance(
    theta, market$ret[11:319], centre = mean(market$ret[11:310]), rows = 300
  )
  expect_relative(rows$forecast[11:20], path$h[301:310], 1e-6)

  kernel <- vol_kernel(ret ~ vix, data = market, bandwidth = 2)
  frozen <- update(kernel, data = market[1:300, ])
  expect_equal(
    backtest_rows(kernel, 300, refit_every = Inf)$forecast,
    predict(frozen, newdata = market$vix[300:329])$forecast
  )
})

test_that("warm starts reach the stand-alone fit on real data", {
  spx <- read_data("spx")
  for (window in c(250, 1008)) {
    rows <- backtest_rows(vol_garch(spx$ret, asymmetric = TRUE), window)
    picked <- seq(1, nrow(rows), by = 9)
    alone <- vapply(picked, function(i) {
      predict(
        vol_garch(spx$ret[i:(i + window - 1)], asymmetric = TRUE)
      )$forecast
    }, 0)
    expect_relative(rows$forecast[picked], alone, 1e-5)
  }
})

test_that("a user's function enters the race", {
  rows <- backtest_rows(
    list(
      garch = vol_garch(ret ~ rv, data = market),
      flat = function(y) var(y),
      steps = function(y, horizon) seq_len(horizon),
      frame = function(data) tail(data$rv, 1),
      fitted = function(y, x) vol_garch(y, x)
    ),
    300, c(1, 3)
  )
  by_model <- split(rows$forecast, rows$model)
  expect_equal(by_model$flat[3:4], rep(var(market$ret[2:301]), 2))
  expect_identical(by_model$steps[1:2], c(1, 3))
  expect_identical(by_model$frame[1], market$rv[300])
  expect_relative(by_model$fitted, by_model$garch, 1e-6)
  alone <- backtest_rows(
    function(y) tail(y, 1), 300, data = market[c("date", "rv")]
  )
  expect_identical(alone$actual, market$rv[301:330])
})

test_that("a failed window is recorded and the backtest goes on", {
  fragile <- function(y, dates) {
    last <- match(max(dates), market$date)
    if (last == 302) stop("no luck")
    if (last == 303) warning("shaky")
    switch(as.character(last), "304" = -1, "305" = 1:7, 1e-4)
  }
  expect_warning(
    backtest <- vol_backtest(list(garch = garch, own = fragile), 300),
    "\"own\" has 4 flagged forecasts, 3 of them NA",
    class = "npvol_warning_windows"
  )
  of_function <- as.data.frame(backtest)[31:60, ]
  expect_identical(
    of_function$status[3:5],
    c("error: no luck", "warning: shaky", "variance not positive")
  )
  expect_match(of_function$status[6], "must return 1 number")
  expect_identical(which(is.na(of_function$forecast)), c(3L, 5L, 6L))
  expect_identical(as.data.frame(vol_compare(backtest))$n, c(27L, 27L))
  expect_match(printed(backtest), "no luck")
})

test_that("a stretch without movement fails only its own windows", {
  y <- replace(market$ret, 1:70, 0)
  fits <- ignoring_edges(list(vol_garch(y), vol_kernel(y)))
  for (fit in fits) {
    rows <- suppressWarnings(backtest_rows(fit, 60))
    expect_identical(rows$status[1:11], rep("constant series", 11))
    expect_identical(unique(rows$status[100:270]), "ok")
    expect_false(any(is.na(rows$forecast) & rows$status == "ok"))
  }
})

test_that("an interrupt ends the backtest and is not taken for a failure", {
  skip_on_os("windows")
  calls <- 0
  impatient <- function(y) {
    calls <<- calls + 1
    if (calls == 3) tools::pskill(Sys.getpid(), tools::SIGINT)
    Sys.sleep(0.01)
    1
  }
  result <- tryCatch(
    vol_backtest(impatient, 100, data = market$ret),
    interrupt = function(i) "stopped"
  )
  expect_identical(result, "stopped")
  expect_lt(calls, 5)
})

test_that("the progress bar is shown on request", {
  withr::local_options(
    cli.progress_show_after = 0, cli.progress_handlers_only = "logger"
  )
  expect_output(vol_backtest(garch, 320, progress = TRUE), "10/10 terminated")
})

test_that("bad settings are refused", {
  expect_refused(vol_backtest(garch, 330), "`window` is too long.*330 rows")
  expect_refused(vol_backtest(garch, 320, horizon = 11), "`horizon` of 11")
  expect_refused(vol_backtest(garch, 5), "too few rows.*needs 20")
  expect_refused(vol_backtest(garch), "`window`")
  expect_refused(vol_backtest(garch, 300, horizon = 0), "`horizon`")
  expect_refused(vol_backtest(garch, 300, scheme = "fixed"), "`scheme`")
  expect_refused(
    vol_backtest(list(a = garch, a = garch), 300), "two models named"
  )
  expect_refused(vol_backtest(list(a = garch, b = 1), 300), "`b` must be a fit")
  expect_refused(vol_backtest(list(var), 300), "no series")
  expect_refused(
    vol_backtest(garch, 300, data = market$ret), "`data` would be ignored"
  )
  expect_refused(
    vol_backtest(list(garch, vol_garch(market$ret)), 300), "row numbers"
  )
})

test_that("a function may forecast a series that takes both signs", {
  last <- function(y) y[length(y)]
  for (z in list(log(market$rv), log(market$rv / median(market$rv)))) {
    expect_message(rows <- backtest_rows(last, 300, data = z), "series itself")
    beside <- backtest_rows(list(vol_har(z, transform = "none"), last), 300)
    for (part in list(rows, tail(beside, 30))) {
      expect_identical(part$forecast, z[300:329])
      expect_identical(part$actual, z[301:330])
    }
  }
  expect_identical(
    backtest_rows(function(y) -1, 329, data = market$ret)$status,
    "variance not positive"
  )
})

test_that("windows that follow one another reach the stand-alone fit", {
  for (name in c("dji", "btcusd", "jpm")) {
    rv <- tail(read_data(file.path("markets", name))$rv, 900)
    for (model in c(
      vol_nonneg, vol_arfima, function(y) vol_arfima(y, p = 1),
      function(y) vol_har(y, garch = TRUE)
    )) {
      rows <- backtest_rows(ignoring_flags(model(rv)), 500)
      picked <- seq(24, 400, by = 25)
      alone <- vapply(picked, function(i) {
        suppressWarnings(predict(model(rv[i + 0:499])))$forecast
      }, 0)
      expect_relative(rows$forecast[picked], alone, 1e-5)
    }
  }
})
