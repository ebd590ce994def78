skip_on_cran()

# Seeded damage to what our own parsers read. Under .ci/sanitize these also
# search for faults of memory.

mutate <- function(text) {
  bytes <- charToRaw(text)
  marks <- c(
    charToRaw("0123456789:/-+.,; TZQMapm()\"%$e"), as.raw(c(1, 128, 195, 255))
  )
  for (edit in seq_len(sample(0:3, 1))) {
    at <- sample(length(bytes) + 1, 1)
    new <- switch(
      sample(4, 1), raw(), sample(marks, 1), sample(marks, 3, TRUE),
      rep(charToRaw("9"), 25)
    )
    bytes <- c(head(bytes, at - 1), new, bytes[-seq_len(at)])
  }
  rawToChar(bytes)
}
mutants <- function(seeds, count) {
  vapply(sample(seeds, count, TRUE), mutate, "", USE.NAMES = FALSE)
}

test_that("a stamp is a real date and time, or none", {
  set.seed(1)
  text <- mutants(c(
    "2024-02-29", "29/02/2024 23:59:59.999", "Mon, Feb 3rd 2003 1:05 PM EST",
    "20240311093000", "2024-03-11T09:30:00+05:30", "Q3 1999", "2001M07",
    "3-Mar-99",
    "113/03/11", "12:30:15 a.m. GMT-0400 (EDT)"
  ), 2000 * fuzz_rounds())
  for (order in 0:2) {
    stamps <- cpp_read_stamps(text, order, 2030L)
    read <- !is.na(stamps$day)
    expect_gt(mean(read), 0.1)
    expect_true(all(abs(stamps$day[read]) < 3e6 & stamps$day[read] %% 1 == 0))
    expect_true(all(stamps$seconds[read] >= 0 & stamps$seconds[read] <= 86400))
  }
  clocks <- cpp_read_clocks(text)
  expect_true(
    all(abs(clocks$offset) < 15 * 3600, clocks$seconds <= 86400, na.rm = TRUE)
  )
  iso <- text[grepl("^[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}$", text, useBytes = TRUE)]
  expect_identical(cpp_iso_days(iso), as.double(as.Date(iso, "%Y-%m-%d")))
})

test_that("the calendar agrees with R's over any century", {
  set.seed(1)
  days <- .Date(sample(-2e5:2e5, 2000))
  expect_identical(cpp_iso_days(format(days)), as.double(days))
  for (last in as.double(days[1:50])) {
    expect_identical(cpp_trading_days(last - 800:0, 400L), last + 1:400)
  }
})

test_that("any bytes are split into records that lie within them", {
  marks <- as.raw(
    c(10, 13, 32, 34, 34, 44, 59, 48, 0, 26, 128, 194, 224, 237, 244)
  )
  sound <- vapply(seq_len(200 * fuzz_rounds()), function(seed) {
    set.seed(seed)
    bytes <- sample(marks, sample(0:12, 1), TRUE)
    records <- cpp_find_records(bytes, sample(c(",", " "), 1))
    valid <- validUTF8(rawToChar(bytes[bytes != 0]))
    !is.unsorted(c(0, records$starts, records$end, length(bytes))) &&
      (any(bytes == 0) || cpp_inspect_text(bytes)$utf8 == valid)
  }, NA)
  expect_identical(which(!sound), integer())
})

test_that("damaged cells give a table or a refusal", {
  file <- withr::local_tempfile()
  cells <- c(
    "1,234.50", "(12.5)", "1 234,5", "5.2%", "$3K", "1e-5", "n/a", "\"7,5\"",
    "-999"
  )
  for (seed in seq_len(4 * fuzz_rounds())) {
    set.seed(seed)
    dates <- format(
      as.Date("2020-01-20") + 0:5, sample(c("%F", "%d.%m.%y", "%b %d %Y"), 1)
    )
    dates[6] <- mutate(dates[6])
    lines <- paste(c("Date", dates), c("Close", mutants(cells, 6)), sep = ";")
    writeLines(lines, file, useBytes = TRUE)
    expect_identical(outcome(read_series(file)), "fine", label = seed)
  }
})
