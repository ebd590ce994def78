skip_on_cran()

test_that("the values of Xu and Phillips hold on the Treasury bill rate", {
  tbill <- read_data("tbill")
  fit <- vol_jump_diffusion(
    rate ~ 1, data = tbill, dt = 54 / 13538, moments = "raw"
  )
  expect_within(bandwidth(fit), c(3.516, 1.633, 2.135), 5e-4)
  expect_within(coef(fit)[["jump_variance"]], 2.3906e-3, 1e-7)
  curve <- split(vol_curve(fit, c(1, 6, 8, 10, 14)), ~term)
  expect_named(curve, c("diffusion", "drift", "intensity", "total"))
  expect_within(
    (curve$diffusion$estimate / curve$total$estimate)[-1], rep(0.66, 4), 0.015
  )
  expect_identical(curve$diffusion$estimate[1], 0)
  expect_identical(curve$diffusion$status[1], "negative")

  change <- diff(log(tbill$rate))
  fourth <- reference_tilted(
    tbill$rate[-13538], change^4, 6, bandwidth(fit)[["h4"]]
  ) * 13538 / 54
  expect_relative(curve$intensity$estimate[2], fourth / (3 * coef(fit)^2))
  expect_match(
    printed(vol_jump_diffusion(rate ~ 1, data = tbill)), "1/249.8 of a year"
  )
})

test_that("a model in levels recovers known parameters", {
  set.seed(1)
  n <- 2e5
  shocks <- sqrt(0.5 / 252) * rnorm(n) +
    sqrt(0.25 * rpois(n, 4 / 252)) * rnorm(n)
  rate <- ts(filter(shocks, 1 - 2 / 252, "recursive"), frequency = 252)
  fit <- suppressMessages(
    vol_jump_diffusion(rate, bandwidth = 1, transform = "none")
  )
  expect_relative(coef(fit), 0.25, 0.2)
  expect_relative(vol_curve(fit, 0.5)$estimate, c(-1, 1.5, 0.5, 4), c(0.5))
  expect_draws(fit, at = c(-1, 0, 1))
})

test_that("a rate at or below zero is refused, with a way forward", {
  data <- data.frame(date = as.Date("2020-01-01") + 0:99, rate = 1 + sin(1:100))
  data$rate[40] <- 0
  expect_refused(
    vol_jump_diffusion(rate ~ 1, data),
    "row 40 \\(2020-02-09\\).*transform = \"none\""
  )
  levels <- vol_jump_diffusion(rate ~ 1, data, NULL, NULL, "none", "raw")
  expect_identical(nobs(levels), 99L)
  expect_refused(vol_jump_diffusion(data$rate), "`dt` cannot be inferred")
})

jumping_prices <- function(rate, n = 13538) {
  exp(cumsum(sqrt(0.04 / 252 + 0.03^2 * rpois(n, rate / 252)) * rnorm(n)))
}

test_that("Brownian motion has no jumps, except by the paper's method", {
  set.seed(4)
  y <- jumping_prices(0)
  expect_message(fit <- vol_jump_diffusion(y, dt = 1 / 252), "show no jumps")
  curve <- split(vol_curve(fit, median(y)), ~term)
  expect_relative(curve$diffusion$estimate, 0.04, 0.1)
  expect_identical(c(curve$intensity$estimate, curve$intensity$lower), c(0, 0))
  expect_gt(curve$intensity$upper, 0)
  expect_match(printed(fit), "show no jumps")
  expect_gt(vol_curve(update(fit, moments = "raw"), median(y))$lower[4], 100)
})

test_that("the intervals of the jumps cover the truth", {
  set.seed(5)
  covered <- replicate(60, {
    y <- jumping_prices(10, 6000)
    fit <- vol_jump_diffusion(y, dt = 1 / 252)
    curve <- vol_curve(fit, median(y))[3:4, ]
    limits <- rbind(cbind(curve$lower, curve$upper), confint(fit))
    limits[, 1] < c(0.04, 10, 9e-4) & c(0.04, 10, 9e-4) < limits[, 2]
  })
  expect_gte(min(rowMeans(covered)), 0.85)
})

test_that("the variance of a step's polynomials is that of a plain integral", {
  law <- c(0.7, 0.2, 2)
  v <- law[1] + law[2] * law[3]
  moment <- function(power) {
    sum(dpois(0:25, law[2]) * vapply(0:25, function(jumps) {
      integrate(function(z) {
        q <- z^2 * (law[1] + jumps * law[3])
        (q - 0.3 * (q^2 - 6 * v * q + 3 * v^2))^power * dnorm(z)
      }, -Inf, Inf, rel.tol = 1e-10)$value
    }, 0))
  }
  expect_relative(
    cpp_step_variance(rbind(law), 1, -0.3), moment(2) - moment(1)^2, 1e-7
  )
})
