skip_on_cran()

source(system.file("replication", "gjr.R", package = "npvol"), local = TRUE)

market <- fake_market(900)
backtest_of <- function(data, horizon = c(1, 2, 5, 22), cumulative = TRUE) {
  fits <- list(gjr = vol_garch(ret ~ 1, data), har = vol_har(rv ~ 1, data))
  ignoring_flags(vol_backtest(
    fits, 300, horizon, refit_every = 50, cumulative = cumulative
  ))
}
backtest <- backtest_of(market)
risk <- vol_risk(backtest)

test_that("the figures are near the truth, on both sides", {
  set.seed(1)
  errors <- replicate(16, {
    path <- gjr_paths(2500, 1)
    fit <- suppressMessages(vol_garch(c(path$returns), asymmetric = TRUE))
    later <- gjr_paths(10, 1e5, path$after[2500])$returns
    sums <- cbind(later[1, ], colSums(later))
    sapply(c(1, -1), function(sign) {
      truth <- apply(sign * sums, 2, function(x) {
        c(quantile(x, 0.01), mean(x[x < quantile(x, 0.01)]))
      })
      found <- predict(vol_risk(
        fit, level = 0.99, horizon = c(1, 10),
        side = if (sign > 0) "long" else "short"
      ))
      sign * rbind(found$var, found$es) / truth
    })
  })
  expect_within(rowMeans(errors, dims = 2), rep(1, 8), 0.07)
})

test_that("the core's shape is that of a plain simulation", {
  set.seed(2)
  y <- c(gjr_paths(2000, 1)$returns)
  fit <- suppressMessages(vol_garch(y, asymmetric = TRUE))
  z <- sort(residuals(fit, "standardized"))
  p <- (1:1e5 - 0.5) / 1e5
  excess <- function(x, share) {
    x <- sort(x)
    shape <- 2 - mean(x) / (mean(x) - 2 * mean(x * (1 - (1:200 - 0.35) / 200)))
    shape <- max((200 * shape + 12) / 300, -0.15)
    mean(x) * (1 - shape) / shape * (share^-shape - 1)
  }
  pool <- z[ceiling(2000 * p)]
  pool[p < 0.1] <- z[201] - excess(z[201] - z[1:200], 10 * p[p < 0.1])
  pool[p > 0.9] <- z[1800] + excess(
    z[1801:2000] - z[1800], 10 * (1 - p[p > 0.9])
  )
  pool <- c(scale(pool))
  tail_of <- function(x) c(quantile(x, 0.01), mean(x[x < quantile(x, 0.01)]))
  terms <- as.list(coef(fit))
  h <- median(fitted(fit))
  scale <- exp(rnorm(4e5, -0.0225, 0.15))
  total <- 0
  for (step in 1:5) {
    e <- sqrt(h) * sample(pool, 4e5, TRUE)
    total <- total + if (step == 1) e else scale * e
    h <- terms$omega + (
      terms$alpha + terms$gamma * (e < 0)
    ) * e^2 + terms$beta * h
  }
  shape <- cpp_tail_shapes(y, 2000L, c(1L, 5L), 0.01, TRUE, 4e5, list(), 1L)
  found <- rbind(c(shape$quantile), c(shape$mean))
  expect_relative(found[, 1], unname(tail_of(pool)), 0.002)
  expect_relative(found[, 2], unname(tail_of(total / sd(total))), 0.02)
})

test_that("the feedback is a plain running sum", {
  set.seed(1)
  actual <- rnorm(500)
  level <- numeric(500)
  for (t in 4:500) {
    exceeded <- actual[t - 3] < -exp(level[t - 3])
    level[t] <- level[t - 1] + 0.01 * (exceeded - 0.025)
  }
  expect_equal(
    cpp_feedback(actual, rep(-1, 500), pmax(1:500 - 3L, 0L), 0.025, 0.01),
    exp(level)
  )
})

test_that("the draws are the same each time, and are not the user's", {
  set.seed(5)
  state <- .Random.seed
  for (threads in 1:2) {
    withr::local_options(npvol.threads = threads)
    expect_identical(vol_risk(backtest), risk)
  }
  expect_identical(.Random.seed, state)
  alone <- predict(vol_risk(backtest, level = 0.99))
  expect_identical(alone$var, subset(predict(risk), level == 0.99)$var)
})

test_that("nothing after an origin moves a figure, and units only scale it", {
  rows <- as.data.frame(risk)
  at <- rows[rows$origin == market$date[700], ]
  early <- predict(vol_risk(backtest_of(market[1:700, ])))
  expect_equal(early[c("var", "es")], at[c("var", "es")], ignore_attr = TRUE)
  percent <- vol_risk(backtest, data.frame(market[1], r = 100 * market$ret))
  expect_relative(as.data.frame(percent)$es, 100 * rows$es, 1e-5)
})

test_that("a summed figure never gets milder as the horizon grows", {
  market$ret[c(500, 900)] <- c(-0.3, 0.8)
  market$rv[c(500, 900)] <- c(0.09, 0.6)
  spiked <- suppressMessages(backtest_of(market, c(1, 20, 21, 22)))
  for (side in c("long", "short")) {
    found <- vol_risk(spiked, side = side)
    rows <- as.data.frame(found)
    rows <- rows[order(rows$model, rows$level, rows$origin, rows$horizon), ]
    grows <- rows$horizon[-1] > 1
    expect_true(all(diff(abs(rows$var))[grows] >= 0))
    expect_true(all(diff(abs(rows$es))[grows] >= 0))
    expect_true(all(abs(rows$es) > abs(rows$var)))
  }
  fit <- suppressMessages(vol_kernel(ret ~ log(rv), market))
  beyond <- ignoring_flags(predict(vol_risk(fit, level = 0.99, horizon = 1:30)))
  expect_false(is.unsorted(-beyond$var))
})

test_that("a short position is a long one in the opposite returns", {
  for (method in c("simulation", "history")) {
    short <- vol_risk(backtest, method = method, side = "short")
    mirror <- vol_risk(backtest, -market$ret, method = method)
    expect_equal(predict(short)$es, -predict(mirror)$es)
    expect_equal(summary(short), summary(mirror))
  }
  rows <- as.data.frame(short)
  expect_identical(sum(rows$actual > rows$var), sum(summary(short)$exceedances))
  expect_match(printed(short), "for a short position")
  expect_draws(short)
})

test_that("money follows the units, and a long position loses at most all", {
  wild <- quick_race(true_bars(330, 5)[c("date", "close")], horizon = c(1, 22))
  long <- predict(vol_risk(wild, value = 1e6))
  expect_lt(min(long$var), -2)
  expect_equal(long$var_value, 1e6 * (1 - exp(long$var)))
  expect_lte(max(long$es_value), 1e6)
  short <- predict(vol_risk(wild, side = "short", value = 1e6))
  expect_equal(short$es_value, 1e6 * (exp(short$es) - 1))
  money <- function(size, ...) {
    fit <- vol_garch(I(size * ret) ~ 1, market)
    predict(vol_risk(fit, value = 100, ...))$var_value
  }
  expect_equal(money(100), money(1), tolerance = 1e-5)
  expect_refused(money(10), "`value` needs the units")
  expect_equal(money(10, units = "percent"), money(0.1), tolerance = 1e-5)
  two <- quick_race(
    cbind(a = true_bars(330)$close, b = true_bars(330, 0.3, 2)$close)
  )
  rows <- predict(vol_risk(two, value = c(b = 2, a = 1)))
  expect_equal(rows$var_value, -expm1(rows$var) * (1 + (rows$asset == "b")))
  expect_refused(vol_risk(two, value = c(a = 1)), "named for each asset")
})

test_that("a known event raises the figure of its own day, and no more", {
  set.seed(1)
  days <- data.frame(event = seq_len(3000) %% 60 == 0)
  days$ret <- rnorm(3000, sd = 0.01 + 0.04 * days$event)
  fit <- suppressMessages(vol_garch(ret ~ known(event), days))
  normal <- c(qnorm(0.01), -dnorm(qnorm(0.01)) / 0.01)
  for (event in list(FALSE, TRUE, c(FALSE, FALSE, TRUE, FALSE, FALSE))) {
    ahead <- data.frame(event = event)
    found <- predict(vol_risk(fit, level = 0.99, ahead = ahead))
    sd <- sqrt(sum(predict(fit, ahead = ahead)$forecast))
    expect_identical(found$horizon, length(event))
    expect_relative(sd, sqrt(sum((0.01 + 0.04 * event)^2)), 0.2)
    expect_relative(c(found$var, found$es), sd * normal, 0.06)
  }
  expect_refused(vol_risk(fit), "`ahead` must give")
})

test_that("a drift counts only against the position", {
  set.seed(1)
  fit <- vol_garch(rnorm(2000, 0.002, 0.004))
  var <- function(side) {
    predict(vol_risk(fit, level = 0.99, side = side, horizon = 10))$var
  }
  expect_relative(var("short"), 0.02 + 0.004 * sqrt(10) * 2.326, 0.07)
  expect_relative(var("long"), -0.004 * sqrt(10) * 2.326, 0.1)
})

test_that("the printout tells the span, and leads as the report does", {
  single <- vol_risk(backtest_of(market, c(1, 10), FALSE))
  expect_match(printed(single), "horizon 10 is for that one day or row alone")
  beyond <- predict(single)
  expect_lt(
    max(beyond$var[beyond$horizon == 10] / beyond$var[beyond$horizon == 1]), 2
  )
  for (seed in 1:3) {
    race <- quick_race(true_bars(400, seed = seed))
    leader <- sub(
      "(?s).*Believe (\\w+).*", "\\1", report_text(race), perl = TRUE
    )
    expect_match(
      printed(vol_risk(race)), paste0("forecasts of ", leader, ",")
    )
  }
})
