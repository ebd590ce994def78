# Numbers, tables and notes as text.

cat_wrapped <- function(text, indent = 0L, exdent = indent) {
  if (length(text) > 0L) {
    writeLines(
      strwrap(
        text, min(getOption("width"), 80L), indent = indent, exdent = exdent
      )
    )
  }
}

cat_details <- function(details) {
  labels <- format(paste0(names(details), ":"))
  for (i in seq_along(details)) {
    lines <- strwrap(
      details[[i]],
      max(min(getOption("width"), 80L) - nchar(labels[i]) - 1L, 20L)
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

# Prints text columns, the first flush left and the others flush right.
cat_table <- function(columns) {
  cells <- Map(function(name, values, first) {
    format(c(name, values), justify = if (first) "left" else "right")
  }, names(columns), columns, seq_along(columns) == 1L)
  writeLines(trimws(do.call(paste, c(unname(cells), sep = "  ")), "right"))
}

percent <- function(share, decimals = 2L) {
  ifelse(is.na(share), "", paste0(format_fixed(100 * share, decimals), "%"))
}

level_label <- function(level) paste0(signif(100 * level, 6L), "%")
