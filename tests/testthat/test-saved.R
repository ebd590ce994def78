skip_on_cran()

files <- list.files(
  test_path("fixtures"), "^format.*[.]rds$", full.names = TRUE
)

test_that("every model has a saved fixture", {
  wanted <- paste0("format", saved_format, "-", names(every_model), ".rds")
  expect_identical(setdiff(wanted, basename(files)), character())
})

# Beyond one step, these were saved with forecasts that carried a covariate
# wrongly.
carried <- paste0("format1-", c("arch_x", "garch_x", "har_x"), ".rds")
later <- fake_market(210, seed = 2)[201:210, ]

for (file in files) {
  test_that(paste(basename(file), "opens whole"), {
    saved <- readRDS(file)
    expect_identical(fitted(saved$fit), saved$fitted)
    steps <- if (basename(file) %in% carried) 1 else 1:3
    expect_equal(
      ignoring_flags(predict(saved$fit, horizon = 3))[steps, ],
      saved$forecast[steps, ]
    )
    expect_equal(
      fitted(ignoring_flags(vol_filter(saved$fit, later)))[201],
      saved$forecast$forecast[1]
    )
    expect_match(printed(summary(saved$fit)), "200 rows")
    again <- suppressMessages(ignoring_edges(update(saved$fit)))
    if (grepl("-semiarch.rds", file, fixed = TRUE)) {
      # Its search had not ended on the best bandwidth.
      again <- update(saved$fit, bandwidth = bandwidth(saved$fit))
    }
    if (basename(file) == "format1-arfima.rds") {
      # This fit is at the higher of its two minima.
      expect_gt(logLik(again), logLik(saved$fit))
    } else {
      expect_equal(fitted(again), saved$fitted, tolerance = 1e-4)
    }
    expect_identical(nrow(simulate(saved$fit, seed = 1)), 200L)
    expect_identical(as.data.frame(saved$race), saved$rows)
    if (!is.null(saved$beyond)) {
      expect_identical(ignoring_flags(predict(saved$race)), saved$beyond)
    }
    expect_match(printed(saved$race), "Backtest of 1 model")
    expect_equal(
      vol_compare(saved$race, saved$proxy)$table$loss,
      as.data.frame(saved$comparison)$loss
    )
    expect_match(printed(summary(saved$comparison)), "QLIKE")
    expect_draws(saved$fit)
    expect_draws(saved$race)
  })
}

test_that("an object from a later format is refused", {
  saved <- readRDS(files[1])
  saved$fit$format <- saved$race$format <- 99L
  expect_refused(predict(saved$fit), "later release")
  expect_refused(vol_compare(saved$race), "later release")
})

test_that("a format 1 fit forecasts as it did, by an argument", {
  for (file in carried[1:2]) {
    saved <- readRDS(test_path("fixtures", file))
    expect_equal(
      predict(update(saved$fit, carry = "ar1"), 3), saved$forecast,
      tolerance = 1e-6
    )
  }
})

test_that("a format 1 backtest is combined, and says what it lacks", {
  race <- readRDS(test_path("fixtures", "format1-garch.rds"))$race
  expect_refused(predict(race), "Run vol_backtest\\(\\) again")
  other <- readRDS(test_path("fixtures", "format1-gjr.rds"))$race
  other$forecasts$model <- "other"
  race$models$other <- other$models$model
  race$forecasts <- rbind(race$forecasts, other$forecasts)
  expect_identical(
    unique(as.data.frame(vol_compare(vol_combine(race)))$model),
    c("model", "other", "equal")
  )
})

parts_of <- function(format, name) {
  test_path("fixtures", sprintf("parts-format%d-%s.rds", format, name))
}

for (format in 2:saved_format) {
  test_that("a filtered fit with terms, and a cumulative race, open whole", {
    saved <- readRDS(parts_of(format, "terms"))
    market <- fake_events(220)
    expect_equal(fitted(vol_filter(saved$fit, market)), saved$fitted)
    expect_equal(predict(saved$fit, ahead = market[201:203, ]), saved$forecast)
    expect_identical(ignoring_flags(predict(saved$race)), saved$beyond)
    expect_equal(vol_compare(saved$race, market$rv)$table$loss, saved$loss)
  })

  test_that("a race across assets opens whole, with its league and its risk", {
    saved <- readRDS(parts_of(format, "race"))
    expect_identical(as.data.frame(saved$race), saved$rows)
    expect_equal(
      quietly(predict(saved$race))[names(saved$beyond)], saved$beyond
    )
    expect_identical(summary(saved$league)$league, saved$table)
    # The tests have been corrected, and the losses stand.
    kept <- c("model", "horizon", "assets", "n", "loss", "ratio", "wins")
    expect_equal(
      summary(vol_compare(saved$race))$league[kept], saved$table[kept]
    )
    method <- if (format == 2) "history" else "simulation"
    again <- summary(vol_risk(saved$race, level = 0.9, method = method))
    expect_equal(again[names(saved$tests)], saved$tests)
    expect_match(printed(saved$risk), "count the 2 assets")
    expect_match(printed(saved$risk$assets[[1]]), "Verdict")
    expect_identical(summary(saved$risk), saved$tests)
    expect_match(printed(saved$league), "2 assets")
    expect_draws(saved$risk)
  })
}

test_that("a format 1 backtest gives risk and a report", {
  race <- readRDS(test_path("fixtures", "format1-garch.rds"))$race
  expect_identical(
    summary(vol_risk(race, level = 0.8, method = "history"))$n, c(6L, 2L)
  )
  expect_identical(summary(vol_risk(race, level = 0.8))$n, c(10L, 8L))
  file <- vol_report(race, withr::local_tempfile(fileext = ".html"))
  expect_match(paste(readLines(file), collapse = " "), "The estimates.*omega")
})

for (format in 3:saved_format) {
  test_that("a pooled race and a portfolio open whole", {
    saved <- readRDS(parts_of(format, "portfolio"))
    expect_identical(as.data.frame(saved$race), saved$rows)
    # The shrinkage of the correlations is corrected in format 5.
    covariance <- quietly(vol_covariance(saved$race))
    expect_equal(diag(covariance), diag(saved$covariance))
    tolerance <- if (format < 5) 0.01 else 1e-8
    expect_relative(covariance, saved$covariance, tolerance)
    expect_equal(
      quietly(predict(saved$portfolio))[names(saved$beyond)], saved$beyond
    )
    for (risk in list(saved$risk, vol_risk(saved$portfolio, level = 0.9))) {
      expect_equal(predict(risk, contributions = TRUE), saved$contributions)
    }
    expect_draws(saved$race, "pooling")
  })

  test_that("a race and its risk open whole, and take new rows", {
    saved <- readRDS(parts_of(format, "runs"))
    expect_equal(as.data.frame(saved$race), saved$rows)
    expect_equal(as.data.frame(saved$risk), saved$figures)
    expect_equal(
      quietly(predict(update(saved$race, saved$later)))[names(saved$beyond)],
      saved$beyond, tolerance = 1e-5
    )
  })
}

test_that("a race of format 2 takes pooling, a covariance and a portfolio", {
  race <- readRDS(parts_of(2, "race"))$race
  expect_true("pooled" %in% summary(vol_pool(race))$model)
  expect_identical(dim(vol_covariance(race)), c(2L, 2L))
  portfolio <- quietly(vol_portfolio(race, c(a = 0.5, b = 0.5)))
  expect_true("covariance" %in% summary(portfolio)$model)
})

for (format in 5:saved_format) {
  test_that("a pretrained fit keeps its numbers", {
    saved <- readRDS(parts_of(format, "pretrained"))
    expect_equal(lapply(saved$fits, predict, 30), saved$forecasts)
  })
}
