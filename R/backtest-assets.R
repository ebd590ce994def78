# Results for many assets. Such a backtest, comparison or risk also has the
# class vol_assets, and holds
#   assets  each asset's own result; a backtest has its `data`, and their `rows`
#           in the long table
#   failed  the `asset` and `reason` of those that were left out

is_across_assets <- function(x) inherits(x, "vol_assets")

assets_of <- function(x) if (is_across_assets(x)) x$assets else list(x)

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
    table
  })
  list(by = by, rows = rows, tables = tables, size = nrow(data))
}

# The `value` of some code or its `error`, and the conditions that it `raised`.
captured <- function(code) {
  raised <- list()
  keep <- function(restart) {
    function(condition) {
      raised[[conditionMessage(condition)]] <<- condition
      invokeRestart(restart)
    }
  }
  result <- tryCatch(
    list(value = withCallingHandlers(
      code, warning = keep("muffleWarning"), message = keep("muffleMessage")
    )),
    error = function(e) list(error = e)
  )
  c(result, list(raised = unname(raised)))
}

# Raises each condition once, with the assets that gave it. Of one kind, only
# the first few that differ are given in full.
relay_conditions <- function(results, most = 3L) {
  raised <- lapply(results, `[[`, "raised")
  assets <- rep(names(results), lengths(raised))
  raised <- do.call(c, unname(raised))
  texts <- trimws(vapply(raised, conditionMessage, ""), "right")
  # The same words about other rows and numbers are of one kind.
  kinds <- gsub(
    "`[^`]*`|[0-9][0-9,.]*|s\\b", "", sub("[:.] .*|\n.*", "", texts)
  )
  for (kind in unique(kinds)) {
    distinct <- which(kinds == kind & !duplicated(texts))
    shown <- utils::head(distinct, most)
    rest <- unique(assets[texts %in% texts[setdiff(distinct, shown)]])
    for (i in shown) {
      condition <- raised[[i]]
      is_warning <- inherits(condition, "warning")
      condition$message <- paste0(
        "In ", listed(quoted(assets[texts == texts[i]]), most = 50L), ": ",
        texts[i],
        if (i == max(shown) && length(rest) > 0L) {
          paste0("\nLikewise in ", listed(quoted(rest), most = 50L), ".")
        },
        if (!is_warning) "\n"
      )
      raise(condition)
    }
  }
}

failure_notes <- function(failed) {
  sprintf("Left out %s: %s", quoted(failed$asset), failed$reason)
}

# From what was captured() for each asset, the `values` of those that worked and
# a table of those that `failed`. If none worked, the first error stands.
settle_assets <- function(results) {
  relay_conditions(results)
  errors <- Filter(Negate(is.null), lapply(results, `[[`, "error"))
  if (length(errors) == length(results)) {
    error <- errors[[1L]]
    error$message <- paste0(
      "No asset could be used. In ", quoted(names(errors)[1L]), ": ",
      conditionMessage(error)
    )
    stop(error)
  }
  failed <- new_table(
    asset = as.character(names(errors)),
    reason = sub("\n.*", "", vapply(errors, conditionMessage, ""))
  )
  if (nrow(failed) > 0L) {
    warn(
      "assets", paste(utils::head(failure_notes(failed), 10L), collapse = "\n"),
      remedy = "The other assets went on, and the printout lists all left out."
    )
  }
  kept <- results[!names(results) %in% failed$asset]
  list(values = lapply(kept, `[[`, "value"), failed = failed)
}

# Calls f(backtest, series, ...) for each asset, with that asset's part of
# `series` and its entry of each further argument.
over_assets <- function(x, series, f, ...) {
  settled <- settle_assets(Map(function(backtest, asset, ...) {
    captured(f(backtest, asset_part(series, x, asset), ...))
  }, x$assets, names(x$assets), ...))
  settled$failed <- stack_tables(list(x$failed, settled$failed))
  settled
}

asset_part <- function(series, x, asset) {
  if (is.null(series) || is_string(series)) {
    series
  } else if (is.data.frame(series) && x$by %in% names(series)) {
    series <- as.data.frame(series)
    series[series[[x$by]] %in% asset, names(series) != x$by, drop = FALSE]
  } else if (isTRUE(NROW(series) == x$size)) {
    take_rows(series, x$assets[[asset]]$rows)
  } else {
    abort(
      "input", "A series of ", counted(NROW(series), "row"),
      " cannot be shared among the assets of ",
      if (is.null(x$size)) {
        "several tables"
      } else {
        c("a table of ", format_count(x$size))
      },
      ".",
      remedy = c(
        "Name a column of that table, or pass a data frame with ",
        backquoted(x$by), ", the dates and the values."
      )
    )
  }
}

# One table from a named list of each asset's.
stack_assets <- function(tables) {
  asset <- rep(names(tables), vapply(tables, nrow, 0L))
  list2DF(c(list(asset = asset), join_parts(tables)))
}

# The table f(x), or that of every asset.
by_asset <- function(x, f) {
  check_format(x)
  if (is_across_assets(x)) stack_assets(lapply(x$assets, f)) else f(x)
}

pick_asset <- function(x, asset) {
  if (!is_across_assets(x)) {
    if (!is.null(asset)) abort_ignored("asset", "without `by`", "Leave it out.")
    return(x)
  }
  labels <- names(x$assets)
  x$assets[[check_choice(asset %||% labels[1L], "asset", labels)]]
}
