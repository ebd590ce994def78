skip_on_cran()

cases <- every_race_case()

# The figures of a race's answer. The words about them may change.
answer_table <- function(lines) {
  first <- grep("^(Span|Asset) ", lines)[1]
  lines[first:(first + match("", lines[-(1:first)]) - 1)]
}

# A portfolio that is worked out again gets the corrected covariance. That moves
# the models that read it, and the scale of sums over staggered closes.
expect_corrected <- function(x, results) {
  now <- as.data.frame(x)
  then <- results$forecasts
  # The covariance may begin sooner than it did.
  now <- `rownames<-`(now[now$origin >= min(then$origin), ], NULL)
  kept <- c("model", "origin", "target", "horizon", "status")
  expect_equal(now[kept], then[kept])
  own <- now$horizon == 1 & !now$model %in% c("covariance", "combination")
  expect_equal(now[own, ], then[own, ], tolerance = 1e-7)
  expect_relative(now$forecast, then$forecast, 0.05)
}

# One backtest holds a copy of the var() of R 4.2, whose code fails in R 4.4.
with_working_var <- function(x) {
  if (getRversion() >= "4.4") {
    x <- as_backtest(x)
    if (identical(x$specs$own$kind, "function")) x$specs$own$how$f <- stats::var
  }
  x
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
      # Beyond one step the CPA test is corrected. The league's verdict has
      # other words, so its rows of figures alone are compared.
      results$league$cpa_p[results$league$horizon > 1] <- NA
      rows <- grep("^\\S+ {2,}[0-9]", results$printouts[[3]], value = TRUE)
      results$printouts[[3]] <- sub(
        "\\S+(  [01][.][0-9]{3})$", "\\1", gsub(" {2,}", "  ", rows)
      )
      # The words of the other printouts may change too.
      results$printouts[-3] <- lapply(
        results$printouts[-3], grep, pattern = " {2,}[*-]?[0-9]", value = TRUE
      )
      results
    }
    now <- race_results(x)
    # The tests of risk have gained columns.
    if (!is.null(now$risk)) {
      now$risk[[2]] <- now$risk[[2]][names(results$risk[[2]])]
    }
    expect_equal(shown(now), shown(results), tolerance = 1e-7)
  }
  corrected <- grepl("format[34]-(portfolio|staggered)", file)

  test_that(paste(file, "opens whole, and takes new rows"), {
    expect_as_saved(saved$x, saved$before)
    later <- quietly(update(with_working_var(saved$x), last_rows(case)))
    (if (corrected) expect_corrected else expect_as_saved)(later, saved$after)
  })

  if (!startsWith(file, "race-format3")) next
  test_that(paste("a new run and its update give the results of", file), {
    x <- early_race(case)
    # A new race has more models, and a learnt shape for its tails.
    expect_as_released <- function(x, results) {
      if (!is_race(x)) {
        return(expect_as_saved(x, results))
      }
      x <- subset(x, unique(results$counts$model))
      if (corrected) {
        return(expect_corrected(x, results))
      }
      now <- race_results(x)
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
