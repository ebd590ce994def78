# The names of assets. An asset can have two spellings, such as "brk_b" and
# "BRK-B". Tables of results use the spelling in the columns of `data`.
# Printouts use the spelling in the original file. A user may give either.

# `x` is anything that has `spellings`.
shown_names <- function(assets, x) {
  at <- match(assets, names(x[["spellings"]]))
  replace(assets, !is.na(at), x[["spellings"]][at[!is.na(at)]])
}

# Each of the `texts` is about one of the `assets`. An asset's own column has
# the asset's name, so it is spelled in the same way.
shown_columns <- function(texts, assets, x) {
  for (k in which(assets %in% names(x[["spellings"]]))) {
    texts[k] <- gsub(
      backquoted(assets[k]), backquoted(shown_names(assets[k], x)), texts[k],
      fixed = TRUE
    )
  }
  texts
}

# Replaces each `given` name by a `known` name, if the two differ only in case
# or punctuation.
respelled <- function(given, known) {
  if (length(given) == 0L || all(given %in% known)) {
    return(given)
  }
  free <- setdiff(known, given)
  keys <- clean_names(free)
  at <- match(clean_names(given), keys, incomparables = keys[duplicated(keys)])
  at[given %in% known | duplicated(at)] <- NA
  replace(given, !is.na(at), free[at[!is.na(at)]])
}

# The names that a market has for the assets which a user has `given`.
matched_assets <- function(given, market, assets = names(market$assets)) {
  if (!is.character(given) || anyNA(given)) {
    return(given)
  }
  vapply(given, function(name) {
    spelled <- names(which(market[["spellings"]] == name & !name %in% assets))
    c(spelled, respelled(name, assets))[1L]
  }, "", USE.NAMES = FALSE)
}

# Applies matched_assets() to the names of `values`.
by_matched_assets <- function(values, market) {
  if (!is.null(names(values))) {
    names(values) <- matched_assets(names(values), market)
  }
  values
}

# Finds a name for the one asset in `data`. The candidates, in order, are its
# symbol or ticker, the name of its only column of `prices` unless that is a
# standard name such as "close", its `file`, and the `expression` that gave it.
asset_name <- function(data, prices, file, expression) {
  ticker <- unique(ticker_of(prices))
  lone <- length(prices) == 1L &&
    !any(vapply(role_patterns(), matches_any, NA, prices))
  in_columns <- c(if (length(ticker) == 1L) ticker, if (lone) prices)
  telling <- !is.na(in_columns) & !grepl(
    no_name, in_columns, ignore.case = TRUE
  )
  found <- c(
    lone_symbol(data), in_columns[telling], file, expression_name(expression)
  )
  if (length(found) > 0L) found[1L]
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

asset_list <- function(market) {
  listed(quoted(shown_names(names(market$assets), market)), most = 12L)
}
