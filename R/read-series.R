#' Read a downloaded time series
#'
#' Reads a table of dates and numbers as data sites deliver it, or as a
#' spreadsheet saves it. The layout is worked out from the first 1,000 lines,
#' and [data.table::fread()] reads the rest. A file of over 1,000 MB, once
#' unpacked, is refused.
#'
#' | It works out | Forms |
#' |---|---|
#' | Format | Commas, semicolons, tabs, bars or spaces; xlsx and xls (readxl) |
#' | Packing | zip, gzip, bzip2, xz |
#' | Encoding | Unicode; Windows' Western, Cyrillic and East Asian code pages |
#' | Layout | Titles, metadata and notes; no header; newest row first |
#' | Dates | Year, month or day first; English months; 20080102; East Asian |
#' | Periods | 2008-01, 200801, Jan-08 or 2008Q1, as the period's first day |
#' | Counts | Unix time in seconds to nanoseconds; a spreadsheet's days |
#' | Times | With the date or in a column of their own; AM and PM; offsets |
#' | Numbers | Decimal commas, thousands separators, `%`, `$`, `(1.5)`, `2.1M` |
#' | Gaps | A blank, `.`, `-`, `NA`, `N/A`, `#N/A`, `null`, `NaN` or `ND` |
#'
#' A percentage keeps its printed value, so `5.54%` is 5.54. Rows of holidays
#' stay, as `NA`. A message tells of every line that is left out.
#'
#' @section What is ambiguous:
#' If the order of day, month and year, or the two uses of a comma or point,
#' cannot be told from the file, the error names the argument that settles it.
#' Four conventions are taken on trust:
#'
#' * `1.234` has a decimal point, unless the file shows habits that go with a
#'   decimal comma: semicolons, dates like 31.01.2008, or a header like `Datum`.
#' * `11-Mar-24` has its day first.
#' * A two-digit year is the latest that is not beyond next year.
#' * Text that is not Unicode is Windows-1252, unless its words show another
#'   code page. A warning says when it looks like neither.
#'
#' @section Several series:
#' * Two header rows, of field and ticker, give names such as `close_aapl`.
#' * Series side by side, each with its own dates, are joined on them. Repeated
#'   names are numbered: `px_last`, `px_last_1`.
#' * Of tables stacked in one file, the first is read.
#' * In long form, `symbol` picks one asset.
#'
#' @section Times:
#' If no day has two times, `date` holds the days as they are written. Otherwise
#' it holds instants. Times with an offset from UTC are put in a zone whose
#' clock shows them as written, so a change of clock keeps their order. Times
#' without one are on the clock of `tz`, or else labelled UTC. A column of times
#' joins the dates, and stays as a column too.
#'
#' @section Codes for missing values:
#' A lone capital letter among numbers is missing, as CRSP writes it. So is a
#' code such as -99, -99.99 or -999 that lies well below the rest of its column.
#' A message names each.
#'
#' @param file The path of a file, a string.
#' @param day_first `TRUE` for dates such as 31/12/2020, `FALSE` for 12/31/2020,
#'   or `NULL` to tell from the dates.
#' @param decimal `"."` or `","`, or `NULL` to tell from the numbers.
#' @param symbol For a file with several assets in long form, a string or number
#'   that picks one. `NULL` keeps all, and a model then needs the rows of one.
#' @param sheet The name or position of a workbook's sheet, or of a file in a
#'   zip archive; `NULL` for the first sheet that has dates, or the only table.
#' @param encoding A string naming the encoding, as in [iconv()], or `NULL`.
#' @param na Strings or numbers that also mark a missing value, or `NULL`.
#'   `character()` leaves vendors' codes as they are.
#' @param tz A string from [OlsonNames()], or `NULL`: the zone of times without
#'   an offset, and the zone to which the others are converted.
#' @param year_first `TRUE` for dates such as 20/12/31, `FALSE` if the year
#'   comes last, or `NULL` to tell from the dates.
#' @return A data frame, oldest row first, whose first column is `date`. The
#'   other names are in lower case with underscores, so that `Adj Close` is
#'   `adj_close`. The attribute `source` holds the name of the file, its
#'   spelling of the columns, and the messages. A race shows those in its
#'   printout and report. Taking rows keeps that attribute; taking columns or
#'   merging tables drops it.
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(
#'   c("Date;Close", "14.01.2020;3.283,15", "13.01.2020;3.288,13"), file
#' )
#' read_series(file)
#' @export
read_series <- function(file, day_first = NULL, decimal = NULL, symbol = NULL,
                        sheet = NULL, encoding = NULL, na = NULL, tz = NULL,
                        year_first = NULL) {
  if (!is_string(file) || !utils::file_test("-f", file)) {
    abort_argument(
      "file", "the path of a file that exists", file,
      "Check the path against getwd(), or download the file first."
    )
  }
  orders <- allowed_orders(day_first, year_first)
  if (!is.null(decimal)) check_choice(decimal, "decimal", c(".", ","))
  if (!is.null(encoding) && !is_string(encoding)) {
    abort_argument("encoding", "a string", encoding)
  }
  if (!is.null(na) && !is.character(na) && !is.numeric(na)) {
    abort_argument("na", "strings or numbers", na)
  }
  if (!is.null(na)) na <- trimws(as.character(na[!is.na(na)]))
  with_source(file = file, {
    read <- read_table(
      open_grid(file, sheet, encoding), decimal, na, orders, check_zone(tz)
    )
    read$table <- order_rows(pick_symbol(read$table, symbol))
    row.names(read$table) <- NULL
    read
  })
}

read_table <- function(grid, decimal, na, orders, tz) {
  layout <- find_layout(grid)
  labels <- layout$labels
  sample <- grid$sample[layout$rows, , drop = FALSE]
  values <- !seq_along(labels) %in% layout$dates
  measured <- values & !seq_along(labels) %in% layout$clock &
    !names_symbols(labels)
  decimal <- decimal %||% needed_decimal(sample[, measured])
  plain <- logical(length(labels))
  if (!is.null(decimal) && decimal != grid$separator) {
    plain <- measured & plain_columns(sample, decimal, na)
    plain[layout$dates[1L]] <- length(layout$dates) == 1L &&
      are_plain_dates(sample[, layout$dates], layout$style, tz)
  }
  marks <- c(missing_marks, toupper(missing_marks), "NaN", "None")
  # fread() refuses a logical value as a mark, so those are matched later.
  words <- na[!is_plain_number(na, ".,") & is.na(as.logical(na))]
  body <- read_body(grid, layout, plain, decimal, unique(c(marks, words)))
  columns <- body$columns
  decimal <- decimal %||%
    tell_decimal(columns[measured], body$lines, is_continental(grid, layout))
  used <- labels != ""
  used[!used] <- vapply(
    columns[!used], function(column) any(is_filled(column)), NA
  )
  for (j in which(values & used)) {
    column <- columns[[j]]
    if (is.character(column)) {
      clock <- j %in% layout$clock && grepl(":", sample[1L, j], fixed = TRUE)
      column <- if (clock || keeps_text(column, labels[j])) {
        as_text_column(column, na)
      } else {
        read_column(column, labels[j], body$lines, decimal, na)
      }
    }
    if (is.numeric(column)) {
      column <- without_codes(
        as.double(column), labels[j], body$lines, decimal, na
      )
    }
    columns[[j]] <- column
  }
  columns[!used] <- list(NA)
  found <- dated_columns(body, columns, layout, orders, tz)
  columns <- found$columns[used[values]]
  labels <- make.unique(c("date", clean_names(names(columns))), "_")
  list(
    table = list2DF(stats::setNames(c(list(found$date), columns), labels)),
    spellings = stats::setNames(trimws(names(columns)), labels[-1L])
  )
}
