#' The loss of each forecast
#'
#' For an actual value \eqn{a} and a forecast \eqn{f}:
#'
#' | `loss` | Formula |
#' |---|---|
#' | `"qlike"` | \eqn{a/f - \log(a/f) - 1} |
#' | `"mse"` | \eqn{(a - f)^2} |
#' | `"mae"` | \eqn{\lvert a - f \rvert} |
#' | `"mape"` | \eqn{100 \lvert a - f \rvert / a}, in percent |
#' | `"mspe"` | \eqn{100 ((a - f) / a)^2}, in percent |
#'
#' Only QLIKE and MSE rank variance forecasts correctly when the actual value is
#' a noisy proxy (Patton, 2011).
#'
#' @param actual,forecast Numeric vectors of one length, matched by position.
#'   `forecast` may be a single number.
#' @param loss One of the strings above, or a function of `actual` and
#'   `forecast` that returns one number per pair.
#' @return A numeric vector, with `NA` where either input is missing.
#' @references Patton, A. J. (2011). Volatility forecast comparison using
#'   imperfect volatility proxies. *Journal of Econometrics*, 160, 246-256.
#' @examples
#' vol_loss(actual = c(1, 1, 1), forecast = c(0.5, 1, 2))
#' @export
vol_loss <- function(actual, forecast, loss = "qlike") {
  if (!is.function(loss)) {
    loss <- check_choice(loss, "loss", names(loss_functions))
  }
  actual <- as_column(actual, "actual")
  forecast <- as_column(forecast, "forecast")
  check_same_dates(list(actual, forecast))
  n <- length(actual$values)
  if (!length(forecast$values) %in% c(1L, n)) {
    abort_lengths("forecast", length(forecast$values), "actual", n)
  }
  compute_loss(
    actual$values, rep_len(forecast$values, n), loss,
    c("`actual`", "`forecast`"),
    function(rows) describe_rows(rows, actual$dates[rows])
  )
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
      big(length(actual)),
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
