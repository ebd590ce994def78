# advance() brings a backtest's forecasts and stages up to date with the data in
# its market. A first run and an update both use it: a first run starts from a
# backtest that has no forecasts.

# `from` has the first date on which each asset's data are new, as a number; it
# is NULL if no row is new. The specifications with these `labels` are run. An
# asset that cannot be run stays as it was `before`.
advance <- function(x, from = NULL, labels = names(x$specs), env = topenv(),
                    progress = FALSE, before = x) {
  force(before)
  x <- with_outdated_stages(x)
  stale <- c(labels, if (!is.null(from)) names(x$stages))
  last <- vapply(x$stages, function(stage) is.null(stage$members), NA)
  after <- remade(
    new_backtest, x,
    stages = lapply(x$stages[order(last)], remade, constructor = new_stage,
                    state = NULL),
    forecasts = lapply(views_of(unhidden(x)), function(view) {
      as.list(view$models[!names(view$models) %in% stale])
    })
  )
  context <- list(
    plan = x$plan, specs = x$specs, env = env, first = is.null(from),
    assets = names(x$market$assets)
  )
  # A user's functions stay in this process, with the variables and the random
  # numbers that they rely on. They run after the package's models.
  local <- vapply(x$specs[labels], function(spec) spec$kind != "model", NA)
  for (group in split(as.character(labels), local)) {
    settled <- run_specs(
      after, group, context, x$forecasts, from, local[[group[1L]]], progress
    )
    after <- with_forecasts(after, settled)
  }
  after <- with_lost_assets(with_settled_meaning(after, labels), before)
  for (name in names(after$stages)) {
    after <- with_stage(after, name, x$stages[[name]], x$forecasts, from)
  }
  after
}

# A stage must run again if a stage that it reads must.
with_outdated_stages <- function(x) {
  outdated <- character()
  for (name in names(x$stages)) {
    stage <- x$stages[[name]]
    if (is.null(stage$state) || any(stage$members %in% outdated)) {
      outdated <- c(outdated, name)
      x$stages[[name]]["state"] <- list(NULL)
      x$forecasts <- lapply(x$forecasts, function(models) {
        models[names(models) != name]
      })
    }
  }
  x
}

# The backtest with more specifications and stages. Only those are run.
with_parts <- function(x, specs = list(), stages = list(), ...) {
  x$stages[names(stages)] <- stages
  x <- remade(new_backtest, x, specs = c(x$specs, specs))
  advance(x, NULL, names(specs), ...)
}

# Adds each asset's new forecasts from `settled`, and removes the assets that
# failed. An asset whose history is too short is kept in `waiting`, so that a
# later update can run it.
with_forecasts <- function(x, settled) {
  assets <- names(settled$values)
  failed <- stack_tables(list(x$market$failed, settled$failed))
  short <- Filter(function(asset) {
    is_too_short(asset, x$plan)
  }, x$market$assets[setdiff(names(x$market$assets), assets)])
  market <- remade(
    new_market, x$market, assets = x$market$assets[assets],
    waiting = c(x$market$waiting, if (length(short) > 0L) short),
    failed = take_table_rows(failed, which(!duplicated(failed$asset)))
  )
  remade(
    new_backtest, x, market = market,
    forecasts = Map(c, settled$values, x$forecasts[assets])
  )
}

with_lost_assets <- function(x, before) {
  lost <- setdiff(names(before$forecasts), names(x$forecasts))
  tell_assets(lost, "Kept the earlier results of ", before$market)
  order <- union(names(before$forecasts), names(x$forecasts))
  failed <- stack_tables(list(x$market$failed, before$market$failed))
  kept <- !failed$asset %in% order & !duplicated(failed$asset)
  remade(
    new_backtest, x,
    market = remade(
      new_market, x$market,
      assets = c(x$market$assets, before$market$assets[lost])[order],
      failed = take_table_rows(failed, which(kept))
    ),
    forecasts = c(x$forecasts, before$forecasts[lost])[order]
  )
}

# Runs one stage through its function advance_*(). That function takes the
# backtest so far, the stage, its name, the `earlier` forecasts and `from`. It
# returns the stage's `state`. If the stage produces a model, it also returns
# each asset's forecasts, in the form that over_assets() returns. It may skip an
# asset that lacks the stage's members.
with_stage <- function(x, name, stage, earlier, from) {
  members <- stage$members
  if (!is.null(from) && !can_go_on(x, stage)) {
    inform(
      "update", "Left out ", quoted(name), ", which cannot be updated from ",
      "the new rows alone. Add it again with vol_combine()."
    )
    return(remade(new_backtest, x, stages = x$stages[names(x$stages) != name]))
  }
  x$stages[[name]] <- stage
  if (!is.null(from) || is.null(stage$state) || is.null(members)) {
    result <- method_for("advance", stage)(
      if (is.null(members)) x else unhidden(x), stage, name, earlier, from
    )
    x$stages[[name]]$state <- as.list(result$state)
    if (length(result$values) > 0L) x <- with_stage_model(x, name, result)
  }
  x
}

# An ensemble does without the members that are absent.
can_go_on <- function(x, stage) {
  whole <- all(stage$members %in% c(names(x$specs), names(x$stages)))
  !isTRUE(stage$settings$once) && (whole || stage$kind == "ensemble")
}

with_stage_model <- function(x, name, result) {
  assets <- setdiff(names(x$forecasts), result$failed$asset)
  result$values <- lapply(stats::setNames(nm = assets), function(asset) {
    Filter(length, stats::setNames(result$values[asset], name))
  })
  with_forecasts(x, result)
}

# Runs the specifications with these `labels` on each asset. Under a future
# plan, the workers take whole assets; with a single asset, they share its
# windows. To save memory, an asset's job is built only when it is about to run.
run_specs <- function(x, labels, context, earlier, from, local, progress) {
  assets <- names(x$market$assets)
  named <- is_across_assets(x)
  tick <- function() NULL
  if (progress && named) {
    bar <- cli::cli_progress_bar("Assets", total = length(assets))
    tick <- function() cli::cli_progress_update(id = bar)
  }
  job_of <- function(asset) {
    view <- asset_view(asset, unhidden(x))
    list(
      bound = isolated(bind_specs(x$specs[labels], view, context), named),
      named = named, settings = list(
        plan = x$plan, earlier = earlier[[asset]][labels],
        from = as.list(from)[[asset]] %||% -Inf, progress = progress && !named,
        local = local
      )
    )
  }
  settle_assets(
    each_on_workers(assets, job_of, run_asset, local || !named, tick), x$market
  )
}

run_asset <- function(job) {
  if (!is.null(job$bound$error)) {
    return(job$bound)
  }
  arguments <- c(list(job$bound$value), job$settings)
  result <- isolated(do.call(run_entrants, arguments, quote = TRUE), job$named)
  result$raised <- c(job$bound$raised, result$raised)
  result
}

# Windows that end before the date `from` are not run again: their forecasts are
# taken from `earlier`. An entrant that `carries` another model also gives that
# model's forecasts.
run_entrants <- function(entrants, plan, earlier, from, progress, local) {
  if (length(entrants) == 0L) {
    return(list())
  }
  rows <- vapply(entrants, function(one) length(one$outcome) - one$first, 0)
  steps <- if (plan$cumulative) max(plan$horizon) else length(plan$horizon)
  check_size(sum(rows - plan$horizon[1L] + 1) * steps, "horizon", 5e7)
  schedules <- Map(function(entrant, label) {
    prepare_schedule(entrant, plan, earlier[[label]], from)
  }, entrants, names(entrants))
  carried <- unlist(lapply(entrants, `[[`, "carries"))
  results <- run_schedules(
    schedules[!names(schedules) %in% carried], plan, progress, local
  )
  results[carried] <- lapply(results[names(carried)], function(result) {
    list(forecast = result$carried, status = result$carried_status)
  })
  models <- Map(function(schedule, label) {
    schedule_forecasts(
      schedule, results[[label]], label, earlier[[label]], plan
    )
  }, schedules, names(schedules))
  without_failed_models(models, entrants)
}

# Removes a model of the line-up that failed in every window. A league scores
# only the targets that all models forecast, so it would otherwise have none.
without_failed_models <- function(models, entrants) {
  failed <- names(Filter(function(model) {
    all(is.na(model$run$forecast))
  }, models[vapply(entrants, `[[`, NA, "lineup")]))
  for (label in failed) {
    cause <- c(
      quoted(label), " failed in every window: ",
      describe_statuses(statuses_of(models[[label]]$run)), "."
    )
    if (!entrants[[label]]$optional || length(failed) == length(models)) {
      abort("input", cause, remedy = "Check the data, or pick other `models`.")
    }
    inform("race", "Left out a model. ", cause)
  }
  models[!names(models) %in% failed]
}
