# Reports as text.

skip_without_pandoc <- function() {
  testthat::skip_if_not_installed("rmarkdown")
  testthat::skip_if_not(rmarkdown::pandoc_available("2.0"), "no pandoc")
}

html_of <- function(x, ...) {
  file <- withr::local_tempfile(fileext = ".html")
  vol_report(x, file, ...)
  gsub("\\s+", " ", paste(readLines(file, encoding = "UTF-8"), collapse = " "))
}

# Markdown with its signs as they are read.
plain_text <- function(lines) {
  text <- paste(lines, collapse = "\n")
  codes <- gregexpr("&#[0-9]+;", text)
  regmatches(text, codes) <- lapply(regmatches(text, codes), function(code) {
    intToUtf8(as.integer(gsub("[^0-9]", "", code)), TRUE)
  })
  text
}

# The text of a report, as it goes to pandoc.
report_text <- function(x, units = NULL, per_year = NULL, ...) {
  x <- restated(x, as_stated(units, per_year))
  parts <- suppressMessages(suppressWarnings(
    report_parts(
      x, list(), function(panels, words, ...) c(words, ""), list(...)
    ),
    classes = "npvol_warning"
  ))
  plain_text(page_as_markdown(report_page(parts, NULL)))
}

# The annual percentages of the first table.
reported_volatility <- function(x, ...) {
  lines <- strsplit(report_text(x, ...), "\n")[[1]]
  first <- match(TRUE, startsWith(lines, "|"))
  last <- first + match("", lines[-seq_len(first)]) - 1
  table <- utils::read.table(
    text = lines[first:last][-2], sep = "|", header = TRUE, strip.white = TRUE,
    quote = "", comment.char = ""
  )
  cells <- unlist(
    table[grepl("^(Volatility|Next)", names(table))], use.names = FALSE
  )
  as.double(sub("%", "", grep("%", cells, value = TRUE)))
}

skip_without_latex <- function() {
  engine <- any(nzchar(Sys.which(c("xelatex", "pdflatex"))))
  testthat::skip_if_not(engine && nzchar(Sys.which("pdftotext")), "no LaTeX")
}
