# Running a model's windows: in the core on threads where the model can, and
# otherwise one by one.

# Warm starts begin afresh every so many windows, whatever the threads or
# workers. A stretch between two such starts can then run anywhere, with the
# same bits.
stretch_length <- 25L

# For each window, the number of its stretch.
number_stretches <- function(windows) {
  refits <- which(windows$refit)
  findInterval(
    seq_along(windows$refit),
    refits[!duplicated((refits - 1L) %/% stretch_length)]
  )
}

# The `forecast` and `status` of each step of each window in `which`, and what
# each window `tracked`. `which` holds whole stretches.
run_windows <- function(entrant, windows, which, steps, tick) {
  stretches <- unname(split(which, windows$stretch[which]))
  # The core takes a few plain stretches with one bandwidth at a time.
  plain <- vapply(stretches, function(own) {
    tuning <- windows$tuning[own]
    all(windows$fault[own] == "ok") && is.null(tuning[[1L]]$failed) &&
      length(unique(lapply(tuning, `[[`, "h"))) == 1L
  }, NA)
  h <- lapply(stretches, function(own) windows$tuning[[own[1L]]]$h)
  joins <- plain & c(FALSE, plain[-length(plain)]) &
    mapply(identical, h, c(list(NULL), h[-length(h)]))
  batch <- cumsum(!joins | seq_along(joins) %% (24L * thread_count()) == 0L)
  batches <- unname(split(seq_along(stretches), batch))
  join_results(lapply(batches, function(members) {
    own <- unlist(stretches[members])
    rolled <- if (plain[members[1L]]) {
      roll_stretches(entrant, windows, own, steps)
    }
    if (is.null(rolled)) {
      return(step_through(entrant, windows, own, steps, tick))
    }
    tick(length(own))
    rolled
  }))
}

join_results <- function(parts) {
  lapply(
    stats::setNames(nm = names(parts[[1L]])),
    function(name) do.call(c, lapply(parts, `[[`, name))
  )
}

# NULL if the model has no way to run them in the core.
roll_stretches <- function(entrant, windows, which, steps) {
  if (is.null(entrant$contract$roll) || !is.null(entrant$series$timing)) {
    return(NULL)
  }
  race <- c(
    entrant$series[c("y", "x")],
    lapply(windows[c("first", "origin", "refit")], `[`, which),
    list(
      cold = !duplicated(windows$stretch[which]), steps = steps,
      threads = thread_count(), window = windows$origin[1L]
    )
  )
  rolled <- entrant$contract$roll(
    c(entrant$spec, list(tuning = windows$tuning[[which[1L]]])), race
  )
  if (!is.null(rolled)) {
    tracked <- vector("list", length(which))
    if (nrow(rolled$tracked) > 0L) {
      tracked[race$refit] <- lapply(
        which(race$refit), function(k) rolled$tracked[, k]
      )
    }
    c(
      positive_forecast(as.vector(rolled$forecast), rolled$status),
      list(tracked = tracked)
    )
  }
}

refit_window <- function(contract, setup, window, previous, fault) {
  if (fault != "ok" && !isTRUE(contract$stateless)) {
    list(failed = fault)
  } else if (!is.null(setup$tuning$failed)) {
    setup$tuning
  } else {
    tryCatch(
      contract$refit(setup, window, if (is.null(previous$failed)) previous),
      error = failure
    )
  }
}

step_through <- function(entrant, windows, which, steps, tick) {
  contract <- entrant$contract
  series <- unclass(entrant$series)
  stateless <- isTRUE(contract$stateless)
  track <- contract$track %||% function(params) NULL
  forecast <- matrix(NA_real_, length(steps), length(which))
  status <- matrix("ok", length(steps), length(which))
  tracked <- vector("list", length(which))
  cold <- !duplicated(windows$stretch[which])
  setup <- c(entrant$spec, list(tuning = NULL))
  params <- NULL
  for (k in seq_along(which)) {
    i <- which[k]
    rows <- windows$first[i]:windows$origin[i]
    window <- series_window(series, rows, max(steps) - 1L)
    if (stateless) window$index <- series$index[rows]
    if (windows$refit[i]) {
      setup["tuning"] <- windows$tuning[i]
      params <- refit_window(
        contract, setup, window, if (!cold[k]) params, windows$fault[i]
      )
    }
    result <- params
    if (is.null(params$failed)) {
      if (windows$refit[i]) tracked[k] <- list(track(params))
      result <- tryCatch(
        contract$forecast(setup, params, window, steps), error = failure
      )
    }
    status[, k] <- result$failed %||% result$status
    if (is.null(result$failed)) forecast[, k] <- result$forecast
    tick()
  }
  list(
    forecast = as.vector(forecast), status = as.vector(status),
    tracked = tracked
  )
}
