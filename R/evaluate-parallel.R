# Spreading a backtest over the workers of the future framework.

# One, unless the user has loaded future and chosen a plan.
worker_count <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(1L)
  }
  check_installed("future.apply", "to run a backtest on a future plan")
  as.integer(min(future::nbrOfWorkers(), 64))
}

# Runs each model's windows and returns its results, in one piece.
run_races <- function(races, steps, progress) {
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
    !vapply(jobs, function(job) isTRUE(job$race$entrant$contract$stateless), NA)
  tick <- function(count = 1L) NULL
  if (progress) {
    bar <- cli::cli_progress_bar(
      "Backtesting", total = sum(lengths(lapply(jobs, `[[`, "which")))
    )
    tick <- function(count = 1L) cli::cli_progress_update(inc = count, id = bar)
  }
  results <- vector("list", length(jobs))
  rounds <- (seq_len(sum(remote)) - 1L) %/% (4L * workers)
  for (batch in split(which(remote), rounds)) {
    results[batch] <- future.apply::future_lapply(
      jobs[batch], run_remote_job, steps = steps, future.packages = "npvol",
      future.globals = FALSE, future.scheduling = Inf
    )
    tick(sum(lengths(lapply(jobs[batch], `[[`, "which"))))
  }
  results[!remote] <- lapply(jobs[!remote], run_job, steps, tick)
  by_model <- unname(split(results, vapply(jobs, `[[`, 0L, "model")))
  lapply(by_model, join_results)
}

run_job <- function(job, steps, tick) {
  run_windows(job$race$entrant, job$race$windows, job$which, steps, tick)
}

# The workers already fill the cores, so each keeps to one thread.
run_remote_job <- function(job, steps) {
  old <- options(npvol.threads = 1L)
  on.exit(options(old))
  run_job(job, steps, function(count = 1L) NULL)
}
