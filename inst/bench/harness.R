# Timing and reporting. Every figure that matters is a ratio within this run.

# The median seconds per call. Quick calls are repeated for about a second, in
# batches long enough for the clock; a slow call runs once.
seconds <- function(job) {
  batch <- function(times) {
    start <- Sys.time()
    for (i in seq_len(times)) job()
    as.double(Sys.time() - start, units = "secs") / times
  }
  gc()
  first <- batch(1L)
  if (first > 3) {
    return(first)
  }
  first <- batch(1L)
  stats::median(
    replicate(if (first > 0.3) 3L else 7L, batch(ceiling(0.15 / first)))
  )
}

# The peak resident memory of this whole R process during one call, in MB. NA
# where the system does not report it.
peak_memory <- function(job) {
  gc()
  reset <- tryCatch(
    is.null(cat("5", file = "/proc/self/clear_refs")),
    condition = function(e) FALSE
  )
  job()
  if (!reset) {
    return(NA_real_)
  }
  line <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
  as.double(gsub("[^0-9]", "", line)) / 1024
}

has_peer <- function(package) {
  suppressMessages(requireNamespace(package, quietly = TRUE))
}

format_time <- function(time) {
  if (time < 1) {
    paste(signif(1000 * time, 3L), "ms")
  } else {
    paste(signif(time, 3L), "s")
  }
}

report <- function(name, text, met) {
  cat("  ", name, "\n    ", text, if (isFALSE(met)) "  SHORT", "\n", sep = "")
}

# `units` is the work that each side does, such as its number of windows.
versus <- function(name, ours, peer, peer_name, goal, units = c(1, 1)) {
  times <- c(seconds(ours), seconds(peer)) / units
  ratio <- times[2L] / times[1L]
  report(name, sprintf(
    "%s; %s %s: %s times faster (goal %s); peak %.0f MB",
    format_time(times[1L]), peer_name,
    format_time(times[2L]), signif(ratio, 3L), goal, peak_memory(ours)
  ), ratio >= goal)
}

# `prepare(n)` makes the data and returns the job to time.
growth <- function(name, prepare, n, limit = 15) {
  small <- seconds(prepare(n))
  job <- prepare(10 * n)
  large <- seconds(job)
  size <- function(n) format(n, big.mark = ",", scientific = FALSE)
  report(name, sprintf(
    "n = %s: %s; n = %s: %s, %.1f times as long%s; peak %.0f MB",
    size(n),
    format_time(small), size(10 * n), format_time(large), large / small,
    if (is.na(limit)) "" else paste0(" (limit ", limit, ")"),
    peak_memory(job)
  ), large / small <= limit)
}

# The gain from a second thread.
threaded <- function(name, job, goal = 1.7) {
  on.exit(options(npvol.threads = 1L))
  times <- vapply(1:2, function(threads) {
    options(npvol.threads = threads)
    seconds(job)
  }, 0)
  report(name, sprintf(
    "one thread %s, two %s: %.2f times faster (goal %s)",
    format_time(times[1L]), format_time(times[2L]), times[1L] / times[2L], goal
  ), times[1L] / times[2L] >= goal)
}
