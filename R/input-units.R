#' Units, and the year
#'
#' This page explains how the package finds the units and the frequency of your
#' data, and how you can set them yourself. It needs both to show a volatility
#' as an annual percentage.
#'
#' Every fit, backtest and race records what its numbers mean. This record is
#' determined once, from the whole input, and is printed in the lines `Units`
#' and `Year`. Plots, risk figures and reports use the record. If the data do
#' not determine an item, the results that need it are left out, and a note
#' names the argument to set. The section "Terms" of [npvol][npvol-package]
#' defines race and row.
#'
#' | Question | Evidence, in order of priority | Argument |
#' |---|---|---|
#' | Decimals or percent? | Prices in the same table; the size | `units` |
#' | Log or simple returns? | Prices in the same table; the name | `units` |
#' | Variance or volatility? | Returns; the name; the dispersion | `units` |
#' | How many rows in a year? | The dates | `per_year` |
#'
#' [vol_race()], [vol_report()] and `plot(fit, "forecast")` take both arguments,
#' and [vol_risk()] takes `units`. `units` is a character vector, usually
#' `"decimal"` or `"percent"`. It may also contain `"log"` or `"simple"` for
#' returns, and `"variance"` or `"volatility"` for a realized measure. An
#' example is `units = c("percent", "simple")`. `per_year` is a positive number.
#'
#' @section Decimals or percent:
#' If the table has no prices to compare with, the annualised standard deviation
#' of the series decides. Under 0.7, the series is assumed to be in decimals.
#' From 6.5 to 1,000, it is assumed to be in percent. Between 0.7 and 6.5, it
#' could be a very volatile asset in decimals or a calm asset in percent, so no
#' annual percentage is given. The exception is a series of returns whose name
#' says that it is in percent, such as `ret_pct`.
#'
#' @section Log or simple returns:
#' Returns are assumed to be log returns, unless prices in the same table or a
#' name such as `simple_ret` show that they are simple returns. Only log returns
#' add up over time. So a race, and a value at risk over several rows, first
#' convert simple returns to log returns.
#'
#' @section A variance or a volatility:
#' If there are returns on the same rows, the series is compared with them. The
#' log of a variance moves one for one with the log of the squared returns. The
#' log of a volatility moves half as far.
#'
#' Without returns, the name of the series decides. If the name gives no hint,
#' the series is assumed to be a variance in two cases: its logs have a standard
#' deviation of 0.7 or more, or its mean is under 0.0006. Otherwise the question
#' is left open. No annual percentage is then given, and a note asks you to set
#' `units`.
#'
#' A volatility is often quoted per day or per year, whatever the frequency of
#' its rows. It is therefore annualised only if it is known to refer to one row.
#' That is the case if you write it as `sqrt(rv)`, if the returns show it, or if
#' you pass `units = "volatility"`.
#'
#' @section The year:
#' Daily data have 252 rows in a year, or 365 if they include weekends. For
#' intraday data, the number of trading days is multiplied by the number of rows
#' in a trading day. The data must cover more than one day to show that number.
#'
#' The time unit of a `ts` is assumed to be a year if its frequency is 4, 12,
#' 52, 250 to 262, 365 or 366, or if its times look like calendar years. With a
#' frequency of 5 to 7, the unit is never assumed to be a year.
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

# Validates the arguments `units` and `per_year`. Returns a list with whichever
# of `units`, `returns`, `measure` and `per_year` the user stated.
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
