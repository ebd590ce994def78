# update() of a backtest that an earlier release saved without everything that
# an update needs.

abort_outdated <- function(what, remedy) {
  abort(
    "unavailable", "This ", what, " was saved by an earlier release, and ",
    "lacks some of what an update needs.", remedy = remedy
  )
}

rerun_words <- function(x) {
  settings <- c(lapply(x$plan, function(value) {
    deparse(if (is.integer(value)) as.double(value) else value)
  }), by = if (is_across_assets(x)) quoted(x$market$by))
  c(
    "Fit the models to all the rows, and pass them to vol_backtest() with ",
    toString(paste(names(settings), "=", settings)), "."
  )
}

extend_saved <- function(x, data, changes, env) {
  if (!is_race(x)) abort_outdated("backtest", rerun_words(x))
  index <- view_of(x)$models[[1L]]$series$index
  by <- if (isTRUE(x$market$by %in% colnames(data))) x$market$by
  dates <- captured(as_table(as_tabular(data), "data")$dates)$value
  whole <- NROW(data) >= length(index) &&
    (is.null(dates) || isTRUE(min(dates, na.rm = TRUE) <= index[1L]))
  if (!whole) {
    abort_outdated("race", c(
      "Pass the whole history once, from ", describe_targets(index[1L]),
      " on. After that, new rows are enough."
    ))
  }
  inform(
    "update", "This race was saved by an earlier release, so it was run afresh."
  )
  # Passed as a value, so that the race is not named after this argument.
  arguments <- list(
    data, x$plan$window, x$plan$horizon, by, closes = changes$closes,
    name = x$market$name
  )
  added <- Filter(function(spec) spec$kind != "saved" && !spec$lineup, x$specs)
  race <- do.call(vol_race, arguments, quote = TRUE)
  list(x = if (length(added) > 0L) with_parts(race, added, env = env) else race)
}
