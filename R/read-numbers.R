# Parses numbers in the formats that files use: with a decimal point or comma,
# thousands separators, currency signs and suffixes.

missing_marks <- c(
  "", ".", "..", "-", "--", "\u2013", "\u2014", "na", "n/a", "n.a.", "#n/a",
  "#na", "#n/a n/a", "null", "nan", "nd", "none", "n/d", "\\n", "\uff0d"
)

is_gap <- function(cells) {
  cells <- tolower(cells)
  cells %in% missing_marks | startsWith(cells, "#n/a ")
}

is_plain_number <- function(cells, decimal) {
  pattern <- paste0("^-?[0-9]+([", decimal, "][0-9]+)?([eE][-+]?[0-9]+)?$")
  grepl(pattern, cells, perl = TRUE, useBytes = TRUE)
}

# Splits text into its `digits`, with their marks, and a `factor` for its sign
# and any suffix.
number_parts <- function(text) {
  text <- gsub("\u2019", "'", gsub("[\u2212\u2013]", "-", text))
  text <- trimws(gsub("[%$\u20ac\u00a3\u00a5]", "", text))
  negative <- grepl("^-|-$|^\\(.*\\)$", text)
  text <- trimws(gsub("^[-+(]|[-)]$", "", text))
  suffix <- match(
    toupper(substring(text, nchar(text))),
    c("K", "M", "B", "\u4e07", "\u4ebf", "\u5104"), 0L
  )
  list(
    digits = trimws(substr(text, 1L, nchar(text) - (suffix > 0L))),
    factor = ifelse(negative, -1, 1) * 10^c(0, 3, 6, 9, 4, 8, 8)[suffix + 1L]
  )
}

# The value of each with this decimal mark, or NA where it does not fit.
value_with <- function(digits, mark) {
  group <- paste0("[ '", if (mark == ".") "," else ".", "]")
  whole <- paste0(
    "(?:[0-9]+|[1-9][0-9]{0,2}(?:", group, "[0-9]{2,3})*", group, "[0-9]{3})"
  )
  point <- paste0("[", mark, "]")
  fits <- grepl(
    paste0(
      "^(?:", whole, "(?:", point, "[0-9]*)?|", point,
      "[0-9]+)(?:[eE][-+]?[0-9]+)?$"
    ),
    digits, perl = TRUE
  )
  values <- rep(NA_real_, length(digits))
  values[fits] <- as.double(chartr(",", ".", gsub(group, "", digits[fits])))
  values
}

# The value of each cell under each decimal mark.
both_values <- function(cells) {
  parts <- number_parts(cells)
  lapply(c(point = ".", comma = ","), function(mark) {
    parts$factor * value_with(parts$digits, mark)
  })
}

# The decimal mark, chosen by a vote among the numbers that can be read with
# only one of the two marks. NULL if there are no such numbers.
needed_decimal <- function(cells) {
  fits <- lapply(both_values(cells), Negate(is.na))
  votes <- c(sum(fits$point & !fits$comma), sum(fits$comma & !fits$point))
  if (sum(votes) > 0L) if (votes[2L] > votes[1L]) "," else "."
}

# Whether a file shows the habits of places that write a decimal comma.
is_continental <- function(grid, layout) {
  date <- layout$dates[1L]
  name <- bare_name(layout$labels[date])
  grid$separator == ";" ||
    name %in% c("data", "datum", "fecha", "tarih", "tanggal", "dato") ||
    grepl("^[0-9]{1,2}[.][0-9]{1,2}[.][0-9]", grid$sample[layout$first, date])
}

# Finds the decimal mark. If every number can be read with either mark, 1.234 is
# read with a decimal point, unless the file is `continental`. 1,234 is always
# ambiguous, and gives an error.
tell_decimal <- function(columns, lines, continental) {
  cells <- unique(unlist(columns, use.names = FALSE))
  cells <- cells[grepl("[.,]", cells)]
  decimal <- needed_decimal(cells)
  if (!is.null(decimal)) {
    return(decimal)
  }
  values <- both_values(cells)
  doubtful <- cells[which(values$point != values$comma)]
  if (!continental) doubtful <- doubtful[grepl(",", doubtful, fixed = TRUE)]
  if (length(doubtful) > 0L) {
    row <- min(vapply(columns, match, 0L, x = doubtful[1L]), na.rm = TRUE)
    abort_file(
      "has numbers whose decimal mark is ambiguous, such as ",
      quoted(doubtful[1L]), " at line ", lines[row], ".",
      remedy = "Set `decimal = \".\"` or `decimal = \",\"`."
    )
  }
  "."
}

# Which of the sample's columns hold nothing but plain numbers and gaps.
plain_columns <- function(cells, decimal, na) {
  plain <- matrix(is_plain_number(cells, decimal), nrow(cells))
  colSums(!plain & !is_gap(cells) & !cells %in% na) == 0L & colSums(plain) > 0L
}

# The numeric `values` of the cells. `gap` marks the missing values, and `word`
# marks text that is not a number with either decimal mark.
read_cells <- function(cells, decimal, na) {
  values <- rep(NA_real_, length(cells))
  plain <- is_plain_number(cells, decimal)
  marked <- startsWith(cells, "\u0001")
  plain[marked] <- is_plain_number(unmarked(cells[marked]), ".")
  digits <- unmarked(cells[plain])
  values[plain] <- as.double(
    if (decimal == ",") chartr(",", ".", digits) else digits
  )
  gap <- word <- logical(length(cells))
  gap[!plain] <- is_gap(cells[!plain]) | cells[!plain] %in% na
  odd <- which(!plain & !gap)
  either <- both_values(cells[odd])
  values[odd] <- either[[if (decimal == ".") "point" else "comma"]]
  word[odd] <- is.na(either$point) & is.na(either$comma)
  list(values = values, gap = gap, word = word)
}

# A column is numeric when most of its cells are. A stray word in one is an
# error, but a lone capital is a vendor's code for a missing value.
read_column <- function(cells, label, lines, decimal, na) {
  distinct <- unique(cells)
  at <- match(cells, distinct)
  found <- read_cells(distinct, decimal, na)
  counts <- tabulate(at, length(distinct))
  coded <- found$word & distinct %in% LETTERS & !identical(na, character())
  numbers <- sum(counts[!found$word & !found$gap])
  if (numbers < max(sum(counts[found$word & !coded]), any(found$word))) {
    return(as_text_column(cells, na))
  }
  bad <- which((is.na(found$values) & !found$gap & !coded)[at])
  if (length(bad) > 0L) {
    abort_file(
      "has text among the numbers of ", backquoted(label), " at ",
      describe_lines(lines[bad]), ": ", quoted(cells[bad[1L]]), ".",
      remedy = c(
        "Correct it, or name it in `na`. The decimal mark was taken as ",
        quoted(decimal), "; `decimal` sets it."
      )
    )
  }
  if (any(coded)) report_codes(cells[coded[at]], label, lines[coded[at]])
  found$values[at]
}

as_text_column <- function(cells, na) {
  replace(unmarked(cells), cells %in% c("", na), NA)
}

report_codes <- function(codes, label, lines) {
  if (length(codes) > 0L) {
    inform(
      "missing", "Read ", listed(unique(codes)), " in ", backquoted(label),
      " as missing, at ", describe_lines(lines),
      ". `na = character()` turns this off."
    )
  }
}

# Sets to NA the numbers in `na`, and vendors' codes that lie well below every
# other value.
without_codes <- function(values, label, lines, decimal, na) {
  if (identical(na, character())) {
    return(values)
  }
  given <- suppressWarnings(as.double(chartr(decimal, ".", as.character(na))))
  if (!all(is.na(given))) values[values %in% given] <- NA
  if (min(values, 0, na.rm = TRUE) > -66) {
    return(values)
  }
  codes <- -c(66, 77, 88, 10^(2:9) - 1, 10^(2:5) - 0.01, 10^(2:4) - 0.1)
  coded <- which(values %in% codes)
  lowest <- min(values[-coded], 0, na.rm = TRUE)
  # A code with few digits is more easily a true value.
  margin <- ifelse(values[coded] >= -99.9, 0.5, 0.9)
  coded <- coded[lowest > margin * values[coded]]
  report_codes(values[coded], label, lines[coded])
  replace(values, coded, NA)
}
