set.seed(1)
sim <- sim_semiarch(3000)

test_that("the fit is the peak of the quasi-likelihood over its splines", {
  fit <- vol_additive(y ~ x, data = sim, knots = 2)
  inputs <- npvol:::additive_inputs(fit$series)
  basis <- function(j) {
    core <- npvol:::additive_core(fit$spec)
    npvol:::cpp_additive_term(inputs, core, fit$params$values, j, inputs[, j])
  }
  terms <- basis(1L)$slopes + basis(2L)$slopes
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

test_that("a power is the peak of the quasi-likelihood, with its true value", {
  set.seed(3)
  n <- 20000
  x <- rnorm(n)
  y <- sqrt(0.4 + c(0, 0.7 * abs(x[-n])^1.6)) * rnorm(n)
  fit <- vol_additive(y, x, knots = 1, shape = "power")
  expect_named(coef(fit), c("pi", "lambda"))
  expect_within(coef(fit), c(0.7, 1.6), 3 * sqrt(diag(vcov(fit))))
  expect_lt(max(sqrt(diag(vcov(fit)))), 0.1)
  power <- function(p) p[1] * abs(x[-n])^p[2]
  news <- fitted(fit)[-1] - power(coef(fit))
  loss <- function(p) {
    sum((y[-1] - mean(y))^2 / (news + power(p)) + log(news + power(p)))
  }
  expect_relative(unname(coef(fit)), nlminb(c(1, 1), loss)$par, 1e-4)
  expect_relative(
    vol_curve(fit, data.frame(x = c(-2, 2)))$estimate,
    rep(coef(fit)[[1]] * 2^coef(fit)[[2]], 2)
  )
  expect_match(printed(fit), "pi |x[t-1]|^lambda", fixed = TRUE)
})

test_that("bad input is refused", {
  expect_refused(vol_additive(sim$y, shape = "power"), "without a covariate")
  expect_refused(vol_additive(sim$y, sim$x, shape = "cubic"), "`shape`")
  expect_refused(vol_additive(y ~ x, data = sim, knots = 0), "`knots`")
  expect_refused(vol_additive(sim$y, sim$x - 5), "negative")
  fit <- vol_additive(y ~ x, data = sim)
  expect_refused(vol_curve(fit, data.frame(x = -1)), "`at`")
  expect_refused(vol_curve(fit, data.frame(a = 1, b = 2)), "`news`")
})
