closes <- fake_closes()
closes$c[700] <- NA
race <- book_race(closes)

test_that("the report opens with the manager's figures, and no model", {
  held <- hold(race, quantities = c(a = 300, b = -120, c = 50, cash = 25000))
  text <- report_text(held, groups = c(a = "Banks", b = "Oil", c = "Oil"))
  opening <- sub("Contents.*", "", text)
  figures <- next_risk(held)
  wanted <- c(
    format(closes$date[700]),
    format_money(c(figures$var_value, figures$es_value)),
    "from holdings", "Largest contributions", "Traffic light",
    paste("c as of", closes$date[699]), "Oil"
  )
  for (words in wanted) expect_match(opening, words, fixed = TRUE)
  expect_no_match(opening, "ensemble|covariance|QLIKE|Believe")
  expect_match(text, "Believe ensemble")
})

test_that("`value` puts a portfolio of weights in money", {
  held <- hold(race, c(a = 0.5, b = 0.5))
  expect_match(
    sub("Contents.*", "", report_text(held, value = 2e6)),
    paste0("2,000,000.*", format_money(next_risk(held, value = 2e6)$var_value))
  )
  expect_refused(
    report_text(race, groups = c(a = "Oil")), "except for a portfolio"
  )
})
