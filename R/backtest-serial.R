# The correction for autocorrelated returns. The models forecast the variance of
# each single return. The variance of a sum of returns also includes the
# covariances between them. ?vol_risk gives the method.

# For each origin, the `ratio` of the variance of the sum of `steps` returns to
# the sum of their variances, and the `first` autocorrelation. `returns` has an
# `index` and `values`.
serial_effects <- function(returns, origins, steps) {
  rows <- which(!duplicated(returns$index) & is.finite(returns$values))
  rows <- rows[order(returns$index[rows])]
  cpp_serial_effects(
    returns$values[rows], findInterval(as.double(origins), returns$index[rows]),
    rep_len(as.integer(steps), length(origins))
  )
}

# The `ratio` of serial_effects() for rows of a view's forecasts. It is 1 for a
# portfolio whose holdings close at different hours, because those forecasts
# already include the autocorrelation.
serial_ratios <- function(x, rows, returns) {
  steps <- summed_steps(x, rows$horizon)
  if (is.null(returns) || all(steps == 1L) || isTRUE(x[["staggered"]])) {
    return(1)
  }
  serial_effects(returns, rows$origin, steps)$ratio
}

# The words for one `effect` at this horizon, or NULL if it is under 2%.
serial_sentence <- function(effect, horizon) {
  if (abs(log(effect$ratio)) > 0.04) {
    paste0(
      "The returns are autocorrelated (", format_fixed(effect$first),
      " from one row to the next). So all the figures over ",
      counted(horizon, "row"), " are multiplied by ",
      format_fixed(sqrt(effect$ratio)), "."
    )
  }
}

# The same for the last date of a view.
serial_words <- function(x, returns = returns_of(x, NULL)) {
  horizon <- max(x$plan$horizon)
  last <- list(origin = max(returns$index, -Inf), horizon = horizon)
  if (serial_ratios(x, last, returns) != 1) {
    serial_sentence(serial_effects(returns, last$origin, horizon), horizon)
  }
}
