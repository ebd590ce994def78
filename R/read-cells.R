# Splits a text file or a workbook into cells. A "record" is one row of cells,
# and may span several lines. The result is a "grid", which is a list of
#   sample     a matrix with the cells of the first records, as text
#   lines      the line on which each record starts
#   widths     the number of cells in each record
#   separator  the character between cells, or "" for a workbook
#   read       function(first, plain, decimal, na), which returns the columns
#              from record `first` on. A column for which `plain` is TRUE may be
#              returned as numbers or dates. The others are text.

sample_size <- 1000L

# Removes the spaces around each cell, and the marks = and ' that keep a
# spreadsheet from converting a cell.
trim_cells <- function(cells) {
  odd <- grep(
    "^[\\s=']|\\s$|\\xc2\\xa0|\\xe2\\x80|\"\"", cells, perl = TRUE,
    useBytes = TRUE
  )
  text <- trimws(gsub("[\u00a0\u202f\u2009]", " ", cells[odd]))
  text <- gsub("\"\"", "\"", text, fixed = TRUE)
  cells[odd] <- sub("^(?:=\"?|')(.*?)[\"']?$", "\\1", text, perl = TRUE)
  cells
}

# Chooses the separator that occurs equally often in the largest number of
# lines. The comma is the last choice, since it may be a decimal mark.
guess_separator <- function(lines) {
  lines <- gsub("\"[^\"]*\"", "", utils::head(lines[nzchar(lines)], 200L))
  candidates <- c("\t", ";", "|", ",")
  agreement <- vapply(candidates, function(separator) {
    counts <- nchar(lines) - nchar(gsub(separator, "", lines, fixed = TRUE))
    max(0L, table(counts[counts > 0L]))
  }, 0)
  if (max(agreement) == 0) {
    " "
  } else {
    candidates[agreement >= 0.9 * max(agreement)][1L]
  }
}

separator_of <- function(bytes) {
  start <- rawToChar(utils::head(bytes, 1e6))
  lines <- strsplit(start, "\n", fixed = TRUE, useBytes = TRUE)[[1L]]
  lines <- iconv(utils::head(lines, sample_size), "UTF-8", "ASCII", "?")
  lines <- sub("\r$", "", lines)
  if (!any(grepl("[0-9]", lines))) {
    abort_file("holds no data.", remedy = "Check that the download finished.")
  }
  if (grepl("^\"?sep=[^\".]\"?$", lines[1L])) {
    sub("^\"?sep=(.).*", "\\1", lines[1L])
  } else {
    guess_separator(lines)
  }
}

text_grid <- function(bytes) {
  separator <- separator_of(bytes)
  records <- cpp_find_records(bytes, separator)
  count <- length(records$lines)
  if (records$unclosed) {
    abort_file(
      "has a quotation mark that is never closed, from line ",
      records$lines[count], ".",
      remedy = "Close it or remove it."
    )
  }
  check_size(as.double(count) * max(records$widths), "file", 5e8)
  read <- function(first, plain = FALSE, decimal = ".", na = NULL,
                   last = count) {
    ends <- records$starts[c(first, last + 1L)]
    ends[is.na(ends)] <- records$end
    read_records(
      bytes, ends, last - first + 1L, separator,
      rep_len(plain, max(records$widths, 2L)), decimal, na
    )
  }
  # fread() does not count a last line that is blank.
  full <- which(utils::head(records$widths, sample_size) > 1L)
  last <- if (count <= sample_size) count else max(full, 1L)
  sample <- do.call(cbind, read(1L, last = last))
  if (last == count) read <- matrix_reader(sample)
  c(
    records[c("lines", "widths")],
    list(sample = sample, separator = separator, read = read)
  )
}

matrix_reader <- function(cells) {
  function(first, ...) {
    lapply(seq_len(ncol(cells)), function(j) cells[first:nrow(cells), j])
  }
}

# Reads the `count` records between the byte positions `ends` with
# data.table::fread(). They are copied beneath a header line of full width, so
# that fread() does not have to guess the number of columns.
read_records <- function(bytes, ends, count, separator, plain, decimal, na) {
  file <- tempfile()
  on.exit(unlink(file))
  full <- paste(rep("0", length(plain)), collapse = separator)
  if (!cpp_write_records(enc2native(file), full, bytes, ends[1L], ends[2L])) {
    abort_file(
      "cannot be copied to ", tempdir(), ".", remedy = "Make room there."
    )
  }
  take <- function(which, ...) {
    if (any(which)) fread_columns(file, separator, which(which), count, ...)
  }
  columns <- vector("list", length(plain))
  columns[plain] <- take(plain, dec = decimal, na.strings = na) %||% list()
  # fread() accepts Inf, and a spreadsheet's #NUM! or #NAME?, without a warning.
  errors <- any(vapply(columns, anyNA, NA)) &&
    length(unlist(lapply(c("!", "?"), grepRaw, bytes, fixed = TRUE))) > 0L
  text <- !vapply(columns, is_soundly_read, NA, errors)
  columns[text] <- lapply(
    take(text, colClasses = "character", na.strings = NULL), trim_cells
  )
  columns
}

# fread() ignores `integer64` when the first such number is not in its sample of
# rows, and without bit64 the column then holds the bits of other numbers.
is_soundly_read <- function(column, errors) {
  values <- unclass(column)
  is.numeric(values) && !inherits(column, "integer64") &&
    is.finite(max(values, 0, na.rm = TRUE) - min(values, 0, na.rm = TRUE)) &&
    !(anyNA(values) && (errors || any(is.nan(values))))
}

fread_columns <- function(file, separator, select, count, ...) {
  table <- tryCatch(
    suppressWarnings(data.table::fread(
      file = file, sep = separator, quote = "\"", header = TRUE, skip = 0L,
      select = select, ..., integer64 = "double", tz = "UTC",
      fill = TRUE, blank.lines.skip = FALSE, strip.white = TRUE,
      encoding = "UTF-8", data.table = FALSE, showProgress = FALSE,
      verbose = FALSE, nThread = thread_count()
    )),
    error = function(e) NULL
  )
  if (NROW(table) != count || length(table) != length(select)) {
    abort_file(
      "cannot be split into cells.",
      remedy = "Check its quotation marks, or save it again as CSV."
    )
  }
  unname(as.list(table))
}

abort_file <- function(..., remedy) {
  abort("file", "`file` ", ..., remedy = remedy)
}

describe_lines <- function(lines) sub("^row", "line", describe_rows(lines))

unmarked <- function(cells) {
  marked <- which(startsWith(cells, "\u0001"))
  if (length(marked) > 0L) cells[marked] <- substring(cells[marked], 2L)
  cells
}
