long <- fake_assets(1500, c(1, 3, 1, 3, 2, 2), 0.7)
backtest <- backtest_of(long, "har_leverage", 500)
order <- paste0(
  'first "a001" and "a003"; then "a005" and "a006"; then "a002" and "a004"'
)

test_that("the order of the closes is found, and told", {
  expect_message(pooled <- vol_pool(backtest), order)
  expect_match(printed(pooled), "close at +different +hours")
  expect_message(vol_covariance(backtest), order)
  expect_message(vol_pool(backtest_of(long, "har", 500)), order)
  expect_message(vol_pool(backtest_of(long[-3], "har", 500)), "pass `closes`")
  together <- backtest_of(fake_assets(1500, rep(3, 20)), "har_leverage")
  expect_no_message(vol_pool(together))
})

test_that("no pooled forecast knows of a shock after its own close", {
  later <- attr(long, "shocks")$volatility[, 2:3]
  knows <- function(...) {
    rows <- corrections(quietly(vol_pool(backtest, ...)), "har_leverage")
    rows <- rows[rows$asset == "a001" & rows$horizon == 1, ]
    cor(rows$change, rowSums(later)[match(rows$origin, long$date)])
  }
  expect_lt(abs(knows()), 0.07)
  expect_gt(knows(closes = 16), 0.1)
})

test_that("a later market's row cannot alter an earlier one's forecast", {
  day <- long$date[1200]
  changed <- long
  at <- long$date == day & long$id == "a002"
  changed[at, c("ret", "rv")] <- list(-0.05, 0.003)
  on_day <- function(x) {
    rows <- corrections(quietly(vol_pool(x)), "har_leverage")
    rows$change[rows$origin == day & rows$horizon == 1]
  }
  expect_identical(
    on_day(backtest) == on_day(backtest_of(changed, "har_leverage", 500)),
    c(TRUE, FALSE, TRUE, FALSE, TRUE, TRUE)
  )
})

test_that("a correlation is not halved", {
  correlation <- function(...) {
    cov2cor(quietly(vol_covariance(backtest, ...)))[c(1, 3), c(2, 4)]
  }
  expect_within(mean(correlation()), 0.7, 0.08)
  expect_lt(max(correlation(closes = 0)), 0.4)
})

test_that("hours may be given, or be in the data", {
  hours <- c(a001 = 6, a002 = 21, a003 = 6, a004 = 21, a005 = 15, a006 = 15)
  expect_message(given <- vol_pool(backtest, closes = hours), "By `closes`")
  expect_message(vol_covariance(given), "By `closes`")
  stamped <- long
  stamped$date <- as.POSIXct(format(long$date), "UTC") + 3600 * hours[long$id]
  expect_message(
    timed <- vol_pool(backtest_of(stamped, "har_leverage", 500)),
    paste("By their times.*", order)
  )
  expect_identical(predict(timed), predict(given))
  expect_refused(vol_pool(backtest, closes = hours[-2]), 'no hour for "a002"')
  expect_refused(vol_pool(backtest, closes = unname(hours)), "`closes` must")
  expect_refused(vol_race(fake_prices(300), closes = 1), "one asset")
})

test_that("the stocks of one market are seldom split", {
  files <- sub(
    "[.]csv$", "", list.files(file.path(Sys.getenv("NPVOL_DATA"), "panel"))
  )
  skip_if(length(files) == 0, "The data are absent.")
  closes <- lapply(file.path("panel", files), read_data)
  returns <- diff(log(vapply(closes, function(table) {
    table$adj_close[match(closes[[1]]$date, table$date)]
  }, closes[[1]]$adj_close)))
  set.seed(1)
  split <- replicate(60, {
    rows <- sample(nrow(returns) - 1500, 1) + 1:1500
    any(cpp_closing_groups(returns[rows, sample(40, 25)], 250L, 1L) > 1)
  })
  expect_lte(sum(split), 2)
})
