# The methods "history" and "simulation" of vol_risk(). Each method makes a
# function that gives the `var` and `es` of one model at one horizon. That
# function takes the model's `rows`, a `level`, and the number of `steps` that
# are summed. Each row has a forecast `variance` and an `actual` return.

# The smallest sample in which `count` rows lie beyond the value at risk.
tail_rows <- function(level, count) ceiling(count * level / (1 - level) - 1e-9)

# In a backtest, each row uses only the outcomes known at its origin. For a fit,
# each row uses all the outcomes.
history_tails <- function(in_sample) {
  function(rows, level, steps) {
    sd <- sqrt(rows$variance)
    used <- which(is.finite(rows$actual / sd))
    seen <- if (in_sample) {
      rep(length(used), nrow(rows))
    } else {
      findInterval(as.double(rows$origin), as.double(rows$target[used]))
    }
    tails <- cpp_moving_tails(
      (rows$actual / sd)[used], seen,
      if (in_sample) nrow(rows) else 1000 * steps,
      tail_rows(level, max(steps / 4, 1)), 1 - level
    )
    list(var = sd * tails$quantile, es = sd * tails$mean)
  }
}

simulation_plan <- list(
  least = 60L, every = 42L, paths = c(backtest = 16384, fit = 131072),
  beyond = 80, most_paths = 2e6, most_steps = 2e9,
  feedback = list(level = 0.975, gain = 0.006)
)

# For each origin, the number of returns, counted from the first, from which its
# shape is estimated. The number is zero if there are too few returns. Only a
# learnt shape can then be used.
renewal_counts <- function(origins, index) {
  seen <- findInterval(as.double(origins), index)
  counts <- seen - seen %% simulation_plan$every
  pmax(counts, simulation_plan$least) * (seen >= simulation_plan$least)
}

# The shapes of the tails of `returns`. A backtest gets one shape for each refit
# (renewal) that its `origins` need. A fit has no `origins`, and gets one shape
# from all the returns.
#   known    stored shapes for the same horizons, with the `returns` from which
#            they were estimated
#   version  a version of the pretrained weights, whose learnt shape is the
#            starting point
#   steady   from steady_renewals()
tail_shapes <- function(returns, origins, horizons, levels, summed,
                        known = NULL, version = NULL, steady = NULL) {
  index <- if (!is.null(origins)) returns$index
  counts <- if (is.null(origins)) {
    length(returns$values)
  } else {
    sort(unique(c(
      renewal_counts(origins, index),
      if (!is.null(steady)) renewal_counts(origins, steady$index)
    )))
  }
  kind <- if (is.null(origins)) "fit" else "backtest"
  paths <- path_counts(levels, max(horizons), kind)
  kept <- known_places(known, returns$values, counts, levels)
  # Levels that share their paths are done together.
  shapes <- lapply(unique(paths), function(count) {
    new <- if (anyNA(kept) || length(kept) == 0L) {
      cpp_tail_shapes(
        returns$values, counts[is.na(kept)], horizons,
        1 - levels[paths == count], summed, count,
        as.list(learnt_shape(version)), thread_count()
      )
    }
    old <- known$shapes[[1L]]
    if (all(is.na(kept))) new else joined_shapes(old, new, kept)
  })
  list(
    shapes = shapes, index = index, counts = counts, horizons = horizons,
    levels = levels, paths = paths, steady = steady
  )
}

# A refitted shape could lower the risk figure on the very day of a large move.
# The forecasts of these `models` must rise on such a day. So for them, the
# return of such a day counts towards a refit only from the next calm day on.
# `index` has the date from which each return counts.
steady_renewals <- function(returns, models) {
  squares <- returns$values^2
  large <- which(squares > 3 * previous(running_level(squares)))
  dates <- replace(as.double(returns$index), large, Inf)
  list(models = models, index = rev(cummin(rev(dates))))
}

# For each count, its position among the `known` shapes. It is NA if the known
# shape was estimated from other returns, or for other levels.
known_places <- function(known, values, counts, levels) {
  shared <- seq_len(min(length(values), length(known$returns)))
  same <- sum(cumprod(values[shared] == known$returns[shared]))
  usable <- counts <= same & identical(levels, known$levels)
  replace(match(counts, known$counts), !usable, NA)
}

joined_shapes <- function(old, new, kept) {
  at <- replace(kept, is.na(kept), length(old$drift) + seq_along(new$drift))
  list(
    quantile = cbind(old$quantile, new$quantile)[, at, drop = FALSE],
    mean = cbind(old$mean, new$mean)[, at, drop = FALSE],
    drift = c(old$drift, new$drift)[at]
  )
}

simulated_tails <- function(found) {
  paths <- found$paths
  function(rows, level, steps) {
    k <- match(level, found$levels)
    shape <- found$shapes[[match(paths[k], unique(paths))]]
    row <- match(rows$horizon, found$horizons) +
      length(found$horizons) * (k - match(paths[k], paths))
    column <- if (is.null(found$index)) {
      1L
    } else {
      steady <- rows$model[1L] %in% found$steady$models
      index <- if (steady) found$steady$index else found$index
      match(renewal_counts(rows$origin, index), found$counts)
    }
    at <- row + nrow(shape$quantile) * (column - 1L)
    drift <- steps * pmin(shape$drift[column], 0) * (rows[["size"]] %||% 1)
    sd <- sqrt(rows$variance)
    list(
      var = drift + sd * shape$quantile[at], es = drift + sd * shape$mean[at]
    )
  }
}

# `groups` has one model's rows for each horizon, in ascending order. The
# variances at every horizon are corrected by the exceedances at the shortest
# horizon.
with_feedback <- function(groups, tails, steps_of) {
  plan <- simulation_plan$feedback
  rows <- groups[[1L]]
  steps <- steps_of(rows$horizon[1L])
  targets <- as.double(rows$target)
  factors <- cpp_feedback(
    rows$actual, tails(rows, plan$level, steps)$var,
    findInterval(as.double(rows$origin), targets[!is.na(targets)]),
    1 - plan$level, plan$gain / rows$horizon[1L]
  )
  lapply(groups, function(group) {
    at <- findInterval(as.double(group$origin), as.double(rows$origin))
    group$variance <- group$variance * c(1, factors)[at + 1L]^2
    group
  })
}

path_counts <- function(level, steps, kind) {
  plan <- simulation_plan
  paths <- pmax(plan$paths[[kind]], ceiling(plan$beyond / (1 - level)))
  if (max(paths) > plan$most_paths) {
    abort_argument(
      "level", paste("at most", 1 - plan$beyond / plan$most_paths), max(level),
      "No sample is long enough to estimate a rarer loss."
    )
  }
  if (max(paths) * steps > plan$most_steps) {
    abort(
      "limit", "A horizon of ", format_count(steps),
      " is too long to simulate.",
      remedy = c(
        "Keep it under ", format_count(plan$most_steps %/% max(paths)), "."
      )
    )
  }
  paths
}

# The figures of one model at each level. `groups` has its rows for each
# horizon, in ascending order. With `floored`, no figure shows less risk than
# the figure at the previous horizon.
model_figures <- function(groups, tails, levels, steps_of, floored) {
  do.call(c, lapply(levels, function(level) {
    tables <- lapply(groups, function(rows) {
      found <- tails(rows, level, steps_of(rows$horizon[1L]))
      new_table(
        model = rows$model, origin = rows$origin, target = rows$target,
        horizon = rows$horizon, level = level, var = found$var,
        es = found$es, actual = rows$actual
      )
    })
    if (floored) never_milder(tables) else tables
  }))
}

never_milder <- function(tables) {
  for (i in seq_along(tables)[-1L]) {
    before <- tables[[i - 1L]]
    at <- match(unclass(tables[[i]]$origin), unclass(before$origin))
    for (name in c("var", "es")) {
      milder <- which(tables[[i]][[name]] > before[[name]][at])
      tables[[i]][[name]][milder] <- before[[name]][at[milder]]
    }
  }
  tables
}
