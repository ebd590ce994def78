closes <- fake_closes()
race <- book_race(closes)
weights <- c(a = 0.9, b = -0.4, c = 0.3, cash = 0.2)
portfolio <- hold(race, weights)
risk <- vol_risk(portfolio, level = 0.99, value = 1e6)

test_that("each model's shares are those of its own forecast", {
  parts <- predict(risk, contributions = TRUE)
  share <- function(model) of_answer(parts, model = model)$share[1:3]
  held <- weights[1:3]
  euler <- function(covariance) c(proportions(held * covariance %*% held))
  expect_relative(share("covariance"), euler(vol_covariance(race)))
  returns <- diff(log(as.matrix(closes[-1])))
  memory <- 2^(-(698:0) / 20) / 20 + 2^(-(698:0) / 250) / 250
  expect_relative(share("gjr"), euler(crossprod(returns * memory, returns)))
  variance <- function(model) next_variance(portfolio, model = model)
  expect_relative(
    2 * variance("combination") * share("combination"),
    variance("covariance") * share("covariance") + variance("univariate") *
      share("gjr")
  )
  expect_true(all(
    (share("ensemble") - share("gjr")) * (
      share("ensemble") - share("covariance")
    ) < 0
  ))
})

test_that("groups sum their holdings", {
  groups <- c(a = "Banks", c = "Banks", b = "Oil", unheld = "Oil")
  parts <- of_answer(predict(risk, contributions = TRUE))
  summed <- of_answer(predict(risk, contributions = TRUE, groups = groups))
  expect_identical(summed$group, c("Banks", "Oil", "cash"))
  for (name in c("weight", "share", "var", "es_value")) {
    expect_equal(summed[[name]], c(rowsum(parts[[name]], c(1, 2, 1, 3))))
  }
  expect_refused(predict(risk, groups = groups[1:2]), 'no group for "b"')
  expect_refused(predict(risk, groups = "Banks"), "named by the holdings")
  expect_refused(
    predict(risk, contributions = FALSE, groups = groups), "ignored"
  )
})

change_of <- function(x, ...) {
  rows <- predict(vol_risk(x, level = 0.99, ...), changes = TRUE)
  rows <- rows[rows$model == "ensemble", ]
  setNames(rows$var_value, rows$part)
}

test_that("a change starts from yesterday's figure, and its parts add up", {
  change <- change_of(portfolio, value = 1e6)
  yesterday <- hold(book_race(closes[-700, ]), weights)
  expect_relative(
    change[["previous"]], next_risk(yesterday, value = 1e6)$var_value, 1e-5
  )
  expect_equal(change[["current"]], next_risk(portfolio, value = 1e6)$var_value)
  expect_equal(sum(change[1:4]), change[["current"]])
  expect_equal(change[["holdings"]], 0)
  expect_refused(predict(vol_risk(race), changes = TRUE), "vol_portfolio")
})

test_that("a trade, a shock and a broken hedge each show in their own part", {
  held <- data.frame(
    date = closes$date[c(1, 1, 700)], asset = c("a", "b", "b"),
    quantity = c(100, 100, 400)
  )
  traded <- change_of(hold(race, quantities = held))
  kept <- next_risk(hold(race, quantities = held[1:2, ]))$var_value
  expect_relative(traded[["holdings"]], traded[["current"]] - kept, 0.02)
  moved <- function(returns, weights) {
    closes[700, -1] <- closes[699, -1] * exp(returns)
    change_of(
      hold(book_race(closes, models = "pretrained"), weights), value = 1
    )
  }
  shock <- moved(c(-0.06, -0.06, -0.06), c(a = 0.5, b = 0.5))
  expect_gt(
    shock[["volatilities"]], 0.8 * (shock[["current"]] - shock[["previous"]])
  )
  expect_gt(moved(c(0.035, -0.035, 0), c(a = 1, b = -1))[["correlations"]], 0)
})
