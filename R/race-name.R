# What an answer is about.

# The name of the one asset in `data`: its symbol or ticker, the lone column of
# `prices` that has no usual name, its `file`, or the `expression` that gave it.
asset_name <- function(data, prices, file, expression) {
  ticker <- unique(ticker_of(prices))
  lone <- length(prices) == 1L &&
    !any(vapply(role_patterns(), matches_any, NA, prices))
  in_columns <- c(if (length(ticker) == 1L) ticker, if (lone) prices)
  telling <- !is.na(in_columns) & !grepl(
    no_name, in_columns, ignore.case = TRUE
  )
  c(
    lone_symbol(data), in_columns[telling], file, expression_name(expression)
  )[1L]
}

# Words of a column's name that name no asset.
no_name <- paste0(
  "^(data|px|bid|ask|mid|adj|usd|eur|official|value|level|index|[xy]|",
  "(v|column_|series ?)[0-9]+)$"
)

matches_any <- function(patterns, label) {
  any(vapply(patterns, grepl, NA, label, ignore.case = TRUE, perl = TRUE))
}

lone_symbol <- function(data) {
  columns <- if (is.data.frame(data)) as.list(data)[names_symbols(names(data))]
  for (column in columns) {
    if (length(unique(column)) == 1L && !is.na(column[1L])) {
      return(
        if (is.numeric(column)) {
          number_text(column[1L])
        } else {
          as.character(column[1L])
        }
      )
    }
  }
}

row_pickers <- c("[", "(", "window", "na.omit", "subset", "head", "tail")

# "DAX" for EuStockMarkets[, "DAX"], and "spy" for na.omit(spy) or spy[-1, ].
expression_name <- function(expression) {
  if (is.name(expression)) {
    return(as.character(expression))
  }
  if (!is.call(expression) || length(expression) < 2L) {
    return(NULL)
  }
  verb <- deparse(expression[[1L]])[1L]
  last <- as.list(expression)[length(expression)]
  if (verb %in% c("$", "::") || verb %in% c("[", "[[") &&
        is_string(last[[1L]])) {
    as.character(last[[1L]])
  } else if (verb %in% row_pickers) {
    expression_name(expression[[2L]])
  }
}

subject_of <- function(x) {
  weights <- x[["portfolio"]]$weights
  if (!is.null(weights)) {
    held <- paste(names(weights), level_label(signif(weights, 3L)))
    paste("Portfolio of", listed(held, most = 6L))
  } else if (!is.null(x[["name"]])) {
    x[["name"]]
  } else if (is_across_assets(x)) {
    paste0(
      counted(length(x$assets), "asset"), ": ",
      listed(names(x$assets), most = 6L)
    )
  } else {
    paste(
      "The series", backquoted(x[["returns"]] %||% x$models[[1L]]$series$name)
    )
  }
}

# ISO for dates and times, and "row 12" for undated data.
format_origin <- function(index) {
  if (is.integer(index)) {
    paste("row", format_count(index))
  } else {
    trimws(format(index))
  }
}

as_of <- function(origins) {
  paste0(
    "as of ", format_origin(max(origins)),
    if (length(unique(origins)) > 1L) " at the latest"
  )
}

# "Next week" for 5 daily rows, where the dates allow.
horizon_names <- function(horizon, per_year, summed) {
  spans <- c(day = 365, day = 252, week = 52, month = 12, quarter = 4, year = 1)
  span_of <- function(rows) {
    names(spans)[which(abs(log(per_year / rows / spans)) < 0.1)][1L]
  }
  unit <- if (is.na(span_of(1L))) "row" else span_of(1L)
  near <- vapply(horizon, span_of, "")
  near[near %in% near[duplicated(near)]] <- NA
  counts <- vapply(horizon, counted, "", unit)
  ifelse(
    horizon > 1L & !summed, paste(counts, "ahead"),
    paste(
      "Next", ifelse(horizon == 1L, unit, ifelse(is.na(near), counts, near))
    )
  )
}
