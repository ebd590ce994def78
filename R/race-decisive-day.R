# Whether the answer hangs on one day.

# The `day` whose squared return or measure is the largest part of a window, its
# `share` of one, and whether it is `recent` enough to be in the last. NULL
# unless that share is a quarter or more.
dominant_day <- function(x) {
  found <- lapply(x$models, function(model) {
    values <- model_outcome(model)
    at <- which.max(values)
    others <- mean(values[-at], na.rm = TRUE) * (x$plan$window - 1L)
    list(
      day = model$series$index[at], share = values[at] / (values[at] + others),
      recent = at > length(values) - x$plan$window
    )
  })
  shares <- vapply(found, `[[`, 0, "share")
  if (isTRUE(max(shares) >= 0.25)) found[[which.max(shares)]]
}

# The race as if that day had no values. Only the windows from there on are run.
race_without_day <- function(x, day) {
  labels <- x$labels[names(x$labels) != "implied"]
  blanked <- function(table) {
    dates <- as_table(table, "data")$dates %||% seq_len(NROW(table))
    table[abs(as.double(dates) - as.double(day)) < 1e-9, labels] <- NA
    table
  }
  earlier <- x
  earlier$from <- as.double(day)
  x[c("inputs", "market")] <- lapply(x[c("inputs", "market")], blanked)
  entrants <- race_entrants(x$inputs, x$labels, x$meaning, x$plan)
  again <- run_backtest(entrants, x$plan, FALSE, earlier)
  parts <- c("runs", "beyond", "bandwidths", "estimates", "models")
  x[parts] <- again[parts]
  with_derived_again(without_failed_models(x, FALSE), earlier)
}

# The target of a `score` without which another model has the lowest loss, as
# its `day` and that `model`; or NULL.
deciding_target <- function(score) {
  gaps <- score$losses - score$losses[, which.min(score$table$loss)]
  left <- t(colSums(gaps) - t(gaps))
  at <- arrayInd(which.min(left), dim(left))
  if (nrow(left) > 1L && left[at] < 0) {
    list(day = score$index[at[1L]], model = colnames(left)[at[2L]])
  }
}

# A caution for each asset whose last window one day dominates.
dominance_words <- function(x) {
  assets <- if (is_across_assets(x)) x$assets else list(x)
  found <- Filter(
    function(one) isTRUE(one$recent), lapply(assets, dominant_day)
  )
  if (length(found) == 0L) {
    return(NULL)
  }
  days <- vapply(found, function(one) format_origin(one$day), "")
  paste0(
    "Check the data first. One day has over a quarter of the variance of the ",
    "last window, and may decide the figures: ",
    listed(paste0(days, sprintf(" in %s", quoted(names(found)))), most = 10L),
    ".",
    if (is_across_assets(x)) {
      " Race such an asset alone to see its answer without that day."
    }
  )
}
