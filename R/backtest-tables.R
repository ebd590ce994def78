# A model's forecasts, from the results of its windows.

# `result` holds the results of the windows that were `due`. The forecasts of
# the windows before those are taken from `earlier`.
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
  if (entrant$lineup && is.null(entrant$contract$first_origin)) {
    result <- capped_result(result, about, origin, plan)
  }
  run <- new_run(
    (origin - 1L) * count + seq_len(count), result$forecast, result$status,
    Filter(length, list(actual = result$outcome, excess = result$excess))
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

# After a huge move, a model may extrapolate to millions of percent. A forecast
# of over twice the largest value in its window becomes that largest value.
capped_result <- function(result, about, origin, plan) {
  y <- about$series$y
  if (about$target == "variance") y <- y^2
  largest <- running_max(y, plan$window)[origin] * plan$horizon
  wild <- which(result$forecast > 2 * largest & largest > 0)
  result$forecast[wild] <- largest[wild]
  result$status[wild] <- "capped"
  result
}

# The rolling maximum of the last `count` values. The span doubles at each pass.
running_max <- function(values, count) {
  span <- 1L
  while (span < min(count, length(values))) {
    step <- min(span, count - span)
    values <- pmax(values, c(rep(-Inf, step), utils::head(values, -step)))
    span <- span + step
  }
  values
}

chosen_bandwidths <- function(schedule, label) {
  windows <- schedule$windows
  from <- which(!duplicated(windows$tuned) & windows$scored)
  tunings <- schedule$tunings[windows$tuned[from]]
  h <- lapply(tunings, `[[`, "h")
  unchanged <- as.logical(Map(identical, h, c(list(NULL), h[-length(h)])))
  fresh <- lengths(h) > 0L & !unchanged
  edge <- lapply(tunings[fresh], function(tuning) {
    rep_len((tuning$edge %||% 0L) != 0L, length(tuning$h))
  })
  origins <- rep(windows$origin[from[fresh]], lengths(h[fresh]))
  new_table(
    model = label, origin = schedule$entrant$series$index[origins],
    bandwidth = as.double(unlist(h[fresh])), edge = as.logical(unlist(edge))
  )
}
