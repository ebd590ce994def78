# How a backtest keeps its forecasts. Each model has a run, in which a cell is a
# row of the model's series and a horizon, counted row by row:
#   starts, lengths  the spans of cells that have a forecast and a target
#   forecast         its value in each
#   flagged, flags   the places whose status is not "ok", and those statuses
#   columns          any of `actual`, `common` and `excess` that do not follow
#                    from the series
# `common` is the actual value about the window's mean, and `excess` makes the
# forecast one of that. Earlier formats have one table, `forecasts`.

# What the forecasts from each `origin` are estimates of: the outcome `horizon`
# rows on, or its square about the window's mean, or the sum of those up to
# there.
actual_values <- function(model, origin, horizon, plan) {
  y <- model$series$y
  at <- function(step, which) y[origin[which] + step]
  if (model$target == "variance") {
    before <- if (plan$scheme == "rolling") origin - plan$window else 0L
    totals <- c(0, cumsum(y))
    centre <- (totals[origin + 1L] - totals[before + 1L]) / (origin - before)
    at <- function(step, which) (y[origin[which] + step] - centre[which])^2
  }
  if (!isTRUE(plan$cumulative)) {
    return(at(horizon, seq_along(origin)))
  }
  total <- double(length(origin))
  for (last in unique(horizon)) {
    which <- which(horizon == last)
    total[which] <- Reduce(`+`, lapply(seq_len(last), at, which))
  }
  total
}

new_run <- function(cells, forecast, status, columns) {
  firsts <- which(c(TRUE, diff(cells) != 1L)[seq_along(cells)])
  flagged <- which(status != "ok")
  list(
    starts = cells[firsts], lengths = diff(c(firsts, length(cells) + 1L)),
    forecast = forecast, flagged = flagged, flags = factor(status[flagged]),
    columns = columns
  )
}

cells_of <- function(run) sequence(run$lengths, run$starts)

statuses_of <- function(run) {
  status <- rep("ok", length(run$forecast))
  replace(status, run$flagged, as.character(run$flags))
}

# The rows of the cells, which are in order.
cell_rows <- function(label, model, cells, plan, forecast, status, columns) {
  count <- length(plan$horizon)
  origin <- (cells - 1L) %/% count + 1L
  horizon <- plan$horizon[(cells - 1L) %% count + 1L]
  common <- columns$common %||% actual_values(model, origin, horizon, plan)
  new_table(
    model = label, origin = model$series$index[origin],
    target = model$series$index[origin + horizon], horizon = horizon,
    forecast = forecast, actual = columns$actual %||% common, status = status,
    common = common, excess = columns$excess %||% 0
  )
}

# The scored rows of some `models`, with every column. `from` is the first
# origin, as a number.
scored_rows <- function(x, models = names(x$models), horizon = NULL,
                        from = -Inf) {
  rows <- x[["forecasts"]]
  if (!is.null(rows)) {
    if (is.null(rows$common)) {
      rows[c("common", "excess")] <- list(rows$actual, 0)
    }
    kept <- rows$model %in% models & rows$horizon %in% (
      horizon %||% rows$horizon
    )
    return(take_table_rows(rows, which(kept)))
  }
  count <- length(x$plan$horizon)
  stack_tables(lapply(intersect(names(x$models), models), function(label) {
    run <- x$runs[[label]]
    model <- x$models[[label]]
    cells <- cells_of(run)
    at <- which(cells > count * rows_before(model, from))
    if (!is.null(horizon)) {
      at <- at[x$plan$horizon[(cells[at] - 1L) %% count + 1L] %in% horizon]
    }
    cell_rows(
      label, model, cells[at], x$plan, run$forecast[at], statuses_of(run)[at],
      lapply(run$columns, `[`, at)
    )
  }))
}

rows_before <- function(model, date) {
  findInterval(date, as.double(model$series$index), left.open = TRUE)
}

# The same, with those beyond the data.
forecasts_of_models <- function(x, models = names(x$models), from = -Inf) {
  beyond <- x[["beyond"]]
  stack_tables(c(
    list(scored_rows(x, models, from = from)),
    if (!is.null(beyond)) {
      list(take_table_rows(beyond, which(beyond$model %in% models)))
    }
  ))
}

# The run of scored `rows`, which are in order.
run_of_rows <- function(rows, model, plan) {
  origin <- match(as.double(rows$origin), as.double(model$series$index))
  cells <- (origin - 1L) * length(plan$horizon) +
    match(rows$horizon, plan$horizon)
  implied <- list(
    actual = rows$common,
    common = actual_values(model, origin, rows$horizon, plan),
    excess = double(nrow(rows))
  )
  columns <- as.list(rows[names(implied)])
  new_run(
    cells, rows$forecast, rows$status,
    columns[!mapply(identical, columns, implied)]
  )
}

# The `old` run on its first so many `rows`, and then the `new` one.
spliced_run <- function(old, new, rows, model, plan) {
  if (is.null(old) || rows == 0L) {
    return(new)
  }
  cells <- list(cells_of(old), cells_of(new))
  kept <- list(
    which(cells[[1L]] <= rows * length(plan$horizon)),
    which(cells[[2L]] > rows * length(plan$horizon))
  )
  stored <- intersect(
    c("actual", "common", "excess"), c(names(old$columns), names(new$columns))
  )
  parts <- join_parts(Map(function(run, cells, at) {
    columns <- lapply(run$columns, `[`, at)
    if (!identical(as.character(names(columns)), stored)) {
      columns <- cell_rows("", model, cells[at], plan, 0, "", columns)[stored]
    }
    c(
      list(
        cells = cells[at], forecast = run$forecast[at],
        status = statuses_of(run)[at]
      ),
      columns
    )
  }, list(old, new), cells, kept))
  new_run(parts$cells, parts$forecast, parts$status, parts[stored])
}

# The backtest with a `model` of this `name`, and its `rows`. Those beyond the
# data have no target. An `earlier` run gives the origins before `from`.
with_model <- function(x, name, model, rows, earlier = NULL, from = -Inf) {
  rows$model <- rep(name, nrow(rows))
  rows <- take_table_rows(rows, order(rows$origin, rows$horizon))
  scored <- take_table_rows(rows, which(!is.na(rows$target)))
  if (is.null(x[["forecasts"]])) {
    x$runs[[name]] <- spliced_run(
      earlier, run_of_rows(scored, model, x$plan), rows_before(model, from),
      model, x$plan
    )
  } else {
    x$forecasts <- stack_tables(list(scored_rows(x), scored))
  }
  if (!is.null(x$beyond)) {
    x$beyond <- stack_tables(list(
      take_table_rows(x$beyond, which(x$beyond$model != name)),
      take_table_rows(rows, which(is.na(rows$target)))
    ))
  }
  x$models[[name]] <- model
  x
}

# Each model's scored rows, without the columns that take time.
bare_rows <- function(x) {
  if (!is.null(x[["forecasts"]])) {
    return(x$forecasts)
  }
  stack_tables(Map(function(run, label) {
    cell_rows(
      label, x$models[[label]], cells_of(run), x$plan, run$forecast,
      statuses_of(run), list(common = NA_real_)
    )
  }, x$runs, names(x$runs)))
}

# A backtest of an earlier format, with runs.
with_runs <- function(x) {
  if (!is.null(x[["forecasts"]])) {
    x$runs <- Map(function(model, label) {
      run_of_rows(scored_rows(x, label), model, x$plan)
    }, x$models, names(x$models))
    x$format <- saved_format
    x$forecasts <- NULL
  }
  x
}

without_models <- function(x, labels) {
  x$runs[labels] <- NULL
  x$models[labels] <- NULL
  for (part in c("beyond", "bandwidths", "estimates")) {
    x[[part]] <- take_table_rows(x[[part]], which(!x[[part]]$model %in% labels))
  }
  x
}
