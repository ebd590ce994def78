set.seed(1)
rv <- sim_har(500)
z <- log(rv)

plain_errors <- function(theta, z) {
  w <- reference_fractional(z - theta[1], theta[2])
  w - c(theta, 0)[3] * c(0, w[-length(w)])
}

test_that("ARFIMA minimises the plain conditional sum of squares", {
  for (p in 0:1) {
    fit <- vol_arfima(rv, p = p)
    theta <- coef(fit)
    expect_within(residuals(fit), plain_errors(theta, z), 1e-10)
    jacobian <- numeric_jacobian(
      function(theta) plain_errors(theta, z), theta, rep(1e-5, 3)
    )
    expect_within(qr.solve(jacobian, residuals(fit)), 0 * theta, 1e-5)
    expect_relative(
      vcov(fit, "classical"),
      sum(residuals(fit)^2) / (498 - p) * solve(crossprod(jacobian)), 1e-6
    )

    # Each forecast is the value that makes the next error zero.
    path <- z
    for (k in 1:3) path <- c(path, -tail(plain_errors(theta, c(path, 0)), 1))
    psi <- filter(
      reference_fractional(c(1, 0, 0), -theta[["d"]]), c(theta, 0)[3],
      "recursive"
    )
    expect_relative(
      predict(fit, 3)$forecast,
      exp(tail(path, 3) + mean(residuals(fit)^2) * cumsum(psi^2) / 2)
    )
  }
})

test_that("ARFIMA recovers d, beyond one half too", {
  for (d in c(-0.2, 0.3, 0.8)) {
    fits <- replicate(
      20,
      unlist(
        tidy(
          vol_arfima(exp(0.3 * reference_fractional(rnorm(1000), -d)))
        )[2, 2:3]
      )
    )
    expect_within(mean(fits[1, ]), d, 0.02)
    expect_relative(mean(fits[2, ]), sqrt(6 / pi^2 / 1000), 0.1)
  }
})

test_that("ARFIMA agrees with the fracdiff package", {
  skip_if_not_installed("fracdiff")
  for (p in 0:1) {
    series <- fracdiff::fracdiff.sim(2000, ar = if (p == 1) 0.3, d = 0.3)$series
    peer <- fracdiff::fracdiff(series, nar = p)
    expect_within(
      coef(vol_arfima(exp(series), p = p))[-1], c(peer$d, peer$ar), 0.01
    )
  }
  expect_within(
    cpp_arfima_residuals(c(mean(z), 0.4), z), fracdiff::diffseries(z, 0.4),
    1e-10
  )
})

test_that("of two minima the lower is found, and an edge is flagged", {
  prices <- read_data("sp500_1946_2004")
  monthly <- reference_monthly(prices)
  backtest <- ignoring_flags(
    vol_backtest(vol_arfima(monthly, p = 1), 354, scheme = "expanding")
  )
  d <- subset(coef(backtest), term == "d")$estimate
  expect_identical(as.data.frame(backtest)$status != "ok", d == -0.5)
  expect_identical(sum(d == -0.5), 71L)
  for (n in c(354, 400, 450, 520)) {
    z <- log(monthly[1:n])
    sums <- vapply(list(c(-5, -0.49, 0.97), c(-5, 0.4, 0)), function(start) {
      nlminb(
        start, function(theta) sum(plain_errors(theta, z)^2),
        lower = c(-Inf, -0.5, -0.999), upper = c(Inf, 1.5, 0.999)
      )$objective
    }, 0)
    fit <- ignoring_flags(vol_arfima(monthly[1:n], p = 1))
    expect_relative(sum(residuals(fit)^2), min(sums), 1e-7)
    expect_within(coef(fit)[["d"]], d[n - 353], 1e-5)
  }
})

test_that("the fast difference is the plain sum at every length", {
  set.seed(4)
  for (n in c(3:18, 63:65, 1023:1025)) {
    z <- rnorm(n)
    weights <- cumprod(c(1, 1 - 1.4 / seq_len(n - 1)))
    plain <- vapply(seq_len(n), function(t) sum(weights[1:t] * z[t:1]), 0)
    expect_within(cpp_arfima_residuals(c(0, 0.4), z), plain, 1e-13)
  }
})
