# Which column of a table holds what, by its name.

# In order of preference. A price may carry a ticker before or after its name.
role_patterns <- function() {
  price <- function(words) {
    paste0(c("^(", "^(px_)?(", "^.+_(", "^("), words, c(
      ")$", ")(_price|_last)?$", ")$", ")_.+$"
    ))
  }
  list(
    adjusted = price("adj_?close|adjusted_?close|close_adj|adjusted"),
    open = price("open"), high = price("high"), low = price("low"),
    close = c(price("close")[1:2], price("close|last")[-1L], "^(price|prc)$"),
    returns = c(
      "^(log_?)?ret(urn)?s?$", "^r$", "^(daily_|log_)?ret(urn)?s?_.+$",
      "^.+_ret(urn)?s?$"
    ),
    measure = c(
      "^rv$", "^reali[sz]ed_?(var(iance)?|measure)$", "^rv_?5(min)?$",
      "^rv_?[0-9]+", "^rk(_.+)?$", "^(bv|bpv|medrv)$"
    ),
    implied = c("^vix(cls|_close)?$", "^(iv|implied(_vol(atility)?)?)$")
  )
}

# For each role that is there, the name of its column.
find_roles <- function(table) {
  labels <- names(table$columns)
  plain <- clean_names(labels)
  plain[table$date_column] <- ""
  patterns <- role_patterns()
  # Adjusted opens, highs and lows are made from the adjusted close.
  qualified <- grepl("^adj|_adj$|^(prev|vix)", plain)
  roles <- list()
  for (role in c("implied", setdiff(names(patterns), "implied"))) {
    free <- !labels %in% unlist(roles) &
      (!qualified | role %in% c("adjusted", "implied"))
    hits <- lapply(patterns[[role]], function(p) labels[free & grepl(p, plain)])
    hits <- Find(length, hits)
    if (length(hits) > 1L && role %in% c("adjusted", "close", "returns")) {
      abort(
        "input", "`data` has several columns that could be its ",
        sub("adjusted", "adjusted close", role), ": ", listed(ticked(hits)),
        ".",
        remedy = "Keep one asset's columns, or stack the assets and use `by`."
      )
    }
    roles[[role]] <- hits[1L]
  }
  roles
}

# The rows of a table of prices or measures, oldest first. Its dates are unique
# and all there.
dated_table <- function(data) {
  table <- formula_table(data)
  if (!is.null(table$dates)) {
    check_unique_dates(table$dates, "data")
    report_dropped(which(is.na(table$dates)), table$dates, "with no date")
  }
  rows <- table$order %||% seq_len(NROW(table$columns[[1L]]))
  table$row <- rows[!is.na(table$dates[rows] %||% rows)]
  table$dates <- table$dates[table$row]
  table
}

table_values <- function(table, name) {
  numeric_values(table$columns[[name]], name, NULL)[table$row]
}

# With the column `date`, if there are calendar dates or times.
with_dates <- function(dates, columns) {
  table_of(c(if (is.object(dates)) list(date = dates), columns))
}
