skip_on_cran()

kernels <- c("gaussian", "epanechnikov", "triweight")

designs <- list(
  normal = function(n) rnorm(n),
  tails = function(n) rt(n, 1.5),
  ties = function(n) round(rexp(n), 1),
  gap = function(n) c(rnorm(n / 2), rnorm(n / 2, 40, 0.01)),
  offset = function(n) 1e9 + rnorm(n)
)

for (design in names(designs)) {
  test_that(paste("one covariate matches the plain sums:", design), {
    set.seed(11)
    x <- designs[[design]](300)
    y <- rnorm(300)^2 * exp(rnorm(300, sd = 2))
    at <- c(seq(min(x) - 3, max(x) + 3, length.out = 40), x[1:10] + 0.0123)
    cases <- expand.grid(
      kernel = kernels, method = c("constant", "linear"),
      h = c(0.0317, 0.413, 7.7, 1e4),
      stringsAsFactors = FALSE
    )
    for (i in seq_len(nrow(cases))) {
      case <- cases[i, ]
      # A line can cross zero, where only its absolute error has a meaning.
      floor <- if (case$method == "linear") median(y) else 1e-300
      for (points in list(at, x, NULL)) {
        loo <- is.null(points)
        points <- points %||% x
        expect_relative(
          suppressWarnings(
            local_smooth(x, y, points, case$h, case$kernel, case$method, loo)
          ),
          reference_smooth(x, y, points, case$h, case$kernel, case$method, loo),
          floor = floor
        )
      }
    }
  })
}

test_that("a large sample matches the plain sums, tails included", {
  set.seed(2)
  x <- rt(50000, 3)
  y <- rnorm(50000)^2 * (1 + x^2)
  rows <- c(order(x)[c(1:20, 49981:50000)], 1:20)
  for (kernel in kernels) {
    fast <- suppressWarnings(local_smooth(x, y, x, 0.2, kernel))
    expect_relative(fast[rows], reference_smooth(x, y, x[rows], 0.2, kernel))
  }
})

test_that("a spike or a run of zeros costs its neighbours no digits", {
  set.seed(3)
  x <- sort(round(runif(600, 0, 30), 1))
  y <- replace(rexp(600), 100, 1e15)
  y[300:500] <- 0
  for (kernel in kernels) {
    expect_relative(
      local_smooth(x, y, bandwidth = 0.53, kernel = kernel, loo = TRUE),
      reference_smooth(x, y, h = 0.53, kernel = kernel, loo = TRUE)
    )
  }
})

test_that("several covariates match the plain sums", {
  set.seed(4)
  x <- cbind(rnorm(150), round(rexp(150), 1), runif(150))
  y <- 5 + rexp(150)
  h <- c(2.1, 3.3, 0.9)
  for (kernel in kernels) {
    for (method in c("constant", "linear")) {
      for (loo in c(FALSE, TRUE)) {
        expect_relative(
          suppressWarnings(local_smooth(x, y, x, h, kernel, method, loo)),
          reference_smooth(x, y, x, h, kernel, method, loo)
        )
      }
    }
  }
})

test_that("min_points widens to the k-th nearest observation", {
  set.seed(5)
  for (x in list(cbind(round(rt(200, 2), 1)), cbind(rt(200, 2), rnorm(200)))) {
    y <- rexp(200)
    h <- rep(0.137, ncol(x))
    for (kernel in kernels) {
      for (k in c(1, 5)) {
        expect_relative(
          smooth_at(
            x, y, x, smoother(h, kernel, min_points = k), TRUE
          )$estimate,
          reference_smooth(x, y, x, h, kernel, loo = TRUE, min_points = k)
        )
        for (at in list(x[1:2, , drop = FALSE] + 30.01, x + 0.013)) {
          expect_relative(
            smooth_at(x, y, at, smoother(h, kernel, min_points = k))$estimate,
            reference_smooth(x, y, at, h, kernel, min_points = k)
          )
        }
      }
    }
  }
})

test_that("far from the data the Gaussian estimate is the nearest response", {
  expect_equal(local_smooth(1:5, 11:15, c(-1e6, 1e6), 0.1), c(11, 15))
  expect_equal(local_smooth(1:5, 11:15, 1e6 + 0:9, 0.1), rep(15, 10))
  expect_equal(local_smooth(1:20, 21:40, bandwidth = 1e-300), 21:40)
  expect_equal(local_smooth(1:20, 21:40, bandwidth = 1e300), rep(30.5, 20))
})

test_that("the local linear estimate reproduces a line", {
  set.seed(6)
  x <- runif(500)
  for (kernel in kernels) {
    expect_equal(
      local_smooth(x, 2 - 3 * x, c(0, 0.5, 1), 0.1, kernel, "linear"),
      c(2, 0.5, -1)
    )
  }
})

test_that("threads do not change the result", {
  set.seed(7)
  x <- rnorm(20000)
  run <- function(threads) {
    withr::local_options(npvol.threads = threads)
    c(
      local_smooth(x, x^2, bandwidth = 0.1, loo = TRUE),
      local_smooth(matrix(x[1:3000], ncol = 2), x[1:1500], bandwidth = 0.5)
    )
  }
  expect_identical(run(1), run(2))
  expect_refused(run(0), "npvol.threads")
})

test_that("an undefined point is NA with a warning", {
  expect_warning(
    value <- local_smooth(1:5, 1:5, c(3, 20), 1.5, "epanechnikov"),
    "row 2 of `at`: no data in window",
    class = "npvol_warning"
  )
  expect_identical(value, c(3, NA))
  expect_identical(local_smooth(1:5, 1:5, numeric(), 1), numeric())
})

test_that("bad input to local_smooth() is refused", {
  expect_refused(local_smooth(1:5, 1:5), "`bandwidth`")
  expect_refused(local_smooth(1:5, 1:5, bandwidth = 0), "`bandwidth`.*not 0")
  expect_refused(local_smooth(1:5, 1:4, bandwidth = 1), "`y` has 4 rows")
  expect_refused(
    local_smooth(c(1, NA, 3), 1:3, bandwidth = 1), "`x` is missing at row 2"
  )
  expect_refused(
    local_smooth(1:5, 1:5, 2, 1, loo = TRUE), "`at` would be ignored"
  )
  expect_refused(local_smooth(cbind(1:5, 1:5), 1:5, 1:5, 1), "1 column for 2")
  expect_refused(local_smooth(numeric(), numeric(), bandwidth = 1), "too few")
})

test_that("responses that are all missing give no estimate", {
  x <- cbind(1:20 / 2)
  how <- smoother(1, "gaussian", "constant", 0L)
  expect_identical(
    smooth_at(x, rep(NaN, 20), x, how)$estimate, rep(NA_real_, 20)
  )
})
