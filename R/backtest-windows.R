# The one definition of a backtest's windows, and their bandwidths.

# One entry per origin, from the row `begin` up to the last, whose forecasts are
# beyond the data. Parameters are estimated on rows `first` to `origin` where
# `refit` is TRUE; later windows keep that `first`, so the state runs on from
# it. An origin that has no target yet is left out, unless `all` are wanted.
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

# The `tunings` in turn, and the window `from` which each is used. Each is
# chosen on the first refit of its period for which that is possible. All that
# were `chosen` are named by their origins, as are those that are `known`.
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

# Searches start afresh every so many windows, whatever the threads or workers.
# A stretch between two such starts can then run anywhere, with the same bits.
stretch_length <- 25L

# A schedule is a model with its windows. Those that are `due` are all of them,
# unless an `earlier` model had the same rows before the date `from`. Then they
# begin with the stretch that holds the first forecast of a later row; or
# for an entrant that `resumes`, with the first later origin.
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
    min(findInterval(same, windows$origin) + 1L, length(places))
  } else {
    match(windows$stretch[open], windows$stretch)
  }
  list(
    entrant = entrant, windows = windows, tunings = tuned$tunings,
    chosen = tuned$chosen, due = first:length(places),
    state = if (isTRUE(earlier$state$origin <= same)) earlier$state
  )
}
