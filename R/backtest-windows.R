# The one definition of a backtest's windows, and their bandwidths.

# One entry per origin, up to the last row, whose forecasts are beyond the data.
# Parameters are estimated on rows `first` to `origin` where `refit` is TRUE;
# later windows keep that `first`, so the state runs on from it. `start` is the
# first row of the origin's own window.
plan_windows <- function(n, plan, refit_every) {
  origin <- seq.int(plan$window, n)
  age <- origin - plan$window
  start <- if (plan$scheme == "rolling") age + 1L else rep(1L, length(age))
  refitted <- age - age %% refit_every
  windows <- list(
    origin = origin, start = start, first = start[refitted + 1L],
    refit = refitted == age, scored = origin + plan$horizon[1L] <= n
  )
  needed <- windows$scored | origin == n | age == refitted[length(age)]
  lapply(windows, `[`, needed)
}

# For each window, why its parameters cannot be estimated, or "ok".
window_faults <- function(series, windows) {
  first <- windows$first[windows$refit]
  origin <- windows$origin[windows$refit]
  flat <- function(values, last) {
    changes <- cumsum(c(0L, values[-1L] != values[-length(values)]))
    changes[last] == changes[first]
  }
  fault <- rep("ok", length(origin))
  for (j in seq_len(ncol(series$x))) {
    fault[flat(series$x[, j], origin - 1L)] <- "constant covariate"
  }
  fault[flat(series$y, origin)] <- "constant series"
  fault[cumsum(windows$refit)]
}

failure <- function(condition) {
  list(failed = condition_status(condition, "error"))
}

# The `tunings` in turn, and the window `from` which each is used. Each is
# chosen on the first refit of its period for which that is possible.
tune_windows <- function(entrant, windows, every) {
  contract <- entrant$contract
  if (identical(contract$tune, contract_defaults$tune)) {
    return(list(tunings = list(NULL), from = 1L))
  }
  tune <- function(window) {
    contract$retune(entrant$spec, window) %||%
      kept_tuning(contract$tune(entrant$spec, window))
  }
  tunings <- list()
  from <- integer()
  refits <- which(windows$refit)
  periods <- floor((windows$origin[refits] - windows$origin[1L]) / every)
  for (period in split(refits, periods)) {
    for (i in period) {
      rows <- windows$first[i]:windows$origin[i]
      window <- series_window(entrant$series, rows)
      own <- tryCatch(tune(window), error = failure)
      if (length(from) == 0L || !identical(own, tunings[[length(from)]])) {
        from[length(from) + 1L] <- i
        tunings[[length(from)]] <- own
      }
      if (is.null(own$failed)) break
    }
  }
  list(tunings = tunings, from = from)
}

# Searches start afresh every so many windows, whatever the threads or workers.
# A stretch between two such starts can then run anywhere, with the same bits.
stretch_length <- 25L

prepare_race <- function(entrant, plan) {
  n <- length(entrant$series$y)
  every <- if (is.null(entrant$call)) entrant$refit_every %||% plan$refit_every
  windows <- plan_windows(n, plan, as.integer(min(every %||% 1L, n)))
  tuned <- tune_windows(entrant, windows, plan$reselect_every)
  places <- seq_along(windows$origin)
  windows$tuned <- findInterval(places, tuned$from)
  failed <- vapply(tuned$tunings, function(own) own$failed %||% "ok", "")
  faults <- window_faults(entrant$series, windows)
  windows$fault <- ifelse(faults == "ok", failed[windows$tuned], faults)
  refits <- which(windows$refit)
  starts <- refits[!duplicated((refits - 1L) %/% stretch_length)]
  windows$stretch <- findInterval(places, sort(union(starts, tuned$from)))
  list(entrant = entrant, windows = windows, tunings = tuned$tunings)
}
