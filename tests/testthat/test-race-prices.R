skip_on_cran()

bars <- true_bars(330)
expected <- forecasts_of(quick_race(bars))

test_that("bars are found under any names, or none", {
  headers <- list(
    c("Open", "High", "Low", "Settle"),
    c("Er\u00f6ffnung", "Hoch", "Tief", "Schlusskurs"),
    c("\u59cb\u5024", "\u9ad8\u5024", "\u5b89\u5024", "\u7d42\u5024"),
    c("Apertura", "M\u00e1ximo", "M\u00ednimo", "\u00daltimo"),
    paste0("VIXY.", c("Open", "High", "Low", "Close")),
    c("o", "h", "l", "c"), c("a", "b", "c", "close"), paste0("V", 1:4)
  )
  for (header in headers) {
    named <- stats::setNames(bars, c("date", header))
    named$n <- rpois(330, 500) * sample(9, 330, TRUE)
    shuffled <- named[c(1, 1 + sample(5))]
    expect_identical(
      suppressMessages(range_measures(shuffled)), range_measures(bars)
    )
  }
  expect_identical(forecasts_of(quick_race(shuffled)), expected)
})

test_that("a settlement comes before a last trade, and a mid stands for both", {
  both <- transform(bars, settle = close, last = open, close = NULL)
  expect_identical(range_measures(both), range_measures(bars))
  quotes <- cbind(bars[1], bid = bars[-1] - 0.01, ask = bars[-1] + 0.01)
  expect_equal(range_measures(quotes), range_measures(bars))
  names(quotes)[-1] <- sub("[.](.).*", "_\\1", names(quotes)[-1])
  expect_equal(range_measures(quotes), range_measures(bars))
  race <- quick_race(
    data.frame(bars[1], bid = quotes$bid_c, ask = quotes$ask_c)
  )
  expect_match(printed(race), "the mid of `bid` and `ask`")
})

test_that("a wide table is many assets", {
  other <- true_bars(330, 0.5, 2)
  alone <- forecasts_of(quick_race(other[c("date", "close")]))$forecast
  of_second <- function(race) {
    rows <- as.data.frame(race)
    expect_identical(unique(rows$asset), c("LOW", "R"))
    rows$forecast[rows$asset == "R"]
  }
  closes <- data.frame(date = bars$date, LOW = bars$close, R = other$close)
  expect_identical(of_second(quick_race(closes)), alone)
  numbered <- cbind(X = 1:330, closes, DEAD = 7)
  expect_identical(of_second(quick_race(numbered)), alone)
  expect_match(
    capture_messages(vol_race(numbered, 300, 1)), "Left out `X` and `DEAD`",
    all = FALSE
  )
  more <- cbind(closes, note = "x", C = bars$open)
  expect_identical(of_second(quick_race(more, price = c("LOW", "R"))), alone)
  closes[-1] <- lapply(closes[-1], log_returns)
  names(closes)[-1] <- c("ret_LOW", "ret_R")
  expect_identical(of_second(quick_race(closes)), alone)
  merged <- cbind(bars[1], AAA = bars[-1], BBB = other[-1])
  rows <- as.data.frame(quick_race(merged))
  expect_identical(rows$forecast[rows$asset == "AAA"], expected$forecast)
  expect_identical(
    forecasts_of(quick_race(merged, price = "AAA.close")), expected
  )
})

test_that("each asset's messages name it, and a fund does not cost the rest", {
  fund <- transform(
    true_bars(330, 0.05, 2), open = close, high = close, low = close
  )
  holed <- true_bars(330, 0.3, 3)
  holed$high[77] <- NA
  long <- rbind(
    cbind(id = "a", bars), cbind(id = "b", fund), cbind(id = "c", holed)
  )
  said <- capture_messages(race <- vol_race(long, 250, c(1, 5), "id"))
  expect_match(said, "^In \"")
  expect_match(said, "^In \"b\": On most days the high is the low", all = FALSE)
  expect_match(said, "^In \"c\": On 1 day a price is missing", all = FALSE)
  expect_match(report_text(race), "In \"c\": On 1 day a price is missing")
  rows <- as.data.frame(race)
  expect_identical(rows$forecast[rows$asset == "a"], expected$forecast)
  expect_within(
    log(volatility_of(race) / c(0.2, 0.05, 0.3)), numeric(3), log(2)
  )
})

test_that("a range that holds the next return is moved to that return", {
  long <- true_bars(1500, 0.1, 4)
  long$open <- c(50, long$close[-1500])
  long <- transform(long, high = pmax(high, open), low = pmin(low, open))
  truth <- suppressMessages(range_measures(long))$rv
  for (from in c(1, 700)) {
    early <- long
    rows <- from:1500
    early$close[rows] <- long$open[rows] * exp(rnorm(length(rows), sd = 2e-5))
    said <- capture_messages(found <- range_measures(early))
    expect_match(said, "range holds the next return", all = FALSE)
    settled <- (from + 30):1500
    expect_gt(cor(log(found$rv[settled]), log(truth[settled - 1])), 0.999)
  }
  # An open that is a copy of the close leaves the range where it is.
  copied <- suppressMessages(range_measures(transform(long, open = close)))
  expect_equal(copied$rv[30:1500], truth[30:1500])
})

test_that("a close that alone is adjusted is not used to stretch the range", {
  parkinson <- range_measures(bars)$parkinson
  for (factor in c(0.25, 0.98)) {
    adjusted <- bars
    adjusted$close <- bars$close * factor^(seq_len(330) <= 200)
    said <- capture_messages(found <- range_measures(adjusted))
    expect_match(said, "as if it alone were adjusted", all = FALSE)
    expect_equal(found$rv[12:330], parkinson[12:330])
    expect_lt(max(found$rv, na.rm = TRUE), 2 * max(parkinson))
  }
})

test_that("an adjusted close without the close is not one of the raw prices", {
  race <- quick_race(transform(bars, adj_close = close / 2, close = NULL))
  expect_match(printed(race), "Measure: +Parkinson's range")
  expect_within(log(volatility_of(race) / 0.2), 0, log(2))
})

test_that("a spike is judged by the 41 ranges before it", {
  set.seed(1)
  widths <- exp(rnorm(200))
  spikes <- lone_spikes(widths, numeric(200), numeric(200), numeric(200))
  usual <- vapply(1:200, function(i) {
    if (i > 5) median(widths[max(i - 41, 1):(i - 1)]) else Inf
  }, 0)
  expect_gt(sum(spikes > 0), 3)
  expect_identical(spikes > 0, widths > 10 * usual / sqrt(4 * log(2)))
})

test_that("the files that misled give their right answers", {
  race <- function(name, ...) {
    suppressMessages(vol_race(
      read_series(data_path("misleading", paste0(name, ".csv"))), ...
    ))
  }
  for (name in c("settle", "chinese_names", "turkish_names", "bid_and_ask",
                 "no_header", "last_and_settle")) {
    expect_within(volatility_of(race(name)), 0.2, 0.02)
  }
  expect_within(reported_volatility(race("very_volatile")), rep(450, 3), 60)
  expect_length(reported_volatility(race("minutes_one_day")), 0)
  minutes <- race("minutes_one_day", per_year = 390 * 252)
  expect_within(volatility_of(minutes), 0.16, 0.02)
  expect_length(view_of(race("fund_flat_bars"))$models$gjr$series$y, 799)
  expect_length(race("wide")$forecasts, 3)
  expect_length(race("long", by = "stock_symbol")$forecasts, 2)
  expect_match(
    printed(race("rate", price = "rate_pct")), "log changes of the rate"
  )
  currency <- race("close_is_open", window = 500)
  risk <- as.data.frame(vol_risk(currency, level = 0.9))
  risk <- risk[risk$model == "gjr_x" & risk$horizon == 1, ]
  expect_lt(abs(cor(risk$var, abs(risk$actual), method = "spearman")), 0.1)
})

test_that("bars without names may have an adjusted close", {
  paid <- cumprod(ifelse(seq_len(330) %% 60 == 0, 1.01, 1))
  adjusted <- transform(bars, adj_close = close * paid / 2)
  bare <- setNames(adjusted, c("date", paste0("V", 1:5)))
  expect_identical(
    forecasts_of(quick_race(bare, models = "har")),
    forecasts_of(quick_race(adjusted, models = "har"))
  )
})

test_that("a range without opens is told of, with a remedy that works", {
  named <- bars[names(bars) != "open"]
  expect_refused(range_measures(named), "put a column `open` of NA")
  for (table in list(named, setNames(named, c("date", paste0("V", 1:3))))) {
    expect_match(
      printed(quick_race(table, models = "gjr")), "high and low are not used"
    )
  }
  ranged <- quick_race(cbind(named, open = NA), models = "har")
  expect_relative(
    volatility_of(ranged, "har"),
    volatility_of(quick_race(bars, models = "har"), "har"), 0.15
  )
})

test_that("`price` keeps the range only if it lies within it", {
  taken <- function(fixing) {
    race <- quick_race(cbind(bars, fixing), price = "fixing", models = "gjr")
    names(view_of(race)$taken)
  }
  expect_identical(taken((bars$high + bars$low) / 2), c("Returns", "Measure"))
  expect_identical(taken(3 * bars$close), "Returns")
})
