# The parts of a Markdown page.

# Escapes text. Each punctuation mark or symbol becomes a character reference,
# which Markdown, HTML, TeX and knitr do not treat as markup or code.
as_text <- function(text) {
  text <- gsub("[[:cntrl:]]", " ", enc2utf8(as.character(text)))
  found <- gregexpr("[^\\p{L}\\p{N} ,]", text, perl = TRUE)
  regmatches(text, found) <- lapply(regmatches(text, found), function(signs) {
    sprintf("&#%d;", vapply(signs, utf8ToInt, 0L))
  })
  trimws(text)
}

md_paragraphs <- function(text) {
  if (length(text) > 0L) as.vector(rbind(as_text(text), ""))
}

md_heading <- function(text, depth) {
  c(paste(strrep("#", depth), as_text(text)), "")
}

md_bold <- function(text) c(paste0("**", as_text(text), "**"), "")

# Lines that explain the figures, and that a page may set smaller.
md_aside <- function(lines) c(trimws(paste(">", lines), "right"), "")

md_details <- function(details) {
  if (length(details) > 0L) {
    c(paste0("- **", as_text(names(details)), ":** ", as_text(details)), "")
  }
}

page_characters <- 72

# Each column gets room for its longest word, so that no number is broken. The
# rest of the page's width goes to the columns that hold several words.
column_widths <- function(columns) {
  cells <- Map(c, names(columns), columns)
  longest <- function(text) max(nchar(text), 3) + 3
  words <- vapply(cells, function(text) longest(unlist(strsplit(text, " "))), 0)
  wanted <- vapply(cells, longest, 0) - words
  spare <- max(page_characters - sum(words), 0)
  unname(words + round(wanted * min(spare / max(sum(wanted), 1), 1)))
}

# A column within I() is Markdown already.
md_table <- function(columns) {
  row <- function(cells) {
    paste0("| ", do.call(paste, c(unname(cells), sep = " | ")), " |")
  }
  # Pandoc sets the widths of the columns from the lengths of these dashed
  # lines.
  rules <- strrep("-", column_widths(columns))
  rules <- c(paste0(":", rules[1L]), sprintf("%s:", rules[-1L]))
  c(
    row(as.list(as_text(names(columns)))), row(as.list(rules)),
    row(lapply(columns, function(cells) {
      if (inherits(cells, "AsIs")) cells else as_text(cells)
    })),
    ""
  )
}
