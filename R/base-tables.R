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

# Lists with the same parts, joined part by part.
join_parts <- function(lists) {
  lists <- unname(lists)
  lapply(stats::setNames(nm = names(lists[[1L]])), function(name) {
    do.call(c, lapply(lists, `[[`, name))
  })
}

stack_tables <- function(tables) list2DF(join_parts(tables))
