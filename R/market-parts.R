# A market holds the data of a backtest: one asset, or many.

# The name of the asset in a market that has no `by`. No result shows it.
lone_asset <- "asset"

# An "asset" holds the data of one asset:
#   data      the user's table, or NULL if all the data came with the fits
#   rows      the positions of the asset's rows in a table of many assets
#   fits      the fits that carry their own series, named by their models
#   series    the series that is passed to models that are plain functions
#   meaning   the kind and units of the numbers; see input-meaning.R
#   scale     NULL, or a factor that multiplies the forecasts, for each row and
#             horizon
#
# A race also finds the roles of the columns, and adds:
#   inputs    the table that the models are fitted to
#   scored    the table that the forecasts are scored against
#   labels    the names of the columns of those two tables, by role
#   returns   the name of the returns
#   proxy     the name of the realized measure
#   taken     for each role, a description of the source of its values
#   cautions  what the user should know before acting on the results
#   choices   the columns and units that were chosen, so that later rows are
#             read in the same way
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

# A "market" has these fields:
#   assets     the assets, by name
#   reading    how later rows are read. Its `kind` selects a function extend_*()
#   by         the column that names each row's asset, or NULL if the results
#              are not to name their asset
#   size       the number of rows in the table of all assets
#   failed     a table of the assets that were left out: `asset` and `reason`
#   name       the name under which a race shows its answer, or NULL
#   notices    the messages that were given while reading the files
#   closes     the hours at which the assets close, if the user gave them
#   spellings  the names of assets as their file writes them, where that differs
#   portfolio  if the one asset holds a portfolio's returns, that portfolio;
#              otherwise NULL
#   waiting    the assets that were left out because their history is too short.
#              They still receive later rows, and a portfolio may hold them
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

# A "line" of a portfolio is a holding, cash or a currency. A portfolio has:
#   race       the race of its assets
#   weights    the weight of each line on the last date
#   settings   the settings of vol_portfolio()
#   variances  its variance from the covariance matrix, by date and horizon
#   shares     each line's share of the last variance, by horizon. `share` comes
#              from the covariance matrix, and `past` from the portfolio's past
#              returns
#   holdings   see new_holdings()
#   record     the data, by date, on which its value at risk is backtested;
#              see book_record()
#   today      its value and its stale prices; see book_today()
#
# A portfolio saved in formats 1 to 4 has no `past` shares, `holdings`, `record`
# or `today`.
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
