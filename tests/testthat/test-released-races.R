cases <- every_race_case()

# The figures of a race's answer. The words about them may change.
answer_table <- function(lines) {
  first <- grep("^(Span|Asset) ", lines)[1]
  lines[first:(first + match("", lines[-(1:first)]) - 1)]
}

for (file in list.files(test_path("fixtures"), "^race-format")) {
  saved <- readRDS(test_path("fixtures", file))
  case <- cases[[sub(".*-(.*)[.]rds", "\\1", file)]]
  expect_as_saved <- function(x, results) {
    # A printout now names the series that a plain function is given.
    shown <- function(results) {
      lines <- results$printouts[[1]]
      results$printouts[[1]] <- lines[!startsWith(lines, "Given:")]
      if (is_race(as_backtest(x))) results$printouts[[1]] <- answer_table(lines)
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
    # A new race has more models, and a learnt shape for its tails.
    expect_as_released <- function(x, results) {
      if (!is_race(x)) {
        return(expect_as_saved(x, results))
      }
      now <- race_results(subset(x, unique(results$counts$model)))
      kept <- c(
        "class", "forecasts", "counts", "beyond", "estimates", "bandwidths"
      )
      expect_equal(now[kept], results[kept], tolerance = 1e-7)
      expect_equal(now$league$loss, results$league$loss, tolerance = 1e-7)
    }
    expect_as_released(x, saved$before)
    expect_as_released(quietly(update(x, last_rows(case))), saved$after)
  })
}
