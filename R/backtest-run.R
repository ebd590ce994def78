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

# An `earlier` backtest saves the windows that end before its date `from`, as a
# number, which the result has as `since`. An entrant that `carries` another
# gives that one's forecasts too.
run_backtest <- function(entrants, plan, progress = FALSE, earlier = NULL) {
  origins <- sum(
    unlist(Map(count_origins, entrants, names(entrants), list(plan)))
  )
  steps <- if (plan$cumulative) max(plan$horizon) else length(plan$horizon)
  check_size(origins * steps, "horizon", 5e7)
  schedules <- Map(function(entrant, label) {
    prepare_schedule(entrant, plan, earlier$models[[label]], earlier$from)
  }, without_fits(entrants), names(entrants))
  models <- Map(function(entrant, schedule) {
    c(
      describe_entrant(entrant), entrant[["kept"]],
      list(fit = entrant[["fit"]], tunings = schedule$chosen)
    )
  }, entrants, schedules)
  carried <- unlist(lapply(entrants, `[[`, "carries"))
  results <- run_schedules(
    schedules[!names(schedules) %in% carried], plan, progress
  )
  results[carried] <- lapply(results[names(carried)], function(result) {
    list(forecast = result$carried, status = result$carried_status)
  })
  tables <- Map(function(schedule, label, model) {
    tables <- schedule_tables(schedule, results[[label]], label, model, plan)
    after_earlier(tables, earlier, schedule, label, model, plan)
  }, schedules, names(schedules), models)
  parts <- stats::setNames(nm = c("beyond", "bandwidths", "estimates"))
  with_backtest_meaning(structure(
    c(
      list(
        format = saved_format, plan = plan, runs = lapply(tables, `[[`, "run")
      ),
      lapply(parts, function(part) stack_tables(lapply(tables, `[[`, part))),
      list(models = models), list(since = earlier$from)[!is.null(earlier)]
    ),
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
      format_count(max(plan$horizon)),
      " need more than its ", counted(n, "row"), ".",
      remedy = c(
        "Keep `window` plus `horizon` at or below ", format_count(n), "."
      )
    )
  }
  if (plan$window < needed) {
    abort(
      "argument", "`window` has too few rows for ", quoted(label),
      ", which needs ", format_count(needed), ".",
      remedy = c("Use a `window` of at least ", format_count(needed), ".")
    )
  }
  as.double(n - plan$horizon[1L] - plan$window + 1L)
}
