# Figures of risk as text, and the blocks that hold them.

format_returns <- function(values, part) {
  shares <- in_percent(values, part) / 100
  if (all(is.na(shares))) format_numbers(values, 3L) else percent(shares)
}

format_money <- function(values) {
  text <- vapply(signif(values, 3L), format_count, "")
  replace(text, is.na(values), "")
}

figure_columns <- function(rows, part) {
  list(
    VaR = format_returns(rows$var, part), ES = format_returns(rows$es, part),
    `VaR, money` = format_money(rows[["var_value"]] %||% (NA * rows$var)),
    `ES, money` = format_money(rows[["es_value"]] %||% (NA * rows$var))
  )
}

new_block <- function(columns, ...) {
  list(heading = paste0(...), columns = filled_columns(as.list(columns)))
}
