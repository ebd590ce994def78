# Loss functions, and the losses that a test is given.

describe_pair <- function(first, second) {
  paste(
    deparse(first, nlines = 1L)[1L], "minus", deparse(second, nlines = 1L)[1L]
  )
}

loss_difference <- function(loss1, loss2, horizon) {
  columns <- list(as_column(loss1, "loss1"), as_column(loss2, "loss2"))
  series <- align_columns(columns)
  warn_if_errors(cbind(series$y, series$x), horizon, "`loss1` and `loss2`")
  series$y <- series$y - series$x[, 1L]
  series$name <- "loss1"
  series
}

autocorrelation <- function(values, lag) {
  e <- values - mean(values)
  sum(e[-seq_len(lag)] * e[seq_len(length(e) - lag)]) / sum(e^2)
}

# Whether the columns look like forecast errors that were passed in place of
# losses. Forecast errors are centred on zero, and have little correlation with
# the errors one horizon later. A quasi-likelihood loss can have both of these
# properties, so one of three further signs is required:
#
# * A long lower tail. The loss has the short lower tail of a logarithm.
# * Symmetry. The loss is skewed.
# * One step ahead, a persistent difference between the columns. Two errors
#   differ by the gap between the forecasts, which moves slowly. The difference
#   between two losses is mostly noise.
look_like_errors <- function(values, horizon) {
  n <- nrow(values)
  if (n < 30L + horizon || ncol(values) < 2L) {
    return(FALSE)
  }
  values <- values / max(abs(values))
  each <- function(f, ...) apply(values, 2L, f, ...)
  slack <- 2 * sqrt(horizon / n)
  if (!isTRUE(all(abs(colMeans(values)) < (0.2 + slack) * each(stats::sd)))) {
    return(FALSE)
  }
  skew <- each(function(v) abs(shape_of(v)[["skewness"]]))
  depth <- each(function(v) {
    q <- stats::quantile(v, c(0.005, 0.25, 0.5), names = FALSE)
    (q[3L] - q[1L]) / (q[3L] - q[2L])
  })
  least <- min(each(autocorrelation, horizon))
  signs <- c(
    long_tail = min(depth) > 6.5,
    symmetric = max(skew) < 0.6 & least < 0.05 + slack,
    slow_gap = horizon == 1L & least < 0.2 &
      autocorrelation(values[, 1L] - values[, 2L], 1L) > 0.6
  )
  isTRUE(all(colMeans(values < 0) > 0.15) && any(signs))
}

warn_if_errors <- function(values, horizon, what) {
  if (look_like_errors(values, horizon)) {
    warn(
      "errors", what, " take both signs about zero, like forecast errors. ",
      "The test needs losses.",
      remedy = "Pass the squared errors, or use vol_loss()."
    )
  }
}

loss_functions <- list(
  qlike = function(actual, forecast) {
    actual / forecast - log(actual / forecast) - 1
  },
  mse = function(actual, forecast) (actual - forecast)^2,
  mae = function(actual, forecast) abs(actual - forecast),
  mape = function(actual, forecast) 100 * abs(1 - forecast / actual),
  mspe = function(actual, forecast) 100 * (1 - forecast / actual)^2
)

needs_positive_actual <- function(loss) {
  is_string(loss) && loss %in% c("qlike", "mape", "mspe")
}

# `labels` name the two inputs in an error, and `place` describes its rows.
compute_loss <- function(actual, forecast, loss, labels, place) {
  check_positive <- function(values, label) {
    bad <- which(values <= 0)
    if (length(bad) > 0L) {
      abort(
        "input", toupper(loss), " is undefined where ", label,
        " is zero or negative: ",
        place(bad), ".",
        remedy = "Use `loss = \"mse\"`, or values that are always positive."
      )
    }
  }
  if (needs_positive_actual(loss)) check_positive(actual, labels[1L])
  if (identical(loss, "qlike")) check_positive(forecast, labels[2L])
  if (!is.function(loss)) loss <- loss_functions[[loss]]
  values <- loss(actual, forecast)
  if (!is.numeric(values) || length(values) != length(actual)) {
    abort(
      "argument", "`loss` must return one number for each of the ",
      format_count(length(actual)),
      " forecasts, but gave ", describe_value(values), ".",
      remedy = "Return the loss of each pair, not their mean."
    )
  }
  bad <- which(!is.finite(values) & !is.na(actual) & !is.na(forecast))
  if (length(bad) > 0L) {
    abort(
      "input", "The loss of ", labels[2L], " is not finite at ", place(bad),
      ".",
      remedy = "Use a `loss` that is defined for these values."
    )
  }
  as.double(values)
}
