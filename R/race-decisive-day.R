# Whether the answer hangs on one day.

# The days whose squared return or measure would be a quarter or more of a usual
# window's, such as a split, or both sides of a bad tick. Those that are
# `recent` are in the last window.
dominant_days <- function(x, recent = FALSE) {
  window <- x$plan$window
  days <- lapply(unname(x$models), function(model) {
    values <- model_outcome(model)
    large <- !is_signed(model) &
      3 * values >= (window - 1L) * typical_outcome(values)
    if (recent) large[seq_len(length(values) - window)] <- FALSE
    model$series$index[which(large)]
  })
  sort(unique(do.call(c, days)))
}

# A mean that a few wild days cannot carry off.
typical_outcome <- function(values) {
  values <- values[!is.na(values)]
  mean(pmin(values, 10 * stats::quantile(values, 0.98, names = FALSE)))
}

# The race as if those days had no values. Only the windows from the first on
# are run.
race_without_days <- function(x, days) {
  labels <- x$labels[names(x$labels) != "implied"]
  blanked <- function(table) {
    dates <- as_table(table, "data")$dates %||% seq_len(NROW(table))
    table[stamps_of(dates) %in% stamps_of(days), labels] <- NA
    table
  }
  earlier <- x
  earlier$from <- as.double(days[1L])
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
  found <- Filter(length, lapply(assets_of(x), dominant_days, TRUE))
  if (length(found) == 0L) {
    return(NULL)
  }
  days <- vapply(found, function(days) listed(format_origin(days)), "")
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
