judged <- function(hits, n, share = 0.01, horizon = 1, shortfall_p = NA) {
  tail_verdict(seq_len(n) %in% hits, share, horizon, shortfall_p)
}

test_that("a verdict claims no more than its periods can show", {
  every <- function(gap, n, ...) judged(seq(gap, n, gap), n, ...)$verdict
  expect_identical(every(100, 250), "too little data")
  expect_identical(every(100, 1000), "not rejected")
  expect_identical(every(50, 1000), "too many")
  expect_identical(every(500, 2000), "too few")
  expect_identical(every(10, 250), "too many")
  expect_identical(every(100, 2000, shortfall_p = 0.001), "shortfall too small")
  overlapping <- judged(101:133, 342, 0.025, 22)
  expect_identical(overlapping$periods, 15L)
  expect_identical(overlapping$verdict, "too little data")
  expect_identical(judged(integer(), 0)$verdict, NA_character_)
})

test_that("the interval is Clopper and Pearson's", {
  for (count in c(0, 7, 300)) {
    found <- judged(seq_len(count), 300)
    expect_equal(
      c(found$rate_lower, found$rate_upper), c(binom.test(count, 300)$conf.int)
    )
  }
})

test_that("only exceedances that crowd together are clustered", {
  even <- judged(seq(20, 20000, 20), 20000, 0.05)
  expect_identical(even$verdict, "not rejected")
  expect_identical(even$clustered_p, 1)
  expect_identical(judged(1:20, 2000)$verdict, "clustered")
  expect_identical(judged(seq(3, 60, 3), 2000)$verdict, "clustered")
  set.seed(1)
  p <- replicate(1000, clustered_p(runif(2000) < 0.025, 1))
  expect_lt(mean(p < 0.05), 0.06)
})

test_that("without an outcome, the printout has no record", {
  market <- fake_market(90)
  backtest <- ignoring_flags(vol_backtest(vol_garch(ret ~ 1, market), 60))
  text <- printed(vol_risk(backtest, method = "history"))
  expect_no_match(text, "0 of 0|Verdict")
})

test_that("the file whose sums were often exceeded has too little data", {
  file <- data_path("misleading", "often_exceeded.csv")
  race <- suppressMessages(vol_race(read_series(file)))
  for (method in c("simulation", "history")) {
    tests <- summary(vol_risk(race, method = method))
    # The models that begin at the 20th row have a longer record.
    tests <- tests[!grepl("^(pretrained|ensemble)", tests$model), ]
    expect_setequal(
      tests$verdict[tests$horizon == 22 & tests$n > 0], "too little data"
    )
  }
})
