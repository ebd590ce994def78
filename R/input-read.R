#' Read a downloaded time series
#'
#' Reads a table of dates and numbers as data sites deliver it, or as a
#' spreadsheet saves it.
#'
#' | It works out | Forms |
#' |---|---|
#' | Format | Commas, semicolons, tabs or bars; xlsx and xls, through readxl |
#' | Encoding | UTF-8, UTF-16, UTF-32; otherwise Windows-1252 (Latin-1) |
#' | Layout | Title and empty rows, newest row first, an unnamed date column |
#' | Dates | Year, month or day first; month names in English; 20080102 |
#' | Numbers | Decimal commas, thousands separators, `%`, `$`, `(1.5)`, `2.1M` |
#' | Gaps | A blank, `.`, `-`, `NA`, `N/A`, `#N/A`, `null`, `NaN` or `ND` |
#'
#' Nothing ambiguous is guessed: if day and month, or the two uses of a comma,
#' cannot be told apart, the error names the argument that settles it.
#'
#' A percentage keeps its printed value, so `5.54%` is 5.54. A date with a clock
#' time keeps the day and time as written, whatever its offset from UTC; if no
#' day occurs twice, the day alone. Rows of holidays stay, as `NA`.
#'
#' @param file The path of a file, a string.
#' @param day_first `TRUE` for dates such as 31/12/2020, `FALSE` for 12/31/2020,
#'   or `NULL` to tell from the dates.
#' @param decimal `"."` or `","`, or `NULL` to tell from the numbers.
#' @param symbol For a file with several symbols in long form, a string that
#'   picks one. `NULL` keeps all, and a model then needs the rows of one.
#' @param sheet The name or position of a workbook's sheet; `NULL` for the first
#'   that has dates.
#' @param encoding A string naming the encoding, as in [iconv()], or `NULL`.
#' @return A data frame, oldest row first, whose first column is `date`. The
#'   other names are in lower case with underscores, so that `Adj Close` is
#'   `adj_close`.
#' @examples
#' file <- tempfile(fileext = ".csv")
#' writeLines(
#'   c("Date;Close", "14.01.2020;3.283,15", "13.01.2020;3.288,13"), file
#' )
#' read_series(file)
#' @export
read_series <- function(file, day_first = NULL, decimal = NULL, symbol = NULL,
                        sheet = NULL, encoding = NULL) {
  if (!is_string(file) || !utils::file_test("-f", file)) {
    abort_argument(
      "file", "the path of a file that exists", file,
      "Check the path against getwd(), or download the file first."
    )
  }
  if (!is.null(day_first)) check_flag(day_first, "day_first")
  if (!is.null(decimal)) check_choice(decimal, "decimal", c(".", ","))
  table <- locate_table(read_cells(file, sheet, encoding))
  dates <- read_dates(table$cells[, table$date], table$lines, day_first)
  cells <- table$cells[, -table$date, drop = FALSE]
  columns <- read_columns(cells, table$lines, decimal, table$separator)
  names(columns) <- make.unique(
    c("date", clean_names(colnames(cells))), "_"
  )[-1L]
  result <- list2DF(c(list(date = dates), columns))
  result <- order_rows(pick_symbol(result, symbol))
  row.names(result) <- NULL
  result
}

clean_names <- function(names) {
  names <- gsub("%", " pct", tolower(names), fixed = TRUE)
  names <- gsub(
    "^_+|_+$", "", gsub("[^\\p{L}\\p{N}]+", "_", names, perl = TRUE)
  )
  names <- sub("^([0-9])", "x\\1", names)
  ifelse(names == "", paste0("column_", seq_along(names) + 1L), names)
}

text_columns <- function(table) names(table)[vapply(table, is.character, NA)]

pick_symbol <- function(table, symbol) {
  if (is.null(symbol)) {
    return(table)
  }
  text <- text_columns(table)
  if (length(text) == 0L) {
    abort_ignored(
      "symbol", "because the file has no column of symbols", "Leave it out."
    )
  }
  column <- table[[c(intersect(c("symbol", "ticker"), text), text)[1L]]]
  table[
    column %in% check_choice(symbol, "symbol", sort(unique(column))), ,
    drop = FALSE
  ]
}

# Oldest first, then by symbol. Rows with one stamp keep their order in time.
order_rows <- function(table) {
  n <- nrow(table)
  rows <- if (table$date[1L] > table$date[n]) n:1 else seq_len(n)
  keys <- lapply(
    table[c("date", intersect(c("symbol", "ticker"), text_columns(table)))],
    `[`, rows
  )
  table[rows[do.call(order, c(unname(keys), method = "radix"))], , drop = FALSE]
}

abort_file <- function(..., remedy) {
  abort("file", "`file` ", ..., remedy = remedy)
}

describe_lines <- function(lines) sub("^row", "line", describe_rows(lines))
