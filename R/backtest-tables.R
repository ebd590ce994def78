# The tables of a backtest, from the results of its windows.

# A model's `run`, its forecasts `beyond` the data, and the `bandwidths` and
# `estimates` that it used. They are of the windows that were `due`.
schedule_tables <- function(schedule, result, label, model, plan) {
  entrant <- schedule$entrant
  windows <- lapply(schedule$windows, `[`, schedule$due)
  series <- entrant$series
  n <- length(series$y)
  count <- length(plan$horizon)
  origin <- rep(windows$origin, each = count)
  cells <- (origin - 1L) * count + seq_len(count)
  if (has_known(series)) {
    result$forecast[origin == n] <- NA
    result$status[origin == n] <- "needs known() values"
  }
  columns <- function(at) {
    Filter(
      length, list(actual = result$outcome[at], excess = result$excess[at])
    )
  }
  scored <- which(origin + plan$horizon <= n)
  last <- which(origin == n)
  terms <- as.character(entrant$contract$track(entrant$spec))
  tracked <- rep(
    windows$refit & windows$scored & windows$fault == "ok", each = length(terms)
  )
  list(
    run = new_run(
      cells[scored], result$forecast[scored], result$status[scored],
      columns(scored)
    ),
    beyond = cell_rows(
      label, model, cells[last], plan, result$forecast[last],
      result$status[last], columns(last)
    ),
    bandwidths = chosen_bandwidths(schedule, label),
    estimates = new_table(
      model = label,
      origin = series$index[rep(windows$origin, each = length(terms))[tracked]],
      term = terms, estimate = as.double(result$tracked[tracked])
    )
  )
}

chosen_bandwidths <- function(schedule, label) {
  windows <- schedule$windows
  from <- which(!duplicated(windows$tuned) & windows$scored)
  tunings <- schedule$tunings[windows$tuned[from]]
  h <- lapply(tunings, `[[`, "h")
  fresh <- lengths(h) > 0L & !mapply(identical, h, c(list(NULL), h[-length(h)]))
  edge <- lapply(tunings[fresh], function(tuning) {
    rep_len((tuning$edge %||% 0L) != 0L, length(tuning$h))
  })
  origins <- rep(windows$origin[from[fresh]], lengths(h[fresh]))
  new_table(
    model = label, origin = schedule$entrant$series$index[origins],
    bandwidth = as.double(unlist(h[fresh])), edge = as.logical(unlist(edge))
  )
}

# The same with what the `earlier` backtest had before those windows.
after_earlier <- function(tables, earlier, schedule, label, model, plan) {
  first <- schedule$windows$origin[schedule$due[1L]]
  tables$run <- spliced_run(
    earlier$runs[[label]], tables$run, first - 1L, model, plan
  )
  old <- earlier$estimates
  if (schedule$due[1L] > 1L) {
    kept <- old$model == label & old$origin < model$series$index[first]
    tables$estimates <- stack_tables(
      list(take_table_rows(old, which(kept)), tables$estimates)
    )
  }
  tables
}
