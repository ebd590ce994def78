# Runs a job for each asset, so that an error in one asset leaves out only that
# asset. `market` is any list that has the `spellings` of the assets.

# As captured() if the assets are `named`. The conditions of a lone asset need
# no name, and are raised as they come.
isolated <- function(code, named) {
  if (named) captured(code) else list(value = code)
}

# Calls `f` with each asset's entry of `items` and of any further arguments.
each_asset <- function(items, market, f, ...) {
  settle_assets(
    Map(function(...) isolated(f(...), !is.null(market$by)), items, ...), market
  )
}

# Raises each distinct warning or message once, with the names of the assets
# that gave it. Of similar conditions, only the first `most` are given in full.
relay_conditions <- function(results, market, most = 3L) {
  raised <- lapply(results, `[[`, "raised")
  assets <- rep(names(results), lengths(raised))
  raised <- do.call(c, unname(raised))
  texts <- trimws(vapply(raised, conditionMessage, ""), "right")
  texts <- shown_columns(texts, assets, market)
  assets <- shown_names(assets, market)
  # Conditions are similar if they differ only in their names, rows and numbers.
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

failure_notes <- function(market, failed = market$failed) {
  assets <- quoted(shown_names(failed$asset, market))
  sprintf("Left out %s: %s", assets, failed$reason)
}

# Takes the result of captured() for each asset. Returns the `values` of the
# assets that succeeded, and a table of the assets that `failed`. If all failed,
# the first error is raised.
settle_assets <- function(results, market) {
  relay_conditions(results, market)
  errors <- Filter(Negate(is.null), lapply(results, `[[`, "error"))
  if (length(errors) == length(results)) {
    error <- errors[[1L]]
    error$message <- paste0(
      "No asset could be used. In ",
      quoted(shown_names(names(errors)[1L], market)), ": ",
      conditionMessage(error)
    )
    stop(error)
  }
  failed <- new_table(
    asset = as.character(names(errors)),
    reason = sub("\n.*", "", vapply(errors, conditionMessage, ""))
  )
  if (nrow(failed) > 0L) {
    notes <- utils::head(failure_notes(market, failed), 10L)
    warn(
      "assets", paste(notes, collapse = "\n"),
      remedy = "The other assets were used. The printout lists those left out."
    )
  }
  kept <- results[!names(results) %in% failed$asset]
  list(values = lapply(kept, `[[`, "value"), failed = failed)
}

stop_in_asset <- function(error, asset) {
  if (!is.null(error)) {
    error$message <- paste0("In ", quoted(asset), ": ", conditionMessage(error))
    stop(error)
  }
}

tell_assets <- function(labels, words, market) {
  if (length(labels) > 0L) {
    labels <- shown_names(labels, market)
    inform("update", words, listed(quoted(labels), most = 12L), ".")
  }
}
