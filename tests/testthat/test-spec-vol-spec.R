skip_on_cran()

bars <- fake_prices(330)
bars$volume <- 1000 + seq_len(330)
bars$note <- "text"
returns <- c(NA, diff(log(bars$close)))
race_on <- function(data, ...) quick_race(data, models = c("gjr", "har"), ...)
race <- race_on(bars)

test_that("a user's EWMA has the forecasts of a plain sum", {
  x <- expect_no_warning(vol_add(race, ewma = ewma_spec))
  rows <- rows_of(x, "ewma")
  plain <- vapply(match(rows$origin, bars$date), function(t) {
    ewma_of(returns[(t - 249):t])
  }, 0)
  expect_relative(rows$forecast, rows$horizon * plain)
  expect_identical(rows[-4], replace(rows_of(x, "gjr")[-4], "status", "ok"))
  ahead <- subset(predict(x), model == "ewma")
  expect_relative(
    ahead$volatility, rep(sqrt(252 * ewma_of(returns[81:330])), 2)
  )
  expect_true("ewma" %in% as.data.frame(vol_compare(x))$model)
  expect_gt(min(subset(summary(vol_risk(x)), model == "ewma")$n), 60)
  expect_match(report_text(x), "[|] ewma [|]")
})

test_that("the functions see every column, and no row after the origin", {
  seen <- new.env()
  x <- vol_add(race_on(bars[330:1, ], refit_every = 7), m = watched_spec(seen))
  last <- function(tables) do.call(c, lapply(tables, function(d) max(d$date)))
  expect_identical(last(seen$forecasts), bars$date[251:330])
  expect_identical(last(seen$fits), bars$date[seq(251, 330, 7)])
  expect_identical(unique(vapply(seen$fits, nrow, 0L)), 250L)
  data <- seen$forecasts[[3]]
  expect_setequal(names(data), c(names(bars), "ret", "rv"))
  expect_identical(as.list(data[names(bars)]), as.list(bars[2:253, ]))
  expect_relative(data$ret, returns[2:253])
  expect_relative(rows_of(x, "m")$forecast[5], 1.01 * var(returns[2:251]))
  expect_match(printed(summary(x)), "Refit: +every 7 origins Horizon")
})

test_that("an update calls the functions for its new origins alone", {
  for (every in c(1, 7, Inf)) {
    seen <- new.env()
    start <- function(rows) {
      race <- race_on(bars[rows, ], refit_every = every)
      vol_add(race, m = watched_spec(seen))
    }
    x <- start(1:300)
    for (rows in list(301, 298:310, 311:330)) x <- updating(x, bars[rows, ])
    expect_length(seen$fits, max(ceiling(80 / every), 1))
    expect_length(seen$forecasts, 80)
    whole <- start(1:330)
    expect_identical(as.data.frame(x), as.data.frame(whole))
    expect_identical(printed(x), printed(whole))
  }
})

test_that("a revision of any column reaches a user's model", {
  busy <- vol_spec(NULL, function(fit, data, horizon) {
    rep(1e-7 * mean(tail(data$volume, 5)), horizon)
  })
  run <- function(data) vol_add(race_on(data), busy = busy)
  x <- run(bars[1:325, ])
  bars$volume[290] <- 2000
  expect_message(later <- updating(x, bars), "revises 1 row")
  expect_identical(as.data.frame(later), as.data.frame(run(bars)))
  expect_message(
    expect_warning(
      later <- updating(x, bars[320:326, 1:5]), "busy.*gave NA"
    ),
    "no `volume` or `note`"
  )
  expect_false(anyNA(rows_of(later, "busy")$forecast))
})

test_that("an error costs its window, and one warning quotes it", {
  fragile <- vol_spec(
    function(data) {
      if (max(data$date) == bars$date[261]) stop("no <fit>") else 1
    },
    function(fit, data, horizon) {
      switch(
        as.character(match(max(data$date), bars$date)),
        "270" = stop("no luck"), "271" = 1e-4, "272" = rep(-1, horizon),
        "273" = "a", rep(1e-4, horizon)
      )
    }
  )
  said <- capture_warnings(x <- vol_add(race, own = fragile))
  expect_length(said, 1)
  expect_match(said, "error: no <fit>|error: no luck")
  rows <- subset(rows_of(x, "own"), horizon == 1 & is.na(forecast))
  expect_identical(rows$origin, bars$date[c(261, 270:273)])
  expect_identical(rows$status, c(
    "error: no <fit>", "error: no luck",
    "error: the function must return 5 numbers, one for each step, not 1",
    "variance not positive",
    "error: the function must return 5 numbers, one for each step, not \"a\""
  ))
  expect_no_warning(updating(x, transform(bars[330, ], date = date + 1)))
})

test_that("a model that always fails leaves the race its answer", {
  broken <- vol_spec(function(data) stop("no package"), function(...) 1)
  expect_warning(x <- vol_add(race, broken = broken), "error: no package")
  expect_identical(race_answer(x)$figures, race_answer(race)$figures)
  expect_match(printed(vol_compare(x)), "left out at horizon 1 and 5")
  expect_match(printed(vol_risk(x)), "The forecasts of")
  expect_match(report_text(x), "error: no package")
})

test_that("another scale is named, and is not corrected", {
  for (size in c(1e4, 252, 1e-4)) {
    scaled <- vol_spec(NULL, function(fit, data, horizon) {
      rep(size * ewma_of(data$ret), horizon)
    })
    expect_warning(
      x <- vol_add(race, own = scaled), "another scale",
      class = "npvol_warning_scale"
    )
    expect_match(printed(x), "another scale")
    expect_relative(
      rows_of(x, "own")$forecast[1], size * ewma_of(returns[2:251])
    )
  }
})

test_that("a model of the measure is scored as HAR is", {
  har <- vol_spec(
    function(data) vol_har(rv ~ 1, data),
    function(fit, data, horizon) predict(vol_filter(fit, data), horizon),
    "measure"
  )
  x <- expect_no_message(vol_add(race, own = har))
  expect_equal(rows_of(x, "own"), rows_of(x, "har"))
  loss <- with(as.data.frame(vol_compare(x)), split(loss, model))
  expect_equal(loss$own, loss$har)
  closes <- quick_race(bars[c("date", "close")], models = "gjr")
  expect_refused(vol_add(closes, own = har), "no realized measure")
})

test_that("a backtest takes a specification with fits, a table or both", {
  market <- fake_market(300)
  expected <- vapply(250:299, function(t) ewma_of(market$ret[t - 249:0]), 0)
  makers <- list(
    function(d) vol_backtest(list(e = ewma_spec), 250, data = d),
    function(d) vol_backtest(list(e = ewma_spec, vol_garch(ret ~ 1, d)), 250),
    function(d) {
      vol_backtest(list(vol_har(rv ~ 1, d), e = ewma_spec), 250, data = d)
    },
    function(d) vol_add(vol_backtest(every_model$path(d), 250), e = ewma_spec)
  )
  for (make in makers) {
    x <- quietly(update(quietly(make(market[1:290, ])), market[291:300, ]))
    expect_relative(rows_of(x, "e")$forecast, expected)
  }
  expect_refused(
    vol_backtest(list(vol_har(rv ~ 1, market), e = ewma_spec), 250),
    "no returns"
  )
})

long <- fake_assets(300, rep(3, 3))
several <- quick_race(long, by = "id", models = "gjr")

test_that("each asset gets its own rows, with or without workers", {
  x <- vol_add(several, ewma = ewma_spec)
  alone <- quick_race(long[long$id == "a002", -1], models = "gjr")
  expect_identical(
    subset(rows_of(x, "ewma"), asset == "a002")$forecast,
    rows_of(vol_add(alone, ewma = ewma_spec), "ewma")$forecast
  )
  expect_true("ewma" %in% summary(vol_compare(x))$league$model)
  held <- quietly(vol_portfolio(x, c(a001 = 1, a002 = 1), models = "ewma"))
  expect_true("ewma" %in% summary(vol_add(held, ewma = ewma_spec))$model)
  skip_on_cran()
  skip_if_not_installed("future.apply")
  later <- transform(long[long$date == max(long$date), ], date = date + 1)
  sequential <- updating(x, later)
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(vol_add(several, ewma = ewma_spec), x)
  expect_identical(updating(x, later), sequential)
})

test_that("a saved race goes on, also if its fit does not survive saving", {
  pointer <- vol_spec(
    function(data) function() var(data$ret),
    function(fit, data, horizon) rep(fit(), horizon)
  )
  run <- function(rows) {
    vol_add(race_on(bars[rows, ], refit_every = 50), p = pointer)
  }
  saved <- unserialize(serialize(run(1:320), NULL))
  expected <- as.data.frame(run(1:330))
  expect_identical(as.data.frame(updating(saved, bars[321:330, ])), expected)
  saved$forecasts$asset$p$state$value <- attributes(data.table::data.table())
  expect_identical(as.data.frame(updating(saved, bars[321:330, ])), expected)
})

test_that("bad specifications are refused", {
  expect_refused(vol_spec(1, function(...) 1), "`fit` must be a function")
  expect_refused(vol_spec(NULL), "`forecast` must be a function")
  expect_refused(vol_spec(NULL, function(fit) 1), "called with 3")
  expect_refused(vol_spec(NULL, function(...) 1, "sd"), "`target`")
  expect_match(printed(ewma_spec), "own model, of the variance")
})

test_that("a forecast that fails in an update costs no fit", {
  fits <- 0
  own <- vol_spec(function(data) fits <<- fits + 1, function(fit, data, steps) {
    if (max(data$date) > bars$date[327]) stop("late") else rep(1e-4, steps)
  })
  x <- vol_add(race_on(bars[1:327, ], refit_every = Inf), own = own)
  for (row in 328:330) {
    expect_warning(x <- suppressMessages(update(x, bars[row, ])), "error: late")
  }
  expect_identical(fits, 1)
})

test_that("a column that shares the name of a role is still there", {
  market <- transform(fake_market(300), rk = 2 * rv)
  seen <- new.env()
  x <- quick_race(market, measure = "rk", models = "har")
  vol_add(x, own = watched_spec(seen))
  expect_identical(seen$fits[[1]]$rv, market$rk[1:250])
  expect_identical(seen$fits[[1]]$rv_1, market$rv[1:250])
})
