skip_on_cran()

bars <- true_bars(500, 0.3)
closes <- bars[c("date", "close")]
race_on <- function(data, ...) quick_race(data, models = "combination", ...)
frozen <- function(table, rows) {
  table[rows, -1] <- table$close[rows[1] - 1]
  table
}

test_that("a frozen price is no calm market, and the answer says so", {
  for (table in list(closes, bars)) {
    x <- race_on(frozen(table, 441:500))
    before <- volatility_of(race_on(table[1:440, ]))
    expect_within(volatility_of(x) / before, 0.9, 0.25)
    note <- paste("unchanged for 60 rows, +since +", closes$date[440], sep = "")
    expect_match(printed(x), note)
    expect_match(report_text(x), note)
  }
  returns <- true_market(500, 0.3)[1:2]
  returns$ret[440:499] <- 0
  expect_match(printed(race_on(returns)), "unchanged for 60 rows")
})

test_that("a halt is judged by earlier rows alone, and its end is a return", {
  halted <- frozen(closes, 401:440)
  whole <- race_on(halted)
  for (last in c(403, 420, 445)) {
    early <- race_on(halted[1:last, ])
    rows <- subset(forecasts_of(early), horizon == 1)
    expect_identical(
      rows$forecast,
      subset(
        forecasts_of(whole, until = max(rows$origin)), horizon == 1
      )$forecast
    )
    later <- quietly(update(early, halted[(last - 9):500, ]))
    expect_equal(as.data.frame(later), as.data.frame(whole))
  }
  expect_false(grepl("seems to be halted", printed(whole)))
  rows <- as.data.frame(vol_risk(whole, level = 0.9))
  expect_equal(
    rows$actual[match(closes$date[441], rows$target)],
    log(closes$close[441] / closes$close[400])
  )
  twice <- frozen(halted, 461:480)
  expect_identical(sum(halted_days(diff(log(twice$close)))), 52L)
})

test_that("pegs, cash funds, thin stocks and holidays are no halts", {
  for (seed in 1:20) {
    set.seed(seed)
    peg <- round(3.75 + c(stats::filter(rnorm(2500), 0.99, "r")) * 3e-5, 3)
    rates <- seq(0.05, 0.002, length.out = 2500)
    cash <- round(10 * cumprod(1 + rates / 252), 2)
    trades <- runif(2500) < plogis(c(stats::filter(rnorm(2500), 0.99, "r")) / 8)
    holidays <- replace(rnorm(2500), outer(0:3, seq(100, 2400, 250), `+`), 0)
    thin <- trades * rnorm(2500)
    for (returns in list(diff(peg), diff(cash), thin, holidays)) {
      expect_lt(mean(halted_days(returns)), 0.03)
    }
  }
})

test_that("a halted holding is named, and the portfolio keeps its date", {
  wide <- data.frame(
    closes[1], a = frozen(closes, 441:500)$close,
    b = true_bars(500, seed = 2)$close
  )
  x <- race_on(wide)
  expect_match(printed(x), 'In "a": The price has been unchanged')
  held <- quietly(vol_portfolio(x, c(a = 0.1, b = 0.9)))
  expect_match(printed(held), paste0("as of ", wide$date[500], '.*halted.*"a"'))
  expect_false(anyNA(race_answer(held)$figures$volatility))
  shares <- predict(vol_risk(held), contributions = TRUE)$share
  expect_equal(sum(shares[1:2]), 1)
  expect_equal(
    quietly(vol_covariance(x))["a", "a"],
    quietly(vol_covariance(x, origins = wide$date[444]))["a", "a", 1]
  )
})

test_that("a price of zero is a missing price", {
  for (table in list(closes, bars)) {
    zero <- blank <- table
    zero[c(1:30, 300:310), -1] <- 0
    blank[c(1:30, 300:310), -1] <- NA
    expect_message(
      x <- vol_race(zero, 250, c(1, 5), models = "combination"),
      "On 41 days `close` is zero"
    ) |> suppressMessages()
    expect_identical(as.data.frame(x), as.data.frame(race_on(blank)))
  }
  closes$close[9] <- -1
  expect_refused(race_on(closes), "row 9")
})
