# A model's forecasts, from the results of its windows.

# The windows that were `due` gave the `result`. The model's `earlier` forecasts
# supply those before them.
schedule_forecasts <- function(schedule, result, label, earlier, plan) {
  entrant <- schedule$entrant
  about <- describe_entrant(entrant)
  windows <- lapply(schedule$windows, `[`, schedule$due)
  index <- entrant$series$index
  n <- length(index)
  count <- length(plan$horizon)
  origin <- rep(windows$origin, each = count)
  if (has_known(entrant$series)) {
    result$forecast[origin == n] <- NA
    result$status[origin == n] <- "needs known() values"
  }
  at <- which(
    origin + plan$horizon <= n | origin == n | isTRUE(entrant$resumes)
  )
  run <- new_run(
    ((origin - 1L) * count + seq_len(count))[at], result$forecast[at],
    result$status[at],
    Filter(
      length, list(actual = result$outcome[at], excess = result$excess[at])
    )
  )
  terms <- as.character(entrant$contract$track(entrant$spec))
  tracked <- rep(
    windows$refit & windows$scored & windows$fault == "ok", each = length(terms)
  )
  estimates <- new_table(
    model = label,
    origin = index[rep(windows$origin, each = length(terms))[tracked]],
    term = terms, estimate = as.double(result$tracked[tracked])
  )
  if (schedule$due[1L] > 1L) {
    run <- spliced_run(earlier$run, run, origin[1L] - 1L, about, plan)
    kept <- which(earlier$estimates$origin < index[origin[1L]])
    estimates <- stack_tables(
      list(take_table_rows(earlier$estimates, kept), estimates)
    )
  }
  new_forecasts(
    about, run, chosen_bandwidths(schedule, label), estimates, schedule$chosen,
    result$state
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
