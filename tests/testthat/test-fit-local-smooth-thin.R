skip_on_cran()

test_that("the log-linear fit maximises the plain local likelihood", {
  set.seed(1)
  for (columns in 1:2) {
    x <- matrix(rnorm(1500 * columns), ncol = columns)
    y <- exp(x[, 1] + sin(x[, columns])) * rnorm(1500)^2
    how <- smoother(rep(0.5, columns), "gaussian", "log-linear", 60L)
    rows <- c(1:8, which.min(x[, 1]), which.max(x[, 1]))
    for (loo in c(FALSE, TRUE)) {
      plain <- vapply(rows, function(i) {
        kept <- if (loo) -i else TRUE
        reference_log_linear(x[kept, , drop = FALSE], y[kept], x[i, ], 0.5, 60)
      }, 0)
      expect_relative(smooth_at(x, y, x, how, loo)$estimate[rows], plain, 1e-5)
    }
  }
})

test_that("sums over several covariates match the plain ones", {
  set.seed(2)
  for (columns in c(2, 2, 3)) {
    x <- cbind(round(rt(700, 3), 1), matrix(rexp(700 * (columns - 1)), 700))
    y <- replace(rnorm(700)^2, c(5, 50), c(1e6, 0))
    for (h in c(0.02, 0.3, 4)) {
      for (least in c(0L, 5L)) {
        how <- smoother(rep(h, columns), "gaussian", min_points = least)
        fast <- smooth_at(x, y, x, how, TRUE)$estimate
        expect_relative(
          fast, reference_smooth(x, y, h = h, loo = TRUE, min_points = least),
          floor = 1e-200
        )
        withr::with_options(
          list(npvol.threads = 2L),
          expect_identical(smooth_at(x, y, x, how, TRUE)$estimate, fast)
        )
      }
    }
  }
})

test_that("no slope takes a variance far from its local mean", {
  set.seed(3)
  x <- cbind(rt(300, 2))
  y <- rnorm(300)^2 * exp(pmin(abs(x[, 1]), 6))
  at <- cbind(seq(-60, 60, by = 0.5))
  smooth <- function(method, kernel) {
    smooth_at(x, y, at, smoother(0.3, kernel, method, 10L, variance = TRUE))
  }
  for (kernel in c("gaussian", "epanechnikov")) {
    level <- smooth("constant", kernel)
    for (method in c("linear", "exponential", "tilted", "log-linear")) {
      fit <- smooth(method, kernel)
      moved <- abs(log(fit$estimate / level$estimate))
      room <- log(pmax(level$mass, 10)) / 2 - moved
      expect_gte(min(room), -1e-8)
      expect_true(all(fit$status[room < 1e-10] == "few points"))
    }
  }
})

test_that("the row on the rim of a widened window has no weight in any units", {
  set.seed(4)
  for (i in 1:20) {
    x <- cbind(c(0, 1 + runif(4), -2 - runif(1), 9))
    y <- rexp(7)
    smooths <- vapply(c(1, 7, 1e-6, 100), function(unit) {
      how <- smoother(unit, "epanechnikov", "tilted", 6L)
      smooth_at(unit * x, y, unit * x, how)$estimate[1]
    }, 0)
    expect_relative(smooths, rep(smooths[1], 4))
  }
})

test_that("no forecast of the crash of 2008 collapses or explodes", {
  ftse <- read_data("ftse")
  ftse$ret <- 100 * ftse$ret
  fits <- ignoring_edges(list(
    vol_tilted(ret ~ 1, data = ftse, method = "exponential"),
    vol_semiarch(ret ~ 1, data = ftse)
  ))
  forecasts <- backtest_rows(fits, 1008)$forecast
  expect_gt(min(forecasts), 1e4 * min(ftse$rv) / 10)
  expect_lt(max(forecasts), 1e4 * max(ftse$rv) * 10)
})

test_that("a forecast far outside a measure's range is flagged", {
  fit <- vol_har(rv ~ vix, data = fake_market())
  expect_warning(predict(fit, newdata = data.frame(vix = 900)), "beyond the")
})
