# A market holds the data of a backtest: one asset, or many.

# The name of the asset in a market that has no `by`. No result shows it.
lone_asset <- "asset"

# One asset's data.
#   data     the user's table, or NULL if the fits brought all the data
#   rows     the places of those rows in a table of many assets
#   fits     fits that carry their own series, by the names of their models
#   series   the series that was given to plain functions
#   meaning  what the numbers are; see input-meaning.R
#   scale    NULL, or a factor for the forecasts of each row and horizon
# A race finds the roles of the columns, and adds:
#   inputs, scored  the tables that its models are fitted to and scored against
#   labels          the columns of those tables, by role
#   returns, proxy  the names of the returns and of the measure
#   taken           words for what was taken in each role
#   cautions        what to know before acting on its figures
#   choices         the columns and units that were chosen, so that later rows
#                   are read in the same way
new_asset <- function(data = NULL, rows = NULL, fits = list(), series = NULL,
                      meaning = NULL, scale = NULL, inputs = NULL,
                      scored = NULL, labels = NULL,
                      returns = as.list(labels)$returns,
                      proxy = as.list(labels)$measure, taken = NULL,
                      choices = NULL, cautions = NULL) {
  checked_part(
    "market", mget(names(formals())), is.list(fits),
    NROW(inputs) %in% c(0L, NROW(data)), labels %in% colnames(scored)
  )
}

#   assets     the assets, by name
#   reading    how later rows are read. Its `kind` names a function extend_*()
#   by, size   the column that names each row's asset, and the rows of that
#              table. `by` is NULL if results are not to name their asset
#   failed     the `asset` and the `reason` of each that was left out
#   name       the name that the answer is given under, or NULL
#   notices    what was said in reading the files
#   closes     the hours at which the assets close, if the user gave them
#   spellings  the names of assets as their file spells them, where that differs
#   portfolio  the portfolio whose returns the one asset has, or NULL
#   waiting    the assets that were left out for their short history. They take
#              later rows, and a portfolio may hold them
#   events     the dates of a race's events, or NULL; see market-events.R
new_market <- function(assets, reading, by = NULL, size = NULL, failed = NULL,
                       name = NULL, notices = character(), closes = NULL,
                       portfolio = NULL, spellings = NULL, waiting = NULL,
                       events = NULL) {
  failed <- failed %||% new_table(asset = character(), reason = character())
  checked_part(
    "market", mget(names(formals())), length(assets) > 0L,
    !is.null(by) || identical(names(assets), lone_asset),
    anyDuplicated(names(assets)) == 0L, is_string(reading$kind)
  )
}

# A part that is made again by its `constructor`, with some fields changed.
remade <- function(constructor, part, ...) {
  changes <- list(...)
  part[names(changes)] <- changes
  fields <- intersect(names(formals(constructor)), names(part))
  do.call(constructor, part[fields], quote = TRUE)
}

#   race       the race of its assets
#   weights    of each line on the last date: a holding, cash or a currency
#   settings   those of vol_portfolio()
#   variances  from the covariance, by date and horizon
#   shares     of each line in the last variance, by horizon: its `share` under
#              the covariance, and its share in the portfolio's `past` returns
#   holdings   see new_holdings()
#   record     by date, what its value at risk is tested on; see book_record()
#   today      its value and its stale prices; see book_today()
# A portfolio of formats 1 to 4 has no `past` shares and none of the last three.
new_portfolio <- function(race, weights, settings, variances, shares,
                          holdings = NULL, record = NULL, today = NULL) {
  checked_part(
    "portfolio", mget(names(formals())), is.finite(weights),
    setequal(names(weights), shares$asset)
  )
}

# The market of plain tables, which are in the form of split_assets().
table_market <- function(split, reading) {
  assets <- Map(function(table, name) {
    new_asset(table, split$rows[[name]])
  }, split$tables, names(split$tables))
  new_market(assets, reading, split$by, split$size)
}

# A table that has rows, a name of its own for each column, and a zone.
checked_table <- function(data) {
  rows <- table_size(as_table(data, "data"))
  if (rows < 3L) {
    abort(
      "input", "`data` has ", counted(rows, "row"), ", too few for any race.",
      remedy = "Check the download, or pass a longer history."
    )
  }
  with_zone(with_unique_names(data))
}

with_unique_names <- function(data) {
  labels <- colnames(data)
  twice <- unique(labels[duplicated(labels) & !is.na(labels) & nzchar(labels)])
  if (length(twice) > 0L) {
    colnames(data) <- make.unique(labels, "_")
    inform(
      "columns", "`data` has several columns named ", listed(backquoted(twice)),
      ". The later ones are called ",
      listed(backquoted(colnames(data)[duplicated(labels)])), "."
    )
  }
  data
}

lone_table <- function(data) {
  list(tables = stats::setNames(list(data), lone_asset))
}

# The `tables` of each asset, and their `rows` in `data`.
split_assets <- function(data, by) {
  if (!is.data.frame(data) || nrow(data) == 0L) {
    abort_argument(
      "data", "a data frame of every asset's rows when there is a `by`", data,
      "Stack the assets, with a column that names each."
    )
  }
  by <- check_choice(by, "by", names(data))
  data <- as.data.frame(data)
  labels <- as.character(data[[by]])
  blank <- which(is.na(labels) | labels == "")
  if (length(blank) > 0L) {
    abort(
      "input", backquoted(by), " names no asset at ", describe_rows(blank), ".",
      remedy = "Fill it in, or remove those rows."
    )
  }
  rows <- split(seq_along(labels), factor(labels, unique(labels)))
  tables <- lapply(rows, function(held) {
    table <- data[held, names(data) != by, drop = FALSE]
    if (is.integer(attr(data, "row.names"))) rownames(table) <- NULL
    structure(table, by = by)
  })
  list(by = by, rows = rows, tables = tables, size = nrow(data))
}

# An asset's part of a series that the user gives for the whole market.
asset_part <- function(series, market, asset) {
  by <- market$by
  if (is.null(by) || is.null(series) || is_string(series)) {
    series
  } else if (is.data.frame(series) && by %in% names(series)) {
    series <- as.data.frame(series)
    given <- unique(as.character(series[[by]]))
    own <- given[matched_assets(given, market) %in% asset]
    series[series[[by]] %in% own, names(series) != by, drop = FALSE]
  } else if (isTRUE(NROW(series) == market$size)) {
    take_rows(series, market$assets[[asset]]$rows)
  } else {
    abort(
      "input", "A series of ", counted(NROW(series), "row"),
      " cannot be shared among the assets of ",
      if (is.null(market$size)) {
        "several tables."
      } else {
        c("a table of ", format_count(market$size), ".")
      },
      remedy = c(
        "Name a column of that table, or pass a data frame with ",
        backquoted(by), ", the dates and the values."
      )
    )
  }
}

# The column of a race's inputs that has a `role`, as a series; or NULL.
role_series <- function(asset, role) {
  if (role %in% names(asset$labels)) {
    formula <- call("~", as.name(asset$labels[[role]]), 1)
    series <- silently(as_series(eval(formula), data = asset$inputs))
    replace(series, "meaning", list(asset$meaning))
  }
}

column_names <- function(data) {
  colnames(data) %||% names(as_table(data, "data")$columns)
}
