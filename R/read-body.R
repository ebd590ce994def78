# Reads the rows of a file's table, and leaves out the notes and other tables
# around them.

# Returns the `columns` beneath the header, named by their labels, and the line
# number of each row as `lines`.
read_body <- function(grid, layout, plain, decimal, na) {
  columns <- grid$read(layout$first, plain, decimal, na)
  names(columns) <- layout$labels
  records <- layout$first:length(grid$lines)
  date <- layout$dates[1L]
  if (!is.character(columns[[date]]) && anyNA(columns[[date]])) {
    plain[date] <- FALSE
    return(read_body(grid, layout, plain, decimal, na))
  }
  dated <- TRUE
  if (is.character(columns[[date]])) {
    columns[layout$dates] <- lapply(columns[layout$dates], unmarked)
    # Unix time has few digits near 1970.
    dated <- Reduce(`|`, lapply(columns[layout$dates], function(text) {
      if (layout$style == "unix") {
        grepl("^-?[0-9][0-9.]*$", text, perl = TRUE, useBytes = TRUE)
      } else {
        looks_like_date(text, layout$style)
      }
    }))
  }
  if (!all(dated)) {
    header <- unmarked(grid$sample[layout$header, ])
    rows <- table_rows(columns, dated, header, layout, grid$lines[records])
    columns <- lapply(columns, `[`, rows)
    records <- records[rows]
  }
  check_widths(grid, layout, columns, records)
  list(columns = columns, lines = grid$lines[records])
}

is_filled <- function(column) {
  if (is.character(column)) nzchar(column) else !is.na(column)
}

# Classifies the rows that have no date. The result has a flag for each
# property, such as being a comment, a repeated header or a total.
describe_undated <- function(columns, rows, header, date) {
  cells <- do.call(cbind, lapply(columns, function(column) {
    replace(as.character(column[rows]), !is_filled(column[rows]), "")
  }))
  filled <- rowSums(cells != "")
  wordy <- rowSums(has_number(cells)) == 0L
  corner <- cells[, date]
  after_blank <- c(FALSE, filled[-length(rows)] == 0L & diff(rows) == 1L)
  follows_text <- c(FALSE, diff(rows) == 1L)
  labels <- rowSums(!matrix(is_gap(cells), length(rows))[, -date, drop = FALSE])
  kinds <- list(
    row = rows, wordy = wordy, after_blank = after_blank,
    comment = startsWith(cells[, 1L], "#"),
    repeated = length(header) > 0L &
      colSums(t(cells) != c(header, "")[seq_len(ncol(cells))]) == 0L,
    heads = wordy & labels > 0L & (
      names_days(corner) | names_times(corner) | follows_text &
        (corner == "" | labels >= sum(nzchar(header)) - 1L)
    ),
    total = grepl(
      "^(total|sum|average|mean)",
      cells[cbind(seq_along(rows), max.col(cells != "", "first"))],
      ignore.case = TRUE
    )
  )
  list2DF(kinds)[filled > 0L, ]
}

# The rows to keep. Any undated row that stays is then refused as a bad date.
table_rows <- function(columns, dated, header, layout, lines) {
  odd <- describe_undated(columns, which(!dated), header, layout$dates[1L])
  # Undated rows with no dated one between them form a gap.
  odd$gap <- cumsum(dated)[odd$row]
  in_gap <- function(flags) odd$gap %in% odd$gap[flags]
  trailing <- odd$gap == sum(dated)
  # Text that a header or a blank line sets apart.
  between <- !in_gap(!odd$wordy) & in_gap(odd$repeated | odd$after_blank)
  titled <- between & in_gap(odd$after_blank | !(odd$repeated | odd$comment))
  numbers_follow <- odd$row < max(odd$row[!odd$wordy & !odd$total], 0L)
  starts <- in_gap(ifelse(
    trailing, (odd$heads | odd$repeated) & numbers_follow,
    odd$heads & !odd$repeated
  )) | (titled & !trailing & dates_recur(columns, dated, odd$gap, layout))
  end <- min(odd$row[starts & odd$wordy], length(dated) + 1L)
  if (any(starts)) {
    inform(
      "dropped", "Read the first table, and left out another that begins at ",
      describe_lines(lines[end]), "."
    )
  }
  note <- odd$repeated | odd$comment | (between & in_gap(odd$repeated)) |
    (trailing & (odd$wordy | odd$total))
  notes <- lines[odd$row[note & odd$row < end]]
  if (length(notes) > 0L) {
    inform(
      "dropped", "Left out ", describe_lines(notes), ": text with no date."
    )
  }
  rows <- sort(c(which(dated), odd$row[!note]))
  rows[rows < end]
}

# For each gap, whether most of the rows after it repeat the date and symbol of
# an earlier row.
dates_recur <- function(columns, dated, gaps, layout) {
  if (all(gaps == sum(dated))) {
    return(FALSE)
  }
  keys <- names_symbols(names(columns)) |
    seq_along(columns) %in% c(layout$dates[1L], layout$clock)
  keys <- lapply(unname(columns[keys]), `[`, dated)
  seen <- c(0L, cumsum(duplicated(do.call(paste, keys))))
  ends <- c(unique(gaps), sum(dated))[match(gaps, unique(gaps)) + 1L]
  seen[ends + 1L] - seen[gaps + 1L] > (ends - gaps) / 2
}

# A row longer than its header has most likely split a number at its comma.
check_widths <- function(grid, layout, columns, records) {
  header <- layout$header
  if (length(header) == 0L) {
    return(invisible())
  }
  beyond <- columns[-seq_len(grid$widths[header])]
  long <- records[Reduce(`|`, lapply(beyond, is_filled), FALSE)]
  if (length(long) > 0L) {
    abort_file(
      "has more cells than its header at ", describe_lines(grid$lines[long]),
      ".",
      remedy = "Put quotation marks around any value that holds the separator."
    )
  }
  needed <- max(which(layout$labels != ""))
  short <- if (min(grid$widths) < needed) records[grid$widths[records] < needed]
  if (length(short) > 0L && length(layout$dates) == 1L) {
    warn(
      "file", "`file` has fewer cells than its header at ",
      describe_lines(grid$lines[short]), "; the last ones are read as missing.",
      remedy = "Check that the download was not cut short."
    )
  }
}
