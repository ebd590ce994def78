skip_on_cran()

days <- true_bars(300)$date
prices <- lapply(1:4, function(seed) true_bars(300, 0.25, seed)$close)
table_named <- function(labels, columns = prices) {
  list2DF(c(list(Date = days), setNames(columns[seq_along(labels)], labels)))
}
via_file <- function(table) {
  file <- withr::local_tempfile(fileext = ".csv")
  write.csv(table, file, row.names = FALSE, na = "")
  quietly(read_series(file))
}
race_on <- function(data, ...) quick_race(data, models = "gjr", ...)
assets_in <- function(data) unique(summary(race_on(data))$asset)

test_that("an asset is matched by either spelling, and shown by the file's", {
  table <- table_named(c("AAA", "BRK-B", "^GSPC", "7203.T"))
  x <- race_on(via_file(table[-300, ]))
  expect_identical(
    unique(summary(x)$asset), c("aaa", "brk_b", "gspc", "x7203_t")
  )
  held <- quietly(vol_portfolio(x, c(AAA = 0.6, `BRK-B` = 0.2, gspc = 0.2)))
  risk <- vol_risk(x, value = setNames(1:4, names(table)[-1]))
  shown <- list(
    x, quietly(predict(x)), risk, summary(vol_compare(x)), held, vol_risk(held)
  )
  for (text in c(lapply(shown, printed), report_text(x), report_text(held))) {
    expect_match(text, "BRK-B")
    expect_false(grepl("brk_b", text))
  }
  expect_match(chart_answer(x, "brk_b")[[1]]$main, "^BRK-B")
  expect_draws(x, asset = "^GSPC")
  expect_draws(risk, asset = "7203.T")
  expect_identical(summary(subset(x, assets = "7203.T"))$asset, "x7203_t")
  hours <- setNames(c(2, 2, 2, 1), names(table)[-1])
  expect_message(vol_covariance(x, closes = hours), 'first "7203.T"')
  expect_equal(
    predict(quietly(update(x, table[300, ]))), predict(race_on(via_file(table)))
  )
  expect_identical(
    assets_in(via_file(table))[1:2],
    unique(summary(race_on(via_file(table), price = c("AAA", "BRK-B")))$asset)
  )
  expect_refused(vol_portfolio(x, c(ZZZ = 1)), 'are "AAA", "BRK-B"')
})

test_that("a ticker that is a column word is an asset like the others", {
  words <- c(
    "NAV", "MID", "BV", "RK", "R", "PX", "LAST", "LOW", "OPEN", "VOL", "CAP",
    "Close Brothers", "Dividend Aristocrats", "World Total Return", "High Yield"
  )
  for (word in words) {
    expect_identical(
      assets_in(table_named(c("AAA", word, "BBB"))), c("AAA", word, "BBB")
    )
  }
  returns <- lapply(prices, function(price) c(0.01, diff(log(price))))
  expect_length(assets_in(table_named(c("NAV", "BV", "AAA"), returns)), 3)
})

test_that("one asset's own columns are no other assets, and are named", {
  close <- prices[[1]]
  table <- data.frame(
    date = days, nav = close, offer = 1.005 * close, net_assets = prices[[2]],
    average = c(stats::filter(close / 30, rep(1, 30), sides = 1))
  )
  expect_null(assets_in(table))
  said <- capture_messages(vol_race(table, 250, models = "gjr"))
  expect_match(said[1], "Not used: `offer`, `net_assets` and `average`")
  expect_match(
    printed(race_on(table_named(c("close", "gold")))), "Not raced: `gold`"
  )
})

test_that("a volume is no asset, and two columns of one name are two", {
  set.seed(1)
  thin <- round(exp(8 + c(arima.sim(list(ar = 0.97), 300, sd = 0.5)))) + 1
  for (name in c("Tin_Vol.", "Lots")) {
    table <- table_named(
      c("Tin_Price", "Zinc_Price", name), c(prices[1:2], list(thin))
    )
    expect_identical(assets_in(table), c("Tin", "Zinc"))
    expect_match(printed(race_on(table)), paste0("Left out `", name))
  }
  twice <- table_named(c("AAA", "AAA", "BBB"))
  expect_identical(assets_in(twice), c("AAA", "AAA_1", "BBB"))
  expect_match(printed(race_on(via_file(twice))), "AAA, AAA 1 and BBB")
})

test_that("a column of remarks is left out, and a spoilt cell is named", {
  table <- cbind(table_named(c("AAA", "BBB", "CCC")), Remarks = "checked")
  expect_identical(assets_in(table), c("AAA", "BBB", "CCC"))
  expect_match(printed(race_on(table)), "Left out `Remarks`")
  table$CCC[7] <- "#N/A"
  expect_refused(race_on(table), "`CCC` must be numeric.*row 7")
})

test_that("each asset has the year of its own rows", {
  apart <- rbind(
    data.frame(date = paste(days, "00:00:00"), a = prices[[1]], b = NA),
    data.frame(date = paste(days, "05:00:00"), a = NA, b = prices[[2]])
  )
  together <- predict(race_on(table_named(c("a", "b"))))$volatility
  expect_equal(predict(race_on(apart))$volatility, together)
  week <- data.frame(date = min(days) + 0:417)
  week$coin <- true_bars(418, 0.6)$close
  week$stock <- prices[[1]][match(week$date, days)]
  x <- race_on(week)
  expect_match(printed(x), "Year: +365 rows in coin and 252 rows in stock")
  expect_equal(predict(x)$volatility[3:4], together[1:2])
})

test_that("a copy of a row is dropped, and rows that differ get a remedy", {
  one <- table_named("close")
  long <- rbind(cbind(one, id = "a"), cbind(one, id = "b"))
  for (table in list(one, table_named(c("a", "b")), long)) {
    run <- function(data) race_on(data, by = if ("id" %in% names(data)) "id")
    expected <- as.data.frame(run(table))
    data <- table[c(1:40, 40:nrow(table), 7), ]
    expect_identical(as.data.frame(run(data)), expected)
    expect_match(printed(run(data)), "Dropped 2 rows that +only +repeat")
    data[40, 2] <- 1
    said <- tryCatch(run(data), condition = conditionMessage)
    remedy <- str2lang(sub(".*pass `([^`]*)`.*", "\\1", said))
    expect_identical(as.data.frame(run(eval(remedy))), expected)
  }
  x <- race_on(cbind(one, size = 1)[c(1, 1:300), ])
  expect_s3_class(vol_compare(x, proxy = "size"), "vol_comparison") |>
    suppressWarnings()
})

test_that("a lone index of total returns is a price", {
  x <- race_on(via_file(table_named("Big 500 Total Return")))
  expect_equal(as.data.frame(x), as.data.frame(race_on(table_named("close"))))
  unnamed <- quietly(vol_race(table_named("close"), 250, models = "gjr"))
  expect_match(printed(unnamed), "^The series `ret`")
})

test_that("tables without enough rows are refused", {
  one <- table_named("close")
  endless <- transform(one, Date = replace(Date, 300, Inf))
  tables <- list(
    one[0, ], one[1, ], one[1], data.frame(), list(), numeric(), endless,
    transform(one, close = NA_real_), transform(one, close = 0)
  )
  for (table in tables) {
    expect_refused(race_on(table), "")
    expect_identical(outcome(range_measures(table)), "fine")
    expect_identical(outcome(update(race_on(one), table)), "fine")
  }
})

test_that("a decimal comma for output changes no number and gives no warning", {
  table <- table_named(c("AAA", "BBB"))
  expected <- as.data.frame(race_on(via_file(table)))
  withr::local_options(OutDec = ",")
  expect_no_warning({
    x <- race_on(via_file(table))
    held <- vol_portfolio(x, c(AAA = 0.5, BBB = 0.5))
    text <- c(printed(vol_risk(held, value = 1e6)), report_text(held))
  })
  expect_identical(as.data.frame(x), expected)
  expect_match(text[1], "97,5%.*1[.]000[.]000")
})

test_that("an asset that is left out is named as its file spells it", {
  table <- table_named(c("AAA", "BRK-B", "CCC"))
  table[-(1:30), "BRK-B"] <- NA
  expect_warning(
    x <- suppressMessages(vol_race(via_file(table), 200, models = "gjr")),
    'Left out "BRK-B"'
  )
  expect_match(printed(x), 'Left out "BRK-B"')
  expect_match(printed(hold(x, c(AAA = 1, `BRK-B` = 1))), 'delisted: "BRK-B"')
})
