# Infers the layout of a table from the first records of a file. The layout is a
# list of
#   first   the record on which the table's rows begin
#   header  the record that holds the names of the columns, if there is one
#   labels  the names of the columns
#   dates   the positions of the date columns. There are several if series stand
#           side by side
#   style   the format of the dates; see read_stamps()
#   clock   for each date column, the position of its column of times, or NA
#   rows    the records of the grid's sample that are rows of the table

find_layout <- function(grid) {
  cells <- unmarked(grid$sample)
  found <- date_columns(cells)
  date <- found$columns[1L]
  dated <- which(looks_like_date(cells[, date], found$style))
  dated <- without_summary(dated, cells[, date], grid$lines)
  filled <- rowSums(cells != "")
  # A lone date among titles is not a row of the table.
  numbers <- rowSums(has_number(cells[dated, -date, drop = FALSE]))
  first <- c(dated[numbers > 0L], dated[filled[dated] > 1L], dated)[1L]
  while ((first - 1L) %in% dated) first <- first - 1L
  rows <- dated[dated >= first]
  above <- which(seq_along(filled) < first & filled > 0L)
  least <- max(1L, stats::median(filled[rows]) - 1L)
  header <- header_row(cells, above[filled[above] >= least], date, grid$lines)
  labels <- if (length(header) > 0L) cells[header, ] else character(ncol(cells))
  columns <- lapply(seq_along(labels), function(j) cells[rows, j])
  names(columns) <- labels
  dates <- paired_dates(columns, found$columns)
  second <- if (length(dates) == 1L) second_header(cells, above, header, date)
  if (!is.null(second)) labels <- second$labels
  beneath <- setdiff(above[above > max(header, 0L) & any(header)], second$row)
  beneath <- beneath[rowSums(cells[beneath, -date, drop = FALSE] != "") > 0L]
  if (length(beneath) > 0L) {
    inform(
      "dropped", "Left out ", describe_lines(grid$lines[beneath]),
      ", beneath the header."
    )
  }
  list(
    first = first, header = header, labels = labels, dates = dates,
    style = found$style, rows = rows,
    clock = vapply(seq_along(dates), function(k) {
      in_block <- which(pmax(findInterval(seq_along(labels), dates), 1L) == k)
      in_block[find_clock_column(columns[in_block], match(dates[k], in_block))]
    }, 0L)
  )
}

# A file may start with one dated row under its own header, such as the latest
# quote. That row is not part of the table, and is left out.
without_summary <- function(dated, column, lines) {
  if (length(dated) < 3L || dated[1L] == 1L) {
    return(dated)
  }
  between <- column[dated[1L] + seq_len(dated[2L] - dated[1L] - 1L)]
  if (!any(between == "") || !any(names_days(between))) {
    return(dated)
  }
  inform(
    "dropped", "Left out ", describe_lines(lines[dated[1L]]),
    ", which stands apart above the table."
  )
  dated[-1L]
}

has_number <- function(cells) {
  pattern <- "^[-+(\u0001$]*[0-9.][0-9., ]*([eE][-+]?[0-9]+)?[%)]?$"
  structure(grepl(pattern, cells) & cells != ".", dim = dim(cells))
}

# The `columns` that hold dates, with the table's main date column first, and
# the `style` that they share.
date_columns <- function(cells) {
  text <- matrix(looks_like_date(cells), nrow(cells))
  # Some large numbers are shaped like 20240311.
  counts <- colSums(text) * (colSums(text) >= colSums(has_number(cells)) / 2)
  numbers <- lapply(seq_len(ncol(cells)), function(j) {
    named_dates(cells[, j], j == 1L)
  })
  rivals <- vapply(numbers, function(counts) max(counts, 0), 0)
  if (max(counts, rivals, 0) == 0) {
    abort_file(
      "has no column of dates.",
      remedy = "Write the dates as 2008-01-31, 31/01/2008 or Jan 31, 2008."
    )
  }
  if (max(counts) < 0.5 * max(rivals)) {
    style <- names(which.max(numbers[[which.max(rivals)]]))
    in_style <- vapply(
      numbers, function(found) sum(found[names(found) == style]), 0
    )
    return(
      list(columns = which(in_style >= 0.5 * max(in_style)), style = style)
    )
  }
  headed <- colSums(tolower(cells) == "date") > 0L
  columns <- which(counts >= min(2, max(counts)) | (headed & counts > 0L))
  # A series that stands beside a longer series has fewer dates. A column with
  # the date of the download has only one distinct date.
  varied <- vapply(columns, function(j) length(unique(cells[text[, j], j])), 0L)
  named <- headed[columns]
  usable <- counts[columns] >= 0.5 * max(counts) | named
  leading <- columns[order(!usable, varied == 1L, !named)[1L]]
  list(columns = unique(c(leading, columns)), style = "text")
}

# For each date style that the column's name allows, the number of cells that
# fit it. A first column without a name may hold months or Unix time, provided
# that its values are sorted.
named_dates <- function(cells, leftmost) {
  start <- match(TRUE, grepl(paste(named_styles, collapse = "|"), cells), 0L)
  if (start == 0L) {
    return(NULL)
  }
  above <- utils::tail(cells[seq_len(start - 1L)], 20L)
  styles <- unique(unlist(lapply(above, styles_named)))
  if (is.null(styles) && leftmost && !any(nzchar(utils::tail(above, 1L)))) {
    values <- suppressWarnings(as.double(cells[start + 0:2]))
    if (sum(sign(range(diff(values), 0, na.rm = TRUE))) != 0) {
      styles <- c("month", "unix")
    }
  }
  vapply(styles, function(style) sum(looks_like_date(cells, style)), 0)
}

# Keeps the date columns that each begin a series, where several series stand
# side by side. Other date columns, such as an expiry date, are ordinary data.
paired_dates <- function(columns, dates) {
  if (length(dates) == 1L) {
    return(dates)
  }
  labels <- tolower(names(columns))
  valued <- vapply(columns, function(column) any(has_number(column)), NA)
  valued[dates] <- FALSE
  about_row <- paste0(
    "exp|matur|settl|deliver|pay|record|declar|announce|issue|report|releas|",
    "publi|updat|effective|value.?date|(^|[^a-z])(ex|end|start)([^a-z]|$)|",
    "close.?time"
  )
  paired <- vapply(dates, function(j) {
    filled <- columns[[j]][!is_gap(columns[[j]])]
    j > dates[1L] && any(valued[j + 1:2], na.rm = TRUE) &&
      any(valued[dates[1L]:j]) &&
      (labels[j] == labels[dates[1L]] ||
         !grepl(about_row, labels[j]) && anyDuplicated(filled) == 0L)
  }, NA)
  c(dates[1L], dates[paired])
}

# Among the full rows above the first date, finds the row that looks most like a
# header. Rows of units, tickers or metadata may stand beneath it.
header_row <- function(cells, above, date, lines) {
  if (length(above) == 0L) {
    return(integer())
  }
  near <- utils::tail(above, 30L)
  labels <- cells[near, -date, drop = FALSE]
  numbers <- has_number(labels)
  corner <- cells[near, date]
  words <- replace(labels, numbers | looks_like_date(labels), "")
  likeness <- vapply(seq_along(near), function(i) {
    length(setdiff(words[i, ], ""))
  }, 0)
  named <- names_days(corner) | names_times(corner) |
    grepl("^dat[eu]|^time", tolower(corner))
  titled <- grepl("^(name|title|series)$", bare_name(corner))
  likeness <- likeness +
    (likeness > 0) * (2 * named + 0.5 * (corner == "" | titled))
  annotates <- annotates_columns(corner, words)
  if (any(likeness[!annotates] > 0)) likeness[annotates] <- 0
  best <- which(likeness == max(likeness))
  last <- length(near)
  at <- if (last %in% best || any(named[best])) max(best) else min(best)
  # Rows of numbers straight beneath the header are data.
  below <- at + seq_len(last - at)
  settings <- grepl("unit|multipl|de[cz]imal|scale|:$", tolower(corner[below]))
  if (all(rowSums(numbers)[below] > 0L) && !all(settings)) {
    abort_unreadable(corner, below, file_place(lines[near]))
  }
  near[at]
}

# Whether each row gives the columns' currency, units or source, and so does not
# name them.
annotates_columns <- function(corner, words) {
  about <- paste0(
    "^(curr(ency|encies)?|ccy|w\u00e4hrung|devise|moneda|valuta|units?|",
    "einheit|source|freq(uency)?|type|exchange)\\b"
  )
  money <- paste0(
    "^(usd|eur|gb[px]|jpy|chf|cad|aud|cny|hkd|inr|krw|[a-z]{0,2}[$%\u00a3",
    "\u20ac\u00a5])?$"
  )
  priced <- matrix(grepl(money, tolower(words)), nrow(words))
  grepl(about, bare_name(corner)) |
    (rowSums(!priced) == 0L & !names_days(corner))
}

# Handles a header of two rows. If the header has duplicate names, this finds
# the adjacent `row` that makes them unique. It also returns the combined
# `labels`, with the field before the ticker, as in "Close AAPL".
second_header <- function(cells, above, header, date) {
  used <- which(colSums(cells != "") > 0L & seq_len(ncol(cells)) != date)
  if (length(header) == 0L || anyDuplicated(cells[header, used]) == 0L) {
    return(NULL)
  }
  # A merged cell leaves its name in the first of its columns.
  spread <- function(row) {
    header <- cells[row, used]
    c("", header[header != ""])[cumsum(header != "") + 1L]
  }
  for (row in intersect(header + c(1L, -1L), above)) {
    pair <- lapply(sort(c(header, row)), spread)
    fields <- vapply(pair, function(line) {
      sum(grepl("^(open|high|low|(adj.*)?close|volume|px_)", tolower(line)))
    }, 0)
    joined <- do.call(paste, pair[order(-fields)])
    if (anyDuplicated(joined) == 0L && all(unlist(pair) != "")) {
      return(list(row = row, labels = replace(cells[header, ], used, joined)))
    }
  }
  NULL
}
