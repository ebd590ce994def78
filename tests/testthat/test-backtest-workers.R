skip_on_cran()

long <- fake_assets(300, rep(3, 5))
run <- function() quick_race(long, by = "id", models = "pooled_variance")

with_workers <- function(kind, code) {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  withr::local_envvar(
    R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep)
  )
  if (kind == "cluster") {
    # With covr loaded, future sends a call to nodes that are busy.
    skip_if(isNamespaceLoaded("covr"), "covr is loaded")
    nodes <- parallel::makePSOCKcluster(2)
    withr::defer(for (k in 1:2) captured(parallel::stopCluster(nodes[k])))
    future::plan(future::cluster, workers = nodes)
  } else {
    future::plan(future::multisession, workers = 2)
  }
  withr::defer(captured(future::plan("sequential")))
  code
}

# The job "die" ends any process but this one.
mortal <- function(jobs) {
  f <- function(job) {
    if (job$name == "die" && Sys.getpid() != job$main) {
      tools::pskill(Sys.getpid(), 9)
    }
    Sys.sleep(0.05)
    list(value = Sys.getpid())
  }
  environment(f) <- baseenv()
  job_of <- function(label) list(name = jobs[[label]], main = Sys.getpid())
  each_on_workers(names(jobs), job_of, f, FALSE, function() NULL)
}

for (kind in c("multisession", "cluster")) {
  test_that(paste("assets on a", kind, "give the numbers of one process"), {
    sequential <- run()
    later <- transform(long[long$date == max(long$date), ], date = date + 1)
    with_workers(kind, {
      expect_identical(run(), sequential)
      x <- updating(sequential, later)
    })
    expect_identical(x, updating(sequential, later))
  })

  test_that(paste("a death on a", kind, "costs its asset alone"), {
    jobs <- setNames(replace(rep("live", 8), 3, "die"), letters[1:8])
    results <- with_workers(kind, suppressWarnings(mortal(jobs)))
    expect_warning(
      settled <- settle_assets(results, list()), '"c": Its worker died'
    )
    expect_named(settled$values, letters[c(1:2, 4:8)])
    expect_false(Sys.getpid() %in% settled$values)
  })
}

test_that("when no worker is left, this process goes on", {
  jobs <- c(a = "die", b = "die", c = "live", d = "live")
  results <- with_workers("cluster", quietly(suppressWarnings(mortal(jobs))))
  expect_identical(
    lengths(lapply(results, `[[`, "value")), c(a = 0L, b = 0L, c = 1L, d = 1L)
  )
})
