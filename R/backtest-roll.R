# Running a model's windows: a fit's in the core, and a user's function one by
# one.

# For each horizon of each window in `which`, the `forecast` and its `status`;
# for a model with its own mean, the `excess` and `outcome` as the core has
# them; and what each window `tracked`. `which` holds whole stretches.
run_windows <- function(race, which, plan, tick) {
  steps <- if (plan$cumulative) seq_len(max(plan$horizon)) else plan$horizon
  windows <- race$windows
  # Batches bound the memory, and let a progress bar move.
  size <- if (is.null(race$entrant$call)) 32L * thread_count() else 1L
  changes <- diff(windows$tuned[which]) != 0L |
    diff(windows$stretch[which] %/% size) != 0L
  run <- if (is.null(race$entrant$call)) roll_in_core else step_through
  join_parts(lapply(split(which, cumsum(c(0L, changes))), function(batch) {
    result <- run(race, batch, steps)
    tick(sum(windows$scored[batch]))
    if (plan$cumulative) sums_at(result, plan$horizon) else result
  }))
}

sums_at <- function(result, horizons) {
  steps <- max(horizons)
  result <- accumulate(result, steps)
  wanted <- rep_len(seq_len(steps) %in% horizons, length(result$forecast))
  for (part in setdiff(names(result), "tracked")) {
    result[[part]] <- result[[part]][wanted]
  }
  result
}

roll_in_core <- function(race, which, steps) {
  entrant <- race$entrant
  windows <- race$windows
  own_mean <- entrant$contract$own_mean(entrant$spec)
  sizes <- c(
    forecast = length(steps),
    tracked = length(entrant$contract$track(entrant$spec))
  )
  if (own_mean) sizes[c("excess", "outcome")] <- length(steps)
  result <- lapply(sizes * length(which), rep, x = NA_real_)
  result$status <- rep(windows$fault[which], each = length(steps))
  sound <- windows$fault[which] == "ok"
  if (!any(sound)) {
    return(result)
  }
  which <- which[sound]
  tuning <- race$tunings[[windows$tuned[which[1L]]]]
  rolled <- cpp_roll(
    core_of(entrant$contract, entrant$spec, tuning),
    core_series(entrant$series, max(steps)),
    c(
      lapply(windows[c("first", "origin", "refit")], `[`, which),
      list(cold = !duplicated(windows$stretch[which]))
    ),
    steps, sizes[["tracked"]], own_mean, thread_count()
  )
  for (part in names(result)) {
    filled <- rep(sound, each = length(result[[part]]) / length(sound))
    result[[part]][filled] <- rolled[[part]]
  }
  result
}

step_through <- function(race, which, steps) {
  windows <- race$windows
  join_parts(lapply(which, function(i) {
    rows <- windows$first[i]:windows$origin[i]
    tryCatch(
      race$entrant$call(series_window(race$entrant$series, rows), steps),
      error = function(e) {
        checked_forecast(rep(NA_real_, length(steps)), failure(e)$failed)
      }
    )
  }))
}
