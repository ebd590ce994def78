#' Log returns from prices
#'
#' Use this function to turn prices \eqn{p_t} into the log returns \eqn{\log
#' p_t - \log p_{t-1}} that the models take.
#'
#' A vector without dates must have its oldest price first. The prices may be in
#' any order if their names are dates, or if you call the function in a model's
#' formula with dated `data`.
#'
#' @param price Positive prices: a numeric vector, or a `ts`, `zoo` or `xts`
#'   series.
#' @param percent `TRUE` to multiply the returns by 100, or `FALSE`.
#' @return A series with the class and length of `price`, so that you can add it
#'   to the same data frame. The return is `NA` at the first price and wherever
#'   the price is missing. After missing prices, the next return is measured
#'   from the last price that is known.
#' @examples
#' log_returns(c(100, 101, NA, 99), percent = TRUE)
#' @export
log_returns <- function(price, percent = FALSE) {
  if (is.list(price)) {
    abort_argument(
      "price", "one series", price, "Pass the column, as in `data$close`."
    )
  }
  column <- as_column(price, "price")
  values <- column$values
  series <- list(
    y = values, name = "price", row = seq_along(values),
    index = column$dates %||% seq_along(values)
  )
  check_positive_series(series, "has no logarithm there")
  known <- which(!is.na(values))
  known <- known[order(unclass(series$index)[known])]
  values[known] <- c(NA, diff(log(values[known])))[seq_along(known)]
  price[] <- values * if (check_flag(percent, "percent")) 100 else 1
  price
}
