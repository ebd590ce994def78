# Runs a model's windows. They run in the C++ core, unless the entrant has its
# own function `roll`.

# Runs the windows in `which`, which must consist of whole stretches (see
# stretch_length). The result has
#   forecast, status  one value for each horizon of each window
#   excess, outcome   as the core returns them, for a model with its own mean
#   tracked           the estimates that the model reports for each window
#   carried, carried_status  the forecast and status of the model that this
#                     model `carries`, if there is one
run_windows <- function(schedule, which, plan, tick) {
  windows <- schedule$windows
  # Batches bound the memory, and let a progress bar move.
  size <- if (is.null(schedule$entrant$roll)) 32L * thread_count() else 1L
  changes <- diff(windows$tuned[which]) != 0L |
    diff(windows$stretch[which] %/% size) != 0L
  run <- schedule$entrant$roll %||% roll_in_core
  ends <- c(0L, which(changes), length(which))
  join_parts(lapply(seq_along(ends)[-1L], function(k) {
    batch <- which[(ends[k - 1L] + 1L):ends[k]]
    result <- run(schedule, batch, plan)
    tick(sum(windows$scored[batch]))
    result
  }))
}

roll_in_core <- function(schedule, which, plan) {
  entrant <- schedule$entrant
  windows <- schedule$windows
  count <- length(plan$horizon)
  wanted <- list(
    steps = plan$horizon, summed = plan$cumulative,
    tracked = length(entrant$contract$track(entrant$spec)),
    moving_mean = entrant$contract$moving_mean(entrant$spec),
    measure = !is.null(entrant$carries)
  )
  sizes <- c(forecast = count, tracked = wanted$tracked)
  if (wanted$moving_mean) sizes[c("excess", "outcome")] <- count
  result <- lapply(sizes * length(which), rep, x = NA_real_)
  result$status <- rep(windows$fault[which], each = count)
  carried <- if (wanted$measure) c("carried", "carried_status")
  result[carried] <- result[c("forecast", "status")][seq_along(carried)]
  sound <- windows$fault[which] == "ok"
  if (!any(sound)) {
    return(result)
  }
  which <- which[sound]
  tuning <- schedule$tunings[[windows$tuned[which[1L]]]]
  rolled <- cpp_roll(
    core_of(entrant$contract, entrant$spec, tuning),
    core_series(entrant$series, max(plan$horizon)),
    c(
      lapply(windows[c("first", "origin", "refit")], `[`, which),
      list(cold = !duplicated(windows$stretch[which]))
    ),
    wanted, thread_count()
  )
  found <- rolled[[1L]]
  if (wanted$measure) found[carried] <- rolled[[2L]][c("forecast", "status")]
  for (part in names(result)) {
    filled <- rep(sound, each = length(result[[part]]) / length(sound))
    result[[part]][filled] <- found[[part]]
  }
  result
}
