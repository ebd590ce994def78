twelve <- matrix(
  rep(1:12, each = 5) + 0, 5,
  dimnames = list(NULL, paste0("a_long_name_", 1:12))
)
lines <- npvol:::panel(npvol:::line_layers(1:5, twelve), "Title", "x", "y")

test_that("no two of many lines are drawn alike", {
  entries <- npvol:::key_entries(list(lines))
  expect_identical(anyDuplicated(entries$colour), 0L)
  many <- matrix(0, 2, 40, dimnames = list(NULL, 1:40))
  entries <- npvol:::key_entries(
    list(list(layers = npvol:::line_layers(1:2, many)))
  )
  expect_identical(anyDuplicated(entries[c("colour", "dash")]), 0L)
  skip_if_not_installed("ggplot2")
  plot <- npvol:::panels_as_ggplot(list(lines))
  colours <- sapply(1:12, function(k) ggplot2::layer_data(plot, k)$colour[1])
  expect_identical(anyDuplicated(colours), 0L)
})

test_that("a key of twelve fits a journal's column, with no overlap", {
  withr::local_pdf(tempfile(), 3.5, 2.8)
  par(cex = 0.65)
  key <- npvol:::fitted_key(npvol:::key_entries(list(lines)), 3.4)
  right <- key$left + strwidth(colnames(twelve), "inches", cex = key$cex)
  expect_lte(max(right), 3.4)
  same_row <- diff(key$row) == 0
  expect_true(all((key$left[-1] > right[-12])[same_row]))
})

test_that("axis labels are words, and the user's labels replace them", {
  expect_identical(
    npvol:::axis_label(c("vix[t-1]", "demeaned ret[t-1]", "log(d$rv)[t-1]")),
    c("Lagged VIX", "Lagged demeaned return", "Lagged log(RV)")
  )
  fit <- vol_kernel(ret ~ vix, fake_market())
  expect_draws(fit, xlab = expression(x[t - 1]), ylab = "", main = "Mine")
  expect_refused(plot(fit, xlab = 1), "`xlab`")
  skip_if_not_installed("ggplot2")
  labels <- ggplot2::autoplot(fit, xlab = "Mine", ylab = "Too")$labels
  expect_identical(c(labels$x, labels$y), c("Mine", "Too"))
})

test_that("the axis of a ts is labelled by months or by whole years", {
  ticks <- year_ticks(c(1998.15, 1998.75))
  expect_identical(names(ticks)[2:4], c("Mar 1998", "May 1998", "Jul 1998"))
  expect_equal(ticks[["Jul 1998"]], 1998.5)
  expect_identical(names(year_ticks(c(1995.2, 1998.6))), paste(1995:1999))
  race <- quietly(vol_race(EuStockMarkets[, "DAX"], models = "pretrained"))
  file <- withr::local_tempfile(fileext = ".pdf")
  withr::with_pdf(file, plot(race), compress = FALSE, useKerning = FALSE)
  expect_match(readLines(file), "Jul 1998", all = FALSE, useBytes = TRUE)
  skip_if_not_installed("ggplot2")
  built <- ggplot2::ggplot_build(ggplot2::autoplot(race))
  expect_true("Jul 1998" %in% built$layout$panel_params[[1]]$x$get_labels())
})
