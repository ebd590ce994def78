# Which file a table came from. An attribute would make equal tables differ, so
# the last few files are remembered here by their first and last rows. Only the
# name of a race rests on it.

sources <- new.env(parent = emptyenv())

table_ends <- function(table) {
  list(lapply(table, utils::head, 3L), lapply(table, utils::tail, 3L))
}

remember_source <- function(table, file) {
  name <- basename(file)
  if (!validEnc(name)) name <- iconv(name, "", "UTF-8", sub = "byte")
  name <- sub("[.][[:alpha:]]{3,4}([.](gz|bz2|xz|zip))?$", "", name)
  read <- list(name = name, ends = table_ends(table))
  sources$files <- utils::head(c(list(read), sources$files), 100L)
}

# NULL if the table neither begins nor ends as a file did.
source_name <- function(table) {
  if (!is.data.frame(table)) {
    return(NULL)
  }
  ends <- table_ends(table)
  Find(function(read) {
    shared <- intersect(names(table), names(read$ends[[1L]]))
    length(shared) > 1L && any(mapply(function(now, then) {
      identical(now[shared], then[shared])
    }, ends, read$ends))
  }, sources$files)$name
}
