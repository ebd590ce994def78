skip_on_cran()

closes <- fake_closes(assets = c("a", "b", "fx"))
race <- book_race(closes)
last <- unlist(closes[700, -1])
changes <- rbind(NA, diff(as.matrix(closes[-1])))
on_rows <- function(rows) match(rows$target, closes$date)

test_that("quantities give their profit and their risk in money", {
  held <- hold(race, quantities = c(a = 300, b = -120, cash = 25000))
  rows <- past_risk(held)
  expect_relative(
    -rows$actual_value, c(changes[on_rows(rows), 1:2] %*% c(300, -120)), 1e-6
  )
  week <- past_risk(held, 5)
  moved <- closes[on_rows(week), 2:3] - closes[on_rows(week) - 5, 2:3]
  expect_relative(
    -week$actual_value, c(as.matrix(moved) %*% c(300, -120)), 1e-6
  )
  values <- c(300, -120) * last[1:2]
  net <- sum(values) + 25000
  figures <- next_risk(held)
  expect_relative(figures$var_value, -net * expm1(figures$var))
  weighted <- next_risk(hold(race, values / net), value = net)
  expect_relative(figures$var_value, weighted$var_value, 0.05)
  expect_match(printed(held), paste("net value is", format_count(round(net))))
  expect_refused(vol_risk(held, value = 1), "its own value")
})

test_that("cash changes no figure in money, also at a net value of zero", {
  money <- function(cash) {
    next_risk(
      hold(race, quantities = c(a = 300, b = -120, cash = cash)), c(1, 5)
    )
  }
  owed <- sum(c(300, -120) * last[1:2])
  for (cash in c(-owed, -2 * owed, 1e7)) {
    expect_relative(money(cash)$var_value, money(0)$var_value, 1e-6)
  }
  expect_match(
    printed(hold(race, quantities = c(a = 300, b = -120, cash = -owed))),
    "net value is 0[.].*of the\\s+gross\\s+value"
  )
  expect_equal(
    next_risk(hold(race, c(a = 0.5, cash = 0.5))),
    next_risk(hold(race, c(a = 0.5)))
  )
})

test_that("cash that earns interest draws no warning", {
  accruing <- book_race(transform(closes, cash = 1.0001^(1:700)))
  expect_no_warning(
    suppressMessages(vol_portfolio(accruing, c(a = 0.5, cash = 0.5)))
  )
})

test_that("a position is valued at its traded price, and earns its dividends", {
  factor <- ifelse(1:700 < 650, 0.9, 1) / 4
  table <- rbind(
    data.frame(
      id = "a", date = closes$date, close = closes$a / factor,
      adj_close = closes$a
    ),
    data.frame(
      id = "b", date = closes$date, close = closes$b, adj_close = closes$b
    )
  )
  rows <- past_risk(hold(book_race(table, by = "id"), quantities = c(a = 10)))
  at <- on_rows(rows)
  expect_relative(
    -rows$actual_value, 10 * changes[at, "a"] / factor[at - 1], 1e-6
  )
  expect_message(
    vol_portfolio(
      book_race(table[-3], by = "id"), quantities = c(a = 1, b = 1)
    ),
    "only adjusted prices"
  )
})

test_that("a foreign holding moves with its currency, which has its own line", {
  held <- hold(race, quantities = c(a = 10, b = 1000), currency = c(a = "fx"))
  value <- 10 * closes$a * closes$fx + 1000 * closes$b
  rows <- past_risk(held)
  expect_relative(-rows$actual_value, diff(value)[on_rows(rows) - 1], 1e-6)
  exposures <- c(10 * last[[1]] * last[[3]], 1000 * last[[2]])[c(1, 2, 1)]
  parts <- c(exposures * vol_covariance(race) %*% exposures)
  expect_relative(next_variance(held), sum(parts) / value[700]^2, 1e-6)
  split <- predict(vol_risk(held, level = 0.99), contributions = TRUE)
  split <- of_answer(split, model = "covariance")
  expect_identical(split$asset, c("a", "b", "fx"))
  expect_relative(split$share, parts / sum(parts), 1e-6)
  expect_match(
    printed(vol_risk(held)), "fx \\(currency\\).*Total +100.0% +100.0%"
  )
})

dated <- data.frame(
  date = closes$date[c(300, 300, 500, 500, 600, 640)],
  asset = c("a", "b", "a", "b", "b", "a"), weight = c(0.1, 0.1, 0, 2, 0, -1)
)

test_that("dated holdings are tested as they were held", {
  held <- hold(race, dated[6:1, ])
  rows <- past_risk(held)
  origins <- on_rows(rows) - 1L
  expect_identical(origins, c(300:599, 640:699))
  simple <- changes[origins + 1, 1:2] / as.matrix(closes[origins, 2:3])
  spell <- findInterval(origins, c(300, 500, 640))
  amounts <- rbind(c(0.1, 0.1), c(0, 2), c(-1, 0))[spell, ]
  expect_relative(rows$actual, log1p(rowSums(amounts * simple)), 1e-6)
  # Every model follows a trade on its day.
  all <- as.data.frame(vol_risk(held, level = 0.99))
  on_day <- function(row) {
    all$var[all$horizon == 1 & all$origin == closes$date[row]]
  }
  expect_within(median(on_day(500) / on_day(499)), 2 / sqrt(0.032), 1.5)
  expect_within(range(on_day(500) / on_day(499)) / 11, c(1, 1), 0.35)
  expect_equal(
    next_risk(
      quietly(
        update(hold(book_race(closes[1:630, ]), dated), closes[625:700, ])
      )
    ),
    next_risk(held), tolerance = 1e-5
  )
})

test_that("holdings of one date have the figures of the same fixed weights", {
  fixed <- next_risk(hold(race, c(a = 0.6, b = 0.4)), c(1, 5))
  for (row in c(1, 700)) {
    once <- data.frame(
      date = format(closes$date[row]), asset = c("a", "b"), weight = c(0.6, 0.4)
    )
    expect_equal(next_risk(hold(race, once), c(1, 5)), fixed)
  }
})

test_that("a move into a fund whose price seldom changes is no halt", {
  still <- book_race(transform(closes, fx = 100 + 1:700 %/% 12 / 100))
  moved <- data.frame(
    date = closes$date[c(1, 500, 500)], asset = c("a", "a", "fx"),
    weight = c(1, 0, 1)
  )
  rows <- past_risk(hold(still, moved))
  expect_identical(tail(rows$target, 300), tail(closes$date, 300))
})

test_that("a sold book and a later trade are told", {
  sold <- hold(race, dated[1:5, ])
  expect_identical(next_risk(sold)$var, 0)
  expect_match(printed(sold), "holds no asset")
  expect_match(printed(vol_risk(sold)), "holds no asset")
  expect_match(report_text(sold), "holds no asset")
  later <- rbind(
    dated, data.frame(date = max(closes$date) + 3, asset = "a", weight = 5)
  )
  expect_match(printed(hold(race, later)), "leave out 1 row")
})

test_that("bad holdings are refused with a remedy", {
  refused <- function(pattern, ...) expect_refused(hold(race, ...), pattern)
  refused("only one of the two", c(a = 1), quantities = c(a = 1))
  refused("nothing but cash", quantities = c(cash = 1))
  refused("no column `quantity`.*as `weights`", quantities = dated)
  refused("repeats an asset and a date at row 7", dated[c(1:6, 1), ])
  refused(
    "no date or no asset at row 2",
    transform(dated, date = replace(date, 2, NA))
  )
  refused("`weights\\$date` must be dates", transform(dated, date = 1:6))
  refused("`weights\\$weight` must be numbers", transform(dated, weight = "1"))
  refused("holds no asset up to", transform(dated, date = date + 9000))
  refused("other than all zero", dated[0, ])
  refused('`currency` names "EUR"', c(a = 1), currency = c(a = "EUR"))
  refused("`currency` must be", c(a = 1), currency = "fx")
  refused("both as a holding", c(a = 1), currency = c(a = "b", b = "fx"))
  twins <- book_race(transform(closes, b = a))
  expect_refused(hold(twins, c(a = 1, b = -1)), "never changes")
  young <- book_race(transform(closes, b = replace(b, 1:690, NA)))
  expect_refused(hold(young, c(a = 0.05, b = 0.95)), "has 9 returns")
  fits <- backtest_of(fake_assets(300, c(3, 3)), "garch")
  expect_refused(hold(fits, quantities = c(a001 = 1)), 'no prices of "a001"')
  returns <- book_race(fake_assets(300, c(3, 3))[1:3], by = "id")
  expect_refused(hold(returns, quantities = c(a001 = 1)), 'no prices of "a001"')
})
