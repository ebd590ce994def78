#' Read a downloaded time series
#'
#' Use this function to read a file of dates and numbers that you downloaded
#' from a data site or saved from a spreadsheet. It detects the format of the
#' file, so you usually need to give only the path. The result is a data frame
#' that [vol_race()] and the models accept.
#'
#' | What is detected | Forms that are accepted |
#' |---|---|
#' | Format | Commas, semicolons, tabs, bars or spaces; xlsx and xls (readxl) |
#' | Compression | zip, gzip, bzip2, xz |
#' | Encoding | Unicode; Windows' Western, Cyrillic and East Asian code pages |
#' | Layout | Titles, metadata and notes; no header; newest row first |
#' | Dates | Year, month or day first; English months; 20080102; East Asian |
#' | Periods | 2008-01, 200801, Jan-08 or 2008Q1, as the period's first day |
#' | Numeric dates | Unix time in seconds to nanoseconds; a spreadsheet's days |
#' | Times | With the date or in a column of their own; AM and PM; offsets |
#' | Numbers | Decimal commas, thousands separators, `%`, `$`, `(1.5)`, `2.1M` |
#' | Missing | A blank, `.`, `-`, `NA`, `N/A`, `#N/A`, `null`, `NaN` or `ND` |
#'
#' A percentage keeps its printed value, so `5.54%` is read as 5.54. Rows for
#' holidays are kept, with `NA` as their values. A message reports every line
#' that is left out. A file that is larger than 1,000 MB after decompression
#' gives an error.
#'
#' @section What is ambiguous:
#' Some files do not show the order of day, month and year. Others do not show
#' whether a comma or point is a decimal mark or a thousands separator. You then
#' get an error, which names the argument that you need to set. In four cases
#' the function follows a convention instead:
#'
#' * `1.234` is read with a decimal point, unless the file has features that
#'   usually go with a decimal comma. These are semicolons, dates like
#'   31.01.2008, or a header like `Datum`.
#' * `11-Mar-24` is read with the day first.
#' * A two-digit year is read as the latest such year that is not after next
#'   year.
#' * Text that is not Unicode is read as Windows-1252, unless its words indicate
#'   another code page. You get a warning if the text does not look Western and
#'   no other code page is recognised.
#'
#' @section Several series:
#' * A file may have two header rows, one for the field and one for the ticker.
#'   They are combined into names such as `close_aapl`.
#' * Series may stand side by side, each with its own column of dates. They are
#'   joined on their dates. Repeated names are numbered: `px_last`, `px_last_1`.
#' * If a file has several tables beneath each other, only the first is read.
#' * A file in long form has a column that names each row's asset. Use `symbol`
#'   to pick one asset.
#'
#' @section Times:
#' If no day has two different times, the column `date` holds the calendar dates
#' as they are written. Otherwise it holds `POSIXct` times.
#'
#' Times with an offset from UTC get a time zone in which they print as they
#' were written. They therefore stay in the right order when the clocks change.
#' Times without an offset are read as local times in `tz`, and are labelled UTC
#' if `tz` is `NULL`. A separate column of times is combined with the dates, and
#' is also kept as a column.
#'
#' @section Codes for missing values:
#' A single capital letter in a column of numbers is read as a missing value,
#' because CRSP marks missing values in this way. A code such as -99, -99.99 or
#' -999 is also read as missing, if it lies well below the rest of its column. A
#' message names each code that was found.
#'
#' @section Method:
#' The layout is inferred from the first 1,000 lines. [data.table::fread()] then
#' reads the rest of the file.
#'
#' @param file A string: the path of the file.
#' @param day_first `TRUE` for dates such as 31/12/2020, `FALSE` for 12/31/2020,
#'   or `NULL` to infer the order from the dates.
#' @param decimal A string: the decimal mark, `"."` or `","`. `NULL` infers it
#'   from the numbers.
#' @param symbol A string or a number that picks one asset from a file in long
#'   form. `NULL` keeps all the assets. You must then select one asset's rows
#'   before you fit a model.
#' @param sheet A string or a whole number: the name or position of a sheet in a
#'   workbook, or of a file in a zip archive. `NULL` takes the first sheet that
#'   has dates, or the only table in the archive.
#' @param encoding A string that names the encoding, as in [iconv()], or `NULL`
#'   to detect it.
#' @param na A vector of further strings or numbers that mark a missing value,
#'   or `NULL`. With `character()`, vendors' codes such as -99 are not treated
#'   as missing.
#' @param tz A string from [OlsonNames()], or `NULL`. Times without an offset
#'   from UTC are read in this time zone, and times with an offset are converted
#'   to it.
#' @param year_first `TRUE` for dates such as 20/12/31, `FALSE` if the year
#'   comes last, or `NULL` to infer the order from the dates.
#' @return A data frame, oldest row first, whose first column is `date`. The
#'   other names are in lower case with underscores, so `Adj Close` becomes
#'   `adj_close`. The attribute `source` holds the name of the file, the
#'   original names of the columns, and the messages. [vol_race()] shows this
#'   information in its printout and report. The attribute is kept if you select
#'   rows. It is lost if you select columns or merge tables.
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
