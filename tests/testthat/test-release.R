released <- readRDS(test_path("fixtures", "release-a931850.rds"))
run <- function(old) suppressMessages(ignoring_flags(released_program(old)))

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

test_that("released functions and methods keep their arguments, in order", {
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

test_that("a released program gets the same classes and columns", {
  expect_identical(
    shape(as_released(run(FALSE), released$results)), shape(released$results)
  )
})

test_that("with the arguments in NEWS, it gets the same numbers", {
  now <- as_released(run(TRUE), released$results)
  # Its alpha is on a bound, where the errors were wrong and have no way back.
  now$tidy$garch_x <- released$results$tidy$garch_x <- NULL
  # The smoothers had no likelihood.
  for (name in c("kernel", "semiarch", "tilted")) {
    now$glance[[name]][c("logLik", "AIC", "BIC")] <- NA_real_
  }
  for (part in names(now)) {
    expect_equal(
      now[[part]], bare(released$results[[part]]), tolerance = 1e-5,
      label = part
    )
  }
})
