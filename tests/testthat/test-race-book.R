skip_on_cran()

closes <- fake_closes()
weights <- c(a = 0.3, b = 0.2, c = 0.5)
whole <- hold(book_race(closes), weights)
blanked <- function(rows, asset = "c", table = closes) {
  table[rows, asset] <- NA
  table
}

test_that("a late price is moved by the others, and named", {
  crash <- closes
  crash[700, -1] <- 0.94 * crash[699, -1]
  known <- hold(book_race(crash), weights)
  repeated <- crash
  repeated$c[700] <- crash$c[699]
  for (table in list(blanked(700, table = crash), repeated)) {
    late <- hold(book_race(table), weights)
    expect_identical(max(quietly(predict(late))$origin), closes$date[700])
    expect_within(next_risk(late)$var / next_risk(known)$var, 1, 0.2)
    # The regression on two assets of correlation 0.6 has slopes of 0.375.
    expect_within(tail(past_risk(late)$actual, 1), -0.062 * 0.875, 0.005)
    named <- paste0('"c" \\(last price\\s+', closes$date[699])
    expect_match(printed(late), named)
    expect_match(printed(vol_risk(late)), named)
  }
})

test_that("a halt carries the risk of its days, be it blank or filled", {
  filled <- closes
  filled$c[685:700] <- closes$c[684]
  # 45% of the variance is implied by the others.
  truth <- 1e-4 * (0.38 + 0.62 * 0.6 + 0.25 * 16 * 0.55)
  for (table in list(blanked(685:700), filled)) {
    halted <- hold(book_race(table), weights)
    expect_within(next_variance(halted) / truth, 1, 0.25)
    expect_within(next_variance(halted, model = "ensemble") / truth, 1, 0.3)
    text <- gsub("\\s+", " ", printed(halted))
    expect_match(text, "^[^.]*No price for a long time.*16 trading days missed")
    expect_match(text, "leave it out of `weights`")
  }
})

test_that("the first price after a gap corrects the implied moves", {
  gap <- hold(book_race(blanked(600:607)), c(a = 1e-9, c = 1))
  rows <- past_risk(gap)
  days <- rows$target %in% closes$date[600:608]
  expect_relative(
    sum(rows$actual[days]), log(closes$c[608] / closes$c[599]), 1e-6
  )
})

test_that("no figure rests on later rows, through a halt or after a listing", {
  table <- blanked(1:500, "b", blanked(600:620))
  for (models in c("gjr", "pretrained")) {
    later <- past_risk(hold(book_race(table, models = models), weights), 1)
    for (end in c(530, 605, 618)) {
      then <- hold(book_race(table[1:end, ], models = models), weights)
      expect_relative(
        next_risk(then)$var, later$var[later$origin == closes$date[end]], 1e-5
      )
    }
  }
})

test_that("a young holding keeps the portfolio's history and its risk", {
  for (rows in c(8, 60, 200)) {
    race <- book_race(blanked(1:(700 - rows)))
    said <- capture_messages(young <- vol_portfolio(race, weights))
    expect_match(said, "filled in by simulation", all = FALSE)
    expect_identical(past_risk(young)$origin, past_risk(whole)$origin)
    expect_within(next_risk(young)$var / next_risk(whole)$var, 1, 0.2)
  }
})

test_that("a holding that waits takes later rows, and then joins the race", {
  table <- blanked(1:445)
  first <- hold(book_race(table[1:690, ]), weights)
  for (end in c(693, 700)) {
    later <- suppressWarnings(quietly(update(first, table[685:end, ])))
    expect_equal(
      next_risk(later), next_risk(hold(book_race(table[1:end, ]), weights)),
      tolerance = 1e-5
    )
  }
})

test_that("a young near-duplicate is a hedge", {
  set.seed(2)
  table <- closes
  table$c <- closes$a * exp(cumsum(rnorm(700, sd = 5e-4)))
  truth <- 9 * 25e-8 + 0.02 * 1e-4
  for (rows in list(NULL, 1:620)) {
    race <- book_race(blanked(rows, table = table))
    pair <- hold(race, c(a = 3, c = -3, b = sqrt(0.02)))
    expect_within(sqrt(next_variance(pair) / truth), 1, 0.25)
    expect_within(sqrt(next_variance(pair, model = "ensemble") / truth), 1, 0.3)
  }
})

coins <- local({
  set.seed(3)
  days <- seq(min(closes$date), max(closes$date) + 2, by = "day")
  table <- closes[match(days, closes$date), ]
  table$date <- days
  table$coin <- 100 * exp(cumsum(rnorm(length(days), sd = 0.03)))
  table
})
friday <- book_race(head(coins, -2))

test_that("a holding of nearly nothing changes nearly nothing", {
  close_to <- function(x, y, tolerance = 0.01) {
    expect_relative(
      next_risk(x, c(1, 5))$var, next_risk(y, c(1, 5))$var, tolerance
    )
  }
  with_coin <- hold(friday, c(weights, coin = 1e-5))
  close_to(with_coin, whole)
  expect_identical(past_risk(with_coin)$target, past_risk(whole)$target)
  close_to(hold(friday, c(coin = 1, a = 1e-5)), hold(friday, c(coin = 1)))
  sunday <- hold(book_race(coins), c(weights, coin = 1e-5))
  expect_equal(max(quietly(predict(sunday))$origin), max(coins$date))
  close_to(sunday, whole, 0.03)
  early <- book_race(blanked(700, c("a", "b")))
  close_to(
    hold(early, c(a = 0.5, b = 0.5, c = 1e-5)),
    hold(early, c(a = 0.5, b = 0.5)), 0.1
  )
})

test_that("each asset has variance on its own days, and the dates are named", {
  mixed <- hold(friday, c(a = 0.5, coin = 0.5))
  truth <- 0.25 * (c(1, 5) * 1e-4 + c(3, 7) * 9e-4)
  expect_relative(next_variance(mixed, c(1, 5)), truth, 0.2)
  expect_relative(next_variance(mixed, c(1, 5), "ensemble"), truth, 0.2)
  expect_match(printed(mixed), paste("dates: Monday", max(closes$date) + 3))
  rows <- past_risk(mixed)
  mondays <- weekday_of(rows$target) == 0
  ratios <- tapply((rows$actual / rows$var)^2, mondays, mean)
  expect_within(ratios[[2]] / ratios[[1]], 1, 0.35)
  expect_message(week <- vol_covariance(friday, 5), '3 for "a".*5 for "coin"')
  days <- diag(week) / diag(quietly(vol_covariance(friday)))
  expect_relative(days[c("a", "coin")], c(3, 5), 0.1)
})

test_that("a regular holiday has no variance, and is not a missed day", {
  long <- fake_closes(1180)
  shut <- format(long$date, "%m-%d") == "07-05"
  table <- blanked(which(shut), table = long)
  expect_identical(long$date[1176], as.Date("2022-07-04"))
  before <- hold(book_race(table[1:1176, ]), weights)
  expect_relative(next_variance(before), 1e-4 * (0.13 + 0.12 * 0.6), 0.25)
  on <- hold(book_race(table[1:1177, ]), weights)
  expect_match(printed(on), "Shut for a holiday")
  expect_relative(next_variance(on), 1e-4 * (0.38 + 0.62 * 0.6), 0.25)
})

test_that("a real halt of 1% leaves the book's date and its risk", {
  table <- do.call(rbind, lapply(c("msft", "mcd", "dvn"), function(asset) {
    rows <- read_data(file.path("panel", asset))[c("date", "adj_close")]
    last <- if (asset == "dvn") "2020-02-20" else "2020-03-06"
    cbind(asset, rows[rows$date >= "2017-01-01" & rows$date <= last, ])
  }))
  race <- book_race(table, by = "asset")
  expect_relative(
    next_risk(hold(race, c(msft = 0.5, mcd = 0.49, dvn = 0.01)))$var,
    next_risk(hold(race, c(msft = 0.5, mcd = 0.49)))$var, 0.04
  )
})

test_that("a hedge stays a hedge through gaps and through a new holiday", {
  table <- fake_closes(1700)
  set.seed(4)
  table$b <- table$a * exp(cumsum(rnorm(1700, sd = 3e-4)))
  table$a[sample(1690, 20)] <- NA
  table$b[c(1:650, sample(1690, 20))] <- NA
  table <- table[format(table$date, "%m-%d") != "06-19" | 1:1700 < 650, ]
  rows <- past_risk(hold(book_race(table), c(a = 1, b = -1)))
  sizes <- abs(rows$var[rows$origin > table$date[900]]) / (2.33 * 3e-4)
  expect_within(median(sizes), 1, 0.25)
  expect_lt(max(sizes), 6)
})
