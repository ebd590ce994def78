skip_on_cran()

# Every 50th return of `a` has nine times the usual variance.
closes <- fake_closes(1500)
marked <- seq(52, 1502, by = 50)
returns <- diff(log(closes$a))
returns[head(marked, -1) - 1] <- 0.03 * rep(c(1, -1), length.out = 29)
closes$a <- 100 * exp(cumsum(c(0, returns)))
days <- c(closes$date, max(closes$date) + 3:4)
events <- data.frame(asset = "a", date = days[marked])
alone <- data.frame(date = closes$date, close = closes$a)
plain <- book_race(alone)
race <- book_race(alone, events = events$date)
forecast <- function(x, horizon) next_variance(x, horizon, "gjr")

test_that("an event raises the horizons that hold it by what was learnt", {
  expect_identical(forecast(race, 1), forecast(plain, 1))
  rows <- of_answer(as.data.frame(plain), model = "gjr")
  rows <- rows[rows$target %in% events$date, ]
  ratio <- (10 + sum(rows$actual / rows$forecast)) / (2 + nrow(rows))
  expect_within(ratio, 8, 1.5)
  expect_relative(forecast(race, 5), forecast(plain, 5) * (1 + (ratio - 1) / 5))
  expect_match(
    printed(race), paste0(days[1502], "\\s+\\(.*25\\s+past\\s+events")
  )
  exceeded <- function(x) {
    rows <- of_answer(as.data.frame(vol_risk(x, level = 0.99)), model = "gjr")
    sum((rows$actual < rows$var)[rows$target %in% events$date])
  }
  expect_gt(exceeded(plain), 5)
  expect_identical(exceeded(race), 0L)
})

test_that("a ratio may be stated, and no forecast learns from a later event", {
  stated <- book_race(alone, events = data.frame(date = days[1501], ratio = 7))
  expect_relative(
    forecast(stated, c(1, 5)) / forecast(plain, c(1, 5)), c(7, 2.2)
  )
  rows <- forecasts_of(race, "gjr")
  expect_relative(
    forecast(book_race(alone[1:1001, ], events = events$date), c(1, 5)),
    rows$forecast[rows$origin == days[1001]], 1e-6
  )
})

test_that("a column marks events, also in later rows", {
  table <- data.frame(
    date = days, close = c(closes$a, NA, NA), earnings = days %in% events$date
  )
  said <- capture_messages(
    found <- vol_race(table, 250, c(1, 5), models = "gjr")
  )
  expect_match(said, "`earnings` as the days of events", all = FALSE)
  expect_no_match(said, "Not used|Not raced")
  early <- book_race(table[1:1490, ])
  for (x in list(found, quietly(update(early, table[1485:1502, ])))) {
    expect_relative(forecast(x, 5), forecast(race, 5), 1e-6)
  }
  names(table)[3] <- "vote"
  expect_match(printed(book_race(table)), 'pass\\s+`events\\s+=\\s+"vote"`')
  expect_equal(
    forecast(book_race(table, events = "vote"), 5), forecast(race, 5)
  )
  later <- quietly(update(plain, alone[1495:1500, ], events = events$date))
  expect_equal(forecast(later, 5), forecast(race, 5))
})

test_that("an event reaches the covariance and every model of a portfolio", {
  with <- book_race(closes, events = events)
  without <- book_race(closes)
  added <- vol_covariance(with, 5) - vol_covariance(without, 5)
  expect_within(added[1, 1] / 1e-4, 8, 2.5)
  expect_within(added[-1], rep(0, 8), 3e-5)
  ratios <- vapply(c("covariance", "gjr"), function(model) {
    each <- lapply(list(with, without), hold, c(a = 0.5, b = 0.5))
    do.call(`/`, lapply(each, next_variance, 5, model))
  }, 0)
  expect_within(ratios, c(1.45, 1.45), 0.25)
  expect_match(printed(hold(with, c(a = 1))), "coming events")
})

test_that("bad events are refused", {
  refused <- function(events, pattern, data = closes) {
    expect_refused(book_race(data, events = events), pattern)
  }
  refused(transform(events, asset = "z"), '`events` names "z"')
  refused(transform(events, ratio = 0.5), "1 or more")
  refused(3, "`events` must be dates")
  refused("when", "`events` must be")
  refused("a", "1 or TRUE")
  refused(events$date, "without dates", closes[-1])
})
