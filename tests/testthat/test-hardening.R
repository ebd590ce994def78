skip_on_cran()

# Awkward input must give a result or an npvol_error, and nothing else. Run
# under the sanitizers by .ci/sanitize, these also search for faults of memory.

rounds <- fuzz_rounds()
sizes <- c(0:5, 12, 25, 40, 70, 130, 130, 130, 130)

for (name in names(every_model)) {
  test_that(paste(name, "survives awkward series"), {
    withr::local_pdf(NULL)
    for (seed in seq_len(rounds)) {
      set.seed(seed)
      n <- sample(sizes, 1)
      data <- data.frame(
        ret = awkward(n), rv = abs(awkward(n)), vix = abs(awkward(n))
      )
      result <- outcome({
        fit <- every_model[[name]](data)
        utils::capture.output(print(summary(fit)))
        predict(fit, 3)
        simulate(fit)
        plot(fit)
        race <- vol_backtest(fit, length(fitted(fit)) - 5, c(1, 2))
        vol_compare(race)
        utils::capture.output(print(vol_risk(race, data$ret, 0.6)))
        predict(fit, 3, level = 0.9)
      })
      expect_identical(result, "fine", label = paste("seed", seed))
    }
  })
}

test_that("the other entry points survive awkward input", {
  withr::local_pdf(NULL)
  for (seed in seq_len(4 * rounds)) {
    set.seed(seed)
    n <- sample(sizes, 1)
    a <- awkward(n)
    b <- awkward(n)
    h <- 10^sample(c(-300, -3, 0, 0, 3, 300), 1)
    kernel <- sample(c("gaussian", "epanechnikov", "triweight"), 1)
    method <- sample(c("constant", "linear", "exponential", "tilted"), 1)
    results <- c(
      smooth = outcome(
        local_smooth(a, abs(b), a, h, kernel, method, seed %% 2 == 0)
      ),
      product = outcome(
        local_smooth(cbind(a, b), abs(b), cbind(b, a), h, kernel, method)
      ),
      kernel = outcome(
        vol_curve(
          vol_kernel(a, b, bandwidth = h, kernel = kernel, min_points = 0)
        )
      ),
      tilted = outcome(
        plot(
          vol_tilted(
            a, b, NULL, h, h, kernel, method,
            shape = sample(c("any", "convex"), 1)
          )
        )
      ),
      semiarch = outcome(
        vol_bands(vol_semiarch(a, abs(b), bandwidth = h), draws = 19)
      ),
      bands = outcome(
        vol_bands(
          vol_tvc_har(a, NULL, NULL, h, kernel, transform = "none"), draws = 19
        )
      ),
      constancy = outcome(
        constancy_test(
          vol_tvc_har(a, NULL, NULL, h, kernel, transform = "none"), draws = 19
        )
      ),
      nonneg = outcome(confint(vol_nonneg(abs(a)), draws = 19)),
      dmw = outcome(dmw_test(a, b)), cpa = outcome(cpa_test(a, b)),
      set = outcome(model_confidence_set(cbind(a, b), draws = 19)),
      ranges = outcome(range_measures(
        cbind(open = abs(a), high = abs(b), low = abs(a), close = abs(b))
      )),
      race = outcome(vol_race(cbind(ret = a, rv = abs(b)), 60, 1:2)),
      path = outcome(predict(
        vol_path(
          data.frame(date = .Date(cumsum(rpois(n, 0.5) + 1)), rv = abs(b)),
          returns = a, target = "variance"
        ),
        40
      )),
      diagnose = outcome(plot(vol_diagnose(a))),
      realized = outcome(
        realized_measures(
          abs(a),
          .POSIXct(1e9 + 1e4 * runif(n) * sample(c(0, 1, 50), 1), "UTC"),
          every = 60
        )
      )
    )
    expect_identical(
      results[results != "fine"], results[0], label = paste("seed", seed)
    )
  }
})

test_that("long calls in the core can be interrupted", {
  skip_on_cran()
  skip_on_os("windows")
  set.seed(1)
  y <- sim_ar_arch(60000)
  rv <- sim_har(60000)
  tvc <- vol_tvc_har(rv, bandwidth = 0.2)
  garch <- vol_garch(y)
  nonneg <- vol_nonneg(rv, lambda = c(-2, 2))
  # Each of these would take minutes.
  calls <- list(
    function() vol_kernel(y, lags = 3),
    function() constancy_test(tvc, draws = 1e5),
    function() vol_bands(tvc, draws = 1e5, at = 0.5),
    function() confint(nonneg, draws = 1e5),
    function() vol_backtest(garch, 20000),
    function() local_smooth(y, rv, y, 9, method = "exponential", loo = TRUE)
  )
  for (call in calls) {
    system(paste("(sleep 0.3; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    expect_identical(
      tryCatch(call(), interrupt = function(i) "stopped"), "stopped"
    )
  }
})
