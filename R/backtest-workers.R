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
    chosen <- future::plan("list")
    restarted <- FALSE
    on.exit(if (restarted) future::plan(chosen, substitute = FALSE))
    repeat {
      round <- until_a_death(left, job_of, f, keep)
      stuck <- length(round$left) == length(left) && restarted
      left <- round$left
      if (!round$died) break
      restarted <- TRUE
      if (!revive_workers(chosen) || stuck) break
    }
    if (length(left) > 0L) {
      inform("workers", "No worker is left, so this process runs the rest.")
      future::plan("sequential")
    }
  }
  for (label in left) keep(label, f(job_of(label)))
  results[labels]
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
  while (length(running) > 0L || length(left) > 0L && !died) {
    if (length(running) < workers && length(left) > 0L && !died) {
      started <- start_job(f, job_of(left[1L]))
      died <- is.null(started)
      running[[left[1L]]] <- started
      if (!died) left <- left[-1L]
      next
    }
    done <- Filter(length, lapply(running, job_result))
    if (length(done) == 0L) Sys.sleep(0.005)
    for (label in names(done)) {
      died <- died || inherits(done[[label]]$error, "npvol_error_worker")
      running[[label]] <- NULL
      keep(label, done[[label]])
    }
  }
  list(left = left, died = died)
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

# Whether there are workers again. Those that the `chosen` plan starts are
# started afresh. Of a cluster that the user made, the living are kept.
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
