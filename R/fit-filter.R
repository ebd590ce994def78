#' Carry a fit through later days
#'
#' Applies a fit to the rows that came after it, with its parameters kept. On
#' those rows `fitted()` gives one-step forecasts, as [vol_backtest()] does with
#' `refit_every = Inf`, and `predict()` goes on from the last of them.
#'
#' `data` may repeat any of the fit's own rows, which must then have the same
#' values. Dated rows are new if they come after the fit's last date. Undated
#' rows are new from where the fit's own values end, or from the first if those
#' are not there. A warning tells of new rows that seem to be in other units,
#' or that come after a gap.
#'
#' `fitted()`, `residuals()`, `augment()` and the plot of volatility cover all
#' the rows. `coef()`, `nobs()`, `summary()`, `simulate()` and the curves stay
#' those of the estimate; a kernel model keeps its curve. `update()` estimates
#' afresh on all the rows.
#'
#' @param fit A fit, which may have been filtered before.
#' @param data A data frame, matrix or series with the columns that the fit was
#'   made from. For a fit made without a formula, the series and then its
#'   covariates.
#' @return The fit, with the later rows.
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
    inform("filter", "`data` has no complete row after the fit's last.")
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
