# A table from read_series() has the attribute `source`. It records the name of
# the file and the messages that were given while reading it. No computed number
# depends on this attribute.

# Runs `code`, which reads the `file`, and returns the table with its `source`.
# `code` must return the `table` and the `spellings`, which are the names of the
# columns as the file writes them.
with_source <- function(code, file) {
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
    spellings = read$value$spellings
  )
  class(source) <- "npvol_source"
  structure(read$value$table, source = source)
}

# The `name`, `notices` and `spellings` of a table's file, or NULL.
source_of <- function(table) {
  source <- attr(table, "source", exact = TRUE)
  if (inherits(source, "npvol_source")) unclass(source)
}

# Two tables with the same rows are equal, whichever files they came from.
#' @export
all.equal.npvol_source <- function(target, current, ...) TRUE

#' @rawNamespace S3method(waldo::compare_proxy, npvol_source, compared_source)
#' @noRd
compared_source <- function(x, path) list(object = NULL, path = path)
