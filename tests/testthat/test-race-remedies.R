skip_on_cran()

# Each refusal's remedy is followed, and must give the known volatility of 20%.

bars <- true_bars(330)
market <- true_market(331)
closes <- bars[c("date", "close")]

expect_sane <- function(race) {
  expect_within(log(reported_volatility(race)[1:2] / 20), c(0, 0), log(2))
}

remedy_of <- function(code) {
  error <- expect_error(suppressMessages(code), class = "npvol_error")
  sub("^[^\n]*\n", "", conditionMessage(error))
}

# The arguments that a remedy spells out, less those that it replaces or drops.
following <- function(arguments, remedy) {
  pattern <- "(in place of|Leave) `([a-z_]+)`"
  arguments[regmatches(remedy, regexec(pattern, remedy))[[1]][3]] <- NULL
  code <- regmatches(remedy, regexec("`([a-z_]+ = [^`]+)`", remedy))[[1]][2]
  given <- if (!is.na(code)) eval(str2lang(paste0("list(", code, ")")))
  arguments[names(given)] <- given
  arguments
}

test_that("a remedy that names arguments works as it is written", {
  futures <- transform(
    bars, settle = close, close = NULL,
    volume = rpois(330, 50) * sample(99, 330, TRUE),
    change = c(NA, diff(close))
  )
  odd <- stats::setNames(market, c("date", "a", "b"))
  cases <- list(
    list(futures, returns = "settle"), list(futures, measure = "settle"),
    list(futures, measure = "volume"), list(futures, returns = "volume"),
    list(futures, price = "volume"), list(futures, returns = "change"),
    list(futures, implied = "high"), list(futures, implied = "volume"),
    list(futures, implied = "change"),
    list(data.frame(closes[1], ret = closes$close)),
    list(odd), list(odd, price = "a"), list(odd[-2], price = "b"),
    list(odd[-2], returns = "b"), list(odd[-3], measure = "a"),
    list(data.frame(closes[1], code = "x", p = closes$close, q = bars$open)),
    list(rbind(cbind(s = "x", closes), cbind(s = "y", closes))),
    list(rbind(cbind(closes, permno = 11), cbind(closes, permno = 12))),
    list(data.frame(closes, CLOSE = bars$open)),
    list(transform(closes, ret = log_returns(close)), units = "percent"),
    list(closes, price = "close", returns = "close")
  )
  for (arguments in cases) {
    remedy <- remedy_of(do.call(quick_race, arguments))
    expect_sane(do.call(quick_race, following(arguments, remedy)))
  }
})

test_that("a remedy that changes the data works", {
  follow <- function(data, pattern, mend, ...) {
    expect_match(remedy_of(quick_race(data, ...)), pattern)
    expect_sane(quick_race(mend(data), ...))
  }
  with_close <- function(value) {
    closes$close[100] <- value
    closes
  }
  blanked <- function(d) with_close(NA)
  follow(with_close(-3), "Set those values to NA", blanked)
  follow(with_close(Inf), "set them to NA", blanked, price = "close")
  follow(with_close("."), "as.numeric", function(d) {
    transform(d, close = as.numeric(replace(close, close == ".", NA)))
  })
  twice <- rbind(transform(closes[9, ], close = 1), closes)
  follow(twice, "keep the last row of each date", function(data) {
    data[!duplicated(data[c("date")], fromLast = TRUE), ]
  })
  follow(transform(closes, close = 1), "right column", function(d) closes)
  follow(cbind(closes[1], x = 1), "Add a column of prices", function(d) closes)
  follow(
    cbind(closes, date.1 = closes$date + 1), "keep one column of dates",
    function(d) d[1:2]
  )
  follow(
    transform(closes, date = replace(format(date), 50, "soon")), "[Dd]ate",
    function(d) d[-50, ]
  )
  follow(transform(market[1:2], ret = exp(ret)), "Take its log", function(d) {
    transform(d, ret = log(ret))
  })
  ruined <- transform(market[1:2], ret = replace(expm1(ret), 9, -1))
  follow(ruined, "Set those values to NA", function(d) {
    transform(d, ret = replace(ret, 9, NA))
  }, units = "simple")
  long <- rbind(cbind(s = "x", closes), cbind(s = "y", closes))
  long$s[5] <- NA
  follow(long, "remove those rows", function(d) d[-5, ], by = "s")
  follow(
    as.matrix(closes[2]), "Stack the assets", function(d) long[-5, ], by = "s"
  )
})

test_that("a remedy about the size of the race works", {
  expect_match(remedy_of(vol_race(closes[1:15, ])), "longer history")
  expect_match(
    remedy_of(vol_race(closes[1:150, ], models = "gjr")), "leave out `models`"
  )
  expect_sane(suppressMessages(vol_race(closes[1:150, ])))
  expect_match(
    remedy_of(quick_race(closes, window = 400, models = "gjr")),
    "shorter `window`"
  )
  expect_sane(quick_race(closes, window = 324, models = "gjr"))
  expect_match(remedy_of(quick_race(closes, window = 3)), "longer `window`")
  file <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(closes, file, row.names = FALSE)
  expect_match(remedy_of(vol_race(file)), "read_series")
  expect_sane(quick_race(read_series(file)))
})

test_that("the argument that a report asks for settles its figure", {
  asked <- function(x) sub(".*No annual figure is given", "", report_text(x))
  undated <- quick_race(closes$close)
  expect_match(asked(undated), "`per_year = 252`")
  expect_sane(quick_race(closes$close, per_year = 252))
  expect_equal(
    reported_volatility(undated, per_year = 252),
    reported_volatility(quick_race(closes$close, per_year = 252))
  )
  wild <- transform(market[1:2], ret = expm1(10 * ret))
  expect_match(
    remedy_of(quick_race(wild, units = "simple")), "\"simple\", \"decimal"
  )
  race <- quick_race(wild, units = c("simple", "decimal"))
  expect_within(log(reported_volatility(race) / 200), c(0, 0), log(2))
  roots <- data.frame(date = market$date, rv = sqrt(market$rv))
  expect_match(asked(quick_race(roots)), "`units = \"volatility\"`")
  expect_sane(quick_race(roots, units = "volatility"))
})

test_that("the remedy for returns from prices that stood newest first works", {
  newest <- closes[330:1, ]
  newest$ret <- c(diff(log(newest$close)), NA)
  expect_warning(quick_race(newest), "Sort the prices oldest first")
  sorted <- transform(closes, ret = log_returns(close))
  expect_sane(expect_no_warning(quick_race(sorted)))
})
