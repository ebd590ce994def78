test_that("real workers give the numbers of a sequential run", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  market <- fake_market(420)
  level <- 2e-4
  models <- lapply(
    setNames(nm = c("kernel", "gjr", "har_garch", "tvc_har", "nonneg")),
    fit_every, market
  )
  models$own <- function(y) level
  run <- function() {
    ignoring_flags(
      vol_backtest(models, 250, c(1, 3), refit_every = 3, reselect_every = 60)
    )
  }
  sequential <- run()

  withr::defer(future::plan("sequential"))
  plans <- c("multisession", if (future::supportsMulticore()) "multicore")
  for (plan in plans) {
    future::plan(plan, workers = 2)
    expect_identical(worker_count(), 2L)
    expect_identical(run(), sequential)
  }
})

test_that("a forked process can still use threads", {
  skip_on_os("windows")
  x <- seq(0, 1, length.out = 50000)
  smooth <- function(...) local_smooth(x, x^2, bandwidth = 0.01)
  here <- smooth()
  expect_identical(
    parallel::mclapply(1:2, smooth, mc.cores = 2), list(here, here)
  )
})

test_that("the core's backtest matches stepping through the windows", {
  market <- fake_market(380)
  plan <- list(
    window = 300L, horizon = c(1L, 3L), scheme = "rolling", refit_every = 4L,
    reselect_every = Inf
  )
  for (name in c("garch", "gjr", "garch_x", "semiarch_constant", "nonneg")) {
    race <- prepare_race(fit_entrant(fit_every(name, market), name), plan)
    run <- function(runner, threads, ...) {
      withr::local_options(npvol.threads = threads)
      runner(race$entrant, race$windows, 1:80, plan$horizon, ...)
    }
    rolled <- run(roll_stretches, 1)
    expect_identical(run(roll_stretches, 3), rolled)
    expect_equal(
      rolled, run(step_through, 1, function() NULL), tolerance = 1e-6
    )
  }
})
