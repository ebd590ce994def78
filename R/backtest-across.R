# Running a backtest over many assets.

# A function that gives the entrants for one asset's table.
template_entrants <- function(models, env) {
  models <- name_models(models, "models")
  plain <- vapply(models, is.function, NA)
  for (label in names(models)[!plain]) check_template(models[[label]], label)
  function(table) {
    models[!plain] <- lapply(models[!plain], function(fit) {
      do.call(update, list(fit, data = table), quote = TRUE, envir = env)
    })
    as_entrants(models, if (all(plain)) table)
  }
}

check_template <- function(fit, label) {
  series <- check_fit(fit, label)$series
  loose <- c(
    y = is.null(series$source$formula),
    proxy = !is.null(series$proxy) && is.null(series$source$proxy),
    returns = has_returns(series) && is.null(series$returns$column)
  )
  if (any(loose)) {
    abort(
      "argument", quoted(label), " cannot be a template: its ",
      ticked(names(loose)[loose][1L]), " was not given by a column's name.",
      remedy = "Fit it with a formula and `data`, and name columns in quotes."
    )
  }
}

# A few assets at a time, so that only their working memory is held. The fits
# are made here, where their formulas' functions are.
backtest_assets <- function(assets, enter, plan, progress) {
  workers <- worker_count()
  tables <- assets$tables
  if (progress) bar <- cli::cli_progress_bar("Assets", total = length(tables))
  size <- if (workers > 1L) 4L * workers else 1L
  rounds <- unname(split(tables, (seq_along(tables) - 1L) %/% size))
  results <- do.call(c, lapply(rounds, function(round) {
    jobs <- lapply(round, function(table) captured(without_fits(enter(table))))
    local <- workers == 1L || any(vapply(jobs, has_functions, NA))
    done <- if (local) {
      lapply(jobs, run_asset, plan, thread_count())
    } else {
      on_workers(jobs, run_asset, plan = plan, threads = 1L)
    }
    if (progress) cli::cli_progress_update(inc = length(round), id = bar)
    done
  }))
  settled <- settle_assets(results)
  backtests <- Map(function(own, asset) {
    own[c("data", "rows")] <- list(tables[[asset]], assets$rows[[asset]])
    own
  }, settled$values, names(settled$values))
  structure(
    list(
      format = saved_format, plan = plan, by = assets$by, size = assets$size,
      assets = backtests, failed = settled$failed
    ),
    class = c("vol_backtest", "vol_assets")
  )
}

has_functions <- function(job) {
  any(vapply(job$value, function(entrant) !is.null(entrant$call), NA))
}

run_asset <- function(job, plan, threads) {
  if (!is.null(job$error)) {
    return(job)
  }
  old <- options(npvol.threads = threads)
  on.exit(options(old))
  result <- captured(run_backtest(job$value, plan))
  result$raised <- c(job$raised, result$raised)
  result
}
