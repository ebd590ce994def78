#' Log returns from prices
#'
#' A plain vector must have its oldest price first. Inside a model's formula, or
#' with dates as its names, any order will do.
#'
#' @param price Positive prices: a numeric vector, or a `ts`, `zoo` or `xts`.
#' @param percent `TRUE` to multiply by 100.
#' @return A series like `price` and of its length, so that it can join the same
#'   data frame. It is `NA` at the first price and wherever the price is
#'   missing; the return after a gap spans the gap.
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
