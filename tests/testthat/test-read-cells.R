skip_on_cran()

set.seed(1)
table <- data.frame(
  date = as.Date("2000-01-01") + 1:3000, ticker = "NA",
  close = round(1000 + cumsum(rnorm(3000)), 2), volume = 3e9 + 1:3000
)
lines <- c("Date,Ticker,Close,Volume", do.call(paste, c(table, sep = ",")))
with_close <- function(text) {
  replace(lines, 2501, paste0(table$date[2500], ",NA,", text, ",3000002500"))
}

test_that("rows beyond the sample are read as those within it", {
  forms <- list(
    lines, chartr(",.", ";,", lines), gsub(",", "  ", lines),
    gsub("([^,]+)", "\"\\1\"", lines), c("Title", "", lines, "", "Source: us"),
    append(lines, c("", lines[1]), 2000), paste0(lines, ","),
    replace(lines, 2900, paste0(lines[2900], ",,,")), lines[c(1, 3001:2)]
  )
  for (form in forms) expect_equal(read_quietly(form), table)
  expect_equal(read_lines(lines, end = "\r\n", mark = c(239, 187, 191)), table)
  cells <- c(
    "null" = NA, "N/a" = NA, "." = NA, "C" = NA, "-999" = NA, "1.5K" = 1500,
    "\"1,234.5\"" = 1234.5, "(2)" = -2, "1e3" = 1000
  )
  for (text in names(cells)) {
    expect_equal(
      read_quietly(with_close(text))$close,
      replace(table$close, 2500, cells[[text]])
    )
  }
  for (text in c("shut", "Inf", "#NUM!", "#DIV/0!", "#NAME?", "1,5", "TRUE")) {
    expect_refused(read_lines(with_close(text)), "line 2501")
  }
  expect_warning(
    read_lines(replace(lines, 2501, "2006-11-05,NA")), "fewer cells.*line 2501"
  )
})

test_that("a quoted cell may hold separators, quotation marks and lines", {
  text <- "\"a, \"\"b\"\"\nc\""
  quoted <- replace(lines, 1500, sub("NA", text, lines[1500]))
  expect_identical(read_lines(quoted)$ticker[1499], "a, \"b\"\nc")
  expect_refused(read_lines(c(quoted, "2020-02-30,a,1,1")), "line 3003")
})

test_that("compressed files and archives are read", {
  folder <- withr::local_tempdir()
  withr::local_dir(folder)
  for (open in c(gzfile, bzfile, xzfile)) {
    connection <- open("packed", "w")
    writeLines(lines, connection)
    close(connection)
    expect_equal(read_bare("packed"), table)
  }
  writeBin(head(readBin("packed", "raw", 1e6), -500), "cut")
  expect_refused(read_series("cut"), "download")
  skip_if(Sys.which(Sys.getenv("R_ZIPCMD", "zip")) == "", "R has no zip")
  for (name in c("a.csv", "b.csv", "notes.txt")) writeLines(lines, name)
  utils::zip("one.zip", c("a.csv", "notes.txt"), "-q")
  utils::zip("two.zip", c("a.csv", "b.csv"), "-q")
  expect_equal(read_bare("one.zip"), table)
  expect_refused(read_series("two.zip"), "\"a.csv\" and \"b.csv\".*`sheet`")
  expect_equal(read_bare("two.zip", sheet = "b.csv"), table)
  writeBin(readBin("one.zip", "raw", 500), "cut.zip")
  expect_refused(read_series("cut.zip"), "download")
})

test_that("a file past the limit is refused before it is read", {
  skip_on_os("windows")
  file <- withr::local_tempfile()
  connection <- file(file, "wb")
  seek(connection, 1.1e9, rw = "write")
  writeBin(as.raw(10), connection)
  close(connection)
  expect_error(read_series(file), "1,000 MB", class = "npvol_error_limit")
})

test_that("damage to a file gives a table or a refusal", {
  marks <- c(charToRaw("\",;\n\r \t-.:/0T#"), as.raw(c(0, 200, 255)))
  file <- withr::local_tempfile()
  for (seed in seq_len(8 * fuzz_rounds())) {
    set.seed(seed)
    size <- sample(c(2, 3, 8, 1100), 1)
    bytes <- charToRaw(paste(lines[seq_len(size)], collapse = "\n"))
    at <- sample(length(bytes), sample(c(1, 3, 20), 1))
    bytes[at] <- sample(marks, length(at), replace = TRUE)
    writeBin(bytes, file)
    expect_identical(outcome(read_series(file)), "fine", label = seed)
  }
})

test_that("dates beyond the sample are checked as those within it", {
  for (date in c("2006-02-30", "2006-13-01", "", "soon", "2006-11-05 25:00")) {
    spoiled <- replace(lines, 2501, paste0(date, ",NA,1.5,1"))
    expect_refused(read_lines(spoiled), "date that cannot be read at line 2501")
  }
  time <- .POSIXct(1.7e9 + 61.25 * 1:3000, "UTC")
  for (stamps in list(
    format(time, "%F %H:%M:%OS2"), format(time, "%FT%H:%M:%OS2Z"),
    sprintf("%.0f", 1000 * as.double(time))
  )) {
    found <- read_lines(c("time,x", paste0(stamps, ",1.5")))
    expect_identical(found$date, time)
  }
})

test_that("one large whole number deep in a file leaves its column as it is", {
  days <- format(as.Date("1850-01-01") + 1:60000)
  for (row in c(700, 20350, 44444)) {
    volume <- replace(rep(1000, 60000), row, 3e9)
    cells <- paste(days, 1.5, sprintf("%.0f", volume), sep = ",")
    expect_identical(read_lines(c("Date,Close,Volume", cells))$volume, volume)
  }
})
