test_that("a table's columns leave room for every word, and phrases share", {
  columns <- list(
    Model = "realized_garch", Span = "1998-01-06 to 2021-03-31", sd = "0.00022"
  )
  expect_identical(column_widths(columns), c(14, 24, 7) + 3)
  columns$Note <- strrep("word ", 30)
  widths <- column_widths(columns)
  expect_identical(widths[c(1, 3)], c(14, 7) + 3)
  expect_true(all(widths[c(2, 4)] > c(10, 4) + 3))
  expect_within(sum(widths), page_characters, 1)
})
