# The assets that the pretrained model learns from, as a race would read them.

# For each asset its `group`, and its `table` as the file has it.
training_tables <- function(folder) {
  files <- function(name) list.files(file.path(folder, name), full.names = TRUE)
  stem <- function(path) sub("\\..*", "", basename(path))
  read <- function(path) {
    table <- utils::read.csv(path)
    table$date <- as.Date(table$date)
    table
  }
  assets <- list()
  add <- function(group, name, table) {
    assets[[paste0(group, "/", name)]] <<- list(group = group, table = table)
  }
  for (path in files("training")) {
    table <- read(path)
    for (name in unique(table$asset)) {
      add(stem(path), name, table[table$asset == name, -1L])
    }
  }
  for (group in c("panel", "ohlc", "markets")) {
    for (path in files(group)) add(group, stem(path), read(path))
  }
  add("history", "sp500", read(file.path(folder, "sp500_1946_2004.csv")))
  assets
}

# Every fourth asset of each group is in one fold, from 0 to 3.
asset_folds <- function(assets) {
  groups <- vapply(assets, `[[`, "", "group")
  stats::ave(seq_along(groups), groups, FUN = seq_along) %% 4L
}

# The `day`, the return `ret` and any measure `rv` of each row that has a
# return, after the race's rules for doubtful values.
read_asset <- function(table) {
  asset <- suppressMessages(suppressWarnings({
    market <- npvol:::read_market(table, list(), list())
    npvol:::race_asset(npvol:::without_sparse(market, 0L))
  }))
  columns <- lapply(asset$labels, function(label) asset$inputs[[label]])
  rows <- which(!is.na(Reduce(`+`, columns)))
  list(
    day = as.double(table$date[rows]), ret = columns$returns[rows],
    rv = as.double(columns$measure[rows])
  )
}

# Makes the package use these weights in place of its own, in this R session.
use_weights <- function(weights) {
  store <- npvol:::loaded_weights
  store[[npvol:::pretrained_version]] <- npvol:::unpacked_weights(weights)
}
