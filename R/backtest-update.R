# Carrying a backtest through later rows. ?update.vol_backtest tells how.

# The assets of a backtest `x` with the rows of the `new` ones, in the form of
# split_assets(). `earlier` has each one's backtest with its date `from`. `uses`
# gives the `used` columns and the `prices` of an asset's backtest.
merge_assets <- function(x, new, uses) {
  present <- intersect(names(x$assets), names(new$tables))
  if (length(present) == 0L) {
    abort(
      "input", "`data` has none of the assets, such as ",
      listed(quoted(names(x$assets)), "or", 3L), ".",
      remedy = "Give them the names that they had."
    )
  }
  results <- Map(function(asset, table) {
    captured(do.call(merge_rows, c(list(asset$data, table), uses(asset))))
  }, x$assets[present], new$tables[present])
  for (asset in present) stop_in_asset(results[[asset]]$error, asset)
  relay_conditions(results)
  merged <- lapply(results, `[[`, "value")
  tell_assets(setdiff(names(x$assets), present), "`data` has no rows of ")
  tell_assets(setdiff(names(new$tables), present), "`data` adds ")
  labels <- union(names(x$assets), names(new$tables))
  tables <- lapply(stats::setNames(nm = labels), function(asset) {
    merged[[asset]]$data %||% x$assets[[asset]]$data %||% new$tables[[asset]]
  })
  verbatim <- length(present) == length(x$assets) &&
    all(vapply(merged, `[[`, NA, "verbatim"))
  list(
    by = x$by, tables = tables, rows = if (verbatim) new$rows,
    size = if (verbatim) new$size,
    earlier = Map(function(asset, name) {
      asset$from <- merged[[name]]$from %||% Inf
      asset$readjusted <- isTRUE(merged[[name]]$readjusted)
      asset
    }, x$assets, names(x$assets))
  )
}

split_new_rows <- function(x, data) {
  if (is.data.frame(data) && !x$by %in% names(data)) {
    abort(
      "input", "`data` has no ", backquoted(x$by), " to name each row's asset.",
      remedy = "Add that column."
    )
  }
  split_assets(data, x$by)
}

stop_in_asset <- function(error, asset) {
  if (!is.null(error)) {
    error$message <- paste0("In ", quoted(asset), ": ", conditionMessage(error))
    stop(error)
  }
}

tell_assets <- function(labels, words) {
  if (length(labels) > 0L) {
    inform("update", words, listed(quoted(labels), most = 12L), ".")
  }
}

abort_outdated <- function(what, remedy) {
  abort(
    "unavailable", "This ", what, " was saved by an earlier release, without ",
    "all that an update needs.", remedy = remedy
  )
}

rerun_words <- function(x) {
  settings <- c(lapply(x$plan, function(value) {
    deparse(if (is.integer(value)) as.double(value) else value)
  }), by = if (is_across_assets(x)) quoted(x$by))
  c(
    "Fit the models to all the rows, and pass them to vol_backtest() with ",
    toString(paste(names(settings), "=", settings)), "."
  )
}

is_derived <- function(model) isTRUE(model$combined) || !is.null(model$pools)

# An asset that the update could not run stays as it was `before`.
with_lost_assets <- function(x, before) {
  lost <- intersect(x$failed$asset, names(before$assets))
  tell_assets(lost, "Kept the earlier results of ")
  x$assets[lost] <- lapply(before$assets[lost], function(asset) {
    without_models(asset, names(Filter(is_derived, asset$models)))
  })
  x$assets <- x$assets[union(names(before$assets), names(x$assets))]
  failed <- stack_tables(list(x$failed, before$failed))
  kept <- !failed$asset %in% names(x$assets) & !duplicated(failed$asset)
  x$failed <- take_table_rows(failed, which(kept))
  x
}

# The backtest `x` with the pooled and combined models of the one `before` it.
with_derived_again <- function(x, before) {
  models <- Filter(is_derived, pick_asset(before, NULL)$models)
  x$closes <- before[["closes"]]
  while (length(models) > 0L) {
    pooled <- cumprod(!vapply(models, function(m) is.null(m$pools), NA)) > 0
    x <- if (any(pooled)) {
      add_pools(x, vapply(models[pooled], `[[`, "", "pools"))
    } else {
      combined_again(x, names(models)[1L], models[[1L]]$recipe, before)
    }
    models <- models[-seq_len(max(sum(pooled), 1L))]
  }
  settled <- function(x) replace(x, "since", NULL)
  if (is_across_assets(x)) x$assets <- lapply(x$assets, settled)
  settled(x)
}

combined_again <- function(x, name, recipe, before) {
  members <- pick_asset(x, NULL)$models[recipe$models]
  if (is.null(recipe) || any(vapply(members, is.null, NA))) {
    inform(
      "update", "Left out ", quoted(name), ", which new rows alone cannot ",
      "make again. Add it with vol_combine()."
    )
    return(x)
  }
  # A pooled forecast moves with a revision of any asset.
  whole <- any(vapply(members, is_derived, NA))
  combine <- function(x, before) {
    since <- if (!whole) x[["since"]]
    earlier <- if (!is.null(since)) replace(before, "from", since)
    add_combination(x, name, recipe, earlier)
  }
  if (!is_across_assets(x)) {
    return(combine(x, before))
  }
  x$assets <- Map(combine, x$assets, before$assets[names(x$assets)])
  x
}

update_templates <- function(x, data, env) {
  if (is.null(x[["templates"]])) {
    abort_outdated("backtest", rerun_words(x))
  }
  fits <- Filter(Negate(is.function), x$templates)
  named <- unlist(lapply(fits, function(fit) {
    source <- fit$series$source
    c(
      all.vars(str2lang(source$formula)), source$proxy,
      fit$series$returns$column
    )
  }))
  assets <- merge_assets(x, split_new_rows(x, data), function(asset) {
    labels <- number_labels(as_table(asset$data, "data"))
    list(used = if (length(fits) > 0L) intersect(labels, named) else labels)
  })
  after <- backtest_assets(
    assets, template_job(x$templates, env), run_entrants, x$plan, interactive()
  )
  after$templates <- x$templates
  with_derived_again(with_lost_assets(after, x), x)
}

update_fits <- function(x, data, env) {
  base <- Filter(Negate(is_derived), x$models)
  models <- lapply(base, function(model) model[["fit"]] %||% model[["fun"]])
  if (any(vapply(models, is.null, NA))) {
    abort_outdated("backtest", rerun_words(x))
  }
  fitted <- !vapply(models, is.function, NA)
  carried <- lapply(models[fitted], function(fit) {
    captured(carried_fit(fit, data, env))
  })
  models[fitted] <- relayed_values(carried)
  series <- if (!is.null(x[["series"]])) extend_series(x$series, data, env)
  entrants <- as_entrants(models, series)
  earlier <- with_runs(x)
  earlier$from <- min(unlist(relayed_values(Map(function(...) {
    captured(first_change(...))
  }, base, entrants))))
  if (earlier$from == Inf) {
    return(unchanged(x))
  }
  after <- run_backtest(entrants, x$plan, interactive(), earlier)
  after$series <- series
  with_derived_again(after, x)
}

# Raises once each condition that several results share.
relayed_values <- function(results) {
  for (result in results) if (!is.null(result$error)) stop(result$error)
  raised <- do.call(c, unname(lapply(results, `[[`, "raised")))
  for (condition in raised[!duplicated(vapply(raised, conditionMessage, ""))]) {
    raise(condition)
  }
  lapply(results, `[[`, "value")
}

# A fit with the later rows. If `data` revises its own, it is fitted again.
carried_fit <- function(fit, data, env) {
  quiet <- function(code) {
    suppressWarnings(
      suppressMessages(code, "npvol_message_filter"), "npvol_warning_forecast"
    )
  }
  tryCatch(
    quiet(do.call(vol_filter, list(fit, data), quote = TRUE, envir = env)),
    npvol_error_revised = function(error) {
      again <- if (!is.null(fit$series$source$formula)) {
        captured(do.call(update, list(fit, data = data), TRUE, env))$value
      }
      if (!isTRUE(again$series$index[1L] <= fit$series$index[1L])) stop(error)
      again
    }
  )
}

# The first date on which an entrant's rows are not the model's, as a number.
first_change <- function(model, entrant) {
  rows <- function(index, y, x) cbind(as.double(index), y, x)
  series <- entrant$series
  old <- rows(model$series$index, model$series$y, model[["fit"]]$series$x)
  new <- rows(
    series$index, entrant$outcome, if (!is.null(model[["fit"]])) series$x
  )
  shared <- seq_len(min(nrow(old), nrow(new)))
  apart <- has_changed(old[shared, ], new[shared, ], 1e-9)
  apart[, 1L] <- old[shared, 1L] != new[shared, 1L]
  # The last row of a known() covariate waits for the next.
  if (has_known(series)) apart[nrow(old), -(1:2)] <- FALSE
  revised <- which(rowSums(apart) > 0L)
  tell_changes(NULL, model$series$index[revised])
  first <- c(revised, length(shared) + 1L)[1L]
  min(old[, 1L][first], new[, 1L][first], Inf, na.rm = TRUE)
}

unchanged <- function(x) {
  inform("update", "`data` has no new row, so nothing was run.")
  x
}
