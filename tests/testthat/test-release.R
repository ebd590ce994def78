# The parts of `now` that the release had, which must come first.
as_released <- function(now, then) {
  if (is.list(then) && length(now) >= length(then)) {
    now <- Map(as_released, as.list(now)[seq_along(then)], then)
  }
  now
}
bare <- function(x) if (is.list(x)) lapply(x, bare) else x
shape <- function(x) {
  if (is.list(x)) lapply(x, shape) else c(class(x), length(x))
}

# Results that were wrong, and have no way back.
without_corrections <- function(results) {
  if (!is.null(results$glance)) {
    # Its alpha is on a bound, where the errors were wrong.
    results$tidy$garch_x <- NULL
    # The smoothers had no likelihood.
    for (name in c("kernel", "semiarch", "tilted")) {
      results$glance[[name]][c("logLik", "AIC", "BIC")] <- NA_real_
    }
  }
  results
}

for (commit in names(released_programs)) {
  released <- readRDS(test_path("fixtures", paste0("release-", commit, ".rds")))
  run <- function(old) {
    results <- suppressMessages(
      ignoring_flags(released_programs[[commit]](old))
    )
    as_released(results, released$results)
  }

  test_that(paste("a program for", commit, "gets its classes and columns"), {
    now <- run(FALSE)
    # A simulation needs fewer past rows, and so has more figures.
    if (!is.null(now[["risk"]])) {
      now$risk <- lapply(now$risk, utils::head, nrow(released$results$risk))
    }
    expect_identical(shape(now), shape(released$results))
  })

  test_that(paste("with the arguments in NEWS, the numbers are of", commit), {
    now <- without_corrections(run(TRUE))
    then <- without_corrections(bare(released$results))
    for (part in names(now)) {
      expect_equal(now[[part]], then[[part]], tolerance = 1e-5, label = part)
    }
  })
}

for (file in list.files(test_path("fixtures"), "^release-")) {
  released <- readRDS(test_path("fixtures", file))
  test_that(paste("the arguments of", file, "are kept, in order"), {
    now <- public_arguments()
    for (name in names(released$arguments)) {
      then <- released$arguments[[name]]
      # What stood after the dots was named, and new arguments may come before
      # them.
      dots <- match("...", c(then, "..."))
      expect_identical(
        now[[name]][seq_len(dots - 1)], then[seq_len(dots - 1)], label = name
      )
      expect_identical(setdiff(then, now[[name]]), character(), label = name)
    }
  })
}
