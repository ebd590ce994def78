# What users commonly read. The last digits may differ between platforms, so
# these do not run on CRAN.

# Each line of code with what it shows. expect_snapshot() itself lays out
# messages and errors differently from one version of testthat to the next.
expect_transcript <- function(code, env = parent.frame()) {
  show <- function(condition) {
    cat(trimws(conditionMessage(condition), "right"), "\n", sep = "")
    tryInvokeRestart("muffleMessage")
    tryInvokeRestart("muffleWarning")
  }
  lines <- as.list(substitute(code))[-1]
  testthat::expect_snapshot_output(for (line in lines) {
    cat("\n> ", deparse1(line), "\n", sep = "")
    tryCatch(npvol_error = show, withCallingHandlers(
      {
        result <- withVisible(eval(line, env))
        if (result$visible) print(result$value)
      },
      npvol_message = show, npvol_warning = show
    ))
  })
}

bars <- true_bars(700)
market <- true_market(700)
long <- rbind(
  cbind(id = "AA", market), cbind(id = "BB", true_market(700, 0.3, 2))
)

test_that("the five lines", {
  expect_transcript({
    race <- vol_race(bars, 300)
    race
    vol_compare(race)
    predict(race)
    vol_risk(race)
  })
})

test_that("several assets, a portfolio and an update", {
  race <- quick_race(long[-699, ], by = "id", models = "combination")
  expect_transcript({
    race <- update(race, long[699, ])
    race
    predict(race)
    vol_compare(race)
    vol_risk(race)
    portfolio <- vol_portfolio(race, c(AA = 0.6, BB = 0.4))
    portfolio
    vol_risk(portfolio, value = 1e6)
  })
})

test_that("a race with a split, and one whose year is not settled", {
  bars[1:599, -1] <- 4 * bars[1:599, -1]
  expect_transcript({
    vol_race(bars, 300, c(1, 5), models = c("har", "combination"))
    vol_race(market$ret, 300, 1, models = "gjr", name = "Undated")
  })
})

test_that("fits, their tests and a backtest", {
  gjr <- vol_garch(ret ~ 1, market, asymmetric = TRUE)
  har <- vol_har(rv ~ 1, market)
  expect_transcript({
    summary(gjr)
    har
    vol_path(rv ~ 1, market, returns = "ret")
    vol_kernel(ret ~ log(rv), market, bandwidth = 0.5)
    vol_semiarch(ret ~ rv, market, bandwidth = "silverman")
    vol_tvc_har(rv ~ 1, market, bandwidth = 0.5)
    vol_nonneg(rv ~ 1, market, lambda = -0.5)
    vol_tilted(ret ~ 1, market, bandwidth = 0.05, mean_bandwidth = 0.05)
    vol_table(gjr = gjr, har = har)
    vol_diagnose(gjr)
    vol_risk(gjr, horizon = c(1, 10))
    vol_backtest(list(gjr = gjr, har = har), 600)
  })
})

test_that("common mistakes", {
  race <- quick_race(long, by = "id", models = "combination")
  expect_transcript({
    read_series("absent.csv")
    vol_race("spy.csv")
    vol_race(bars[1:15, ])
    vol_race(long)
    vol_race(bars, price = "last")
    vol_race(bars, models = "garhc")
    vol_garch(ret ~ rk, market)
    vol_garch(market$ret, mean = "average")
    vol_har(ret ~ 1, market)
    vol_backtest(vol_har(rv ~ 1, market), 1000)
    predict(vol_har(rv ~ 1, market), market)
    vol_risk(race, level = 99)
    vol_portfolio(race, c(AA = 0.5, ZZ = 0.5))
    update(race, market)
    vol_report(race, "report.txt")
  })
})
