# The labels of an answer: its asset, its date and the names of its horizons.

subject_of <- function(x) {
  first <- view_of(x)
  x$market$name %||% if (is_across_assets(x)) {
    assets <- shown_names(names(x$forecasts), x$market)
    paste0(counted(length(assets), "asset"), ": ", listed(assets, most = 6L))
  } else {
    name <- first$returns %||% first$models[[1L]]$series$name
    paste("The series", backquoted(name))
  }
}

as_of <- function(origins, per_year = NULL) {
  paste0(
    "as of ", format_origin(max(origins), per_year),
    if (length(unique(origins)) > 1L) " at the latest"
  )
}

# "Next week" for 5 daily rows, where the dates allow.
horizon_names <- function(horizon, per_year, summed) {
  spans <- c(day = 365, day = 252, week = 52, month = 12, quarter = 4, year = 1)
  span_of <- function(rows) {
    names(spans)[which(abs(log(per_year / rows / spans)) < 0.1)][1L]
  }
  unit <- if (is.na(span_of(1L))) "row" else span_of(1L)
  near <- vapply(horizon, span_of, "")
  near[near %in% near[duplicated(near)]] <- NA
  counts <- vapply(horizon, counted, "", unit)
  ifelse(
    horizon > 1L & !summed, paste(counts, "ahead"),
    paste(
      "Next", ifelse(horizon == 1L, unit, ifelse(is.na(near), counts, near))
    )
  )
}
