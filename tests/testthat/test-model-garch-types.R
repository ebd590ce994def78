market <- fake_market(800, seed = 3)
y <- 100 * market$ret

types <- expand.grid(
  type = c("garch", "tgarch", "egarch"), distribution = c("normal", "t"),
  covariates = 0:1, stringsAsFactors = FALSE
)[-c(1, 7), ]

for (i in seq_len(nrow(types))) {
  v <- types[i, ]
  test_that(paste("the fit is the plain likelihood's peak:", toString(v)), {
    x <- if (v$covariates > 0) sqrt(1e4 * market$rv)
    fit <- vol_garch(
      y, x, asymmetric = TRUE, mean = "estimate", type = v$type,
      positive = v$type == "egarch", distribution = v$distribution
    )
    theta <- coef(fit)
    rows <- function(theta) reference_type_loglik(theta, y, x, v$type)
    expect_relative(as.numeric(logLik(fit)), sum(rows(theta)))
    se <- sqrt(diag(vcov(fit, type = "opg")))
    # |e| has corners, at one of which the mean may stop.
    free <- !is.na(se)
    scores <- numeric_jacobian(rows, theta, 1e-5 * ifelse(free, se, 1))[, free]
    smooth <- names(theta)[free] != "mu"
    expect_lt(max(abs(colSums(scores) * se[free])[smooth]), 0.02)
    expect_relative(sqrt(diag(solve(crossprod(scores)))), se[free], 0.01)
  })
}

test_that("the log-likelihoods are within 1 of rugarch's", {
  # Those of rugarch 1.5, from inst/replication/peers.R.
  expected <- list(
    ftse = -c(4114.97, 4117.47, 4106.88, 4114.96, 4105.34),
    spx = -c(6605.65, 6663.45, 6578.39, 6679.57, 6587.91)
  )
  for (name in names(expected)) {
    ret <- 100 * read_data(name)$ret
    found <- mapply(
      function(type, distribution) {
        logLik(vol_garch(
          ret, asymmetric = TRUE, mean = "estimate", type = type,
          distribution = distribution
        ))
      },
      c("garch", "tgarch", "tgarch", "egarch", "egarch"),
      c("t", "normal", "t", "normal", "t")
    )
    expect_within(found, expected[[name]], 1)
  }
})

test_that("a change of units changes only the level", {
  for (type in c("garch", "tgarch", "egarch")) {
    fit <- vol_garch(y, type = type, distribution = "t")
    small <- vol_garch(y / 1e4, type = type, distribution = "t")
    expect_relative(1e8 * fitted(small), fitted(fit), 1e-5)
    expect_relative(
      1e8 * predict(small, 10)$forecast, predict(fit, 10)$forecast, 1e-5
    )
  }
})

test_that("later steps are the means of the model's own paths", {
  for (type in c("tgarch", "egarch")) {
    fit <- vol_garch(y, type = type)
    theta <- as.list(coef(fit))
    forecast <- predict(fit, 8)$forecast
    set.seed(1)
    h <- rep(forecast[1], 4e5)
    for (step in 2:8) {
      z <- rnorm(length(h))
      h <- with(theta, if (type == "tgarch") {
        (omega + ((alpha + gamma * (z < 0)) * abs(z) + beta) * sqrt(h))^2
      } else {
        exp(omega + alpha * (abs(z) - sqrt(2 / pi)) + gamma * z + beta * log(h))
      })
    }
    expect_relative(forecast[8], mean(h), 0.005)
  }
})

test_that("the degrees of freedom of a known t are found", {
  set.seed(2)
  fit <- vol_garch(rt(20000, 5), distribution = "t")
  expect_within(coef(fit)[["nu"]], 5, 0.5)
})

test_that("settings that do not suit a type are refused", {
  expect_refused(vol_garch(y, type = "aparch"), "`type`")
  expect_refused(vol_garch(y, distribution = "ged"), "`distribution`")
  expect_refused(vol_garch(y, type = "egarch", positive = FALSE), "`positive`")
  expect_refused(
    vol_garch(y, market$rv, type = "tgarch", carry = "variance"), "`carry`"
  )
  expect_true("gamma" %in% names(coef(update(vol_garch(y), type = "egarch"))))
})

test_that("the news curve of EGARCH with t errors has the delta method's se", {
  set.seed(4)
  y <- fake_market(1500)$ret * sqrt(8 / rchisq(1500, 8))
  fit <- vol_garch(y, type = "egarch", distribution = "t", asymmetric = TRUE)
  curve_at <- function(coefficients) {
    fit$coefficients <- coefficients
    vol_curve(fit, at = c(-0.02, 0.01))
  }
  terms <- coef(fit)
  slopes <- sapply(seq_along(terms), function(j) {
    moved <- replace(terms, j, terms[j] + 1e-6)
    (curve_at(moved)$estimate - curve_at(terms)$estimate) / 1e-6
  })
  expect_relative(
    curve_at(terms)$se, sqrt(diag(slopes %*% vcov(fit) %*% t(slopes))), 1e-3
  )
})
