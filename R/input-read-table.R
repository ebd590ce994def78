# Finding the table of dates and values among the cells of a file.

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
