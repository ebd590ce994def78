# Building data frames.

# data.frame() without its cost or its renaming.
new_table <- function(...) {
  columns <- list(...)
  rows <- if (any(lengths(columns) == 0L)) 0L else max(lengths(columns))
  list2DF(lapply(columns, function(column) {
    unname(
      if (length(column) == rows) column else rep(column, length.out = rows)
    )
  }))
}

stack_tables <- function(tables) {
  tables <- unname(tables)
  columns <- lapply(names(tables[[1L]]), function(name) {
    do.call(c, lapply(tables, `[[`, name))
  })
  names(columns) <- names(tables[[1L]])
  list2DF(columns)
}
