# Numbers as files write them.

missing_marks <- c(
  "", ".", "..", "-", "--", "\u2013", "\u2014", "na", "n/a", "n.a.", "#n/a",
  "#na", "#n/a n/a", "null", "nan", "nd", "none"
)

# Splits text into its `digits`, with their marks, and a `factor` for its sign
# and any suffix.
number_parts <- function(text) {
  text <- gsub("\u2019", "'", gsub("[\u2212\u2013]", "-", text))
  text <- trimws(gsub("[%$\u20ac\u00a3\u00a5]", "", text))
  negative <- grepl("^-|-$|^\\(.*\\)$", text)
  text <- trimws(gsub("^[-+(]|[-)]$", "", text))
  power <- match(toupper(substring(text, nchar(text))), c("K", "M", "B"), 0L)
  list(
    digits = trimws(substr(text, 1L, nchar(text) - (power > 0L))),
    factor = ifelse(negative, -1, 1) * 1000^power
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

# The mark that more numbers need. When none needs either, 1.234 in a file of
# commas is taken at its word, and any other doubt is an error.
tell_decimal <- function(point, comma, cells, lines, separator) {
  votes <- c(
    sum(!is.na(point) & is.na(comma)), sum(is.na(point) & !is.na(comma))
  )
  doubtful <- which(point != comma)
  if (sum(votes) == 0L && length(doubtful) > 0L &&
        (separator == ";" || any(grepl(",", cells[doubtful], fixed = TRUE)))) {
    abort_file(
      "has numbers whose decimal mark cannot be told, such as ",
      quoted(cells[doubtful[1L]]), " at line ",
      lines[row(cells)[doubtful[1L]]], ".",
      remedy = "Set `decimal = \".\"` or `decimal = \",\"`."
    )
  }
  if (votes[2L] > votes[1L]) "," else "."
}

# A column is numeric when most of its cells are. A stray word in one is an
# error.
read_columns <- function(cells, lines, decimal, separator) {
  stored <- startsWith(cells, "\u0001")
  cells[] <- sub("^\u0001", "", cells)
  gap <- matrix(tolower(cells) %in% missing_marks, nrow(cells))
  parts <- number_parts(replace(cells, stored, ""))
  point <- value_with(parts$digits, ".")
  comma <- value_with(parts$digits, ",")
  decimal <- decimal %||% tell_decimal(point, comma, cells, lines, separator)
  values <- matrix(
    parts$factor * if (decimal == ".") point else comma, nrow(cells)
  )
  values[stored] <- as.double(cells[stored])
  numeric <- matrix(stored | !is.na(point) | !is.na(comma), nrow(cells))
  lapply(seq_len(ncol(cells)), function(j) {
    label <- tolower(colnames(cells)[j]) %in% c("symbol", "ticker")
    if (label || sum(numeric[, j]) < 0.5 * sum(!gap[, j])) {
      return(replace(cells[, j], cells[, j] == "", NA))
    }
    bad <- which(is.na(values[, j]) & !gap[, j])
    if (length(bad) > 0L) {
      abort_file(
        "has text among the numbers of ", ticked(colnames(cells)[j]), " at ",
        describe_lines(lines[bad]), ": ",
        quoted(cells[bad[1L], j]), ".",
        remedy = c(
          "Correct it or leave it blank. The decimal mark was taken as ",
          quoted(decimal), "; `decimal` sets it."
        )
      )
    }
    values[, j]
  })
}
