# From a file to a matrix of text cells.

decode_text <- function(bytes, encoding) {
  marks <- list(
    `UTF-32LE` = c(255, 254, 0, 0), `UTF-32BE` = c(0, 0, 254, 255),
    `UTF-16LE` = c(255, 254),
    `UTF-16BE` = c(254, 255), `UTF-8` = c(239, 187, 191)
  )
  marked <- Position(
    function(mark) identical(bytes[seq_along(mark)], as.raw(mark)), marks
  )
  # Without a mark, UTF-16 shows as a zero in every other byte.
  zeros <- rowMeans(
    matrix(bytes[seq_len(2L * min(length(bytes) %/% 2L, 500L))] == 0L, 2L)
  ) > 0.4
  guess <- if (!is.na(marked)) {
    names(marks)[marked]
  } else {
    if (isTRUE(xor(zeros[1L], zeros[2L]))) c("UTF-16BE", "UTF-16LE")[zeros]
  }
  for (from in encoding %||% guess %||% c("UTF-8", "CP1252", "latin1")) {
    text <- tryCatch(
      iconv(list(bytes), from, "UTF-8"), error = function(e) NA_character_
    )
    if (!is.na(text) && validUTF8(text)) {
      return(gsub("[\ufeff\u200b\u001a]", "", text))
    }
  }
  abort_file(
    "is not text in a known encoding.",
    remedy = "Save it as CSV or xlsx, or name its `encoding`."
  )
}

split_cells <- function(lines, separator) {
  fields <- function(quote) {
    connection <- textConnection(lines, encoding = "UTF-8")
    on.exit(close(connection))
    suppressWarnings(
      utils::count.fields(
        connection, separator, quote, blank.lines.skip = FALSE,
        comment.char = ""
      )
    )
  }
  counts <- fields("\"")
  # A record that spans lines is counted on its last.
  ends <- which(!is.na(counts))
  if (length(counts) != length(lines) || anyNA(counts[length(counts)])) {
    abort_file(
      "has a quotation mark that is never closed, from line ",
      max(0L, ends[ends < length(lines)]) + 1L, ".",
      remedy = "Close it or remove it."
    )
  }
  cells <- utils::read.table(
    text = lines, sep = separator, quote = "\"", comment.char = "",
    colClasses = "character",
    na.strings = character(), fill = TRUE, blank.lines.skip = FALSE,
    encoding = "UTF-8",
    col.names = seq_len(max(counts, 1L, na.rm = TRUE))
  )
  list(
    cells = unname(as.matrix(cells)), lines = ends, widths = counts[ends],
    separator = separator
  )
}

# The separator is the one that the most lines have the same number of. A comma
# comes last, since it may be a decimal mark.
guess_separator <- function(lines) {
  lines <- gsub("\"[^\"]*\"", "", utils::head(lines[nzchar(lines)], 200L))
  candidates <- c("\t", ";", "|", ",")
  agreement <- vapply(candidates, function(separator) {
    counts <- nchar(lines) - nchar(gsub(separator, "", lines, fixed = TRUE))
    max(0L, table(counts[counts > 0L]))
  }, 0)
  if (max(agreement) == 0) {
    ""
  } else {
    candidates[agreement >= 0.9 * max(agreement)][1L]
  }
}

text_cells <- function(bytes, encoding) {
  lines <- strsplit(
    gsub("\r+\n?", "\n", decode_text(bytes, encoding)), "\n", fixed = TRUE
  )[[1L]]
  if (!any(grepl("[0-9]", lines))) {
    abort_file("holds no data.", remedy = "Check that the download finished.")
  }
  declared <- grepl("^\"?sep=.\"?$", lines[1L])
  separator <- if (declared) {
    sub("^\"?sep=(.).*", "\\1", lines[1L])
  } else {
    guess_separator(lines)
  }
  split_cells(lines, separator)
}

# Without a `sheet`, the first that has dates.
workbook_cells <- function(file, format, sheet) {
  check_installed("readxl", "to read a workbook")
  count <- tryCatch(length(readxl::excel_sheets(file)), error = function(e) 1L)
  for (candidate in if (is.null(sheet)) seq_len(count) else list(sheet)) {
    found <- sheet_cells(file, format, candidate)
    if (sum(looks_like_date(utils::head(found$cells, 100L))) > 1L) {
      return(found)
    }
  }
  sheet_cells(file, format, sheet)
}

sheet_cells <- function(file, format, sheet) {
  reader <- if (format == "xlsx") readxl::read_xlsx else readxl::read_xls
  sheet <- tryCatch(
    reader(
      file, sheet, range = readxl::cell_limits(c(1L, 1L), c(NA, NA)),
      col_names = FALSE, col_types = "list", .name_repair = "minimal"
    ),
    error = function(e) {
      abort_file(
        "cannot be read as a workbook: ", conditionMessage(e),
        remedy = "Check `sheet`, or save it as CSV."
      )
    }
  )
  as_text <- function(cell) {
    if (is.na(cell)) {
      ""
    } else if (inherits(cell, "POSIXct")) {
      format(cell, "%Y-%m-%d %H:%M:%OS3", tz = "UTC")
    } else if (is.numeric(cell)) {
      # This prefix marks a true number, whatever marks the text cells use.
      paste0("\u0001", sprintf("%.17g", cell))
    } else {
      as.character(cell)
    }
  }
  cells <- matrix(
    vapply(unlist(sheet, recursive = FALSE, use.names = FALSE), as_text, ""),
    nrow(sheet)
  )
  list(
    cells = cells, lines = seq_len(nrow(cells)),
    widths = rep(ncol(cells), nrow(cells)), separator = ""
  )
}

read_cells <- function(file, sheet, encoding) {
  # gzfile() reads plain and compressed files alike.
  connection <- gzfile(file, "rb")
  on.exit(close(connection))
  chunks <- list(raw())
  while (
    length(chunk <- readBin(connection, "raw", 2^22)) > 0L
  ) chunks <- c(chunks, list(chunk))
  bytes <- unlist(chunks)
  format <- c(
    `504b0304` = "xlsx", d0cf11e0 = "xls"
  )[paste(bytes[1:4], collapse = "")]
  if (!is.na(format)) {
    if (!is.null(encoding)) {
      abort_ignored("encoding", "for a workbook", "Leave it out.")
    }
    return(workbook_cells(file, format, sheet))
  }
  if (!is.null(sheet)) {
    abort_ignored("sheet", "for a text file", "Leave it out.")
  }
  if (!is.null(encoding) && !is_string(encoding)) {
    abort_argument("encoding", "a string", encoding)
  }
  text_cells(bytes, encoding)
}
