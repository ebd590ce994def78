# Which file a table came from, and what was said in reading it. An attribute
# would make equal tables differ, so the last few files are remembered here by
# their first and last rows. No number rests on it.

sources <- new.env(parent = emptyenv())

table_ends <- function(table) {
  list(lapply(table, utils::head, 3L), lapply(table, utils::tail, 3L))
}

# The table that `code` reads from the `file`.
remembered <- function(code, file) {
  warnings <- character()
  read <- withCallingHandlers(with_notices(code), npvol_warning = function(w) {
    warnings <<- c(warnings, gsub("\n", " ", conditionMessage(w), fixed = TRUE))
  })
  file <- basename(file)
  if (!validEnc(file)) file <- iconv(file, "", "UTF-8", sub = "byte")
  source <- list(
    name = sub("[.][[:alpha:]]{3,4}([.](gz|bz2|xz|zip))?$", "", file),
    notices = sprintf(
      "In reading %s: %s", quoted(file), c(warnings, read$notices)
    ),
    ends = table_ends(read$value)
  )
  sources$files <- utils::head(c(list(source), sources$files), 100L)
  read$value
}

# The `name` and `notices` of the file that has the table's first or last rows
# of this `column`, or NULL. Other columns may be joined from other files.
source_of <- function(table, column) {
  columns <- c("date", column)
  if (!is.data.frame(table) || !all(columns %in% names(table))) {
    return(NULL)
  }
  ends <- table_ends(as.list(table)[columns])
  Find(function(source) {
    any(mapply(function(now, then) {
      identical(now, then[columns])
    }, ends, source$ends))
  }, sources$files)
}
