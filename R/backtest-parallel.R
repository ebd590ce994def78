# Spreading a backtest over the workers of the future framework.

# One, unless the user has loaded future and chosen a plan.
worker_count <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(1L)
  }
  check_installed("future.apply", "to run a backtest on a future plan")
  as.integer(min(future::nbrOfWorkers(), 64))
}

on_workers <- function(jobs, f, ...) {
  future.apply::future_lapply(
    jobs, f, ..., future.packages = "npvol", future.globals = FALSE,
    future.scheduling = Inf
  )
}

# Runs each model's windows and returns its results, in one piece.
run_races <- function(races, plan, progress) {
  workers <- worker_count()
  jobs <- do.call(c, lapply(seq_along(races), function(m) {
    stretch <- races[[m]]$windows$stretch
    pieces <- split(
      seq_along(stretch), ceiling(stretch * workers / max(stretch))
    )
    lapply(
      unname(pieces),
      function(which) list(model = m, race = races[[m]], which = which)
    )
  }))
  # A user's function stays in this process, with the variables and the random
  # numbers that it relies on.
  remote <- workers > 1L &
    vapply(jobs, function(job) is.null(job$race$entrant$call), NA)
  scored <- vapply(jobs, function(job) {
    sum(job$race$windows$scored[job$which])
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
    results[batch] <- on_workers(jobs[batch], run_remote_job, plan = plan)
    tick(sum(scored[batch]))
  }
  results[!remote] <- lapply(jobs[!remote], run_job, plan, tick)
  by_model <- unname(split(results, vapply(jobs, `[[`, 0L, "model")))
  lapply(by_model, join_parts)
}

run_job <- function(job, plan, tick) {
  run_windows(job$race, job$which, plan, tick)
}

# The workers already fill the cores, so each keeps to one thread.
run_remote_job <- function(job, plan) {
  old <- options(npvol.threads = 1L)
  on.exit(options(old))
  run_job(job, plan, function(count) NULL)
}
