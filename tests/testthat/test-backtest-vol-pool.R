skip_on_cran()

long <- fake_assets(1200, rep(3, 6))
backtest <- backtest_of(long, "har_leverage")
pooled <- vol_pool(backtest)

test_that("the corrections are those of the plain sums", {
  set.seed(2)
  n <- 330
  noise <- function() matrix(rnorm(3 * n), n) + rnorm(n)
  forecasts <- exp(noise())
  ratios <- exp(noise() + c(filter(rnorm(n, sd = 0.3), 0.9, "recursive")))
  shocks <- noise()
  ratios[1, ] <- shocks[1, ] <- NA
  days <- 0:(n - 1) + 2 * (0:(n - 1) %/% 5)
  for (steps in c(1, 5)) {
    outcomes <- ratios[c((steps + 1):n, rep(NA, steps)), ]
    found <- cpp_pool(
      list(forecasts = forecasts, ratios = ratios, shocks = shocks),
      matrix(0, n, 3), days,
      list(list(
        first = 1, last = steps, ratios = outcomes,
        targets = 0 * outcomes + row(outcomes) - 1 + steps
      ))
    )
    terms <- reference_pool_terms(forecasts, ratios, shocks, days, steps)
    expect_relative(
      c(found[[1]]$factors), exp(reference_pool(terms, outcomes, steps))
    )
  }
})

test_that("assets with a common volatility gain, and independent ones keep", {
  expect_true(all(loss_ratios(pooled) < 0.97))
  apart <- backtest_of(fake_assets(2500, rep(3, 8), 0), horizon = c(1, 5, 22))
  expect_true(all(loss_ratios(vol_pool(apart)) < 1.005))
})

test_that("it has forecasts beyond the data, statuses and a plot", {
  beyond <- predict(pooled)
  ratio <- beyond$forecast[beyond$model == "pooled"] /
    beyond$forecast[beyond$model != "pooled"]
  expect_true(length(ratio) == 12 && all(ratio != 1 & abs(log(ratio)) < 1))
  rows <- corrections(pooled, "har_leverage")
  early <- rows$origin < long$date[250 + 42]
  expect_identical(rows$status == "not pooled", early)
  expect_true(all(rows$change[early] == 0))
  expect_match(printed(pooled), "Pooled har_leverage")
  expect_draws(pooled, "pooling")
  expect_refused(plot(backtest, "pooling"), "vol_pool")
  expect_identical(nrow(predict(vol_risk(pooled, level = 0.9))), 24L)
})

test_that("later rows, later assets, order and units change nothing", {
  all <- corrections(pooled, "har_leverage")
  cut <- long$date[800]
  changed <- rbind(
    long[long$date <= cut, ],
    subset(fake_assets(1200, c(1, 1, 1, 3, 3, 3, 3), seed = 2), date > cut)
  )
  again <- function(data) {
    corrections(
      quietly(vol_pool(backtest_of(data, "har_leverage"))), "har_leverage"
    )
  }
  before <- function(rows) rows$change[rows$origin <= cut]
  expect_identical(before(again(changed)), before(all))
  expect_identical(again(long[rev(seq_len(nrow(long))), ])$change, all$change)
  size <- ifelse(long$id == "a002", 100, 1)
  scaled <- transform(long, ret = ret * size, rv = rv * size^2)
  expect_within(again(scaled)$change, all$change, 1e-7)
})

test_that("the forecast beyond the data is the one that the backtest scores", {
  cut <- long$date[1000]
  short <- vol_pool(backtest_of(long[long$date <= cut, ], "har_leverage"))
  rows <- as.data.frame(pooled)
  expect_relative(predict(short)$forecast, rows$forecast[rows$origin == cut])
})

test_that("assets may enter, leave and keep their own holidays", {
  set.seed(3)
  row <- match(long$date, long$date)
  kept <- runif(nrow(long)) > 0.04 & (long$id != "a001" | row > 300) &
    (long$id == "a002" | row < 1100)
  x <- quietly(vol_pool(backtest_of(long[kept, ])))
  rows <- corrections(x)
  expect_false(anyNA(rows$forecast))
  expect_true(all(loss_ratios(x) < 0.97))
  expect_identical(
    unique(rows$status[rows$origin > long$date[1115]]), "not pooled"
  )
})

test_that("a race of four assets pools its measure and its variance", {
  few <- long[long$date < long$date[400], ]
  race <- function(count, ...) {
    quick_race(few[few$id <= sprintf("a%03d", count), ], by = "id", ...)
  }
  labels <- function(x) unique(summary(x)$model)
  four <- race(4)
  expect_identical(
    tail(labels(four), 5)[1:3], c("pooled", "pooled_variance", "combination")
  )
  expect_message(expect_identical(vol_pool(four), four), "already")
  expect_false("pooled" %in% labels(race(3)))
  expect_identical(labels(race(2, models = "pooled")), c("path", "pooled"))
  expect_match(report_text(four), "The assets together")
})

test_that("what cannot be pooled is refused", {
  expect_refused(vol_pool(subset(backtest, assets = "a001")), "two or more")
  expect_refused(vol_pool(long), "`x`")
  expect_refused(vol_pool(backtest, "path"), "`model`")
  expect_refused(vol_pool(backtest, name = "har_leverage"), "`name`")
  expect_refused(vol_pool(backtest_of(long, horizon = 5)), "1 among")
})

test_that("days may be given as times, and undated rows are pooled too", {
  long <- fake_assets(500, rep(3, 4))[c("id", "date", "ret")]
  pooled <- function(data) {
    race <- quick_race(data, by = "id", models = "pooled_variance")
    rows <- as.data.frame(race)
    rows$forecast[rows$model == "pooled_variance"]
  }
  dated <- pooled(long)
  timed <- long
  timed$date <- .POSIXct(86400 * unclass(long$date) + 57600, "UTC")
  expect_lt(sd(log(pooled(timed) / dated)), 0.01)
  expect_lt(sd(log(pooled(long[-2]) / dated)), 0.15)
})
