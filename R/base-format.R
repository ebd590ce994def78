# Formats numbers, tables and notes for the console.

console_width <- function() min(getOption("width"), 80L)

# strwrap(), which also breaks a word that is longer than a line.
wrapped <- function(text, width, indent = 0L, exdent = indent) {
  longest <- max(width - max(indent, exdent) - 1L, 1L)
  text <- gsub(sprintf("(\\S{%d})(?=\\S)", longest), "\\1 ", text, perl = TRUE)
  strwrap(text, width, indent = indent, exdent = exdent)
}

cat_wrapped <- function(text, indent = 0L, exdent = indent) {
  if (length(text) > 0L) {
    writeLines(wrapped(text, console_width(), indent, exdent))
  }
}

cat_details <- function(details) {
  labels <- format(paste0(names(details), ":"))
  for (i in seq_along(details)) {
    lines <- wrapped(
      details[[i]],
      max(console_width() - nchar(labels[i]) - 1L, 20L)
    )
    writeLines(
      paste(
        c(labels[i], rep(strrep(" ", nchar(labels[i])), length(lines) - 1L)),
        lines
      )
    )
  }
}

cat_notes <- function(notes) {
  if (length(notes) > 0L) {
    cat("\n")
    cat_wrapped(notes)
  }
}

# Each number to its own significant digits, and a blank for NA.
format_numbers <- function(values, digits = 4L) {
  text <- formatC(values, digits = digits, format = "g", flag = "#")
  text <- sub("\\.$", "", trimws(text))
  text[values %in% 0] <- "0"
  text[is.na(values)] <- ""
  text
}

format_fixed <- function(values, decimals = 2L) {
  ifelse(is.na(values), "", formatC(values, digits = decimals, format = "f"))
}

format_p <- function(p) {
  ifelse(!is.na(p) & p < 0.001, "<0.001", format_fixed(p, 3L))
}

# Shortens text to `width` columns of the console, by replacing its middle with
# dots.
shortened <- function(text, width) {
  long <- which(nchar(text, "width") > width)
  if (length(long) > 0L) {
    kept <- (width - 3L) %/% 4L
    ends <- substring(text[long], nchar(text[long]) - kept + 1L)
    text[long] <- paste0(
      strtrim(text[long], width - 3L - nchar(ends, "width")), "...", ends
    )
  }
  text
}

# Prints columns of text, the first aligned left and the others aligned right.
# Columns that do not fit are printed beneath, with the first column repeated.
cat_table <- function(columns) {
  width <- console_width()
  cells <- Map(function(name, values, first) {
    cells <- shortened(
      as.character(c(name, values)), max(width %/% 2L - 1L, 20L)
    )
    format(cells, justify = if (first) "left" else "right")
  }, names(columns), columns, seq_along(columns) == 1L)
  widths <- vapply(cells, function(column) nchar(column[1L], "width"), 0L)
  left <- seq_along(cells)[-1L]
  repeat {
    fits <- widths[1L] + cumsum(widths[left] + 2L) <= width
    fits <- fits | seq_along(left) == 1L
    lines <- do.call(paste, c(unname(cells[c(1L, left[fits])]), sep = "  "))
    writeLines(trimws(lines, "right"))
    left <- left[!fits]
    if (length(left) == 0L) break
    cat("\n")
  }
}

percent <- function(share, decimals = 2L) {
  ifelse(is.na(share), "", paste0(format_fixed(100 * share, decimals), "%"))
}

level_label <- function(level) paste0(signif(100 * level, 6L), "%")

filled_columns <- function(columns) {
  Filter(function(column) any(column != ""), columns)
}

# A blank stays blank.
bracketed <- function(text, template = "(%s)") {
  ifelse(text == "", "", sprintf(template, text))
}

starred <- function(p) {
  strrep("*", rowSums(outer(p, c(0.1, 0.05, 0.01), `<`), na.rm = TRUE))
}

stars_note <- "* p < 0.1, ** p < 0.05, *** p < 0.01."

capitalised <- function(text) {
  paste0(toupper(substr(text, 1L, 1L)), substring(text, 2L))
}
