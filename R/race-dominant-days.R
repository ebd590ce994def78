# Days that are so large that they look like errors in the data.

# The days of the last window whose squared return or measure alone would be a
# quarter or more of the total of a usual window. Examples are a stock split,
# and the two returns on either side of a wrong price.
dominant_days <- function(x) {
  series <- unique(lapply(Filter(Negate(is_signed), x$models), function(model) {
    list(values = model_outcome(model), index = model$series$index)
  }))
  days <- lapply(series, function(one) {
    rows <- length(one$values)
    window <- min(x$plan$window, max(rows, fewest_estimated))
    large <- 3 * one$values >= (window - 1L) * typical_outcome(one$values)
    one$index[which(large & seq_len(rows) > rows - window)]
  })
  sort(unique(do.call(c, days)))
}

# A winsorised mean, which a few outliers cannot dominate.
typical_outcome <- function(values) {
  values <- values[!is.na(values)]
  share <- min(0.98, 1 - 3 / length(values))
  mean(pmin(values, 10 * stats::quantile(values, share, names = FALSE)))
}

# A caution for each asset that has such a day.
dominance_words <- function(x) {
  found <- Filter(length, lapply(views_of(x), dominant_days))
  if (length(found) == 0L) {
    return(NULL)
  }
  days <- vapply(found, function(days) listed(format_origin(days)), "")
  assets <- quoted(shown_names(names(found), x$market))
  if (is_across_assets(x)) days <- paste(days, "in", assets)
  paste0(
    "Check the data of ", listed(days, most = 10L), " first. A move of that ",
    "size may be an unadjusted split or a bad tick, and it raises the figures."
  )
}
