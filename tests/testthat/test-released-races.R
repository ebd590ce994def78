cases <- c(one_asset_cases(), many_asset_cases(), own = list(own_model_case()))

for (file in list.files(test_path("fixtures"), "^race-format")) {
  saved <- readRDS(test_path("fixtures", file))
  case <- cases[[sub(".*-(.*)[.]rds", "\\1", file)]]
  expect_as_saved <- function(x, results) {
    # A printout now names the series that a plain function is given.
    shown <- function(results) {
      lines <- results$printouts[[1]]
      results$printouts[[1]] <- lines[!startsWith(lines, "Given:")]
      # Beyond one step the CPA test has a bootstrap. Some resamples of so few
      # rows are singular, so a compiler's rounding moves its large p-values.
      results$league$cpa_p <- pmin(
        results$league$cpa_p, ifelse(results$league$horizon > 1, 0.5, 1)
      )
      results$printouts[[3]] <- sub(
        "[01][.][0-9]{3}(  [01][.][0-9]{3})$", "\\1", results$printouts[[3]]
      )
      results
    }
    expect_equal(shown(race_results(x)), shown(results), tolerance = 1e-7)
  }

  test_that(paste(file, "opens whole, and takes new rows"), {
    expect_as_saved(saved$x, saved$before)
    expect_as_saved(quietly(update(saved$x, last_rows(case))), saved$after)
  })

  if (!startsWith(file, "race-format3")) next
  test_that(paste("a new run and its update give the results of", file), {
    x <- early_race(case)
    expect_as_saved(x, saved$before)
    expect_as_saved(quietly(update(x, last_rows(case))), saved$after)
  })
}
