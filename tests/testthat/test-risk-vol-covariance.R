skip_on_cran()

long <- fake_assets(900, rep(3, 4))
backtest <- backtest_of(long, "garch")
least_eigenvalue <- function(m) min(eigen(cov2cor(m), TRUE, TRUE)$values)

test_that("the matrix is that of the plain sums", {
  # Correlations that move make the fast level count.
  set.seed(1)
  share <- rep(c(0.1, 0.8), each = 30, length.out = 400)
  z <- sqrt(share) * rnorm(400) + sqrt(1 - share) * matrix(rnorm(2000), 400)
  sd <- matrix(1:5, 400, 5, byrow = TRUE) + 0
  found <- cpp_covariances(
    list(returns = z * sd, variances = sd^2), 0 * z, 399L,
    list(list(first = 1, last = 1, variances = sd^2)), 0L, matrix(1, 1, 5)
  )
  plain <- reference_correlation(pmin(pmax(z, -4), 4))
  expect_relative(found, c(plain * outer(1:5, 1:5)))
  expect_gt(abs(mean(plain) - mean(cor(z))), 0.03)
})

test_that("it has the race's variances, and the true correlation", {
  beyond <- predict(backtest)
  for (horizon in c(1, 5)) {
    found <- vol_covariance(backtest, horizon)
    expect_identical(attributes(found), list(
      dim = c(4L, 4L), dimnames = rep(list(unique(long$id)), 2)
    ))
    expect_identical(found, t(found))
    expect_relative(diag(found), beyond$forecast[beyond$horizon == horizon])
    expect_within(cov2cor(found)[upper.tri(found)], rep(0.5, 6), 0.1)
  }
  expect_draws(backtest, "correlation")
})

test_that("a date's matrix rests on nothing later, nor on the order", {
  dates <- long$date[c(700, 300, 700)]
  found <- vol_covariance(backtest, 5, dates)
  expect_identical(dimnames(found)[[3]], format(dates))
  expect_identical(found, vol_covariance(backtest, 5, format(dates)))
  short <- long[rev(which(long$date <= dates[1])), ]
  expect_relative(
    vol_covariance(backtest_of(short, "garch"), 5)[4:1, 4:1], found[, , 1], 1e-6
  )
})

test_that("it is positive definite with more assets than rows, or with twins", {
  many <- fake_assets(70, rep(3, 120))
  expect_gt(
    least_eigenvalue(vol_covariance(backtest_of(many, "garch", 50))), 0.02
  )
  first <- long[long$id == "a001", ]
  twins <- backtest_of(rbind(first, transform(first, id = "b")), "garch")
  expect_gt(least_eigenvalue(vol_covariance(twins)), 0)
})

test_that("near-duplicates keep their correlation, of either sign", {
  closes <- fake_closes(assets = letters[1:12])
  noise <- function() exp(cumsum(rnorm(700, sd = 4e-4)))
  closes <- transform(closes, b = a * noise(), c = 1e4 / a * noise())
  found <- vol_covariance(book_race(closes))
  for (hedge in list(c(1, -1, 0), c(1, 0, 1))) {
    expect_relative(sqrt(c(hedge %*% found[1:3, 1:3] %*% hedge)), 4e-4, 0.2)
  }
})

test_that("a young asset's correlations start from the others', and learn", {
  closes <- fake_closes(assets = letters[1:6])
  closes$f <- fake_closes(assets = "f", seed = 2)$f
  with_others <- vapply(c(21, 60, 400), function(rows) {
    closes$f[1:(700 - rows)] <- NA
    mean(
      cov2cor(vol_covariance(book_race(closes, models = "pretrained")))[6, -6]
    )
  }, 0)
  expect_within(with_others, c(0.4, 0.15, 0), 0.15)
})

test_that("gaps do not weaken a correlation, and an absent asset is named", {
  whole <- fake_assets(3000, rep(3, 4), 0.8)
  set.seed(2)
  whole$close <- exp(ave(whole$ret, whole$id, FUN = cumsum))
  row <- match(whole$date, whole$date)
  kept <- runif(nrow(whole)) > 0.15 & (whole$id != "a001" | row > 2600) &
    (whole$id != "a004" | row < 2900)
  prices <- whole[kept, c("id", "date", "close")]
  race <- quick_race(prices, by = "id", models = "gjr")
  expect_message(found <- vol_covariance(race), 'Left out "a004"')
  expect_within(cov2cor(found)[upper.tri(found)], rep(0.8, 3), 0.07)
  past <- vol_covariance(race, origins = whole$date[1000:1020])
  expect_identical(unname(is.na(past[, 2, ])), row(past[, 2, ]) == 1)
  expect_gt(min(apply(past[-1, -1, ], 3, least_eigenvalue)), 0)
})

test_that("undated rows are numbered, and those of a ts timed", {
  wide <- quick_race(EuStockMarkets[1:400, ], models = "gjr")
  expect_identical(
    vol_covariance(wide, origins = 400)[, , 1], vol_covariance(wide)
  )
  timed <- window(EuStockMarkets, end = time(EuStockMarkets)[400])
  found <- vol_covariance(
    quick_race(timed, models = "gjr"), 1, max(time(timed))
  )
  expect_equal(found[, , 1], vol_covariance(wide))
})

test_that("what has no matrix is refused, with the dates that do", {
  expect_refused(vol_covariance(backtest, 2), "1 or 5")
  expect_refused(vol_covariance(backtest, 1, long$date[9]), "within 2001-12-14")
  expect_refused(
    vol_covariance(backtest, 1, "2002-01-05"), "no asset has a row"
  )
  expect_refused(vol_covariance(backtest, 1, 300), "`origins` must be dates")
  expect_refused(vol_covariance(backtest, models = "har"), "`models`")
  expect_refused(vol_covariance(backtest_of(long)), "no returns")
})

test_that("on 25 stocks the regret is below the best that is published", {
  stocks <- read_data("stocks25")
  race <- quick_race(
    stocks, window = 500, horizon = 1, units = "simple",
    models = "pooled_variance"
  )
  scored <- which(stocks$date >= "2011-12-29")
  forecasts <- vol_covariance(race, origins = stocks$date[scored - 1])
  expect_lt(regret(stocks, scored, forecasts), 4.5)
})
