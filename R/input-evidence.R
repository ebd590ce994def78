# What the values of a column show it to be. All are in order of date.

# The `move` of a positive series, as its median change in logs, and the `ratio`
# of the variance of its changes over ten rows to that of a random walk.
log_moves <- function(values) {
  logs <- log(values[which(values > 0)])
  steps <- diff(logs)
  ratio <- if (length(logs) >= 40L) {
    mean(abs(diff(logs, 10L)))^2 / (10 * mean(abs(steps))^2)
  }
  list(move = stats::median(abs(steps)), ratio = ratio %||% 0.6)
}

# "constant"; "returns"; a "level" that takes both signs; a "price", which
# wanders; or a "measure" or a "count", which jump about and come back.
column_kind <- function(values) {
  values <- values[!is.na(values)]
  if (length(values) < 3L || min(values) == max(values)) {
    return("constant")
  }
  if (sum(values < 0) > 0.1 * sum(values != 0)) {
    return(if (cpp_is_persistent(values)) "level" else "returns")
  }
  logs <- log_moves(values)
  noisy <- (logs$move > 0.05 & logs$ratio < 0.5) |
    (logs$move > 0.15 & logs$ratio < 0.75)
  counted <- all(values == round(values)) && max(values) >= 100
  if (counted && isTRUE(noisy | logs$move > 0.15)) {
    "count"
  } else if (!isTRUE(noisy)) {
    "price"
  } else {
    "measure"
  }
}

# If `returns` are the changes of one of the `columns`: their `kind`, "log" or
# "simple", and their `units`. Otherwise NULL.
return_basis <- function(returns, columns, rows = seq_along(returns)) {
  recent <- utils::tail(seq_along(returns), 250L)
  for (column in columns) {
    found <- if (is.numeric(column) && !is.object(column)) {
      basis_of(returns[recent][-1L], column[rows[recent]])
    }
    if (!is.null(found)) {
      return(found)
    }
  }
}

# Dividends and rounding blur the match, so the largest moves decide it.
basis_of <- function(returns, prices) {
  # CRSP marks a mid of bid and ask by a minus sign.
  logs <- diff(log(abs(prices)))
  products <- logs * returns
  both <- which(products != 0 & is.finite(products))
  if (length(both) < 10L || mean(products[both] > 0) < 0.9) {
    return(NULL)
  }
  large <- both[order(-abs(logs[both]))[seq_len(max(length(both) %/% 10L, 5L))]]
  logs <- logs[large]
  for (units in names(unit_sizes)) {
    gap <- returns[large] * unit_sizes[[units]] - logs
    convexity <- expm1(logs) - logs
    simple <- stats::median(gap / convexity) > 0.5
    if (stats::median(abs((gap - simple * convexity) / logs)) < 0.05) {
      return(list(kind = if (simple) "simple" else "log", units = units))
    }
  }
}

# A mean that one bad tick cannot carry off.
capped_mean <- function(values) {
  values <- values[!is.na(values)]
  cap <- 50 * mean(sqrt(abs(values)))^2
  mean(if (max(values, 0) > cap) pmin(values, cap) else values)
}

# What a formula's term or a column's name says of a positive series.
measure_named <- function(name) {
  patterns <- c(
    other = "^log\\(|(^|[^a-z])(vix(cls)?|iv|implied|volume)([^a-z]|$)",
    volatility = "^(sqrt|abs)\\(|\\^\\(?(0\\.5|1/2)",
    variance = "\\^2\\)?$|(^|[^a-z])var(iance)?([^a-z]|$)|parkinson|garman",
    volatility = "(^|[^a-z])(r?vol|volatility|sd|std(ev)?|sigma)([^a-z2]|$)"
  )
  name <- tolower(name)
  # The usual names say nothing, and a fit should not wait for the patterns.
  if (name %in% c("y", "rv", "rk", "bv")) {
    return(NA_character_)
  }
  matches <- function(pattern) grepl(pattern, name, perl = TRUE)
  names(patterns)[Position(matches, patterns)]
}

# What the returns of the same rows show a measure to be: its `kind`, if they
# tell, and for each kind whether its `level` is that of one row.
measure_witnessed <- function(measure, returns) {
  both <- which(measure > 0 & !is.na(returns))
  if (length(both) < 60L) {
    return(NULL)
  }
  measure <- measure[both]
  squares <- returns[both]^2
  # One may be in percent and the other not. A measure may miss the night.
  ratios <- c(mean(measure), mean(measure^2)) / mean(squares)
  near_one <- function(ratios) {
    off <- (log10(ratios) + 2) %% 4 - 2
    near <- (off > log10(0.2) & off < log10(3)) %in% TRUE
    stats::setNames(near, unit_words$measure)
  }
  level <- near_one(ratios)
  # Failing that, it may be annualised.
  fits <- if (any(level)) level else near_one(ratios / 252)
  kind <- if (level[["variance"]] && is_tiny(measure)) {
    "variance"
  } else {
    kind_by_slope(block_slope(measure, squares)) %||%
      if (sum(fits) == 1L) names(fits)[fits]
  }
  list(kind = kind, level = level)
}

# A slope near one is a variance's, and one near two a volatility's.
kind_by_slope <- function(slope) {
  clear <- abs(slope$value - 1.5) > 1.5 * slope$error &
    slope$value > 3 * slope$error
  if (isTRUE(clear)) unit_words$measure[1L + (slope$value > 1.5)]
}

# In any units, the log of a variance moves twice as far as the log of a
# volatility. This is the slope of log `y` on log `x`, as a `value` with its
# standard `error`, or NULL. Means over blocks take out the noise, and what is
# left of it only lowers the slope.
block_slope <- function(x, y) {
  both <- cbind(x, y)[!is.na(x + y), , drop = FALSE]
  size <- min(22L, nrow(both) %/% 12L)
  if (size < 3L) {
    return(NULL)
  }
  blocks <- nrow(both) %/% size
  used <- seq_len(blocks * size)
  logs <- log(matrix(.colMeans(both[used, ], size, 2L * blocks), blocks))
  logs <- logs[is.finite(rowSums(logs)), , drop = FALSE]
  if (nrow(logs) >= 10L) {
    line <- cpp_least_squares(cbind(1, logs[, 1L]), logs[, 2L], -1L)
    error <- sqrt(line$classical[2L, 2L])
    if (is.finite(error)) list(value = line$coefficients[2L], error = error)
  }
}

# Too small to be a daily volatility, even in decimals.
is_tiny <- function(measure) isTRUE(mean(measure) < 6e-4)

# On its own, a series is a variance if it is that small, or if its logs are
# spread more widely than a volatility's are.
looks_like_variance <- function(measure) {
  measure <- measure[which(measure > 0)]
  is_tiny(measure) || isTRUE(stats::sd(log(measure)) >= 0.7)
}
