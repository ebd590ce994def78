skip_on_cran()

# As test-hardening.R, for many assets, updates, answers and the later tests.

# Most assets are sound, so that a spoilt one meets the code beyond the checks.
awkward_assets <- function(n) {
  do.call(rbind, lapply(letters[seq_len(sample(2:5, 1))], function(id) {
    table <- fake_market(n, sample(1e6, 1))[c("date", "ret", "rv")]
    spoilt <- sample(n, sample(c(0, 1, 5, n), 1))
    table$ret[spoilt] <- sample(c(0, 0.01, 1), 1) * awkward(n)[spoilt]
    if (runif(1) < 0.2) table$rv[spoilt] <- abs(awkward(n))[spoilt]
    first <- sample(c(1, 1, 30), 1)
    rows <- first:sample(c(n, n, n - 3, n - 40), 1)
    cbind(id = id, table[rows[runif(length(rows)) > sample(c(0, 0.1), 1)], ])
  }))
}

shows <- function(x) {
  utils::capture.output(print(x), print(predict(x)))
  plot(x)
}

test_that("assets, portfolios, updates and answers survive awkward input", {
  withr::local_pdf(NULL)
  for (seed in seq_len(fuzz_rounds() %/% 2)) {
    set.seed(seed)
    long <- awkward_assets(200)
    last <- long$date > max(long$date) - 4
    columns <- sample(list(1:3, 1:4, c(1, 2, 4)), 1)[[1]]
    weights <- c(a = rnorm(1), b = sample(c(0, 1, -50), 1))
    race <- one <- NULL
    results <- c(
      race = outcome(
        race <- vol_race(long[!last, columns], 100, c(1, 3), "id")
      ),
      shown = outcome(if (!is.null(race)) shows(race)),
      update = outcome(if (!is.null(race)) update(race, long[last, columns])),
      pool = outcome(vol_pool(race, name = "again", closes = 1)),
      covariance = outcome(vol_covariance(race, 3)),
      portfolio = outcome(one <- vol_portfolio(race, weights)),
      held = outcome(if (!is.null(one)) shows(one)),
      short = outcome(vol_risk(one, side = "short", value = 1)),
      alone = outcome(
        shows(vol_race(long[long$id == "a", columns[-1]], 100, 1:2))
      )
    )
    expect_identical(
      results[results != "fine"], results[0], label = paste("seed", seed)
    )
  }
})

test_that("the tests of shapes and subsamples survive awkward input", {
  for (seed in seq_len(2 * fuzz_rounds())) {
    set.seed(seed)
    n <- sample(c(55, 130), 1)
    a <- awkward(n)
    b <- awkward(n)
    null <- sample(c("constant", "symmetric", "power", "gjr"), 1)
    type <- sample(c("garch", "tgarch", "egarch"), 1)
    results <- c(
      shape = outcome(
        shape_test(vol_kernel(a, b, bandwidth = "silverman"), null, 19)
      ),
      band = outcome(
        vol_bands(vol_kernel(a, b, bandwidth = "silverman"), draws = 19)
      ),
      weighted = outcome(
        vol_curve(vol_semiarch(a, abs(b), NULL, "silverman", weighted = TRUE))
      ),
      subsample = outcome(
        subsample_test(vol_har(abs(a), periods = 1:2), n %/% 2, draws = 19)
      ),
      paths = outcome(simulate(vol_garch(a, type = type), horizon = 5)),
      risk = outcome(vol_risk(vol_garch(a, type = type), horizon = 3)),
      residuals = outcome(vol_diagnose(vol_garch(a, distribution = "t")))
    )
    expect_identical(
      results[results != "fine"], results[0], label = paste("seed", seed)
    )
  }
})
