market <- fake_market(600)
market$close <- 100 * exp(cumsum(market$ret))

test_that("returns computed on reversed prices get a warning", {
  reversed <- market[600:1, ]
  changes <- diff(log(reversed$close))
  fit <- function(data) suppressMessages(vol_garch(ret ~ 1, data = data))
  warns <- function(code) expect_warning(code, class = "npvol_warning_reversed")
  mistakes <- list(
    c(NA, changes), c(100 * changes, NA), c(NA, -changes),
    c(NA, expm1(changes))
  )
  for (mistake in mistakes) warns(fit(transform(reversed, ret = mistake)))
  reversed$ret <- log_returns(reversed$close)
  warns(fit(reversed[600:2, ]))
  warns(fit(reversed[c("date", "ret")]))
  warns(suppressMessages(vol_garch(reversed[c("date", "ret")])))
  expect_no_warning(fit(transform(reversed, ret = c(-changes, NA))))
  expect_no_warning(fit(market[600:1, ]))
})

test_that("a split or a bad tick gets a message with its date, and stays", {
  notes <- function(factor, rows, ...) {
    market$close[rows] <- factor * market$close[rows]
    found <- capture_messages(
      fit <- vol_garch(log_returns(close, ...) ~ 1, data = market)
    )
    expect_identical(nobs(fit), 599L)
    paste(found[-1], collapse = "")
  }
  when <- format(market$date[300])
  expect_match(notes(1 / 4, 300:600), paste0(when, ".*4:1 split"))
  expect_match(notes(2 / 3, 300:600, percent = TRUE), "3:2 split")
  expect_match(notes(10, 300:600), "1:10 split")
  expect_match(notes(1.3, 300), paste0("row 300 \\(", when, "\\)\\..*undoes"))
  expect_identical(notes(1, 300), "")
})

test_that("real markets raise no false alarm of reversal, and few of splits", {
  rows <- 0
  for (file in list.files(data_path("markets"), full.names = TRUE)) {
    data <- utils::read.csv(file)
    expect_no_warning(suppressMessages(as_series(ret ~ 1, data = data)))
    rows <- rows + length(cpp_outsized_returns(data$ret, 12)$rows)
  }
  expect_lt(rows, 24)
})
