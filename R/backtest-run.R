# From entrants and a plan to the backtest of one asset.

as_plan <- function(window, horizon, scheme = "rolling", refit_every = 1,
                    reselect_every = Inf, cumulative = FALSE) {
  check_every <- function(value, name) {
    if (identical(value, Inf)) Inf else check_count(value, name)
  }
  list(
    window = check_count(window, "window"),
    horizon = check_counts(horizon, "horizon", highest = 1e5),
    scheme = check_choice(scheme, "scheme", c("rolling", "expanding")),
    refit_every = check_every(refit_every, "refit_every"),
    reselect_every = check_every(reselect_every, "reselect_every"),
    cumulative = check_flag(cumulative, "cumulative")
  )
}

# The windows need no fit; only a report does.
without_fits <- function(entrants) lapply(entrants, replace, "fit", NULL)

run_backtest <- function(entrants, plan, progress = FALSE) {
  origins <- sum(
    unlist(Map(count_origins, entrants, names(entrants), list(plan)))
  )
  steps <- if (plan$cumulative) max(plan$horizon) else length(plan$horizon)
  check_size(origins * steps, "horizon", 5e7)
  models <- lapply(entrants, function(entrant) {
    c(describe_entrant(entrant), list(fit = entrant[["fit"]]))
  })
  races <- lapply(without_fits(entrants), prepare_race, plan)
  results <- run_races(races, plan, progress)
  runs <- Map(race_tables, races, results, names(races), list(plan))
  tables <- lapply(stats::setNames(nm = names(runs[[1L]])), function(part) {
    stack_tables(lapply(runs, `[[`, part))
  })
  with_backtest_meaning(structure(
    c(list(format = saved_format, plan = plan), tables, list(models = models)),
    class = "vol_backtest"
  ))
}

count_origins <- function(entrant, label, plan) {
  check_looks_ahead(entrant$contract, entrant$series, quoted(label))
  if (is.null(entrant$call)) warn_if_looks_ahead(entrant$series, label)
  n <- length(entrant$series$y)
  needed <- entrant$contract$min_rows(entrant$spec, entrant$series)
  if (plan$window + max(plan$horizon) > n) {
    abort(
      "argument", "`window` is too long for the data of ", quoted(label), ": ",
      counted(plan$window, "row"), " and a `horizon` of ",
      big(max(plan$horizon)),
      " need more than its ", counted(n, "row"), ".",
      remedy = c("Keep `window` plus `horizon` at or below ", big(n), ".")
    )
  }
  if (plan$window < needed) {
    abort(
      "argument", "`window` has too few rows for ", quoted(label),
      ", which needs ", big(needed), ".",
      remedy = c("Use a `window` of at least ", big(needed), ".")
    )
  }
  as.double(n - plan$horizon[1L] - plan$window + 1L)
}
