given <- function(exceeded, n = 300, by = "day", level = 0.99) {
  table <- data.frame(
    date = seq(as.Date("2020-01-01"), by = by, length.out = n), var = -0.02,
    ret = rep(c(0.01, -0.01), length.out = n)
  )
  # The first exceedance is too old to count.
  table$ret[c(1, n - 20 * seq_len(exceeded))] <- -0.03
  vol_risk(table, level = level)
}

test_that("the zone counts the last 250 days", {
  zones <- vapply(c(0, 4, 5, 9, 10), function(k) summary(given(k))$zone, "")
  expect_identical(zones, c("green", "green", "amber", "amber", "red"))
  expect_match(
    printed(given(5)), "traffic light is amber.*on\\s+5\\s+of\\s+the\\s+last"
  )
})

test_that("there is no zone for other levels, horizons and rows, or too few", {
  for (risk in list(
    given(5, 249), given(5, by = "week"), given(5, level = 0.95)
  )) {
    expect_identical(summary(risk)$zone, NA_character_)
  }
  tests <- summary(vol_risk(book_race(fake_closes(assets = "close"))))
  expect_identical(!is.na(tests$zone), tests$horizon == 1 & tests$level == 0.99)
})
