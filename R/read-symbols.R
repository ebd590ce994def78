# Files that hold several assets in long form: the assets' rows are stacked, and
# a column holds each row's symbol.

# An identifier stays text if conversion to a number would change it, as it
# would change 000001.
keeps_text <- function(cells, label) {
  bare_name(label) %in% c("symbol", "ticker") || names_symbols(label) &&
    any(grepl("^0[0-9]|[A-Za-z]|[0-9]{16}", setdiff(unique(cells), "NA")))
}

# The columns that may hold symbols, the likeliest first.
symbol_columns <- function(table, named_only = FALSE) {
  labels <- names(table)[-1L]
  text <- vapply(table[-1L], is.character, NA) & !names_times(labels)
  named <- c(
    intersect(c("symbol", "ticker"), labels), labels[names_symbols(labels)]
  )
  unique(c(named, if (!named_only) labels[text]))
}

# Whether a column of whole numbers identifies assets although its name does not
# say so. It does if its values distinguish the rows that share a date.
numbers_assets <- function(column, dates) {
  is.numeric(column) && isTRUE(all(column == round(column))) &&
    anyDuplicated(column) > 0L &&
    anyDuplicated(paste(as.double(dates), column)) == 0L
}

pick_symbol <- function(table, symbol) {
  if (is.null(symbol)) {
    return(table)
  }
  as_text <- function(values) {
    if (is.numeric(values)) number_text(values) else values
  }
  if (is_number(symbol)) symbol <- as_text(symbol)
  if (!is_string(symbol)) {
    abort_argument("symbol", "a string or a number", symbol)
  }
  columns <- table[symbol_columns(table)]
  if (length(columns) == 0L && repeats_dates(table$date)) {
    columns <- Filter(
      function(candidate) numbers_assets(candidate, table$date), table[-1L]
    )
  }
  if (length(columns) == 0L) {
    abort_ignored(
      "symbol", "because the file has no column of symbols", "Leave it out."
    )
  }
  for (column in columns) {
    symbols <- unique(column)
    if (symbol %in% as_text(symbols)) {
      return(
        table[column %in% symbols[as_text(symbols) %in% symbol], , drop = FALSE]
      )
    }
  }
  check_choice(symbol, "symbol", as_text(sort(unique(columns[[1L]]))))
}

# Oldest first, then by symbol. Rows with one stamp keep their order in time.
order_rows <- function(table) {
  if (!is.unsorted(unclass(table$date), strictly = TRUE)) {
    return(table)
  }
  n <- nrow(table)
  rows <- if (table$date[1L] > table$date[n]) n:1 else seq_len(n)
  symbols <- setdiff(symbol_columns(table, named_only = TRUE), "id")
  keys <- lapply(table[c("date", utils::head(symbols, 1L))], `[`, rows)
  rows <- rows[do.call(order, c(unname(keys), method = "radix"))]
  list2DF(lapply(table, `[`, rows))
}
