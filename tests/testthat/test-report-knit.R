market <- fake_market(400)

knitted <- function(x) {
  skip_if_not_installed("knitr")
  plain_text(quietly(knitr::knit_print(x)))
}

test_that("a knitted fit has its equation and its estimates", {
  fit <- vol_garch(ret ~ 1, market, asymmetric = TRUE)
  text <- knitted(fit)
  expect_match(text, "$$\\sigma^2_{t}", fixed = TRUE)
  expect_match(text, "1_{\\{e_{t-1} < 0\\}}", fixed = TRUE)
  beta <- sub(".*[$][{]\\\\beta[}][$] [|] ([0-9.]+).*", "\\1", text)
  expect_relative(as.double(beta), coef(fit)[["beta"]], 1e-3)
})

test_that("a column named like a symbol is not set as one", {
  market$beta <- market$rv
  expect_no_match(knitted(vol_garch(ret ~ beta, market)), "$$", fixed = TRUE)
})

test_that("the summary of a comparison knits with its further tables", {
  one <- quick_race(market, models = c("har", "gjr"))
  expect_match(knitted(summary(vol_compare(one))), "Mincer-Zarnowitz")
  long <- fake_assets(350, rep(3, 3))
  several <- quick_race(long, by = "id", models = c("har", "gjr"))
  expect_match(knitted(summary(vol_compare(several))), "| a003 |", fixed = TRUE)
})
