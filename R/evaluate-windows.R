# The one definition of a backtest's windows, and the tables made from them.

# One row per origin. Parameters are estimated on rows `first` to `origin` where
# `refit` is TRUE; later windows keep that `first`, so the state runs on from
# it. `start` is the first row of the origin's own window, and `tuned` numbers
# the choice of bandwidth that it uses.
plan_windows <- function(n, plan, refit_every) {
  origin <- seq.int(plan$window, n - plan$horizon[1L])
  age <- origin - plan$window
  start <- if (plan$scheme == "rolling") age + 1L else rep(1L, length(age))
  refitted <- age - age %% refit_every
  list(
    origin = origin, start = start, first = start[refitted + 1L],
    refit = refitted == age,
    tuned = if (is.finite(plan$reselect_every)) {
      refitted %/% plan$reselect_every
    } else {
      0L * age
    }
  )
}

# For each window, why it cannot be estimated, or "ok".
window_faults <- function(series, windows) {
  flat <- function(values, last) {
    changes <- cumsum(c(0L, values[-1L] != values[-length(values)]))
    changes[last] == changes[windows$first]
  }
  fault <- rep("ok", length(windows$origin))
  for (j in seq_len(ncol(series$x))) {
    fault[flat(series$x[, j], windows$origin - 1L)] <- "constant covariate"
  }
  fault[flat(series$y, windows$origin)] <- "constant series"
  fault
}

failure <- function(condition) {
  list(failed = condition_status(condition, "error"))
}

# The bandwidth of each window, chosen on the first window of its stretch for
# which that is possible.
tune_windows <- function(entrant, windows) {
  tunings <- vector("list", length(windows$origin))
  if (is.null(entrant$contract$tune)) {
    return(tunings)
  }
  current <- list(failed = "not chosen")
  for (i in seq_along(tunings)) {
    due <- !is.null(current$failed) || windows$tuned[i] != windows$tuned[i - 1L]
    if (windows$refit[i] && due) {
      rows <- windows$first[i]:windows$origin[i]
      window <- series_window(entrant$series, rows)
      window$index <- entrant$series$index[rows]
      current <- tryCatch(
        entrant$contract$tune(entrant$spec, window, TRUE), error = failure
      )
    }
    tunings[[i]] <- current
  }
  tunings
}

prepare_race <- function(entrant, plan) {
  series <- entrant$series
  n <- length(series$y)
  every <- if (isTRUE(entrant$contract$stateless)) {
    1L
  } else {
    as.integer(min(plan$refit_every, n))
  }
  windows <- plan_windows(n, plan, every)
  windows$stretch <- number_stretches(windows)
  windows$fault <- window_faults(series, windows)
  windows$tuning <- tune_windows(entrant, windows)
  list(entrant = entrant, windows = windows)
}

# The rows of one model's backtest, and the bandwidths and estimates that it
# used.
race_tables <- function(race, result, label, plan) {
  entrant <- race$entrant
  windows <- race$windows
  series <- entrant$series
  n <- length(series$y)
  window <- rep(seq_along(windows$origin), each = length(plan$horizon))
  origin <- windows$origin[window]
  horizon <- rep_len(plan$horizon, length(window))
  kept <- origin + horizon <= n
  totals <- c(0, cumsum(entrant$outcome))
  centre <- (
    totals[origin + 1L] - totals[windows$start[window]]
  ) / (origin - windows$start[window] + 1L)
  target <- (origin + horizon)[kept]
  list(
    forecasts = new_table(
      model = label, origin = series$index[origin[kept]],
      target = series$index[target],
      horizon = horizon[kept], forecast = result$forecast[kept],
      actual = actual_values(
        entrant$contract$target, entrant$outcome, target, centre[kept]
      ),
      status = result$status[kept]
    ),
    bandwidths = chosen_bandwidths(windows, series, label),
    estimates = new_table(
      model = label,
      origin = series$index[rep(windows$origin, lengths(result$tracked))],
      term = as.character(names(unlist(result$tracked))),
      estimate = as.double(unlist(result$tracked))
    )
  )
}

chosen_bandwidths <- function(windows, series, label) {
  h <- lapply(windows$tuning, `[[`, "h")
  fresh <- which(
    lengths(h) > 0L & !mapply(identical, h, c(list(NULL), h[-length(h)]))
  )
  edge <- lapply(windows$tuning[fresh], function(tuning) {
    rep_len((tuning$edge %||% 0L) != 0L, length(tuning$h))
  })
  new_table(
    model = label,
    origin = series$index[rep(windows$origin[fresh], lengths(h[fresh]))],
    bandwidth = as.double(unlist(h[fresh])), edge = as.logical(unlist(edge))
  )
}
