skip_on_cran()

# Returns from a GJR with skewed t errors, whose mean has every part.
truth <- c(
  mu = 0.05, ar1 = 0.4, ma1 = 0.2, b = 0.3, delta = 0.15, omega = 0.05,
  alpha = 0.05, gamma = 0.1, beta = 0.85, nu = 7, skew = 0.85
)
full_model <- function(n, seed) {
  set.seed(seed)
  w <- rnorm(n)
  z <- npvol:::draw_errors(n, truth[c("nu", "skew")])
  y <- double(n)
  u <- e <- 0
  h <- 1
  for (t in 2:n) {
    h <- 0.05 + (0.05 + 0.1 * (e < 0)) * e^2 + 0.85 * h
    u <- 0.4 * u + 0.2 * e + sqrt(h) * z[t]
    e <- sqrt(h) * z[t]
    y[t] <- 0.05 + 0.3 * w[t - 1] + 0.15 * sqrt(h) + u
  }
  data.frame(date = as.Date("2000-01-01") + seq_len(n), y, w)
}
fit_full <- function(data) {
  vol_garch(
    y ~ 1, data = data, asymmetric = TRUE, arma = c(1, 1), mean_x = "w",
    in_mean = TRUE, distribution = "skew-t"
  )
}
sample <- full_model(600, 1)
full <- fit_full(sample)

kinds <- list(
  `AR(2)` = list(arma = c(2, 0)),
  `MA(1), t` = list(arma = c(0, 1), distribution = "t"),
  `in mean` = list(in_mean = TRUE),
  `a covariate` = list(mean_x = "w", asymmetric = TRUE),
  `two lags` = list(order = c(2, 1), arma = c(1, 0)),
  `ARCH(3)` = list(order = c(3, 0), arma = c(1, 0)),
  `skewed t` = list(distribution = "skew-t", mean = "estimate"),
  `every part` = list(
    asymmetric = TRUE, arma = c(1, 1), mean_x = "w", in_mean = TRUE,
    distribution = "skew-t"
  )
)
for (name in names(kinds)) {
  test_that(paste("the fit is the plain likelihood's peak:", name), {
    fit <- do.call(vol_garch, c(list(y ~ 1, data = sample), kinds[[name]]))
    w <- if (!is.null(kinds[[name]]$mean_x)) sample$w
    plain <- function(theta) {
      reference_general(theta, sample$y, w, fit$params$terms[1])
    }
    expect_relative(fitted(fit), plain(coef(fit))$h)
    expect_equal(fit$residuals, plain(coef(fit))$e)
    expect_peak(fit, function(theta) plain(theta)$loglik)
  })
}

test_that("a component model is the plain likelihood's peak, and is found", {
  set.seed(3)
  y <- rnorm(4000)
  h <- q <- 1
  for (t in 2:4000) {
    level <- 0.005 + 0.995 * q + 0.03 * (y[t - 1]^2 - h)
    h <- level + 0.15 * (y[t - 1]^2 - q) + 0.6 * (h - q)
    q <- level
    y[t] <- sqrt(h) * y[t]
  }
  fit <- vol_garch(y, type = "component", mean = "zero")
  expect_within(
    coef(fit), c(0.005, 0.15, 0.6, 0.995, 0.03), 3 * sqrt(diag(vcov(fit)))
  )
  expect_peak(fit, function(theta) {
    reference_general(theta, y, NULL, mean(y^2))$loglik
  })
})

test_that("the skewed t has mean zero, variance one and these quantiles", {
  shape <- c(5, 0.7)
  moment <- function(power, upper = Inf) {
    integrate(
      function(z) z^power * exp(error_density(z, shape)), -Inf, upper,
      rel.tol = 1e-9
    )$value
  }
  expect_within(sapply(0:2, moment), c(1, 0, 1), 1e-6)
  p <- c(0.01, 0.5, 0.9)
  expect_within(
    sapply(npvol:::error_quantile(p, shape), moment, power = 0), p, 1e-6
  )
  expect_within(npvol:::cpp_error_moments(shape)$fall, moment(2, 0), 1e-6)
})

test_that("every coefficient of a known model is found", {
  fit <- fit_full(full_model(20000, 2))
  expect_named(coef(fit), names(truth))
  expect_within(coef(fit), truth, 3.5 * sqrt(diag(vcov(fit))))
})

test_that("a forecast gives the moments of the model's own paths", {
  fit <- update(full, in_mean = FALSE, mean_x = NULL, data = sample)
  paths <- as.matrix(simulate(fit, 4e4, 1, horizon = 6))
  each <- predict(fit, 6)
  expect_within(rowMeans(paths), each$mean, 4 * each$sd / 200)
  expect_relative(apply(paths, 1, sd), each$sd, 0.03)
  summed <- predict(fit, 6, cumulative = TRUE)
  expect_relative(sd(colSums(paths)), summed$sd[6], 0.03)
  expect_gt(summed$sd[6], 1.3 * sqrt(summed$forecast[6]))
})

test_that("a covariate of the mean acts on the next row, unless it is known", {
  means <- predict(full, newdata = data.frame(w = 0:1))$mean
  expect_equal(diff(means), coef(full)[["b"]])
  sample$early <- c(0, sample$w[-600])
  known <- vol_garch(y ~ 1, data = sample, mean_x = ~ known(early))
  lagged <- vol_garch(y ~ 1, data = sample, mean_x = "w")
  expect_equal(coef(known), coef(lagged), tolerance = 1e-3)
  expect_equal(
    predict(known, ahead = sample$w[600]), predict(lagged), tolerance = 1e-3
  )
})

test_that("a filter, a backtest and a race use only past rows", {
  early <- fit_full(sample[1:590, ])
  filtered <- vol_filter(early, sample)
  plain <- reference_general(
    coef(early), sample$y, sample$w, early$params$terms[1]
  )
  expect_relative(fitted(filtered), plain$h)
  expect_equal(filtered$residuals, plain$e)
  rows <- backtest_rows(full, 590)
  expect_relative(rows$forecast[1], predict(early)$forecast, 1e-5)
  returns <- data.frame(date = sample$date, ret = sample$y, w = sample$w)
  model <- vol_garch(ret ~ 1, data = returns, arma = c(1, 0), mean_x = "w")
  race <- quietly(vol_add(vol_race(returns, 590, 1, models = "gjr"), a = model))
  found <- as.data.frame(race)
  expect_relative(
    found$forecast[found$model == "a"][1],
    predict(update(model, data = returns[1:590, ]))$forecast, 1e-5
  )
})

test_that("the value at risk can use the fit's own mean and distribution", {
  own <- function(fit, ...) {
    as.data.frame(vol_risk(fit, level = 0.99, method = "model", ...))
  }
  fit <- vol_garch(y ~ 1, data = sample, arma = c(1, 0), distribution = "t")
  ahead <- predict(fit)
  nu <- coef(fit)[["nu"]]
  expect_equal(
    own(fit, horizon = 1)$var,
    ahead$mean + ahead$sd * qt(0.01, nu) * sqrt(1 - 2 / nu)
  )
  normal <- update(fit, distribution = "normal")
  ahead <- predict(normal)
  expect_equal(
    own(normal, horizon = 1)$es,
    ahead$mean - ahead$sd * dnorm(qnorm(0.01)) / 0.01, tolerance = 1e-6
  )
  sums <- colSums(simulate(fit, 1e5, 1, horizon = 5))
  expect_relative(own(fit, horizon = 5)$var, unname(quantile(sums, 0.01)), 0.05)
  expect_match(printed(vol_risk(fit)), "method = \"model\"", fixed = TRUE)
  expect_refused(
    vol_risk(vol_har(exp(sample$y)), method = "model"), "model of returns"
  )
})

test_that("a table has every part, and the title names them", {
  table <- vol_table(full, vol_garch(y ~ 1, data = sample, order = c(2, 1)))
  expect_true(all(c(names(truth), "alpha2") %in% table$term))
  expect_match(
    printed(full), "ARMA(1,1)-GJR-GARCH(1,1)-in-mean with skewed t errors",
    fixed = TRUE
  )
})

test_that("settings that cannot be met are refused", {
  refused <- function(pattern, ...) {
    expect_refused(vol_garch(y ~ 1, data = sample, ...), pattern)
  }
  refused("`arma` must be two whole numbers", arma = 1)
  refused("`order`", order = c(0, 1))
  refused("contradicts", order = c(2, 1), beta = FALSE)
  refused("does not go with `arma`", arma = c(1, 0), mean = "sample")
  refused("`missing` cannot be taken", mean_x = "missing")
  refused("collinear", mean_x = ~ w + I(2 * w))
  refused("`in_mean`", in_mean = "yes")
  expect_refused(vol_garch(sample$y, mean_x = "w"), "a series when `y`")
})
