quiet_smooth <- function(...) {
  suppressMessages(suppressWarnings(local_smooth(...)))
}

test_that("the tilted smooth matches uniroot(), with ties and at the ends", {
  set.seed(1)
  for (x in list(rexp(300), round(rnorm(300), 1))) {
    y <- rnorm(300)^2 * (1 + x^2)
    at <- c(seq(min(x) + 0.003, quantile(x, 0.99), length.out = 40), range(x))
    for (kernel in c("epanechnikov", "triweight", "gaussian")) {
      plain <- reference_tilted(x, y, at, 0.83, kernel)
      expect_relative(quiet_smooth(x, y, at, 0.83, kernel, "tilted"), plain)
      expect_relative(
        quiet_smooth(x, y, at[1:3], 0.83, kernel, "tilted"), plain[1:3]
      )
      expect_relative(
        quiet_smooth(x, y, x, 2.03, kernel, "tilted", loo = TRUE)[1:30],
        vapply(
          1:30, function(i) reference_tilted(x[-i], y[-i], x[i], 2.03, kernel),
          0
        )
      )
    }
  }
})

test_that("condensing a large sample loses no digits", {
  set.seed(2)
  x <- rbeta(60000, 1, 4)^0.7 / 0.9
  y <- rnorm(60000)^2 * (1 + x)
  at <- seq(0.02, 0.95, length.out = 60)
  for (kernel in c("epanechnikov", "triweight", "gaussian")) {
    expect_relative(
      quiet_smooth(x, y, at, 0.2, kernel, "tilted"),
      reference_tilted(x, y, at, 0.2, kernel)
    )
  }
  expect_relative(
    quiet_smooth(x, y, at, 0.2, "epanechnikov", "exponential")[1:5],
    reference_exponential(x, y, at[1:5], 0.2), 1e-5
  )
})

test_that("tilted weights are positive, add to one and balance", {
  set.seed(3)
  for (i in 1:60) {
    d <- sample(1:3, 1)
    x <- matrix(round(rexp(200 * d), sample(1:3, 1)), ncol = d)
    y <- rexp(200)^3
    point <- runif(d, 0.3, 1.2)
    how <- smoother(
      runif(d, 1, 3), sample(c("epanechnikov", "triweight", "gaussian"), 1),
      "tilted"
    )
    weights <- cpp_smoother_weights(x, y, point, how)
    inside <- reference_weights(x, point, how$h, how$kernel) > 0
    expect_true(all(weights[inside] > 0) && all(weights[!inside] == 0))
    expect_equal(sum(weights), 1)
    expect_within(colSums(weights * x), point, 1e-9)
    expect_equal(smooth_at(x, y, rbind(point), how)$estimate, sum(weights * y))
    expect_within(
      smooth_at(x, drop(2 + x %*% seq_len(d)), rbind(point), how)$estimate,
      2 + sum(point * seq_len(d)), 1e-8
    )
  }
})

test_that("the vector multiplier has the form of equation (7)", {
  set.seed(4)
  x <- matrix(rexp(400), ncol = 2)
  k <- reference_weights(x, c(0.4, 0.5), c(1, 1), "gaussian")
  weights <- cpp_smoother_weights(
    x, x[, 1], c(0.4, 0.5), smoother(c(1, 1), "gaussian", "tilted")
  )
  expect_lt(
    max(abs(residuals(lm(k / weights ~ I(k * t(t(x) - c(0.4, 0.5))))))), 1e-7
  )
})

test_that("the tilted estimate stays within the range of the response", {
  set.seed(5)
  for (i in 1:100) {
    n <- sample(c(2, 3, 10, 100), 1)
    x <- round(rt(n, 2), sample(0:3, 1))
    y <- rexp(n)^4
    estimate <- quiet_smooth(
      x, y, seq(-8, 8, by = 0.25), exp(rnorm(1)),
      sample(c("gaussian", "triweight"), 1), "tilted"
    )
    expect_true(all(estimate >= min(y) & estimate <= max(y), na.rm = TRUE))
    expect_false(any(is.nan(estimate)))
  }
})

test_that("thin windows give a defined value, or NA with a status", {
  x <- cbind(c(0, 0, 0, 1, 10))
  at <- cbind(c(-0.5, 0, 5, 10, 10.5))
  tilted <- smooth_at(
    x, c(1, 2, 3, 4, 9), at, smoother(0.9, "epanechnikov", "tilted")
  )
  expect_equal(tilted$estimate, c(2, 2, NA, 9, 9))
  expect_identical(
    tilted$status, c("one-sided", "ok", "no data in window", "ok", "one-sided")
  )
  exponential <- smooth_at(
    x, c(1, 2, 3, 4, 9), at, smoother(0.9, "epanechnikov", "exponential")
  )
  expect_identical(
    exponential$status,
    c("singular", "ok", "no data in window", "ok", "singular")
  )
  outside <- smooth_at(
    cbind(1:5, c(2, 1, 4, 3, 5)), 1:5 + 0, cbind(0, 0),
    smoother(c(9, 9), "triweight", "tilted")
  )
  expect_identical(outside$status, "one-sided")
  expect_message(local_smooth(1:5, 1:5, 0, 3, method = "tilted"), "one-sided")
})

test_that("the exponential smooth is the least-squares exponential", {
  set.seed(6)
  x <- runif(300, 0, 4)
  y <- rexp(300) * exp(x / 2)
  at <- seq(0, 4, by = 0.25)
  expect_relative(
    local_smooth(x, y, at, 1.5, "epanechnikov", "exponential"),
    reference_exponential(x, y, at, 1.5), 1e-5
  )
  plane <- cbind(x, runif(300))
  exact <- exp(1 - plane[, 1] + 2 * plane[, 2])
  expect_relative(
    local_smooth(plane, exact, bandwidth = 1, method = "exponential"), exact
  )
  expect_refused(
    local_smooth(x, y - 1, bandwidth = 1, method = "exponential"), "negative"
  )
})
