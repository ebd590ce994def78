# Running a backtest over many assets.

# A function that gives the entrants for one asset's table. The fits are made in
# this process, where their formulas' functions are.
template_job <- function(models, env) {
  models <- name_models(models, "models")
  plain <- vapply(models, is.function, NA)
  for (label in names(models)[!plain]) check_template(models[[label]], label)
  structure(local = any(plain), function(table) {
    models[!plain] <- lapply(models[!plain], function(fit) {
      do.call(update, list(fit, data = table), quote = TRUE, envir = env)
    })
    entrants <- without_fits(as_entrants(models, if (all(plain)) table))
    lapply(entrants, replace, "kept", NULL)
  })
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
      backquoted(names(loose)[loose][1L]), " was not given by a column's name.",
      remedy = "Fit it with a formula and `data`, and name columns in quotes."
    )
  }
}

run_entrants <- function(entrants, plan, earlier) {
  run_backtest(entrants, plan, earlier = earlier)
}

# `job_of` makes a job from an asset's table, and `run` the backtest from that,
# the plan and the asset's `earlier` backtest. Only the jobs in hand are held.
backtest_assets <- function(assets, job_of, run, plan, progress) {
  tables <- assets$tables
  if (progress) bar <- cli::cli_progress_bar("Assets", total = length(tables))
  results <- each_on_workers(
    names(tables),
    function(asset) {
      job <- captured(job_of(tables[[asset]]))
      c(job, list(run = run, plan = plan, earlier = assets$earlier[[asset]]))
    },
    run_asset, isTRUE(attr(job_of, "local")),
    function() if (progress) cli::cli_progress_update(id = bar)
  )
  settled <- settle_assets(results)
  backtests <- Map(function(backtest, asset) {
    backtest$data <- backtest[["data"]] %||% tables[[asset]]
    backtest$rows <- assets$rows[[asset]]
    backtest
  }, settled$values, names(settled$values))
  structure(
    list(
      format = saved_format, plan = plan, by = assets$by, size = assets$size,
      assets = backtests, failed = settled$failed
    ),
    class = c("vol_backtest", "vol_assets")
  )
}

run_asset <- function(job) {
  if (!is.null(job$error)) {
    return(job[c("error", "raised")])
  }
  result <- captured(job$run(job$value, job$plan, job$earlier))
  result$raised <- c(job$raised, result$raised)
  result
}
