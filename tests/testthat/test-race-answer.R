skip_on_cran()

race <- quick_race(true_bars(700), name = "ABC")
long <- do.call(rbind, lapply(1:3, function(i) {
  cbind(id = c("AA", "BB", "CC")[i], true_market(600, 0.15 * i, i))
}))
several <- quick_race(long, by = "id", models = c("har", "combination"))
portfolio <- vol_portfolio(several, c(AA = 0.5, BB = 0.3, CC = 0.2))

# The winner, and the volatility, its interval and the value at risk on the
# first line of figures.
read_answer <- function(text, line) {
  text <- gsub("[|[:space:]]+", " ", text)
  figures <- regmatches(text, regexec(paste0(
    line, " ([0-9.]+)% ([0-9.]+)-([0-9.]+)% (-[0-9.]+)%"
  ), text))[[1]]
  list(
    model = sub(".*?Believe ([a-z_]+)[.].*", "\\1", text, perl = TRUE),
    date = sub(".*?as of ([-0-9]+).*", "\\1", text, perl = TRUE),
    figures = as.double(figures[-1])
  )
}

test_that("the console, knitr and the report give one answer", {
  for (x in list(race, several, portfolio)) {
    line <- if (is_across_assets(x)) "AA" else "Next day"
    console <- read_answer(printed(x), line)
    expect_identical(read_answer(report_text(x), line), console)
    expect_identical(read_answer(plain_text(md_race(x)), line), console)
    league <- summary(vol_compare(x))
    league <- subset(league$league %||% league$table, horizon == 1)
    winner <- league$model[which.min(league$loss)]
    expect_identical(
      console$model, if (is_across_assets(x)) winner else "ensemble"
    )
    ahead <- quietly(predict(x, level = 0.9))
    ahead <- ahead[match(console$model, ahead$model), ]
    risk <- subset(predict(vol_risk(x)), model == console$model & level == 0.99)
    expect_identical(console$date, format(ahead$origin))
    expect_equal(console$figures, c(
      round(100 * c(ahead$volatility, ahead$lower, ahead$upper), 1),
      round(100 * risk$var[1], 2)
    ))
  }
})

test_that("the written file has the console's answer", {
  text <- gsub("<[^>]*>", " ", html_of(race))
  expect_identical(
    read_answer(text, "Next day"), read_answer(printed(race), "Next day")
  )
})

test_that("the fan is drawn from the same figures", {
  figures <- build_answer(race)$figures
  layers <- chart_answer(race)[[1]]$layers
  expect_equal(
    layers[[1]][c("y", "upper")], list(y = figures$lower, upper = figures$upper)
  )
  expect_equal(layers[[5]]$y, figures$volatility)
  for (x in list(race, several, portfolio)) expect_draws(x)
  expect_draws(several, asset = "BB")
  expect_draws(race, horizon = 5)
  brief <- quick_race(true_bars(280), models = "gjr")
  expect_true("band" %in% sapply(chart_answer(brief)[[1]]$layers, `[[`, "type"))
})

test_that("an interval holds a known volatility, with a measure or without", {
  set.seed(1)
  truth <- qlnorm(c(0.05, 0.95), -0.09, 0.3)
  for (steps in 0:2) {
    ends <- replicate(100, {
      ratios <- exp(rnorm(1000, -0.18, 0.6))
      if (steps > 0) ratios <- ratios * rchisq(1000, steps) / steps
      ratio_factors(ratios, max(steps, 1), 0.9, steps > 0)
    })
    expect_within(rowMeans(ends), truth, 0.03)
  }
  expect_identical(ratio_factors(rexp(80), 22, 0.9, FALSE), c(NA_real_, NA))
  closes <- quick_race(true_bars(700)[c("date", "close")], models = "gjr")
  ahead <- predict(closes, level = 0.9)[1, ]
  expect_gt(ahead$lower / ahead$volatility, 0.3)
  expect_refused(predict(closes, level = 90), "`level`")
})

test_that("a split in the last window is named, wherever the answer is shown", {
  for (row in c(480, 640)) {
    bars <- true_bars(700)
    bars[seq_len(row - 1), -1] <- 10 * bars[seq_len(row - 1), -1]
    spoilt <- quick_race(bars)
    words <- paste("Check the data of", bars$date[row], "first")
    expect_match(printed(spoilt), words)
    expect_match(report_text(spoilt), words)
    expect_identical(chart_answer(spoilt)[[1]]$xlab, words)
  }
  expect_length(dominant_days(view_of(race)), 0)
})

test_that("both sides of a bad tick are named, in a short history too", {
  closes <- true_bars(700)[c("date", "close")]
  closes$close[690] <- 10 * closes$close[690]
  for (rows in list(1:700, 671:700)) {
    spoilt <- quick_race(closes[rows, ], models = "pretrained")
    expect_identical(dominant_days(view_of(spoilt)), closes$date[690:691])
  }
})

test_that("the same day is named among assets and in a portfolio", {
  long$ret[long$id == "BB"][550] <- -1.6
  spoilt <- quick_race(long, by = "id", models = "combination")
  day <- long$date[550]
  expect_match(printed(spoilt), paste0(day, ' in "BB"'))
  held <- quietly(vol_portfolio(spoilt, c(AA = 0.5, BB = 0.5)))
  expect_match(printed(held), paste0(
    "Check the data of ", day, '.*In "BB": Check for an unadjusted split'
  ))
})

test_that("the example of an unadjusted split is named", {
  file <- data_path("misleading", "unadjusted_split.csv")
  expect_match(
    printed(suppressMessages(vol_race(read_series(file)))),
    "^unadjusted_split.*Check the data of 2018-01-01 first"
  )
})

test_that("a race is named after its symbol, ticker, file or variable", {
  bars <- true_bars(300)[c("date", "close")]
  named <- function(data, ...) {
    quick_race(data, models = "gjr", ...)$market$name
  }
  expect_identical(named(cbind(bars, ticker = "XYZ")), "XYZ")
  expect_identical(named(setNames(bars, c("date", "SPY.Close"))), "SPY")
  expect_identical(named(setNames(bars, c("date", "Gold"))), "Gold")
  file <- file.path(withr::local_tempdir(), "brk.b.csv")
  write.csv(bars, file, row.names = FALSE)
  expect_identical(named(read_series(file)[-1, ]), "brk.b")
  for (column in c("px_last", "value")) {
    write.csv(setNames(bars, c("date", column)), file, row.names = FALSE)
    expect_identical(named(read_series(file)), "brk.b")
  }
  expect_identical(expression_name(quote(na.omit(spy[-1, ]))), "spy")
  expect_identical(expression_name(quote(EuStockMarkets[, "DAX"])), "DAX")
  expect_identical(expression_name(quote(prices[1:9, ])), "prices")
  expect_refused(named(bars, name = 1), "`name`")
  later <- suppressMessages(update(race, true_bars(700)[700, ]))
  expect_identical(later$market$name, "ABC")
})

test_that("a name stays text in HTML, Word and PDF", {
  skip_without_pandoc()
  name <- "S&P <b>5</b> $x_1$ \\input{a} *y* {#z} :::"
  race <- quick_race(true_bars(300), name = name, models = "gjr")
  expect_match(
    html_of(race), "S&amp;P &lt;b&gt;5&lt;/b&gt; $x_1$ \\input{a} *y* {#z} :::",
    fixed = TRUE
  )
  file <- vol_report(race, withr::local_tempfile(fileext = ".docx"))
  text <- system2(
    rmarkdown::pandoc_exec(), c("-s -t plain --wrap=none", shQuote(file)),
    stdout = TRUE
  )
  expect_match(paste(text, collapse = " "), name, fixed = TRUE)
  skip_without_latex()
  file <- vol_report(race, withr::local_tempfile(fileext = ".pdf"))
  text <- system2("pdftotext", c(shQuote(file), "-"), stdout = TRUE)
  expect_identical(text[1], name)
})

test_that("the forecasts print a line for each model, and stay a data frame", {
  ahead <- quietly(predict(race))
  lines <- capture.output(ahead)
  expect_lte(length(lines), 25)
  league <- subset(as.data.frame(vol_compare(race)), horizon == 1)
  best <- union("ensemble", league$model[order(league$loss)])
  expect_identical(sub(" .*", "", lines[4 + 1:16]), best)
  first <- ahead$volatility[ahead$model == best[1]]
  expect_match(lines[5], paste(sprintf("%.1f%%", 100 * first), collapse = " +"))
  expect_named(ahead, c("model", "horizon", "forecast", "volatility", "origin"))
  expect_identical(class(ahead[1:2, ]), "data.frame")
  expect_identical(ahead[, 3], ahead$forecast)
  race$market$name <- "XYZ"
  renamed <- quietly(predict(race))
  expect_true(all.equal(ahead, renamed))
  expect_equal(ahead, renamed)
  ahead$volatility <- 100 * ahead$volatility
  expect_length(capture.output(ahead), nrow(ahead) + 1)
})

test_that("no printout is wider than 80 columns, whatever the names", {
  withr::local_options(width = 200)
  long$id <- strrep(long$id, 45)
  wide <- quick_race(long, by = "id")
  held <- vol_portfolio(wide, setNames(1:3 / 6, unique(long$id)))
  for (x in list(race, wide, held)) {
    lines <- quietly(capture.output(
      x, predict(x), summary(vol_compare(x, loss = c("qlike", "mse"))),
      vol_risk(x, value = 1e12)
    ))
    expect_lte(max(nchar(lines, "width")), 80)
  }
  for (name in names(every_model)) {
    fit <- fit_every(name, fake_market())
    expect_lte(max(nchar(capture.output(fit, summary(fit)))), 80, label = name)
  }
})

test_that("a flag on the ensemble's forecast reaches the answer", {
  leader <- build_answer(race)$model
  run <- race$forecasts$asset[[leader]]$run
  status <- replace(statuses_of(run), length(run$forecast) - 0:1, "explosive")
  race$forecasts$asset[[leader]]$run <- new_run(
    cells_of(run), run$forecast, status, run$columns
  )
  race <- with_parts(race)
  expect_match(printed(race), "flagged: explosive")
  expect_match(report_text(race), "flagged: explosive")
  expect_match(capture.output(quietly(predict(race)))[5], "[*][0-9.]+%")
})

test_that("of many assets the first are shown, and the report has them all", {
  many <- do.call(rbind, lapply(1:17, function(i) {
    cbind(id = paste0("S", i), true_market(300, 0.2, i)[c("date", "ret")])
  }))
  many <- quick_race(many, by = "id", window = 200, models = c("gjr", "garch"))
  expect_match(printed(many), "S10 .* the 7 other assets")
  expect_lte(length(capture.output(quietly(predict(many)))), 25)
  expect_match(
    report_text(many), "first 12 assets.*Asset by asset.*[|] S17 [|]"
  )
})

test_that("a report with another loss names the winner under that loss", {
  league <- subset(as.data.frame(vol_compare(race, loss = "mae")), horizon == 1)
  expect_match(html_of(race, loss = "mae"), paste0(
    "Believe ensemble.* ", league$model[which.min(league$loss)],
    " has the lowest MAE"
  ))
})

test_that("a file's name and notices are of its own table, or absent", {
  folder <- withr::local_tempdir()
  read_back <- function(table, name) {
    write.csv(table, file.path(folder, name), row.names = FALSE)
    read_series(file.path(folder, name))
  }
  bars <- true_bars(300)[c("date", "close")]
  prices <- read_back(bars, "acme.csv")
  bars$close[100] <- -999
  dirty <- quietly(read_back(bars, "dirty.csv"))
  shown <- function(table) printed(quick_race(table, models = "gjr"))
  expect_match(shown(prices), "^acme, as of")
  expect_false(grepl("In reading", shown(prices)))
  expect_match(shown(dirty[-1, ]), "^dirty, as of.*In reading")
  expect_false(grepl("acme|dirty", shown(data.frame(as.list(prices)))))
  expect_true(all.equal(prices, read_back(prices, "copy.csv")))
})

test_that("what was said in reading a file is in the printout and report", {
  file <- file.path(withr::local_tempdir(), "acme.csv")
  bars <- true_bars(301)[c("date", "close")]
  bars$close[100] <- -999
  two <- rbind(cbind(bars, id = "A"), cbind(bars, id = "B"))
  said <- 'In reading "acme.csv": Read -999 in `close` as missing, at line'
  write.csv(bars[-301, ], file, row.names = FALSE)
  one <- quick_race(quietly(read_series(file)), models = "gjr")
  expect_match(printed(one), said, fixed = TRUE)
  expect_match(report_text(one), "In reading .*acme.csv.*Read -999")
  expect_match(printed(quietly(update(one, bars[301, ]))), said, fixed = TRUE)
  write.csv(two[-c(301, 602), ], file, row.names = FALSE)
  both <- quick_race(quietly(read_series(file)), by = "id", models = "gjr")
  expect_match(printed(both), said, fixed = TRUE)
  held <- quietly(vol_portfolio(both, c(A = 0.5, B = 0.5)))
  later <- quietly(update(held, two[c(301, 602), ]))
  expect_match(printed(later), said, fixed = TRUE)
})

test_that("printing and plotting run no model, whichever model leads", {
  bars <- true_bars(700)
  bars[1:639, -1] <- 10 * bars[1:639, -1]
  for (x in list(race, several, portfolio, quick_race(bars))) {
    counts <- models_run({
      capture.output(x, print(x, model = "combination"), quietly(predict(x)))
      md_race(x)
      expect_draws(x)
      expect_draws(x, model = "combination")
    })
    expect_identical(sum(counts), 0L)
  }
})

test_that("`model` picks the figures that lead, everywhere", {
  console <- paste(capture.output(print(race, model = "gjr")), collapse = " ")
  expect_match(console, "These figures are of gjr, as you asked.*gjr is number")
  figures <- read_answer(console, "Next day")$figures
  ahead <- subset(quietly(predict(race, level = 0.9)), model == "gjr")[1, ]
  risk <- vol_risk(race, model = "gjr")
  var <- subset(predict(risk), model == "gjr" & level == 0.99)$var[1]
  expect_equal(figures, c(
    round(100 * c(ahead$volatility, ahead$lower, ahead$upper), 1),
    round(100 * var, 2)
  ))
  html <- gsub("<[^>]*>", " ", html_of(race, model = "gjr"))
  expect_identical(read_answer(html, "Next day")$figures, figures)
  expect_match(html, "The forecasts of gjr")
  expect_match(printed(risk), "The forecasts of gjr")
  fan <- chart_answer(race, model = "gjr")[[1]]
  expect_equal(fan$layers[[5]]$y[1], 100 * ahead$volatility)
  expect_refused(print(race, model = "none"), "`model` must be")
  expect_refused(vol_risk(race, model = 1), "`model` must be")
  expect_refused(vol_risk(vol_garch(long$ret), model = "gjr"), "ignored")
})

test_that("the warning of a dominant day follows an update", {
  bars <- true_bars(700)[c("date", "close")]
  bars$close[1:639] <- 10 * bars$close[1:639]
  run <- function(rows) quick_race(bars[rows, ], models = "combination")
  x <- run(1:630)
  for (rows in list(631:650, 651:700)) x <- quietly(update(x, bars[rows, ]))
  expect_equal(race_answer(x), race_answer(run(1:700)))
  expect_match(race_answer(x)$cautions, format(bars$date[640]))
})
