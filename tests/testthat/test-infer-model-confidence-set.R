set.seed(1)
losses <- matrix(rnorm(1200), 300, dimnames = list(NULL, letters[1:4])) +
  rep(c(0, 0.05, 0.15, 0.6), each = 300)

# The elimination of Hansen, Lunde and Nason, with explicit resampled rows.
plain_set <- function(losses, statistic, block, draws) {
  n <- nrow(losses)
  means <- colMeans(losses)
  drawn <- t(replicate(draws, {
    fresh <- c(TRUE, runif(n - 1) < 1 / block)
    run <- cumsum(fresh)
    colMeans(
      losses[
        (sample(n, n, TRUE)[run] + seq_len(n) - which(fresh)[run]) %% n + 1,
      ]
    ) - means
  }))
  left <- seq_along(means)
  p <- rep(1, length(means))
  so_far <- 0
  while (length(left) > 1) {
    unit <- diag(length(means))
    pairs <- expand.grid(i = left, j = left)
    pairs <- pairs[pairs$i != pairs$j, ]
    owner <- if (statistic == "range") pairs$i else left
    contrasts <- unit[, owner] -
      if (statistic == "range") unit[, pairs$j] else rowMeans(unit[, left])
    sd <- sqrt(colMeans((drawn %*% contrasts)^2))
    observed <- drop(means %*% contrasts) / sd
    so_far <- max(
      so_far, mean(apply(t(drawn %*% contrasts) / sd, 2, max) >= max(observed))
    )
    p[owner[which.max(observed)]] <- so_far
    left <- setdiff(left, owner[which.max(observed)])
  }
  p
}

test_that("the p-values match the plain procedure", {
  for (statistic in c("range", "max")) {
    set <- as.data.frame(
      model_confidence_set(
        losses, draws = 9999, statistic = statistic, block = 5
      )
    )
    expect_named(set, c("model", "p_value", "included"))
    expect_within(set$p_value, plain_set(losses, statistic, 5, 4000), 0.03)
    expect_identical(set$included, set$p_value > 0.1)
  }
})

test_that("the seed fixes the result on any threads and in any units", {
  run <- function(threads, unit) {
    withr::local_options(npvol.threads = threads)
    set.seed(2)
    as.data.frame(model_confidence_set(unit * losses))
  }
  expect_identical(run(1, 1), run(2, 1e-20))
})

test_that("identical columns and too few rows are handled", {
  twins <- as.data.frame(
    model_confidence_set(
      9 + cbind(losses[, c(1, 1, 4, 4)], shifted = losses[, 1] + 1)
    )
  )
  expect_identical(twins$included, c(TRUE, TRUE, FALSE, FALSE, FALSE))
  expect_identical(
    as.data.frame(model_confidence_set(9 + losses[, c(1, 1)]))$p_value, c(1, 1)
  )
  expect_refused(model_confidence_set(losses[1:5, ]), "too few rows")
  expect_match(
    printed(model_confidence_set(losses)), "90% model confidence set"
  )
})
