skip_on_cran()

plain_cosines <- function(z, count) {
  n <- NROW(z)
  sqrt(2 / n) * cos(pi * outer(seq_len(count), seq_len(n) - 0.5) / n) %*% z
}

plain_hotelling <- function(z, count, corrected = FALSE, factor = 1) {
  variance <- crossprod(plain_cosines(z, count)) / count
  square <- nrow(z) * drop(colMeans(z) %*% solve(variance, colMeans(z)))
  rest <- count - ncol(z) + 1
  if (corrected) {
    critical <- cpp_block_critical_value(z, max(count, ncol(z) + 2))
    exact <- qf(0.95, ncol(z), rest) * count * ncol(z) / rest
    square <- square / min(max(critical / exact, 1), 1.5)
  }
  statistic <- square * rest / count / ncol(z) / factor
  pf(statistic, ncol(z), rest, lower.tail = FALSE)
}

overlaps <- function(n, horizon, columns) {
  shocks <- matrix(rnorm((n + horizon) * columns), ncol = columns)
  100 + diff(apply(shocks, 2L, cumsum), horizon) / sqrt(horizon)
}

test_that("DMW is a t test, and CPA an F test, on the cosines", {
  set.seed(1)
  for (case in list(c(1000, 1, 40), c(1000, 22, 15), c(200, 22, 3))) {
    n <- case[1]
    horizon <- case[2]
    losses <- overlaps(n, horizon, 2)
    d <- losses[, 1] - losses[, 2]
    plain <- sqrt(n) * mean(d) / sqrt(mean(plain_cosines(d, case[3])^2))
    test <- dmw_test(losses[, 1], losses[, 2], horizon = horizon)
    expect_relative(test$statistic, plain)
    expect_relative(test$p.value, 2 * pt(-abs(plain), case[3]))
    z <- cbind(1, head(d, -horizon)) * tail(d, -horizon)
    expect_relative(cosine_f_test(z, case[3])$p, plain_hotelling(z, case[3]))
    factor <- if (horizon > 1) min(1 + 3 / case[3], 1.3) else 1
    expect_relative(
      cpa_test(losses[, 1], losses[, 2], horizon)$p.value,
      plain_hotelling(z, case[3], factor = factor)
    )
  }
})

test_that("the tests hold their level at 22 steps, and CPA can reject", {
  set.seed(2)
  rates <- rowMeans(replicate(400, {
    losses <- overlaps(250, 22, 6)
    set <- model_confidence_set(losses, draws = 99, horizon = 22)
    c(
      dmw_test(losses[, 1], losses[, 2], horizon = 22)$p.value < 0.05,
      !all(as.data.frame(set)$included),
      cpa_test(losses[1:200, 1] + 14, losses[1:200, 2], 22)$p.value < 0.05
    )
  }))
  expect_within(rates[1], 0.05, 0.03)
  expect_within(rates[2], 0.1, 0.05)
  expect_gt(rates[3], 0.95)
})

test_that("a set of two is the DMW test, on any number of threads", {
  set.seed(3)
  losses <- overlaps(300, 5, 2) + rep(c(0, 0.3), each = 300)
  p <- function(threads, ...) {
    old <- options(npvol.threads = threads)
    on.exit(options(old))
    set.seed(1)
    set <- model_confidence_set(losses, draws = 20000, horizon = 5, ...)
    min(as.data.frame(set)$p_value)
  }
  exact <- dmw_test(losses[, 1], losses[, 2], horizon = 5)$p.value
  expect_within(p(1), exact, 0.01)
  expect_within(p(1, statistic = "max"), exact, 0.01)
  expect_identical(p(1), p(2))
})

test_that("a sample that is too short gives NA and the reason", {
  set.seed(4)
  losses <- overlaps(100, 22, 2)
  for (f in list(dmw_test, cpa_test)) {
    expect_warning(
      test <- f(losses[, 1], losses[, 2], horizon = 22), "needs 132"
    )
    expect_identical(test$p.value, NA_real_)
    expect_match(test$reason, "there are 100")
  }
  expect_warning(set <- model_confidence_set(losses, horizon = 22), "needs 132")
  expect_true(all(is.na(as.data.frame(set)$included)))
  expect_match(printed(set), "too few targets")
  expect_refused(
    dmw_test(losses[, 1], losses[, 2], 3, method = "cosine"), "ignored"
  )
})

test_that("the test of bias joins two tests on the relative errors", {
  set.seed(5)
  forecast <- exp(as.vector(arima.sim(list(ar = 0.9), 1000, sd = 0.3)))
  actual <- forecast * rexp(1000)
  errors <- cbind(actual / forecast - 1)
  high <- sign(round(log(forecast) - cumsum(log(forecast)) / 1:1000, 12))
  p <- vapply(list(errors, high * errors), plain_hotelling, 0, 40, TRUE)
  expect_relative(
    mincer_zarnowitz(actual, forecast, 1L, "cosine")$p_value, min(2 * p, 1)
  )
})

test_that("the blocks' critical value is that of a plain bootstrap", {
  set.seed(6)
  z <- rexp(600)^2
  plain <- replicate(20000, {
    rows <- (outer(0:29, sample(600, 20, TRUE), `+`) - 1) %% 600 + 1
    t.test(colSums(matrix(z[rows] - mean(z), 30)))$statistic^2
  })
  expect_relative(
    cpp_block_critical_value(cbind(z), 20L), quantile(plain, 0.95), 0.15
  )
})

test_that("errors get a warning, and negative losses do not", {
  set.seed(6)
  expect_warning(dmw_test(rnorm(300), rnorm(300)), "forecast errors")
  expect_warning(cpa_test(rt(300, 3), rt(300, 3)), "forecast errors")
  expect_warning(model_confidence_set(matrix(rnorm(900), 300)), "errors")
  y <- as.vector(100 * diff(log(EuStockMarkets[, "DAX"])))
  h <- cbind(fitted(vol_garch(y)), fitted(vol_garch(y, beta = FALSE)))[-1, ]
  quasi <- log(h) + y[-1]^2 / h
  for (shift in c(0, mean(quasi), 9)) {
    expect_silent(dmw_test(quasi[, 1] - shift, quasi[, 2] - shift))
  }
})

test_that("beyond one step, CPA tells HAR from a long mean in real markets", {
  for (name in c("sp500", "aex", "cvx")) {
    table <- read_data(file.path("markets", name))
    table <- table[table$rv > 0, c("date", "rv")]
    models <- list(har = vol_har(rv ~ 1, table), flat = function(y) mean(y))
    league <- quietly(
      vol_compare(vol_backtest(models, 1000, 5), benchmark = "har")
    )
    expect_lt(max(as.data.frame(league)$cpa_p, na.rm = TRUE), 0.05)
  }
})

test_that("one huge forecast sets the plain slope, and not the weighted one", {
  set.seed(1)
  forecast <- exp(arima.sim(list(ar = 0.95), 2000, sd = 0.2))
  actual <- c(forecast * rchisq(2000, 8) / 8)
  forecast <- replace(c(forecast), 1000, 60)
  found <- mincer_zarnowitz(actual, forecast, 1, "cosine")
  expect_lt(found$slope, 0.5)
  plain <- lm(actual ~ forecast, weights = 1 / forecast^2)
  expect_relative(found$weighted_slope, coef(plain)[[2]])
  expect_within(found$weighted_slope, 1, 2.5 * found$weighted_slope_se)
  expect_relative(found$weighted_slope_se, sqrt(vcov(plain)[2, 2]), 0.3)
})
