# Infers from its values what a column holds, such as prices, returns or a
# realized measure. All values must be sorted by date.

# Two statistics of the logs of a positive series. `move` is the median absolute
# change. `ratio` is a variance ratio: the variance of the changes over ten
# rows, divided by the variance that a random walk would give.
log_moves <- function(values) {
  logs <- log(values[which(values > 0)])
  steps <- diff(logs)
  ratio <- if (length(logs) >= 40L) {
    mean(abs(diff(logs, 10L)))^2 / (10 * mean(abs(steps))^2)
  }
  list(move = stats::median(abs(steps)), ratio = ratio %||% 0.6)
}

# Classifies a column as one of
#   "constant"  it does not vary
#   "returns"   it takes both signs, and is not persistent
#   "level"     it takes both signs, and is persistent
#   "price"     it is positive, and moves like a random walk
#   "measure"   it is positive, noisy and mean-reverting
#   "count"     it is like a measure, but holds large whole numbers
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

# Dividends and rounding make the match inexact, so only the largest moves are
# compared.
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

# A mean of capped values, so that one bad tick cannot dominate it.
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
  # These common names match no pattern. Returning early makes a fit faster.
  if (name %in% c("y", "rv", "rk", "bv")) {
    return(NA_character_)
  }
  matches <- function(pattern) grepl(pattern, name, perl = TRUE)
  names(patterns)[Position(matches, patterns)]
}

# Compares a measure with the returns of the same rows. `kind` is "variance" or
# "volatility", or NULL if the comparison is inconclusive. `level` says, for
# each of the two kinds, whether the measure has the right size for one row.
measure_witnessed <- function(measure, returns) {
  both <- which(measure > 0 & !is.na(returns))
  if (length(both) < 60L) {
    return(NULL)
  }
  measure <- measure[both]
  squares <- returns[both]^2
  # One series may be in percent and the other in decimals. A measure may also
  # leave out the overnight move.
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

# The slope of log squared returns on the log measure is near one if the measure
# is a variance, and near two if it is a volatility.
kind_by_slope <- function(slope) {
  clear <- abs(slope$value - 1.5) > 1.5 * slope$error &
    slope$value > 3 * slope$error
  if (isTRUE(clear)) unit_words$measure[1L + (slope$value > 1.5)]
}

# The slope of log `y` on log `x`, as a `value` with its standard `error`, or
# NULL. It distinguishes a variance from a volatility in any units, because the
# log of a variance moves twice as far as the log of a volatility. Averaging
# over blocks of rows removes most of the noise. Any remaining noise can only
# lower the slope.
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

# Without returns to compare with, a series is taken to be a variance if it is
# too small for a volatility, or if its logs vary more than a volatility's do.
looks_like_variance <- function(measure) {
  measure <- measure[which(measure > 0)]
  is_tiny(measure) || isTRUE(stats::sd(log(measure)) >= 0.7)
}
