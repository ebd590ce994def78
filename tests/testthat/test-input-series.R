market <- fake_market(120)
fit_on <- function(...) vol_kernel(..., bandwidth = 2)
plain <- fitted(fit_on(market$ret, market$vix))

test_that("every container gives the same fit", {
  expect_identical(fitted(fit_on(ret ~ vix, data = market)), plain)
  expect_identical(fitted(fit_on(ret ~ vix, market)), plain)
  expect_identical(fitted(fit_on(market$ret ~ market$vix)), plain)
  expect_identical(fitted(fit_on(ret ~ ., data = market[-3])), plain)
  expect_identical(fitted(fit_on(market[1:2], market[c(1, 4)])), plain)
  expect_identical(
    fitted(fit_on(ret ~ vix, data = as.matrix(market[-1]))), plain
  )
  expect_identical(
    fitted(fit_on(ret ~ vix, data = ts(market[-1], frequency = 12))), plain
  )
  expect_identical(fitted(fit_on(ts(market$ret), ts(market$vix))), plain)
  for (package in c("tibble", "data.table", "xts")) {
    skip_if_not_installed(package)
  }
  containers <- list(
    tibble::as_tibble(market), data.table::as.data.table(market),
    zoo::zoo(market[-1], market$date), xts::xts(market[-1], market$date)
  )
  for (data in containers) {
    expect_identical(fitted(fit_on(ret ~ vix, data = data)), plain)
    expect_identical(fitted(fit_on(data[, "ret"], data[, "vix"])), plain)
    expect_identical(augment(fit_on(ret ~ vix, data = data))$date, market$date)
  }
})

test_that("dated series are joined, and the user is told what was dropped", {
  notes <- capture_messages(
    fit <- fit_on(market[-5, 1:2], market[-(10:11), c(1, 4)])
  )
  expect_match(
    notes[1],
    "1 row of `vix` whose date is not in `ret`: row 5 \\(2001-01-08\\)"
  )
  expect_match(notes[2], "2 rows whose date is not in every series: rows 9")
  expect_identical(
    fitted(fit), fitted(fit_on(ret ~ vix, data = market[-c(5, 10, 11), ]))
  )
  expect_refused(
    fit_on(market[1:2], ts(market$vix)),
    "calendar dates but `x` by numeric times"
  )
})

test_that("rows are sorted, and an undated proxy follows the rows as passed", {
  set.seed(1)
  shuffled <- market[sample(120), ]
  expect_message(
    fit <- vol_kernel(ret ~ vix, data = shuffled, proxy = shuffled$rv),
    "Sorted", class = "npvol_message"
  )
  sorted <- vol_kernel(ret ~ vix, data = market, proxy = market$rv)
  expect_identical(fitted(fit), fitted(sorted))
  expect_equal(
    vol_compare(fit, shuffled$rv)$table, vol_compare(sorted, market$rv)$table
  )
})

test_that("a missing value drops its row, with its position", {
  market$vix[c(3, 40)] <- c(NA, NaN)
  expect_message(
    fit <- fit_on(market$ret, market$vix),
    "2 rows with a missing value in `x`: rows 3 and 40"
  )
  expect_identical(augment(fit)$row, setdiff(1:120, c(3L, 40L)))
  market$date[7] <- NA
  expect_message(vol_garch(ret ~ 1, data = market), "1 row with no date: row 7")
})

test_that("input that does not fit together is refused", {
  expect_refused(
    fit_on(market$ret, market$vix[-1]), "`x` has 119 rows but `y` has 120"
  )
  expect_refused(vol_kernel(market$ret, proxy = 1:3), "`proxy` has 3 rows")
  expect_refused(
    vol_kernel(market$ret, proxy = market$ret), "`proxy` is negative"
  )
  expect_refused(fit_on(market$ret, data = market), "`data` would be ignored")
  expect_refused(fit_on(ret ~ vix, market$rv, market), "`x` would be ignored")
  expect_refused(
    fit_on(ret ~ vxi, data = market), "`vxi`.*columns are `date`, `ret`"
  )
  expect_refused(fit_on(ret ~ vix^2, data = market), "I\\(x\\^2\\)")
  expect_refused(fit_on(~vix, data = market), "no left side")
  expect_refused(fit_on(market), "one series")
  expect_refused(vol_garch(), "`y` must be")
  expect_refused(fit_on(NULL), "`y` must be a numeric series")
  expect_refused(fit_on(market$ret, rep(1, 120)), "`x` is constant")
  expect_refused(fit_on(market$ret * 1e80), "too large")
  expect_refused(
    vol_kernel(market$ret, bandwidth = 0), "`bandwidth`.*positive number, not 0"
  )
  expect_refused(
    vol_garch(market$ret, asymmetric = NA), "`asymmetric` must be TRUE or FALSE"
  )
})

test_that("prices passed as returns get a warning", {
  prices <- 100 * exp(cumsum(market$ret))
  expect_warning(
    vol_kernel(prices, bandwidth = 1), "looks like prices",
    class = "npvol_warning"
  )
  expect_match(
    capture_warnings(vol_garch(prices))[1], "diff\\(log\\(price\\)\\)"
  )
})

test_that("a user's names stay text in a message", {
  names(market)[2] <- "{stop('ran')}"
  market[3, 2] <- Inf
  expect_error(fit_on(market[1:2]), "`{stop('ran')}` is infinite", fixed = TRUE)
})
