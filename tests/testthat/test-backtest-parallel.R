skip_on_cran()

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

test_that("every model's backtest is the same on any number of threads", {
  market <- fake_market(380)
  models <- lapply(setNames(nm = names(every_model)), fit_every, market)
  run <- function(threads) {
    withr::local_options(npvol.threads = threads)
    ignoring_flags(vol_backtest(models, 300, c(1, 3), refit_every = 2))
  }
  expect_identical(run(2), run(1))
})
