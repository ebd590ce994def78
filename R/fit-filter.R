#' Apply a fit to later data without estimating it again
#'
#' Use this function when more data arrive and you want up-to-date forecasts
#' from the parameters that you have already estimated. On the added rows,
#' `fitted()` gives one-step forecasts, as [vol_backtest()] does with
#' `refit_every = Inf`. `predict()` then forecasts from the last added row.
#'
#' `data` may include rows that the fit already has, provided that their values
#' are the same. With dates, the rows after the fit's last date are added.
#' Without dates, the function looks for the fit's own values in `data`, and
#' adds the rows that follow them. If those values are not in `data`, every row
#' is added. You get a warning if the added rows seem to be in different units,
#' or if they start after a gap.
#'
#' `fitted()`, `residuals()`, `augment()` and the plot of volatility cover both
#' the original and the added rows. `coef()`, `nobs()`, `summary()`,
#' `simulate()` and the estimated curves still describe the original estimate.
#' In particular, a kernel model keeps its curve. To estimate the model again on
#' all the rows, call `update()` on the result.
#'
#' @param fit A fit, which may itself be a result of `vol_filter()`.
#' @param data A data frame, matrix or series with the columns that the fit was
#'   made from. If the fit was made without a formula, the first column must be
#'   the series, followed by its covariates.
#' @return The fit, with the later rows added.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fit <- vol_garch(window(dax, end = 1997))
#' today <- vol_filter(fit, dax)
#' today
#' predict(today, horizon = 3)
#' plot(today)
#' @export
vol_filter <- function(fit, data) {
  estimated <- check_fit(fit)
  if (missing(data) || is.null(data)) {
    abort_argument("data", "the later rows", NULL, "Pass them as a data frame.")
  }
  contract <- contract_of(fit)
  done <- length(fit$series$y)
  env <- parent.frame()
  extended <- with_notices(extend_series(fit$series, data, env))
  series <- extended$value
  added <- seq_len(length(series$y) - done) + done
  if (length(added) == 0L) {
    inform("filter", "`data` has no complete row after the fit's last row.")
    return(fit)
  }
  contract$domain(fit$spec, series)
  same_row <- contract$same_row(series)
  warn_if_other_units(series, done)
  warn_if_gap(series, done)
  series$meaning <- fit_meaning(fit)
  series$meaning$notices <- c(
    series$meaning$notices, extended$notices,
    with_notices(note_suspects_of(contract, fit$spec, series, done))$notices
  )
  forecaster <- forecaster_of(contract, fit)
  result <- cpp_filter(
    forecaster$core, core_series(series), forecaster$estimate, forecaster$rows,
    done, same_row,
    thread_count()
  )
  warn_if_flagged(result$status, function(i) {
    describe_series_rows(series, added[i])
  })
  fit$estimated <- lapply(
    stats::setNames(nm = c("series", "fitted", "residuals", "sd", "status")),
    function(part) estimated[[part]]
  )
  fit$status <- c(row_statuses(fit), result$status)
  fit$series <- series
  fit$fitted <- c(fit$fitted, result$forecast)
  fit$residuals <- c(fit$residuals, result$residuals)
  fit$sd <- c(
    rep_len(fit$sd, done),
    if (length(result$sd) > 0L) result$sd else sqrt(result$forecast)
  )
  fit
}
