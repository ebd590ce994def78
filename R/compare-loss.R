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
