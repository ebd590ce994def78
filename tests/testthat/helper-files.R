read_lines <- function(lines, ..., as = "UTF-8", mark = NULL, end = "\n") {
  file <- withr::local_tempfile(fileext = ".csv")
  text <- enc2utf8(paste0(lines, end, collapse = ""))
  writeBin(c(as.raw(mark), iconv(text, "UTF-8", as, toRaw = TRUE)[[1]]), file)
  read_bare(file, ...)
}

# The table without the record of its file.
read_bare <- function(...) structure(read_series(...), source = NULL)

read_quietly <- function(...) suppressMessages(read_lines(...))
