skip_on_cran()

race_on <- function(data, ...) quick_race(data, models = "combination", ...)
expect_same_race <- function(x, y) {
  expect_equal(as.data.frame(x), as.data.frame(y), tolerance = 1e-5)
  expect_equal(quietly(predict(x)), quietly(predict(y)), tolerance = 1e-5)
}
bars <- true_bars(330)
closes <- bars[c("date", "close")]
stored <- race_on(closes[1:325, ])
whole <- race_on(closes)

# A true history as it is known on the day `last`: before each split, its prices
# are on the old basis.
as_known <- function(truth, splits, last) {
  for (k in which(splits$row > last)) {
    truth[[splits$asset[k]]] <- truth[[splits$asset[k]]] * splits$factor[k]
  }
  truth[seq_len(last), ]
}

# Some rows with blanks, zeros, a wrong last price, a late ticker and repeats.
damaged <- function(piece, assets) {
  n <- nrow(piece)
  for (asset in assets) {
    prices <- piece[[asset]]
    prices[n] <- prices[n] * exp(rnorm(1, sd = 0.003))
    prices[sample(n, rbinom(1, n, 0.1))] <- sample(c(NA, 0), 1)
    if (runif(1) < 0.2) prices[n - 0:sample(2, 1)] <- NA
    if (runif(1) < 0.1) prices[] <- NA
    piece[[asset]] <- prices
  }
  piece[sample(c(seq_len(n), sample(n, 2))), ]
}

test_that("a history in damaged pieces ends as the race of the true one", {
  assets <- c("a", "b", "c")
  truth <- data.frame(date = bars$date, lapply(
    setNames(1:3, assets), function(seed) true_bars(330, 0.3, seed)$close
  ))
  run <- function(table, long) race_on(shape(table, long), by = if (long) "id")
  shape <- function(table, long) {
    if (!long) {
      return(table)
    }
    close <- unlist(table[assets], use.names = FALSE)
    rows <- data.frame(id = rep(assets, each = nrow(table)), table["date"],
                       close = close, row.names = NULL)
    rows[!is.na(close), ]
  }
  for (seed in seq_len(max(fuzz_rounds() %/% 4, 2))) {
    set.seed(seed)
    long <- seed %% 2 == 0
    splits <- list(
      row = sample(275:330, 4), asset = sample(assets, 4, TRUE),
      factor = sample(c(2, 0.25, 1.06, 1.004))
    )
    x <- run(as_known(truth, splits, 270), long)
    last <- 270
    for (end in sort(sample(272:329, 6))) {
      piece <- as_known(truth, splits, end)[(last - sample(8:15, 1)):end, ]
      later <- tryCatch(
        suppressWarnings(
          quietly(update(x, shape(damaged(piece, assets), long))),
          "npvol_warning_gap"
        ),
        npvol_error_overlap = conditionMessage
      )
      if (is.character(later)) {
        # Blanks can leave too short an overlap. Such a piece changes nothing.
        expect_match(later, "On the [1-4] rows? .* too ambiguous")
        next
      }
      x <- later
      last <- end
    }
    x <- quietly(update(x, shape(truth[250:330, ], long)))
    expect_same_race(x, run(truth, long))
  }
})

test_that("a blank, a zero, a gap or a frozen price erases nothing", {
  for (false in c(NA, 0, closes$close[309])) {
    today <- closes[310:330, ]
    today$close[1:16] <- false
    expect_same_race(quietly(update(stored, today)), whole)
  }
  expect_same_race(quietly(update(stored, closes[c(310, 326:330), ])), whole)
  blank <- transform(closes[1:325, ], close = NA)
  expect_message(expect_identical(update(stored, blank), stored), "no new row")
  today <- bars[320:330, ]
  today$high[1:3] <- NA
  expect_same_race(
    quietly(update(race_on(bars[1:325, ]), today)), race_on(bars)
  )
})

test_that("a factor is found beside corrections, wherever they are", {
  for (wrong in list(325, 320, 322, c(320, 325), 324:325)) {
    before <- closes[1:325, ]
    before$close <- before$close / 0.94
    before$close[wrong] <- before$close[wrong] * (1 + seq_along(wrong) / 300)
    said <- capture_messages(x <- update(race_on(before), closes[320:330, ]))
    expect_match(said[1], "factor of 0.94,")
    expect_match(said[3], paste("Added 5 rows.*revised", length(wrong), "row"))
    expect_same_race(x, whole)
  }
})

test_that("a dividend or a split within the overlap is found", {
  for (first in c(315, 321, 322)) {
    before <- closes[1:325, ]
    before$close[1:322] <- before$close[1:322] * 1.2
    x <- quietly(update(race_on(before), closes[first:330, ]))
    expect_same_race(x, whole)
  }
})

test_that("an ambiguous overlap is refused, and a longer one settles it", {
  before <- transform(closes[1:325, ], close = close / 0.94)
  before$close[325] <- before$close[325] * 1.003
  x <- race_on(before)
  for (first in 324:325) {
    expect_refused(update(x, closes[first:330, ]), "ambiguous.*two weeks")
  }
  expect_same_race(quietly(update(x, closes[315:330, ])), whole)
  # One row settles a small correction, a bad tick and a plain split.
  for (factors in list(c(1, 1.004), c(1, 10), c(4, 4))) {
    before$close <- closes$close[1:325] * rep(factors, c(324, 1))
    expect_same_race(quietly(update(race_on(before), closes[325:330, ])), whole)
  }
})

test_that("another asset's rows are refused, and another source's are not", {
  other <- true_bars(330, seed = 2)
  level <- closes$close[320] / other$close[320]
  for (rows in list(1:330, 316:330)) {
    for (factor in c(1, 1.001 * level)) {
      today <- transform(other[rows, names(closes)], close = factor * close)
      expect_refused(update(stored, today), "another asset")
    }
  }
  expect_refused(update(race_on(bars[1:325, ]), other[325:330, ]), "another")
  market <- fake_market(330)[1:2]
  expect_refused(
    update(race_on(market[1:325, ]), fake_market(330, 2)[316:330, 1:2]),
    "another asset"
  )
  named <- race_on(cbind(closes[1:325, ], symbol = "ABC"))
  renamed <- cbind(closes, symbol = "XYZ")
  expect_refused(update(named, renamed[326:330, ]), '"XYZ".*"ABC"')
  expect_same_race(quietly(update(named, renamed[321:330, ])), whole)
  set.seed(1)
  noisy <- transform(closes, close = close * exp(rnorm(330, sd = 0.001)))
  expect_same_race(quietly(update(stored, noisy)), race_on(noisy))
})

test_that("an update says what it added, and for whom it had nothing", {
  wide <- data.frame(closes[1], a = closes$close, b = rev(closes$close))
  today <- wide[324:327, ]
  today$b <- NA
  said <- capture_messages(update(race_on(wide[1:325, ]), today))
  expect_identical(said[1], paste0(
    "Added 2 rows to 1 asset, up to ", wide$date[327],
    '. Nothing new for "b".\n'
  ))
  market <- fake_market(300)
  fits <- vol_backtest(vol_har(rv ~ 1, market[1:297, ]), 250)
  expect_message(update(fits, market), "Added 3 rows, up to")
})

test_that("a ticker that was blank in the first download may come later", {
  wide <- data.frame(
    closes[1], a = closes$close, b = true_bars(330, seed = 2)$close,
    c = true_bars(330, seed = 3)$close
  )
  early <- transform(wide[1:325, ], c = NA)
  x <- race_on(early)
  expect_match(
    capture_messages(update(x, wide[320:330, ]))[1], "`c`.*whole history"
  )
  expect_same_race(quietly(update(x, wide)), race_on(wide))
  # Beside one asset, that asset goes on.
  for (a in list(wide$a, c(NA, diff(log(wide$a))))) {
    wide$a <- a
    early$a <- a[1:325]
    x <- quietly(update(race_on(early[-3]), wide[-3]))
    expect_same_race(x, race_on(wide[1:2]))
  }
})

test_that("times without a zone keep the zone in which they were first read", {
  stamped <- function(rows) {
    transform(closes[rows, ], date = as.POSIXct(paste(date, "16:00")))
  }
  run <- function(rows) quick_race(stamped(rows), models = "path_variance")
  fit <- function(rows) {
    vol_backtest(vol_path(I(log_returns(close)^2) ~ 1, stamped(rows)), 300)
  }
  withr::with_timezone("America/New_York", {
    before <- quietly(list(run(1:325), fit(1:325)))
    expected <- quietly(lapply(list(run(1:330), fit(1:330)), predict))
    today <- stamped(322:330)
  })
  withr::local_timezone("Asia/Tokyo")
  written <- transform(closes[322:330, ], date = paste(date, "16:00"))
  for (rows in list(today, stamped(322:330), written)) {
    for (k in 1:2) {
      expect_equal(quietly(predict(update(before[[k]], rows))), expected[[k]])
    }
  }
})
