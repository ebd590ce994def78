# Building data frames.

# Like data.frame(), but faster, and it never changes the names of columns.
new_table <- function(...) table_of(list(...))

table_of <- function(table) {
  sizes <- lengths(table, use.names = FALSE)
  rows <- if (any(sizes == 0L)) 0L else max(sizes)
  for (j in seq_along(table)) {
    column <- table[[j]]
    if (sizes[j] != rows) table[[j]] <- column <- rep(column, length.out = rows)
    if (!is.null(attributes(column))) table[[j]] <- unname(column)
  }
  attributes(table) <- list(
    names = names(table) %||% character(length(table)), class = "data.frame",
    row.names = .set_row_names(rows)
  )
  table
}

# Lists with the same parts, joined part by part.
join_parts <- function(lists) {
  lists <- unname(lists)
  lapply(stats::setNames(nm = names(lists[[1L]])), function(name) {
    do.call(c, lapply(lists, `[[`, name))
  })
}

stack_tables <- function(tables) list2DF(join_parts(tables))

take_table_rows <- function(table, rows) table_of(lapply(table, `[`, rows))

# As match(), for dates or numbers in an ascending `index`. It is many times
# quicker than match() on dates.
places_in <- function(values, index) {
  values <- as.double(values)
  index <- as.double(index)
  at <- findInterval(values, index)
  at[at == 0L] <- NA
  replace(at, which(index[at] != values), NA)
}
