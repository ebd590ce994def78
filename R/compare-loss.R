#' Compute the loss of each forecast
#'
#' A loss measures how far a forecast was from the actual value, so a lower loss
#' is better. Use this function to score forecasts of your own, for example
#' before [dmw_test()] or [model_confidence_set()]. For an actual value \eqn{a}
#' and a forecast \eqn{f}, the losses are:
#'
#' | `loss` | Formula |
#' |---|---|
#' | `"qlike"` | \eqn{a/f - \log(a/f) - 1} |
#' | `"mse"` | \eqn{(a - f)^2} |
#' | `"mae"` | \eqn{\lvert a - f \rvert} |
#' | `"mape"` | \eqn{100 \lvert a - f \rvert / a}, in percent |
#' | `"mspe"` | \eqn{100 ((a - f) / a)^2}, in percent |
#'
#' Variance cannot be observed, so the actual value is usually a noisy proxy,
#' such as a squared return. Of these losses, only QLIKE and MSE then rank
#' variance forecasts correctly (Patton, 2011).
#'
#' @param actual,forecast Numeric vectors of the same length, matched by
#'   position. `forecast` may be a single number.
#' @param loss A string from the table, or a function of `actual` and `forecast`
#'   that returns one number for each pair.
#' @return A numeric vector of losses, with `NA` where either input is missing.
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
