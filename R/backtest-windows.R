# The one definition of a backtest's windows, and their bandwidths.

# One entry for each origin, from the row `begin` to the last row. Where `refit`
# is TRUE, the parameters are estimated on rows `first` to `origin`. The windows
# up to the next refit keep the same `first`, so that the model's state
# continues from that fit. Origins whose targets are not yet observed are left
# out, unless `all` is TRUE or they are needed for the forecast from the last
# row.
plan_windows <- function(n, plan, refit_every, all = FALSE,
                         begin = plan$window) {
  origin <- seq.int(begin, n)
  age <- origin - begin
  start <- window_starts(origin, plan)
  refitted <- age - age %% refit_every
  windows <- list(
    origin = origin, first = start[refitted + 1L],
    refit = refitted == age, scored = origin + plan$horizon[1L] <= n
  )
  needed <- windows$scored | origin == n | age == refitted[length(age)]
  lapply(windows, `[`, needed | all)
}

# A model that estimates nothing has one window, which holds every row.
entrant_windows <- function(entrant, plan) {
  n <- length(entrant$series$y)
  all <- isTRUE(entrant$resumes) || entrant$lineup && !is.null(plan$weights)
  if (!is.null(entrant$contract$first_origin)) {
    plan$scheme <- "expanding"
    windows <- plan_windows(n, plan, n, all, entrant$first)
    return(c(windows, list(fault = rep("ok", length(windows$origin)))))
  }
  every <- as.integer(min(entrant$refit_every %||% plan$refit_every, n))
  windows <- plan_windows(n, plan, every, all, entrant$first)
  c(windows, list(fault = window_faults(entrant$series, windows)))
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

# Chooses a bandwidth once in each period of `every` origins, at the first refit
# for which the search succeeds. `tunings` has the successive choices, and
# `from` has the first window that uses each. `chosen` has the result of every
# search, named by its origin. `known` is the `chosen` of an earlier run, whose
# searches are not repeated.
tune_windows <- function(entrant, windows, every, known) {
  contract <- entrant$contract
  if (identical(contract$tune, contract_defaults$tune)) {
    return(list(tunings = list(NULL), from = 1L))
  }
  tune <- function(i) {
    window <- series_window(entrant$series, windows$first[i]:windows$origin[i])
    tuning <- contract$retune(entrant$spec, window) %||%
      kept_tuning(contract$tune(entrant$spec, window))
    tuning[names(tuning) != "grid"]
  }
  tunings <- chosen <- list()
  from <- integer()
  refits <- which(windows$refit)
  periods <- floor((windows$origin[refits] - windows$origin[1L]) / every)
  for (period in split(refits, as.integer(periods))) {
    for (i in period) {
      origin <- as.character(windows$origin[i])
      tuning <- known[[origin]] %||% tryCatch(tune(i), error = failure)
      chosen[[origin]] <- tuning
      if (length(from) == 0L || !identical(tuning, tunings[[length(from)]])) {
        from[length(from) + 1L] <- i
        tunings[length(from)] <- list(tuning)
      }
      if (is.null(tuning$failed)) break
    }
  }
  list(tunings = tunings, from = from, chosen = chosen)
}

# A stretch is a run of consecutive windows. The optimiser starts afresh at the
# start of each stretch, whatever the number of threads or workers. A stretch
# therefore gives bit-identical results wherever it runs.
stretch_length <- 25L

# The origins at which a `run` has an entry for every horizon.
complete_origins <- function(run, plan) {
  count <- length(plan$horizon)
  which(tabulate((cells_of(run) - 1L) %/% count + 1L) == count)
}

# A schedule is an entrant with its windows. `due` lists the windows that must
# be run. In a first run, these are all the windows. In an update, the `earlier`
# forecasts used the same rows before the date `from`. `due` then starts with
# the stretch that holds the first forecast of a new or changed row. For an
# entrant that `resumes`, it starts at the first origin that is changed or that
# has not been run for every horizon.
prepare_schedule <- function(entrant, plan, earlier = NULL, from = NULL) {
  same <- if (is.null(earlier)) 0L else rows_before(earlier, from)
  known <- earlier$tunings[as.integer(names(earlier$tunings)) <= same]
  resumes <- isTRUE(entrant$resumes)
  windows <- entrant_windows(entrant, plan)
  tuned <- tune_windows(entrant, windows, plan$reselect_every, known)
  places <- seq_along(windows$origin)
  windows$tuned <- findInterval(places, tuned$from)
  failed <- vapply(tuned$tunings, function(tuning) tuning$failed %||% "ok", "")
  sound <- windows$fault == "ok"
  windows$fault[sound] <- failed[windows$tuned[sound]]
  refits <- which(windows$refit)
  starts <- refits[!duplicated((refits - 1L) %/% stretch_length)]
  windows$stretch <- findInterval(places, sort(union(starts, tuned$from)))
  open <- max(findInterval(same - max(plan$horizon), windows$origin), 1L)
  first <- if (resumes) {
    held <- complete_origins(earlier$run, plan)
    match(FALSE, windows$origin %in% held[held <= same], length(places))
  } else {
    match(windows$stretch[open], windows$stretch)
  }
  list(
    entrant = entrant, windows = windows, tunings = tuned$tunings,
    chosen = tuned$chosen, due = first:length(places),
    state = if (isTRUE(earlier$state$origin <= same)) earlier$state
  )
}
