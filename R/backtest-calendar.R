# Puts the assets of a backtest on one calendar. A calendar has
#   index   every date on which any asset has a row
#   assets  for each asset, its sorted dates or times as numbers (`stamps`),
#           and their positions in the index (`places`)
# The assets are sorted by name. Their order in the data then cannot change the
# rounding of any sum.

# Markets close at different hours. So times are reduced to calendar days,
# unless an asset has more than one row in a day.
shared_targets <- function(indexes) {
  if (inherits(indexes[[1L]], "POSIXct")) {
    days <- lapply(indexes, calendar_days)
    if (!any(vapply(days, repeats_dates, NA))) indexes <- days
  }
  do.call(c, unname(indexes))
}

check_across_assets <- function(x) {
  x <- as_backtest(x, "a race or a backtest across assets")
  if (length(x$forecasts) < 2L) {
    abort(
      "argument", "`x` is of one asset, and two or more are needed.",
      remedy = "Race a table of several, as in vol_race(data, by = \"ticker\")."
    )
  }
  x
}

asset_calendar <- function(x) {
  labels <- sort(names(x$forecasts), method = "radix")
  indexes <- lapply(x$forecasts[labels], function(models) {
    each <- lapply(unname(models), function(model) model$series$index)
    sort(unique(do.call(c, unique(each))))
  })
  dates <- shared_targets(indexes)
  index <- sort(unique(dates))
  places <- split(
    match(unclass(dates), unclass(index)),
    rep(seq_along(labels), lengths(indexes))
  )
  list(
    index = index, spellings = x$market$spellings,
    assets = Map(function(stamps, places) {
      list(stamps = as.double(stamps), places = places)
    }, indexes, places)
  )
}

# Where some of an asset's dates are in the calendar.
places_of <- function(calendar, asset, dates) {
  known <- calendar$assets[[asset]]
  known$places[places_in(dates, known$stamps)]
}

# A matrix with a row for each date and a column for each asset. `f` takes an
# asset's name, and gives the `index` and the `values` that it has.
on_calendar <- function(calendar, f) {
  labels <- names(calendar$assets)
  values <- matrix(
    NA_real_, length(calendar$index), length(labels),
    dimnames = list(NULL, labels)
  )
  for (j in seq_along(labels)) {
    found <- f(labels[j])
    values[places_of(calendar, labels[j], found$index), j] <- found$values
  }
  values
}

# The steps that the forecasts of a horizon are summed over.
horizon_reach <- function(x, horizon) {
  list(first = horizon - summed_steps(x, horizon) + 1L, last = horizon)
}

# The first origin of the estimated models. If the data do not reach that origin
# yet, the last date.
first_origin <- function(x) {
  min(vapply(x$models, function(model) {
    index <- model$series$index
    as.double(index[min(joining_row(x$plan), length(index))])
  }, 0))
}
