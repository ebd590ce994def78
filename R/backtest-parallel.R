# Divides the windows of one asset among the workers of a future plan. The
# windows stay in this process if `local` is TRUE, as it is for a user's models.
# backtest-workers.R handles the case of several assets.

# Runs each model's windows and returns its results, in one piece.
run_schedules <- function(schedules, plan, progress, local) {
  # A few windows take less time to run here than to send to a worker.
  workers <- if (local || all(vapply(schedules, is_nearly_done, NA))) {
    1L
  } else {
    worker_count()
  }
  jobs <- do.call(c, lapply(seq_along(schedules), function(m) {
    due <- schedules[[m]]$due
    stretch <- schedules[[m]]$windows$stretch[due]
    stretch <- stretch - stretch[1L] + 1L
    pieces <- split(due, as.integer(ceiling(stretch * workers / max(stretch))))
    lapply(
      unname(pieces),
      function(which) list(model = m, schedule = schedules[[m]], which = which)
    )
  }))
  remote <- rep(workers > 1L, length(jobs))
  scored <- vapply(jobs, function(job) {
    sum(job$schedule$windows$scored[job$which])
  }, 0L)
  tick <- function(count) NULL
  if (progress) {
    bar <- cli::cli_progress_bar("Backtesting", total = sum(scored))
    tick <- function(count) {
      if (count > 0L) cli::cli_progress_update(inc = count, id = bar)
    }
  }
  results <- vector("list", length(jobs))
  rounds <- (seq_len(sum(remote)) - 1L) %/% (4L * workers)
  for (batch in split(which(remote), rounds)) {
    results[batch] <- future.apply::future_lapply(
      jobs[batch], run_remote_job, plan = plan, future.packages = "npvol",
      future.globals = FALSE, future.scheduling = Inf
    )
    tick(sum(scored[batch]))
  }
  results[!remote] <- lapply(jobs[!remote], run_job, plan, tick)
  by_model <- unname(split(results, vapply(jobs, `[[`, 0L, "model")))
  stats::setNames(lapply(by_model, join_parts), names(schedules))
}

run_job <- function(job, plan, tick) {
  run_windows(job$schedule, job$which, plan, tick)
}

run_remote_job <- function(job, plan) {
  on_one_thread(run_job, job, plan, function(count) NULL)
}

is_nearly_done <- function(schedule) {
  schedule$due[1L] > 1L && length(schedule$due) < 100L
}
