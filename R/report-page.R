# A report's parts as one page: for pandoc, or in HTML, which needs no pandoc.

# A page has
#   title, subtitle  plain text
#   opening          Markdown, which ends with the table of contents
#   sections         Markdown for each section
#   anchors          the link target of each section
#   folded           whether each section is collapsed in HTML
report_page <- function(parts, title) {
  sections <- Filter(length, c(parts$evidence, parts$details))
  anchors <- gsub("[^a-z]+", "-", tolower(names(sections)))
  subject <- if (is.null(title)) "Volatility and risk" else parts$subject
  list(
    title = title %||% parts$subject,
    subtitle = paste0(subject, ", ", as_of(parts$origins, parts[["per_year"]])),
    opening = c(
      parts$opening, md_heading("Contents", 2L),
      paste0("- [", names(sections), "](#", anchors, ")"), ""
    ),
    sections = sections, anchors = anchors,
    folded = names(sections) %in% names(parts$details)
  )
}

page_as_markdown <- function(page) {
  headings <- paste0("# ", names(page$sections), " {#", page$anchors, "}")
  c(
    "---", paste0("title: \"", as_text(page$title), "\""),
    paste0("subtitle: \"", as_text(page$subtitle), "\""), "lang: en", "---", "",
    page$opening, unlist(Map(c, headings, "", page$sections), use.names = FALSE)
  )
}

# One file, with the style sheet and the figures of the `folder` inside it.
page_as_html <- function(page, folder) {
  render <- function(lines) {
    commonmark::markdown_html(
      enc2utf8(as.character(lines)), extensions = "table"
    )
  }
  # as_text() escapes all punctuation as character references, so the user's
  # text cannot be read as markup.
  inline <- function(text) gsub("^<p>|</p>\n$", "", render(as_text(text)))
  headings <- sprintf(
    "<h1 id=\"%s\">%s</h1>", page$anchors, names(page$sections)
  )
  bodies <- vapply(page$sections, render, "")
  html <- c(
    "<!DOCTYPE html>", "<html lang=\"en\">", "<head>",
    "<meta charset=\"utf-8\">",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">",
    paste0("<title>", inline(page$title), "</title>"), "<style>",
    readLines(system.file("report", "report.css", package = "npvol")),
    "</style>", "</head>", "<body>",
    paste0("<h1 class=\"title\">", inline(page$title), "</h1>"),
    paste0("<p class=\"subtitle\">", inline(page$subtitle), "</p>"),
    render(page$opening),
    ifelse(
      page$folded,
      paste0(
        "<details><summary>", headings, "</summary>\n", bodies, "</details>"
      ),
      paste0(headings, "\n", bodies)
    ),
    "</body>", "</html>"
  )
  for (name in list.files(folder, "[.]png$")) {
    picture <- base64enc::dataURI(
      file = file.path(folder, name), mime = "image/png"
    )
    html <- sub(
      paste0("<img src=\"", name), paste0("<img src=\"", picture), html,
      fixed = TRUE
    )
  }
  html
}
