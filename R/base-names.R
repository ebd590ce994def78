# Recognises columns of dates, times and ticker symbols by their names.

day_words <- paste0(
  "dates?|datum|fecha|caldt|\u65e5\u671f|\u65e5\u4ed8|\u5e74\u6708\u65e5?|",
  "\ub0a0\uc9dc|\uc77c\uc790|\u0434\u0430\u0442\u0430"
)

time_words <- paste0(
  "time|zeit|heure|hora|\u65f6\u95f4|\u6642\u9593|\u6642\u523b|\uc2dc\uac04"
)

bare_name <- function(name) {
  gsub("^[<\\s]+|[>:\\s]+$", "", tolower(name), perl = TRUE)
}

# Whether a name says that its column holds days, or times.
names_days <- function(name) {
  grepl(
    paste0("(", day_words, ")$|^(data|day|dt|month|period|yyyymm(dd)?)$"),
    bare_name(name)
  )
}

names_times <- function(name) {
  grepl(
    paste0(
      "(", time_words, "|timestamp|epoch)([ _(]+(ms|s|utc|gmt)\\)?)?$|",
      "^(t|ts|unix)$"
    ),
    bare_name(name)
  )
}

names_symbols <- function(name) {
  grepl(
    paste0(
      "^(symbol|ticker|tic|asset|instrument|security|perm[nc]o|gvkey|n?cusip|",
      "isin|sedol|ric|stkcd|secid|(.*[ _])?(code|id))$|",
      "(\u4ee3\u7801|\u4ee3\u78bc|\u4ee3\u865f|",
      "\u30b3\u30fc\u30c9|\ucf54\ub4dc)$"
    ),
    bare_name(name)
  )
}

clean_names <- function(names) {
  names <- gsub("%", " pct", tolower(names), fixed = TRUE)
  names <- gsub(
    "^_+|_+$", "", gsub("[^\\p{L}\\p{N}]+", "_", names, perl = TRUE)
  )
  names <- sub("^([0-9])", "x\\1", names)
  ifelse(names == "", paste0("column_", seq_along(names) + 1L), names)
}
