skip_on_cran()

market <- fake_market(500)

for (name in names(every_model)) {
  test_that(paste("the paths of", name, "have its forecast as their mean"), {
    fit <- fit_every(name, market)
    forecast <- ignoring_flags(predict(fit, 6))$forecast
    for (innovations in c("normal", "bootstrap")) {
      paths <- as.matrix(ignoring_flags(
        simulate(fit, 20000, 1, innovations, horizon = 6)
      ))
      expect_identical(dim(paths), c(6L, 20000L))
      returns <- contract_of(fit)$target == "variance"
      found <- if (returns) apply(paths, 1, var) else rowMeans(paths)
      expect_relative(unname(found), forecast, if (returns) 0.08 else 0.02)
    }
  })
}

test_that("the paths of GJR are those of its own recursion", {
  fit <- vol_garch(ret ~ 1, market, asymmetric = TRUE)
  terms <- as.list(coef(fit))
  set.seed(3)
  e <- rnorm(30)
  h <- predict(fit)$forecast
  for (t in 1:30) {
    e[t] <- sqrt(h) * e[t]
    h <- terms$omega + (terms$alpha + terms$gamma * (e[t] < 0)) * e[t]^2 +
      terms$beta * h
  }
  expect_equal(simulate(fit, seed = 3, horizon = 30)[[1]], mean(market$ret) + e)
})

test_that("paths go on from a filtered fit, and through known events", {
  market <- fake_events(500)
  fit <- vol_filter(vol_har(rv ~ known(event), market[1:450, ]), market)
  ahead <- data.frame(event = c(0, 1, 0))
  paths <- as.matrix(simulate(fit, 20000, 1, horizon = 3, ahead = ahead))
  expect_relative(
    unname(rowMeans(paths)), predict(fit, ahead = ahead)$forecast, 0.02
  )
  expect_gt(min(paths), 0)
  expect_gt(cor(log(paths[1, ]), log(paths[2, ])), 0.2)
  expect_refused(simulate(fit, horizon = 3), "`ahead` must give")
  expect_refused(simulate(fit, horizon = 0, ahead = ahead), "`horizon` must be")
})

test_that("paths of a series with both signs have its forecast as their mean", {
  fit <- vol_har(log(1e4 * rv) ~ 1, market, transform = "none")
  paths <- as.matrix(simulate(fit, 20000, 1, horizon = 6))
  expect_within(rowMeans(paths), predict(fit, 6)$forecast, 0.02)
  expect_relative(sd(paths[1, ]), sd(residuals(fit, "raw"), na.rm = TRUE), 0.03)
})
