set.seed(1)
sim <- sim_semiarch(3000)

test_that("the fit is the peak of the quasi-likelihood over its splines", {
  fit <- vol_additive(y ~ x, data = sim, knots = 2)
  inputs <- npvol:::additive_inputs(fit$series)
  terms <- npvol:::cpp_additive_terms(inputs, 2L, 1L, inputs[, 1]) +
    npvol:::cpp_additive_terms(inputs, 2L, 2L, inputs[, 2])
  squares <- (sim$y[-1] - mean(sim$y))^2
  loss <- function(values) {
    variance <- drop(terms %*% values)
    sum(squares / variance + log(variance))
  }
  plain <- nlminb(rep(1, ncol(terms)), loss, lower = 1e-6)
  expect_lte(loss(fit$params$values), plain$objective + 1e-6)
  expect_relative(fitted(fit)[-1], drop(terms %*% plain$par), 1e-3)
})

test_that("the functions add up to the fitted variance", {
  fit <- vol_additive(y ~ x, data = sim)
  at <- data.frame(news = sim$y[1:50] - mean(sim$y), x = sim$x[1:50])
  parts <- matrix(vol_curve(fit, at)$estimate, 50)
  expect_relative(rowSums(parts), fitted(fit)[2:51])
  expect_identical(vol_curve(fit, data.frame(x = 0))$estimate, 0)
})

test_that("a covariate's curve that is not straight is found", {
  set.seed(2)
  x <- runif(20000, 0, 4)
  y <- sqrt(0.5 + c(0, pmin(x, 2)[-20000])) * rnorm(20000)
  curve <- vol_curve(vol_additive(y, x), data.frame(x = c(1, 3, 3.8)))
  expect_within(curve$estimate, c(1, 2, 2), 0.25)
})

test_that("bad input is refused", {
  expect_refused(vol_additive(y ~ x, data = sim, knots = 0), "`knots`")
  expect_refused(vol_additive(sim$y, sim$x - 5), "negative")
  fit <- vol_additive(y ~ x, data = sim)
  expect_refused(vol_curve(fit, data.frame(x = -1)), "`at`")
  expect_refused(vol_curve(fit, data.frame(a = 1, b = 2)), "`news`")
})
