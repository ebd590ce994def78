#' Units, and the year
#'
#' Every fit, backtest and race keeps a record of what its numbers mean. It is
#' settled once, from the whole input, and printed as `Units` and `Year`. Plots,
#' risk figures and reports read it. What cannot be settled is left out of them,
#' with the argument that settles it.
#'
#' | It settles | From, in this order | Argument |
#' |---|---|---|
#' | Decimals or percent | Prices in the same table; the size | `units` |
#' | Log or simple returns | Prices in the same table; the name | `units` |
#' | Variance or volatility | Returns beside it; its name or spread | `units` |
#' | The rows in a year | The dates | `per_year` |
#'
#' [vol_race()], [vol_report()] and `plot(fit, "forecast")` take both arguments,
#' and [vol_risk()] takes `units`. `units` is `"decimal"` or `"percent"`. It may
#' also hold `"log"` or `"simple"`, and `"variance"` or `"volatility"`, as in
#' `units = c("percent", "simple")`. `per_year` is a positive number.
#'
#' @section Decimals or percent:
#' A series whose annualised standard deviation is under 0.7 is assumed to be in
#' decimals, and one from 6.5 to 1,000 in percent. Between 0.7 and 6.5, it may
#' be a wild asset in decimals or a calm one in percent, and no percentage is
#' given.
#'
#' @section Log or simple returns:
#' Returns are assumed to be log returns, unless prices beside them or a name
#' such as `simple_ret` say otherwise. Only log returns add up over time, so a
#' race and a summed value at risk turn simple returns into log returns first.
#'
#' @section A variance or a volatility:
#' The log of a variance moves one for one with the log of squared returns, and
#' that of a volatility half as far. Without returns or a telling name, a series
#' is a variance if its logs have a standard deviation of 0.7 or more, or its
#' mean is under 0.0006.
#'
#' A volatility is often quoted by the day or the year whatever its rows, so it
#' is annualised only if it is written as `sqrt(rv)`, if returns show that it is
#' of one row, or with `units = "volatility"`.
#'
#' @section The year:
#' Daily rows make 252 a year, or 365 with weekends. Bars within the day count
#' the bars of a trading day, which takes more than one day to see. A `ts` is in
#' years if its frequency is 4, 12, 52, 250 to 262, 365 or 366, or its times
#' look like years; a frequency of 5 to 7 never is.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fit <- vol_garch(as.numeric(dax))
#' fit
#' plot(fit, "forecast", per_year = 260)
#' @name npvol-units
NULL

unit_sizes <- c(decimal = 1, percent = 0.01)

unit_words <- list(
  units = names(unit_sizes), returns = c("log", "simple"),
  measure = c("variance", "volatility")
)

# The arguments `units` and `per_year`, as what they say.
as_stated <- function(units = NULL, per_year = NULL) {
  stated <- lapply(unit_words, intersect, if (is.character(units)) units)
  if (!is.null(units) && (
    max(lengths(stated)) != 1L || sum(lengths(stated)) != length(units)
  )) {
    abort_argument(
      "units", "\"decimal\" or \"percent\"", units,
      c(
        "It may also hold \"log\" or \"simple\" for the returns, and ",
        "\"variance\" or \"volatility\" for a measure."
      )
    )
  }
  if (!is.null(per_year)) {
    stated$per_year <- check_number(per_year, "per_year", 0)
  }
  Filter(length, stated)
}
