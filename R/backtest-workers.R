# Sharing assets among the workers of a future plan, any of which may die.

# One, unless the user has loaded future and chosen a plan.
worker_count <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(1L)
  }
  check_installed("future.apply", "to run a backtest on a future plan")
  as.integer(min(future::nbrOfWorkers(), 64))
}

# f(job_of(label)) for each of the `labels`, as a named list. The job of a
# worker that dies gives a list with an `error`. `tick` is called after each.
each_on_workers <- function(labels, job_of, f, local, tick) {
  results <- list()
  keep <- function(label, result) {
    results[[label]] <<- result
    tick()
  }
  left <- labels
  if (!local && worker_count() > 1L) {
    round <- until_a_death(labels, job_of, f, keep)
    left <- round$left
    if (round$died) {
      chosen <- future::plan("list")
      on.exit(captured(future::plan(chosen, substitute = FALSE)))
      left <- while_workers_live(left, chosen, job_of, f, keep)
    }
  }
  for (label in left) keep(label, f(job_of(label)))
  results[labels]
}

# After a worker has died, restarts the workers and continues. Returns the
# labels that remain to be run if no worker can be started.
while_workers_live <- function(left, chosen, job_of, f, keep) {
  while (revive_workers(chosen)) {
    round <- until_a_death(left, job_of, f, keep)
    if (!round$died) {
      return(character())
    }
    if (identical(round$left, left)) break
    left <- round$left
  }
  if (length(left) > 0L) {
    inform("workers", "No worker is left, so this process runs the rest.")
    future::plan("sequential")
  }
  left
}

# The workers already fill the cores, so each keeps to one thread.
on_one_thread <- function(f, ...) {
  old <- options(npvol.threads = 1L)
  on.exit(options(old))
  f(...)
}

# Starts jobs until all are done or a worker has `died`, and waits for those
# that were started. The others are `left`.
until_a_death <- function(left, job_of, f, keep) {
  workers <- worker_count()
  running <- list()
  died <- FALSE
  repeat {
    for (label in utils::head(left, (workers - length(running)) * !died)) {
      running[[label]] <- start_job(f, job_of(label))
      died <- !label %in% names(running)
      if (died) break
      left <- left[-1L]
    }
    if (length(running) == 0L) break
    done <- finished_jobs(running)
    Map(keep, names(done), done)
    running[names(done)] <- NULL
    died <- any(died, vapply(done, function(result) {
      inherits(result$error, "npvol_error_worker")
    }, NA))
  }
  list(left = left, died = died)
}

# Waits for one or more.
finished_jobs <- function(running) {
  repeat {
    done <- Filter(length, lapply(running, job_result))
    if (length(done) > 0L) {
      return(done)
    }
    Sys.sleep(0.01)
  }
}

# A future, or NULL if its worker could not be reached.
start_job <- function(f, job) {
  old <- options(future.globals.maxSize = Inf)
  on.exit(options(old))
  tryCatch(
    future::future(
      quote(alone(f, job)), substitute = FALSE, envir = baseenv(),
      globals = list(alone = on_one_thread, f = f, job = job),
      packages = "npvol"
    ),
    FutureError = function(e) NULL, simpleError = function(e) NULL
  )
}

# NULL while it runs.
job_result <- function(future) {
  tryCatch(
    suppressWarnings(
      if (future::resolved(future, timeout = 0.001)) future::value(future)
    ),
    FutureError = function(e) {
      list(error = new_condition("error", "worker", "Its worker died."))
    }
  )
}

# Restarts the workers, and returns whether that succeeded. Workers that the
# `chosen` plan created are started afresh. If the user made the cluster, its
# surviving nodes are used.
revive_workers <- function(chosen) {
  nodes <- formals(chosen[[1L]])$workers
  future::plan("sequential")
  strategy <- chosen
  if (inherits(nodes, "cluster")) {
    alive <- vapply(seq_along(nodes), function(k) {
      is.null(captured(parallel::clusterCall(nodes[k], Sys.getpid))$error)
    }, NA)
    if (!any(alive)) {
      return(FALSE)
    }
    strategy <- future::tweak(future::cluster, workers = nodes[alive])
  }
  is.null(captured(future::plan(strategy, substitute = FALSE))$error)
}
