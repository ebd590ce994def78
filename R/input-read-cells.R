# From a file to a matrix of text cells, and to the table that stands among
# them.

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

trim_cells <- function(cells) {
  cells[] <- gsub("[\u00a0\u202f\u2009]", " ", cells)
  cells[] <- sub("^(?:=\"?|')(.*?)[\"']?$", "\\1", trimws(cells), perl = TRUE)
  cells
}

# The column of dates: the first of those with about the most.
date_column_of <- function(cells) {
  sample <- cells[
    unique(round(seq(1, nrow(cells), length.out = 200L))), , drop = FALSE
  ]
  counts <- colSums(matrix(looks_like_date(sample), nrow(sample)))
  if (max(counts, 0) == 0) {
    abort_file(
      "has no column of dates.",
      remedy = "Write the dates as 2008-01-31, 31/01/2008 or Jan 31, 2008."
    )
  }
  which(counts >= 0.5 * max(counts))[1L]
}

# The rows from the first date to the last, under the nearest full row above
# them.
locate_table <- function(file) {
  cells <- restore_serials(trim_cells(file$cells))
  filled <- rowSums(cells != "")
  date <- date_column_of(cells)
  dated <- which(looks_like_date(cells[, date]))
  # A lone date among titles is not a row of the table.
  full <- dated[filled[dated] > 1L]
  first <- c(full, dated)[1L]
  while ((first - 1L) %in% dated) first <- first - 1L
  above <- which(
    seq_along(filled) < first &
      filled >= max(1L, stats::median(filled[dated]) - 1L) & filled > 0L
  )
  header <- header_row(cells, above, date, file$lines)
  body <- which(seq_along(filled) >= first & filled > 0L)
  body <- drop_notes(cells, body, dated, header, file$lines)
  check_widths(file, cells, header, body)
  labels <- if (length(header) > 0L) cells[header, ] else character(ncol(cells))
  used <- labels != "" | colSums(cells[body, , drop = FALSE] != "") > 0L
  list(
    cells = structure(
      cells[body, used, drop = FALSE], dimnames = list(NULL, labels[used])
    ),
    date = sum(used[seq_len(date)]), lines = file$lines[body],
    separator = file$separator
  )
}

has_number <- function(cells) {
  grepl("^[-+(\u0001$]*[0-9.][0-9., ]*([eE][-+]?[0-9]+)?[%)]?$", cells) &
    cells != "."
}

# Of the rows above the first date, the nearest of those most like a header. A
# row of units or tickers may stand beneath it.
header_row <- function(cells, above, date, lines) {
  if (length(above) == 0L) {
    return(integer())
  }
  near <- utils::tail(above, 3L)
  last <- near[length(near)]
  if (length(near) > 1L && any(has_number(cells[last, -date]))) {
    abort_bad_dates(cells[last, date], lines[last])
  }
  likeness <- vapply(near, function(row) {
    labels <- cells[row, -date]
    length(setdiff(labels, "")) +
      grepl("dat[eu]|time", tolower(cells[row, date])) * all(labels != "")
  }, 0)
  header <- max(near[likeness == max(likeness)])
  if (header < last) {
    inform(
      "dropped", "Left out ", describe_lines(lines[near[near > header]]),
      ", beneath the header."
    )
  }
  header
}

# Spreadsheets that lose a column's format leave its dates as counts of days.
restore_serials <- function(cells) {
  headed <- which(
    matrix(grepl("(^|[ _])date$", tolower(cells)), nrow(cells)), arr.ind = TRUE
  )
  for (j in utils::head(headed[, "col"], 1L)) {
    text <- sub("^\u0001", "", cells[, j])
    serial <- grepl("^[1-7][0-9]{4}([.][0-9]+)?$", text)
    if (any(serial) && !any(looks_like_date(text))) {
      inform(
        "dates",
        paste0(
          "Read the dates as a spreadsheet's count of days, in which 1900 is ",
          "the first year."
        )
      )
      seconds <- round(86400 * (as.double(text[serial]) - 25569))
      cells[serial, j] <- format(.POSIXct(seconds, "UTC"), "%Y-%m-%d %H:%M:%S")
    }
  }
  cells
}

# Leaves out repeated headers, and notes below the table, and says so.
drop_notes <- function(cells, body, dated, header, lines) {
  odd <- setdiff(body, dated)
  numbers <- rowSums(
    matrix(has_number(cells[odd, , drop = FALSE]), length(odd))
  )
  repeated <- vapply(
    odd, function(row) identical(cells[row, ], cells[header, ]), NA
  )
  total <- grepl(
    "^(total|sum|average|mean)",
    apply(cells[odd, , drop = FALSE], 1L, paste, collapse = ""),
    ignore.case = TRUE
  )
  notes <- odd[
    repeated | startsWith(cells[odd, 1L], "#") |
      (odd > max(dated) & (numbers == 0L | total))
  ]
  if (length(notes) > 0L) {
    inform(
      "dropped", "Left out ", describe_lines(lines[notes]),
      ": text with no date."
    )
  }
  setdiff(body, notes)
}

# A row longer than its header has most likely split a number at its comma.
check_widths <- function(file, cells, header, body) {
  if (length(header) == 0L) {
    return(invisible())
  }
  beyond <- seq_len(ncol(cells)) > file$widths[header]
  long <- body[rowSums(cells[body, beyond, drop = FALSE] != "") > 0L]
  if (length(long) > 0L) {
    abort_file(
      "has more cells than its header at ", describe_lines(file$lines[long]),
      ".",
      remedy = "Put quotation marks around any value that holds the separator."
    )
  }
  short <- body[file$widths[body] < max(which(cells[header, ] != ""))]
  if (length(short) > 0L) {
    warn(
      "file", "`file` has fewer cells than its header at ",
      describe_lines(file$lines[short]), "; the last ones are read as missing.",
      remedy = "Check that the download was not cut short."
    )
  }
}
