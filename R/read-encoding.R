# Converts bytes in any encoding to UTF-8, with a line feed at each line's end.

as_utf8 <- function(bytes, encoding) {
  from <- encoding %||% marked_encoding(bytes)
  if (is.null(from)) {
    kind <- cpp_inspect_text(bytes)
    if (!kind$untidy) {
      return(bytes)
    }
    from <- if (kind$utf8) "UTF-8" else legacy_encoding(bytes)
  }
  text <- decoded(bytes, from)
  if (is.na(text)) {
    abort_file(
      "is not text in ", encoding %||% "a known encoding", ".",
      remedy = "Save it as CSV or xlsx, or name its `encoding`."
    )
  }
  for (mark in c("\ufeff", "\u200b", "\u001a")) {
    text <- gsub(mark, "", text, fixed = TRUE, useBytes = TRUE)
  }
  charToRaw(gsub("\r+\n?", "\n", text, perl = TRUE, useBytes = TRUE))
}

# NA if the bytes are not text in that encoding.
decoded <- function(bytes, from) {
  text <- tryCatch(
    iconv(list(bytes), from, "UTF-8"), error = function(e) NA_character_
  )
  if (validUTF8(text)) text else NA_character_
}

marked_encoding <- function(bytes) {
  marks <- list(
    `UTF-32LE` = c(255, 254, 0, 0), `UTF-32BE` = c(0, 0, 254, 255),
    `UTF-16LE` = c(255, 254), `UTF-16BE` = c(254, 255),
    `UTF-8` = c(239, 187, 191)
  )
  marked <- Position(
    function(mark) identical(bytes[seq_along(mark)], as.raw(mark)), marks
  )
  if (!is.na(marked)) {
    return(names(marks)[marked])
  }
  # Without a mark, UTF-16 shows as a zero in every other byte.
  start <- bytes[seq_len(2L * min(length(bytes) %/% 2L, 500L))]
  zeros <- rowMeans(matrix(start == 0L, 2L)) > 0.4
  if (isTRUE(xor(zeros[1L], zeros[2L]))) c("UTF-16BE", "UTF-16LE")[zeros]
}

# Words for date, time, close and price, and the marks of a date itself.
telling_words <- c(
  GB18030 = "\u65e5\u671f|\u65f6\u95f4|\u6536\u76d8|\u4ef7\u683c",
  CP932 = "\u65e5\u4ed8|\u5e74\u6708|\u65e5\u6642|\u7d42\u5024|\u57fa\u6e96",
  CP949 = "\ub0a0\uc9dc|\uc77c\uc790|\uc885\uac00|[0-9]\ub144",
  CP950 = "\u65e5\u671f|\u6642\u9593|\u6536\u76e4|\u50f9\u683c",
  CP1251 = paste0(
    "[\u0414\u0434]\u0430\u0442\u0430|\u0414\u0410\u0422\u0410|",
    "[\u0426\u0446]\u0435\u043d\u0430"
  )
)

# Guesses the encoding of text that is not Unicode. In Western text, non-ASCII
# bytes mostly occur singly, as accented letters. Runs of such bytes indicate
# another script, which is recognised only by the words in `telling_words`.
legacy_encoding <- function(bytes) {
  western <- if (is.na(decoded(bytes, "CP1252"))) "latin1" else "CP1252"
  start <- utils::head(bytes, 1e5)
  start <- start[seq_len(max(which(start < as.raw(48L)), 0L))]
  for (from in names(telling_words)) {
    words <- paste0(telling_words[[from]], "|[0-9]\u5e74 ?[0-9]+\u6708")
    if (grepl(words, decoded(start, from))) {
      inform("encoding", "Read the text as ", from, "; `encoding` sets it.")
      return(from)
    }
  }
  runs <- rle(start >= as.raw(128L))
  runs <- runs$lengths[runs$values]
  if (sum(runs[runs > 2L]) > 0.2 * sum(runs)) {
    warn(
      "encoding", "`file` is not in UTF-8 and does not look Western, so its ",
      "names and text may be garbled.",
      remedy = "Name its `encoding`, such as \"GB18030\" or \"CP1251\"."
    )
  }
  western
}
