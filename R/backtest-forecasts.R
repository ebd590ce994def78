# The forecasts of one model for one asset.

#   about       the model's `title`, `target` and `series`, any `returns` that
#               accompany the series, and their `meaning`. A plain function
#               also has `given`, the name of the series that it gets. The
#               pretrained model also has `weights`, the version of its weights
#   run         the forecasts themselves; see new_run()
#   bandwidths, estimates  the tables that bandwidth() and coef() return
#   tunings     the chosen bandwidths, named by origin, for reuse in an update
#   state       the last result of a user's `fit`, and its origin
#   summary     the summary of the fit to the whole sample; only objects that
#               were saved in formats 1 and 2 have it
new_forecasts <- function(about, run, bandwidths = NULL, estimates = NULL,
                          tunings = NULL, state = NULL, summary = NULL) {
  origin <- about$series$index[0L]
  bandwidths <- bandwidths %||%
    new_table(model = "", origin = origin, bandwidth = 0, edge = NA)
  estimates <- estimates %||%
    new_table(model = "", origin = origin, term = "", estimate = 0)
  described <- lapply(stats::setNames(nm = c(
    "title", "target", "refit_every", "series", "returns", "meaning", "given",
    "weights"
  )), function(name) about[[name]])
  checked_part(
    "table of forecasts", c(described, mget(names(formals())[-1L])),
    about$target %in% c("variance", "measure"),
    sum(run$lengths) == length(run$forecast)
  )
}

# The `about` of a stage's model, which forecasts one of the market's `series`.
about_series <- function(title, target, series) {
  list(
    title = title, target = target, meaning = series$meaning,
    series = unclass(series)[c("y", "index", "row", "n_input", "name")]
  )
}

# A run stores one model's forecasts compactly. A cell is a pair of an origin (a
# row of the model's series) and a horizon. The cells are numbered by origin,
# and within an origin by horizon. The cells of the last row are the forecasts
# beyond the data. Earlier cells whose targets are not yet observed are called
# `pending`. A run has
#   starts, lengths  the ranges of consecutive cells that have a forecast
#   forecast         the forecast in each of those cells
#   flagged, flags   the positions whose status is not "ok", and those statuses
#   columns          `actual`, `common` and `excess`, each stored only if it
#                    cannot be computed from the series
# `common` is the actual value when returns are demeaned by the window's mean.
# `excess` is (the model's own mean - the window's mean)^2. So forecast + excess
# is a forecast of `common`.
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

# The first row of the window that ends at each `origin`.
window_starts <- function(origin, plan) {
  if (!identical(plan$scheme, "rolling")) {
    return(rep(1L, length(origin)))
  }
  pmax(origin - plan$window + 1L, 1L)
}

# The actual values for the forecasts from each `origin`. For a measure, this is
# the value `horizon` rows later. For a variance, it is the square of that value
# after subtracting the window's mean. In a cumulative plan, these values are
# summed over steps 1 to `horizon`.
actual_values <- function(model, origin, horizon, plan) {
  y <- model$series$y
  at <- function(step, which) y[origin[which] + step]
  if (model$target == "variance") {
    before <- window_starts(origin, plan) - 1L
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

# A table of one model's forecasts, from an asset's view. `scored` selects the
# forecasts whose target is observed. `beyond` adds the forecasts from the last
# row, and `pending` adds all forecasts whose target is not yet observed. `from`
# is the first origin, as a number. `bare` skips the actual values, which take
# time to compute.
model_rows <- function(x, label, horizon = x$plan$horizon, scored = TRUE,
                       beyond = FALSE, from = -Inf, bare = FALSE,
                       pending = FALSE) {
  model <- x$models[[label]]
  run <- model$run
  cells <- cells_of(run)
  n <- length(model$series$y)
  origin <- (cells - 1L) %/% length(x$plan$horizon) + 1L
  place <- cells - (origin - 1L) * length(x$plan$horizon)
  at <- which(
    (scored & origin + x$plan$horizon[place] <= n | beyond & origin == n |
       pending) &
      (x$plan$horizon %in% horizon)[place] & origin > rows_before(model, from)
  )
  columns <- lapply(run$columns, `[`, at)
  if (bare) columns$common <- NA_real_
  rows <- cell_rows(
    label, model, cells[at], x$plan, run$forecast[at], statuses_of(run)[at],
    columns
  )
  if (!is.null(x$events[[label]])) {
    rows$forecast <- rows$forecast *
      event_factors(x$events[[label]], origin[at], rows$horizon)
  }
  if (is.null(x$scale)) {
    return(rows)
  }
  scaled_rows(rows, x$scale[cbind(origin, place)[at, , drop = FALSE]])
}

# The factors by which events multiply the forecasts from each `origin`. A
# model's `events` has
#   rows    the row of each event in the model's series
#   ratio   the variance ratio that the user stated for each event, or NA
#   known   the rows at which the outcomes of past events became known
#   learnt  the estimated ratio after 0, 1, 2, ... of those outcomes
# An event without a stated ratio gets the estimate that was available at the
# origin.
event_factors <- function(events, origin, horizon) {
  within <- function(values) {
    totals <- c(0, cumsum(values))
    totals[findInterval(origin + horizon, events$rows) + 1L] -
      totals[findInterval(origin, events$rows) + 1L]
  }
  learnt <- events$learnt[findInterval(origin, events$known) + 1L]
  stated <- !is.na(events$ratio)
  1 + (
    within(ifelse(stated, events$ratio - 1, 0)) + within(!stated) * (learnt - 1)
  ) / horizon
}

scaled_rows <- function(rows, factors) {
  scaled <- c("forecast", "actual", "common", "excess")
  rows[scaled] <- lapply(rows[scaled], `*`, factors)
  rows
}

rows_beyond <- function(x, label) {
  model_rows(x, label, scored = FALSE, beyond = TRUE, bare = TRUE)
}

rows_before <- function(model, date) {
  findInterval(date, as.double(model$series$index), left.open = TRUE)
}

# The row of the series and the place of the horizon, for each of the `rows`.
cell_places <- function(rows, model, plan) {
  cbind(
    places_in(rows$origin, model$series$index),
    match(rows$horizon, plan$horizon)
  )
}

run_of_rows <- function(rows, model, plan) {
  rows <- take_table_rows(rows, order(as.double(rows$origin), rows$horizon))
  at <- cell_places(rows, model, plan)
  implied <- list(
    actual = rows$common,
    common = actual_values(model, at[, 1L], rows$horizon, plan),
    excess = double(nrow(rows))
  )
  columns <- as.list(rows[names(implied)])
  new_run(
    (at[, 1L] - 1L) * length(plan$horizon) + at[, 2L], rows$forecast,
    rows$status, columns[!as.logical(Map(identical, columns, implied))]
  )
}

# Joins two runs: the `old` run for origins 1 to `rows`, and the `new` run for
# the later origins.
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

at_horizon <- function(rows, horizon) {
  take_table_rows(rows, which(rows$horizon == horizon))
}

# How many of a model's scored forecasts are flagged.
past_flags <- function(model, plan) {
  cells <- cells_of(model$run)[model$run$flagged] - 1L
  count <- length(plan$horizon)
  targets <- cells %/% count + 1L + plan$horizon[cells %% count + 1L]
  sum(targets <= length(model$series$y))
}
