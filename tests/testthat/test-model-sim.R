skip_on_cran()

test_that("the near-integrated design follows its equations", {
  set.seed(1)
  sim <- sim_near_integrated(500)
  expect_equal(sim$variance, 0.01 + 0.1 * c(0, sim$x[-500])^2)
  steps <- sim$x[-1] - (1 - 1 / 500) * sim$x[-500]
  expect_equal(steps, 0.1 * (sim$y / sqrt(sim$variance))[-500])

  sim <- sim_near_integrated(5000, dependent = FALSE, root = 1)
  expect_within(cor(diff(sim$x), (sim$y / sqrt(sim$variance))[-5000]), 0, 0.05)
  expect_refused(sim_near_integrated(50, m = function(x) -1), "`m` must return")
})

table_one <- function(n, root, replications) {
  at <- seq(-1, 1, by = 0.02)
  error <- replicate(replications, {
    sim <- sim_near_integrated(n, root = root)
    local_smooth(sim$x[-n], sim$y[-1]^2, at, sd(sim$x) * n^-0.2)
  }) - (0.01 + 0.1 * at^2)
  c(bias = mean(error), sd = mean(apply(error, 1, sd)), mse = mean(error^2))
}

test_that("Table 1 of Han and Zhang reproduces, with the root at 1 - 1/500", {
  # The margins are about three Monte Carlo standard errors.
  set.seed(2)
  expect_within(
    table_one(500, 1 - 1 / 500, 3000), c(-0.0040, 0.0170, 5.2e-4),
    c(6e-4, 8e-4, 5e-5)
  )
  expect_within(
    table_one(2000, 1 - 1 / 500, 2000), c(0.0034, 0.0108, 1.7e-4),
    c(6e-4, 8e-4, 3e-5)
  )
  expect_within(table_one(2000, 1 - 1 / 2000, 2000)["mse"], 4.9e-4, 8e-5)
})
