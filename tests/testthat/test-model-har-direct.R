market <- fake_market(500)
mean_over <- function(z, k) c(stats::filter(z, rep(1 / k, k), sides = 1))

# `extra` has the covariates of each origin, for a step.
plain_direct <- function(z, step, extra = NULL) {
  x <- cbind(1, z, mean_over(z, 5), mean_over(z, 22), extra)
  rows <- 22:(length(z) - step)
  line <- lm.fit(x[rows, ], z[rows + step])
  c(sum(x[length(z), ] * line$coefficients), mean(line$residuals^2))
}

test_that("each step is its own regression, transformed back", {
  fit <- vol_har(rv ~ log(vix), market, direct = TRUE)
  expected <- vapply(1:22, function(step) {
    found <- plain_direct(log(market$rv), step, log(market$vix))
    exp(found[1] + found[2] / 2)
  }, 0)
  expect_relative(predict(fit, 22)$forecast, expected)
  expect_identical(coef(fit), coef(vol_har(rv ~ log(vix), market)))
  expect_match(printed(fit), "direct, from one regression")
})

test_that("it takes leverage, and a known term of the step's own row", {
  falls <- sapply(c(1, 5, 22), function(k) pmin(mean_over(market$ret, k), 0))
  fit <- vol_har(
    rv ~ 1, market, transform = "sqrt", leverage = "ret", direct = TRUE
  )
  found <- plain_direct(sqrt(market$rv), 7, falls)
  expect_relative(predict(fit, 7)$forecast[7], found[1]^2 + found[2])
  event <- as.double(1:503 %% 10 == 3)
  market$event <- event[1:500]
  fit <- vol_har(rv ~ known(event), market, direct = TRUE)
  found <- plain_direct(log(market$rv), 3, event[4:503])
  expect_relative(
    predict(fit, 3, ahead = data.frame(event = event[501:503]))$forecast[3],
    exp(found[1] + found[2] / 2)
  )
})

test_that("a backtest uses each window alone", {
  fit <- vol_har(rv ~ 1, market, direct = TRUE)
  rows <- as.data.frame(vol_backtest(fit, 300, 10))
  alone <- vol_har(rv ~ 1, market[51:350, ], direct = TRUE)
  expect_relative(
    rows$forecast[rows$origin == market$date[350]],
    predict(alone, 10)$forecast[10]
  )
  expect_refused(vol_har(rv ~ 1, market, garch = TRUE, direct = TRUE), "garch")
})

test_that("HARQ stays positive beyond one step, also when it iterates", {
  table <- read_data("sp500_bpq")
  for (direct in c(FALSE, TRUE)) {
    fit <- quietly(vol_har(
      rv ~ I(sqrt(rq) * rv), table, transform = "none", direct = direct
    ))
    expected <- plain_direct(table$rv, 22, sqrt(table$rq) * table$rv)[1]
    expect_relative(quietly(predict(fit, 22))$forecast[22], expected, 1e-6)
    rows <- as.data.frame(quietly(vol_backtest(fit, 1000, 22)))
    expect_true(all(rows$forecast > 0))
  }
})
