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

# A dominant day spoils the windows after it as well. This gives those `days`,
# and the `race` as if they had no values; or NULL if there are none, or the
# race is more than the line-up on one asset. The `earlier` twin, or else the
# race itself, saves the windows that are as they were.
race_without_days <- function(x, earlier, from) {
  plain <- x$market$reading$kind == "race" && !is_across_assets(x)
  days <- if (plain && all(vapply(x$specs, `[[`, NA, "lineup"))) {
    dominant_days(view_of(x))
  }
  if (length(days) == 0L) {
    return(NULL)
  }
  asset <- x$market$assets[[1L]]
  blanked <- function(table) {
    dates <- as_table(table, "data")$dates %||% seq_len(NROW(table))
    columns <- asset$labels[names(asset$labels) != "implied"]
    table[stamps_of(dates) %in% stamps_of(days), columns] <- NA
    table
  }
  x$market$assets[[1L]] <- remade(
    new_asset, asset, inputs = blanked(asset$inputs),
    scored = blanked(asset$scored)
  )
  x$stages[["(answer)"]] <- NULL
  first <- as.double(days[1L])
  if (identical(earlier$days, days)) {
    x$forecasts <- earlier$race$forecasts
    x$stages[["(tails)"]] <- earlier$race$stages[["(tails)"]]
    first <- min(from, Inf)
  }
  race <- if_available(silently(advance(x, stats::setNames(first, lone_asset))))
  if (!is.null(race)) list(days = days, race = race)
}

# The target of a `score` without which another model has the lowest loss, as
# its `day` and that `model`; or NULL.
deciding_target <- function(score) {
  gaps <- score$losses - score$losses[, ranked_models(score)[1L]]
  left <- t(colSums(gaps) - t(gaps))
  at <- arrayInd(which.min(left), dim(left))
  if (nrow(left) > 1L && left[at] < 0) {
    list(day = score$index[at[1L]], model = colnames(left)[at[2L]])
  }
}

# A caution for each asset whose last window one day dominates.
dominance_words <- function(x) {
  found <- Filter(length, lapply(views_of(x), dominant_days, TRUE))
  if (length(found) == 0L) {
    return(NULL)
  }
  days <- vapply(found, function(days) listed(format_origin(days)), "")
  several <- is_across_assets(x)
  assets <- quoted(shown_names(names(found), x$market))
  if (several) days <- paste(days, "in", assets)
  paste0(
    "Check the data first. One day has over a quarter of the variance of the ",
    "last window, and may decide the figures: ",
    listed(days, most = 10L), ".",
    if (several) " Race such an asset alone to see its answer without that day."
  )
}
