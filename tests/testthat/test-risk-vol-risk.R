market <- fake_market(1500)
fits <- list(gjr = vol_garch(ret ~ 1, market), har = vol_har(rv ~ 1, market))
backtest <- vol_backtest(
  fits, 200, c(1, 10), refit_every = 50, cumulative = TRUE
)
history <- function(...) vol_risk(..., method = "history")
risk <- history(backtest)
figures <- as.data.frame(risk)

test_that("history takes the tail of the outcomes that were known", {
  for (h in c(1, 10)) {
    rows <- subset(as.data.frame(backtest), model == "har" & horizon == h)
    sums <- stats::filter(
      market$ret, rep(1, h), sides = 1
    )[match(rows$target, market$date)]
    picked <- subset(figures, model == "har" & horizon == h & level == 0.99)
    for (i in c(300, 1200)) {
      z <- tail(
        (sums / sqrt(rows$forecast))[rows$target <= rows$origin[i]], 1000 * h
      )
      found <- picked[picked$origin == rows$origin[i], ]
      q <- quantile(z, 0.01, type = 6, names = FALSE)
      expect_equal(found$var, q * sqrt(rows$forecast[i]))
      expect_equal(found$es, mean(z[z <= q]) * sqrt(rows$forecast[i]))
      expect_equal(found$actual, sums[i])
    }
  }
})

test_that("later returns change no figure, and units only scale it", {
  changed <- replace(market$ret, 1001:1500, -0.2 * market$ret[1001:1500])
  early <- figures$origin <= market$date[1000]
  other <- as.data.frame(history(backtest, changed))
  expect_identical(other$var[early], figures$var[early])
  percent <- history(
    backtest, data.frame(date = market$date, r = 100 * market$ret)
  )
  expect_equal(as.data.frame(percent)$es, 100 * figures$es)
  expect_equal(summary(percent)$rank, summary(risk)$rank)
})

test_that("the summary counts, and ranks by the Fissler-Ziegel loss", {
  picked <- subset(figures, model == "gjr" & horizon == 1 & level == 0.975)
  tests <- subset(summary(risk), model == "gjr" & horizon == 1 & level == 0.975)
  exceeded <- picked$actual < picked$var
  expect_identical(tests$exceedances, sum(exceeded))
  expect_within(tests$rate, 0.025, 0.008)
  expect_equal(
    tests$loss,
    with(
      picked,
      mean(-exceeded * (var - actual) / (0.025 * es) + var / es + log(-es) - 1)
    )
  )
  expect_equal(
    tests$shortfall_p,
    t.test(
      (picked$actual / picked$es)[exceeded], mu = 1, alternative = "greater"
    )$p.value
  )
  expect_identical(nrow(predict(risk)), 8L)
  expect_draws(risk, model = "gjr", horizon = 10, level = 0.975)
  expect_refused(plot(risk, level = 0.9), "`level`")
})

test_that("the statistics are rugarch's", {
  tests <- summary(vol_risk(read_data("var_example"), level = 0.95))
  expect_identical(tests$exceedances, 16L)
  expect_within(
    c(tests$kupiec, tests$christoffersen), c(0.9513567, 0.9522416), 1e-7
  )
})

test_that("the tests hold with no exceedance, many days, and clusters", {
  tested <- function(hits, n) {
    ret <- replace(rep(0, n), hits, -2)
    summary(vol_risk(data.frame(ret = ret, var = -1), level = 0.99))
  }
  none <- tested(integer(), 250)
  expect_equal(none$kupiec, -500 * log(0.99))
  expect_equal(none$kupiec_p, 0.99^250 + pbinom(6, 250, 0.01, FALSE))
  expect_lt(tested(integer(), 5000)$kupiec_p, 1e-10)
  set.seed(1)
  many <- tested(sample(20000, 200), 20000)
  expect_gt(min(many$kupiec_p, many$christoffersen_p), 0.05)
  clustered <- tested(1:20, 2000)
  expect_gt(clustered$kupiec_p, 0.9)
  expect_lt(clustered$christoffersen_p, 0.001)
})

test_that("overlapping sums do not make a true figure fail", {
  set.seed(1)
  p <- replicate(100, {
    sums <- diff(cumsum(rnorm(2010)), 10) / sqrt(10)
    rows <- data.frame(actual = sums, var = qnorm(0.025), es = -2.338)
    unlist(
      tail_tests(rows, 0.025, 10)[c(
        "kupiec_p", "christoffersen_p", "shortfall_p"
      )]
    )
  })
  expect_lt(max(rowMeans(p < 0.05, TRUE)), 0.1)
})

test_that("a fit gives the next row's figures", {
  fit <- fits$har
  found <- as.data.frame(history(fit, market$ret, 0.99))
  z <- market$ret / sqrt(fitted(fit))
  expect_named(found, c("level", "var", "es"))
  expect_equal(
    found$var,
    quantile(z, 0.01, TRUE, FALSE, 6) * sqrt(predict(fit)$forecast)
  )
  expect_match(printed(vol_risk(fits$gjr)), "For the next row")
  expect_draws(vol_risk(fits$gjr))
})

test_that("what cannot give a figure is refused", {
  expect_refused(vol_risk(fits$har), "`returns` is needed")
  expect_refused(vol_risk(backtest, level = 0.01), "use 0.99")
  expect_refused(vol_risk(backtest, 1:3), "`returns` has 3 rows")
  expect_refused(vol_risk(fits), "a fit or a backtest")
  expect_refused(history(vol_garch(market$ret[1:60])), "needs 99")
  expect_refused(vol_risk(vol_garch(market$ret[1:50])), "needs 60")
  expect_refused(
    vol_risk(backtest, level = 1 - 1e-7), "`level` must be at most"
  )
  expect_refused(
    vol_risk(backtest, horizon = 10), "`horizon`.*except for a fit"
  )
  expect_refused(history(fits$gjr, horizon = 10), "Leave `method` out")
  expect_refused(vol_risk(backtest, side = "both"), "`side` must be")
  expect_refused(vol_risk(backtest, value = -1), "`value` must be")
  logs <- vol_har(log(rv) ~ 1, market, transform = "none")
  expect_refused(vol_risk(logs, market$ret), "no variance")
})

test_that("another column of a race may be the returns at risk", {
  market <- true_market(500)
  market$fund <- 100 * expm1(market$ret)
  race <- quick_race(market, returns = "ret", models = "gjr")
  risk <- function(...) quietly(vol_risk(race, level = 0.9, ...))
  fund <- predict(risk(returns = "fund"))
  expect_relative(fund$var, 100 * predict(risk())$var, 0.03)
})
