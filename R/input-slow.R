# A slow covariate has one value for each week, month or quarter.
#
# It is not joined to the daily rows, so it causes none of them to be dropped. A
# series stores it as the list `slow`, with
#   name    its name, or NULL if it is computed from the returns themselves
#   days    the dates of its observations as numbers, in ascending order
#   values  the observations, none of which is missing
#   recipe  NULL, or how to compute it on later data; see input-recipe.R
#   beside  TRUE if it was given as `x` together with a formula
#   rule    the model's `period`, `lags` and `delay`, and `own`. `own` is the
#           covariate's own period, or NULL if it changes from day to day

slow_periods <- c(quarter = 4L, month = 12L, week = 52L)

# The `parts` of a series, with their covariate moved to `slow`.
with_slow_part <- function(parts) {
  term <- parts$terms[-1L][1L][[1L]]
  parts$slow <- as_slow(parts$x, parts$y)
  if (!is.null(term)) parts$slow$recipe <- slow_recipe(term, parts)
  parts$x <- NULL
  parts$terms <- utils::head(parts$terms, 1L)
  parts
}

# A covariate that came with dates of its own has no recipe.
slow_recipe <- function(term, parts) {
  name <- parts$slow$name
  recipe <- term$recipe %||% list(
    text = deparse1(as.name(name), backtick = TRUE), uses = name, reach = "row",
    learned = FALSE, label = name
  )
  apart <- !all(recipe$uses %in% names(parts$table$columns))
  if (isTRUE(recipe$timed) || !apart && !identical(recipe$reach, "row")) {
    abort(
      "input", backquoted(name), " uses other rows than its own, but the rows ",
      "of `data` are days.",
      remedy = c(
        "Compute it from the weekly, monthly or quarterly series first. For a ",
        "value that is published late, use `delay`."
      )
    )
  }
  if (!apart) recipe[c("text", "uses", "reach", "learned", "label")]
}

# Whether the covariate came from outside the table of the returns.
has_slow_apart <- function(series) {
  slow <- series[["slow"]]
  !is.null(slow$name) && is.null(slow$recipe)
}

# From a list of columns. One without dates is on the rows of the column `y`.
as_slow <- function(columns, y) {
  if (length(columns) > 1L) {
    abort(
      "input", "There are ", length(columns), " covariates, and this model ",
      "takes one.", remedy = "Fit a model for each, or combine them into one."
    )
  }
  if (length(columns) == 0L) {
    return(list(name = NULL))
  }
  column <- columns[[1L]]
  if (is.null(column$dates) && length(column$values) != length(y$values)) {
    abort_lengths(column$name, length(column$values), y$name, length(y$values))
  }
  c(list(name = column$name), slow_observations(column, y$dates))
}

slow_observations <- function(column, row_dates) {
  dates <- column$dates %||% row_dates
  if (is.null(dates)) abort_undated_slow(column$name)
  if (!is.object(dates)) dates <- dates_of_months(dates, column$name)
  check_unique_dates(dates, column$name)
  days <- index_days(dates)
  kept <- which(!is.na(days) & !is.na(column$values))
  kept <- kept[order(days[kept])]
  list(days = floor(days[kept]), values = column$values[kept])
}

abort_undated_slow <- function(name) {
  abort(
    "input", backquoted(name), " has no calendar dates, so its rows cannot be ",
    "put into weeks, months or quarters.",
    remedy = "Pass a data frame with a column of dates, or a zoo or xts series."
  )
}

# The times of a monthly or quarterly `ts`.
dates_of_months <- function(times, name) {
  months <- round(12 * times)
  if (any(abs(12 * times - months) > 1e-3 | times < 1000 | times > 3000)) {
    abort_undated_slow(name)
  }
  month_start(as.integer(months) - 12L * 1900L)
}

# The longest period within which the covariate never changes, or NULL.
own_period <- function(slow) {
  changes <- diff(slow$values) != 0
  holds <- function(numbers) !any(changes & diff(numbers) == 0)
  quarters <- cpp_period_numbers("quarter", slow$days)
  if (sum(changes) >= 4L && holds(quarters %/% 4)) {
    abort(
      "input", backquoted(slow$name), " has one value a year, and the longest ",
      "period of this model is a quarter.",
      remedy = "Use a weekly, monthly or quarterly covariate."
    )
  }
  Find(
    function(period) holds(cpp_period_numbers(period, slow$days)),
    names(slow_periods)
  )
}

# `settings` has the `period`, `lags` and `delay` as the user gave them.
with_slow_rule <- function(series, settings) {
  if (!is.object(series$index)) abort_undated_slow(series$name)
  if (repeats_dates(floor(index_days(series$index)))) {
    abort(
      "input", backquoted(series$name), " has several rows a day, and this ",
      "model is of daily returns.", remedy = "Pass one row for each day."
    )
  }
  slow <- series$slow
  if (!is.null(slow$name)) {
    check_rows(list(y = slow$values, name = slow$name), 4L)
    check_varies(slow$values, slow$name)
  }
  own <- if (!is.null(slow$name)) own_period(slow)
  period <- settings[["period"]] %||% own %||% "month"
  if (isTRUE(slow_periods[period] > slow_periods[own])) {
    abort(
      "argument", "`period = ", quoted(period), "` is too short for ",
      backquoted(slow$name), ", which has one value a ", own, ". The value of ",
      "a ", own, " would be used before that ", own, " is over.",
      remedy = "Leave `period` out."
    )
  }
  series$slow$rule <- list(
    period = period, lags = settings[["lags"]] %||% slow_periods[[period]],
    delay = settings$delay, own = own
  )
  series
}

# Returns `values`, the matrix of lagged values that act on the next row, with a
# column for each lag. For the last row it also returns the latest period that
# the rule has `allowed`, and the `newest` period that has a value.
slow_lags <- function(series) {
  slow <- series$slow
  days <- floor(index_days(series$index))
  if (is.null(slow$name)) {
    lags <- cpp_period_lags(slow$rule, days, days, series$y^2)
    lags$values <- sqrt(lags$values)
    return(lags)
  }
  # A week that spans two months is not known until its Saturday.
  if (identical(slow$rule$own, "week") && slow$rule$period != "week") {
    slow$days <- slow$days + (5 - weekday_of(slow$days)) %% 7
  }
  cpp_period_lags(slow$rule, days, slow$days, slow$values)
}

# "2020-03", "2020 Q1" or "the week to 2020-03-07".
period_label <- function(period, number) {
  switch(
    period, month = sprintf("%d-%02d", number %/% 12, number %% 12 + 1),
    quarter = sprintf("%d Q%d", number %/% 4, number %% 4 + 1),
    week = paste("the week to", format(.Date(7 * number + 2)))
  )
}

note_slow_gaps <- function(slow) {
  period <- slow$rule$period
  numbers <- cpp_period_numbers(period, as.double(slow$days))
  gaps <- if (length(numbers) > 0L) setdiff(numbers[1L]:max(numbers), numbers)
  if (length(gaps) > 0L) {
    inform(
      "gaps", backquoted(slow$name), " has no value for ",
      listed(period_label(period, utils::head(gaps, 5L)), total = length(gaps)),
      ". The lags skip ", if (length(gaps) > 1L) "these " else "this ",
      period, if (length(gaps) > 1L) "s", "."
    )
  }
}

# One period behind is usual, since most figures are published late.
warn_if_slow_is_stale <- function(series) {
  lags <- slow_lags(series)
  if (isTRUE(lags$allowed - lags$newest > 1)) {
    period <- series$slow$rule$period
    warn(
      "stale", backquoted(series$slow$name %||% series$name), " ends with ",
      period_label(period, lags$newest), ", but the forecast should use ",
      period_label(period, lags$allowed), ". It uses the older values.",
      remedy = "Add the later values, or raise `delay`."
    )
  }
}

# The covariate on the rows of these columns, or NULL if they lack it.
slow_values <- function(slow, columns, env, where) {
  term <- if (isTRUE(slow$name %in% names(columns))) {
    as.name(slow$name)
  } else if (any(slow$recipe$uses %in% names(columns))) {
    str2lang(slow$recipe$text)
  }
  if (!is.null(term)) {
    numeric_values(evaluate_term(term, columns, env, where), slow$name, NULL)
  }
}

# The series with the observations that a later table adds. They may be of
# earlier dates, since a month's figure is published after the month.
with_later_slow <- function(series, columns, dates, env) {
  slow <- series[["slow"]]
  values <- slow_values(slow, columns, env, "data")
  if (is.null(values)) {
    return(series)
  }
  later <- slow_observations(list(name = slow$name, values = values), dates)
  at <- match(later$days, slow$days)
  revised <- which(differs(later$values, slow$values[at]))
  if (length(revised) > 0L) {
    abort_revised(slow$name, .Date(later$days[revised[1L]]))
  }
  days <- c(slow$days, later$days[is.na(at)])
  series$slow$values <- c(slow$values, later$values[is.na(at)])[order(days)]
  series$slow$days <- sort(days)
  series
}

# A row of `newdata` stands for one day, so it cannot set the value of a whole
# period.
check_slow_unchanged <- function(series, columns, env) {
  slow <- series[["slow"]]
  values <- slow_values(slow, columns, env, "newdata")
  if (is.null(values)) {
    return(invisible())
  }
  last <- floor(index_days(series$index[length(series$y)]))
  own <- utils::tail(slow$values[slow$days <= last], 1L)
  if (any(differs(values, own), na.rm = TRUE)) {
    abort_ignored(
      slow$name,
      c(
        "in `newdata`, which stands for one day and not for a ",
        slow$rule$period
      ),
      "To try other values, change them in the data and use update()."
    )
  }
}
