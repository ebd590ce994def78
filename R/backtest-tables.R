# The tables of a backtest, from the results of its windows.

# What the forecasts from each `origin` are estimates of: the outcome `horizon`
# rows on, or its square about `centre`, or the sum of those up to there.
actual_values <- function(entrant, origin, horizon, centre, cumulative) {
  squared <- entrant$contract$target == "variance"
  at <- function(step, which = TRUE) {
    values <- entrant$outcome[origin[which] + step]
    if (squared) (values - centre[which])^2 else values
  }
  if (!cumulative) {
    return(at(horizon))
  }
  total <- double(length(origin))
  for (step in seq_len(max(horizon))) {
    open <- which(horizon >= step)
    total[open] <- total[open] + at(step, open)
  }
  total
}

# A model's forecasts, those `beyond` the data, and the bandwidths and estimates
# that it used. Beside the public columns, a forecast has the `common` actual
# value about the window's mean, and the `excess` that makes it a forecast of
# that.
race_tables <- function(race, result, label, plan) {
  entrant <- race$entrant
  windows <- race$windows
  series <- entrant$series
  n <- length(series$y)
  window <- rep(seq_along(windows$origin), each = length(plan$horizon))
  origin <- windows$origin[window]
  horizon <- rep_len(plan$horizon, length(window))
  totals <- c(0, cumsum(entrant$outcome))
  start <- windows$start[window]
  centre <- (totals[origin + 1L] - totals[start]) / (origin - start + 1L)
  common <- actual_values(entrant, origin, horizon, centre, plan$cumulative)
  if (has_known(series)) {
    result$forecast[origin == n] <- NA
    result$status[origin == n] <- "needs known() values"
  }
  rows <- function(kept) {
    new_table(
      model = label, origin = series$index[origin[kept]],
      target = series$index[(origin + horizon)[kept]], horizon = horizon[kept],
      forecast = result$forecast[kept],
      actual = (result$outcome %||% common)[kept], status = result$status[kept],
      common = common[kept], excess = result$excess[kept] %||% 0
    )
  }
  terms <- as.character(entrant$contract$track(entrant$spec))
  tracked <- rep(
    windows$refit & windows$scored & windows$fault == "ok", each = length(terms)
  )
  list(
    forecasts = rows(which(origin + horizon <= n)),
    beyond = rows(which(origin == n)),
    bandwidths = chosen_bandwidths(race, label),
    estimates = new_table(
      model = label,
      origin = series$index[rep(windows$origin, each = length(terms))[tracked]],
      term = terms, estimate = as.double(result$tracked[tracked])
    )
  )
}

chosen_bandwidths <- function(race, label) {
  windows <- race$windows
  from <- which(!duplicated(windows$tuned) & windows$scored)
  tunings <- race$tunings[windows$tuned[from]]
  h <- lapply(tunings, `[[`, "h")
  fresh <- lengths(h) > 0L & !mapply(identical, h, c(list(NULL), h[-length(h)]))
  edge <- lapply(tunings[fresh], function(tuning) {
    rep_len((tuning$edge %||% 0L) != 0L, length(tuning$h))
  })
  origins <- rep(windows$origin[from[fresh]], lengths(h[fresh]))
  new_table(
    model = label, origin = race$entrant$series$index[origins],
    bandwidth = as.double(unlist(h[fresh])), edge = as.logical(unlist(edge))
  )
}

# A backtest's rows with every column, whichever format it was saved in.
scored_rows <- function(x) {
  rows <- x$forecasts
  if (is.null(rows$common)) {
    rows$common <- rows$actual
    rows$excess <- double(nrow(rows))
  }
  rows
}

# The backtest with the `rows` of a new model. Those beyond the data have no
# target.
with_model_rows <- function(x, rows, name) {
  rows$model <- rep(name, nrow(rows))
  rows <- take_table_rows(rows, order(rows$origin, rows$horizon))
  scored <- !is.na(rows$target)
  x$forecasts <- stack_tables(
    list(scored_rows(x), take_table_rows(rows, which(scored)))
  )
  if (!is.null(x$beyond)) {
    x$beyond <- stack_tables(
      list(x$beyond, take_table_rows(rows, which(!scored)))
    )
  }
  x
}

check_new_name <- function(name, labels) {
  if (!is_string(name) || name %in% c("", labels)) {
    abort_argument("name", "a string that no model has yet", name)
  }
}
