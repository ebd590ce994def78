#' Value at risk and expected shortfall
#'
#' The value at risk, `var`, is the return that should be exceeded with a
#' probability of one less `level`. The expected shortfall, `es`, is the mean
#' return when it is. Both are returns: negative for a long position, and
#' positive for a short one.
#'
#' For a backtest, each figure rests only on what was known at its origin. After
#' a cumulative backtest, such as a race, it is of the log return summed over
#' the horizon. Otherwise it is of the last row of the horizon alone. The
#' printout leads with a race's [ensemble][npvol-ensemble], as the report does.
#' Without one it leads with the model that has the lowest QLIKE at the shortest
#' horizon.
#'
#' For a fit, the figures are for the rows after its data, summed over each
#' `horizon`. Its tests are in sample and of one step, so they flatter it.
#'
#' @section Simulation:
#' The model's forecast gives the scale. A forecast of a realized measure is
#' first put on the scale of the squared returns of its window. One shape serves
#' every model, by filtered historical simulation (Barone-Adesi, Giannopoulos
#' and Vosper, 1999):
#'
#' 1. GJR is fitted to the last 2,500 returns or fewer, and at least 60, with
#'    its persistence held to 0.995. A backtest does so every 42 rows.
#' 2. The outer tenth of its residuals on each side gives way to a generalised
#'    Pareto tail (McNeil and Frey, 2000), whose shape is shrunk toward 0.12.
#' 3. These shocks drive 16,384 paths from the median variance, or 131,072 for a
#'    fit, and more at levels over 0.995.
#' 4. A forecast beyond one step is itself uncertain, so from its second step
#'    each path is scaled by a lognormal factor, whose log has a standard
#'    deviation of 0.15.
#' 5. The tail of the paths is divided by their standard deviation.
#' 6. In a backtest, each model's scale is corrected slowly by its own record
#'    (Gibbs and Candes, 2021). Its log moves by 0.006 times each exceedance of
#'    the 97.5% value at risk less 0.025, at the shortest horizon, and the scale
#'    by no more than a factor of two in all.
#'
#' A race, and a fit of [vol_pretrained()], start from a recursion and shocks
#' that were learnt across assets. Under 60 returns those serve alone. The
#' asset's own then take an evenly growing share, which is whole at 960 returns.
#' For a race's `ensemble` and `pretrained`, a new shape waits for a calm day,
#' so that it cannot lower the figure right after a large move.
#'
#' The mean return is taken as zero, unless it is against the position and over
#' three standard errors from zero. A summed figure is never milder than that of
#' a shorter horizon. The draws come from a stream of their own, so they are the
#' same in every call and on any number of threads. For a fit with `known()`
#' terms, their effect is taken out of the returns before step 1.
#'
#' @section Autocorrelated returns:
#' The returns of an illiquid fund often follow each other. Their sum then has a
#' larger variance than the sum of their variances. The simulation multiplies
#' the variance of a sum by the ratio of those two, and the printout says so.
#' The annualised volatility of a race has the same factor, while its column
#' `forecast` stays the sum of the variances.
#'
#' The ratio is that of an autoregression with five lags, fitted to the last
#' 1,000 returns. Each return is first demeaned, divided by the recent size of
#' the returns, and clipped at three. The ratio is exactly one while the t
#' statistic of the first autocorrelation is under 2.5, and it counts in full
#' from 4 on. Each later lag counts in the same way, between 1.5 and 3. The
#' ratio is never below 0.25. It is not used for a portfolio whose holdings
#' close at different hours, because that portfolio's covariance already has the
#' first lag. The figures do not forecast the next returns' mean; for that, see
#' `arma` in [vol_garch()].
#'
#' @section History:
#' `method = "history"` divides each past outcome by the root of its forecast,
#' and takes the tail of the last 1,000 as it is; or of the last \eqn{1000 h}
#' sums over \eqn{h} rows. A figure needs enough of them to hold the quantile
#' (99 at a level of 0.99), times \eqn{h / 4} if that is more. Beyond one step
#' it rests on few periods, and is exceeded too often.
#'
#' @section The fit's own model:
#' `method = "model"` is for a fit of returns. The figure for one step is the
#' fit's forecast of the mean, plus its standard deviation times a quantile of
#' its own distribution. That distribution is normal, unless the fit has a
#' `distribution` of its own. Longer horizons sum 131,072 paths of the model,
#' as [simulate.vol_model()] draws them, with fixed random numbers. Use this
#' method to compare distributions, or to reproduce another program. With normal
#' errors, it usually understates the risk at 99%.
#'
#' @section Tests:
#' `summary()` has a row for each model, horizon and level.
#'
#' * `n`, `exceedances`, `expected` and `rate` tell how often `var` was
#'   exceeded. `periods` is `n` over the horizon: the number that do not
#'   overlap. `rate_lower` and `rate_upper` are the 95% Clopper-Pearson interval
#'   for so many.
#' * `kupiec` and `kupiec_p` test the rate by a likelihood ratio (Kupiec, 1995),
#'   and `christoffersen` and `christoffersen_p` the rate and independence
#'   together (Christoffersen, 1998).
#' * `clustered_p` tests whether exceedances follow each other too closely: on
#'   the next row, or within a tenth of their mean gap.
#' * `shortfall` is the mean of the return over `es` on those days, and
#'   `shortfall_p` is from a t test that it is not above one. That needs three
#'   separate spells of exceedances.
#' * `loss` and `rank` are by the Fissler-Ziegel loss, on the targets that all
#'   the models have.
#' * `recent` counts the exceedances of the last 250 one-day figures at 99%, and
#'   `zone` is their traffic light (Basel Committee, 1996): `"green"` up to 4,
#'   `"amber"` from 5 to 9, and `"red"` from 10. Both are `NA` in the other
#'   rows, and with under 250 figures.
#'
#' Kupiec's p-value is exact and Christoffersen's is from 1,999 fixed draws.
#' Beyond one step, each of the \eqn{h} sets of rows that do not overlap is
#' tested, and the least p-value is multiplied by \eqn{h}.
#'
#' `verdict` is the first of these that holds, or `NA` if nothing was tested.
#' `vignette("levels")` gives how often each is right.
#'
#' | Verdict | When |
#' |---|---|
#' | `"too many"`, `"too few"` | The interval leaves out the nominal rate |
#' | `"clustered"` | `clustered_p` is under 0.025 |
#' | `"shortfall too small"` | `shortfall_p` is under 0.025 |
#' | `"too little data"` | Twice the nominal rate would not be rejected |
#' | `"not rejected"` | Otherwise; it does not show that the figure is right |
#'
#' @section Figures made elsewhere:
#' `x` may be a data frame with a column `var`, perhaps `es` or `cvar`, and the
#' outcomes that they were for: returns named `ret`, `actual`, `realized` or
#' `pnl`, or losses named `loss`. Names may be in any case. A negative `var` is
#' a return, and a positive one a loss. With `side = "short"` either is the
#' upper tail of the returns. `es` may have either sign. Where the signs are
#' mixed, or the figures fit the upper tail but not the lower, it asks.
#'
#' @param x A backtest, a fit, or a data frame of figures made elsewhere.
#' @param returns Returns, as `proxy` is given to [vol_compare()]: matched by
#'   date if they have dates. `NULL` takes those that the models have.
#' @param level Numbers between 0.5 and 1; just one for a data frame.
#' @param method `"simulation"`, `"history"`, or for a fit `"model"`.
#' @param side `"long"` for the lower tail, or `"short"` for the upper.
#' @param value `NULL`, or the position's worth: a positive number, or across
#'   assets one named for each. It adds `var_value` and `es_value`, the money
#'   lost on a return of `var` and of `es`. A long position loses no more than
#'   its worth. A portfolio of quantities has those columns without `value`. Its
#'   past rows also have `actual_value`, the money that was lost.
#' @param horizon For a fit, whole numbers of rows to sum over.
#' @param ahead For a fit with `known()` terms, their values at each step, as in
#'   [predict.vol_model()]. Without `horizon`, the sum is over all its rows.
#' @param units Strings, as in [npvol-units], or `NULL`. Simple returns are
#'   turned into log returns before they are summed.
#' @param model For a backtest, the name of the model whose figures lead the
#'   printout and the plot; or `NULL` for the ensemble or the winner. The
#'   tables keep every model.
#' @return An object of class `vol_risk`. For a backtest, `as.data.frame()`
#'   gives `model`, `origin`, `target`, `horizon`, `level`, `var`, `es` and the
#'   `actual` return, and `predict()` gives the figures beyond the data. For a
#'   fit, both give `level`, `var` and `es`, and `horizon` if one was asked for.
#'
#'   `plot()` draws the returns against the value at risk. It takes a `model`,
#'   `horizon`, `level` and `asset`; by default the leading model, at the
#'   shortest horizon and the highest level.
#' @references Barone-Adesi, G., Giannopoulos, K. and Vosper, L. (1999).
#'   *Journal of Futures Markets*, 19, 583-602.
#'
#'   Basel Committee on Banking Supervision (1996). *Supervisory framework for
#'   the use of "backtesting" in conjunction with the internal models approach
#'   to market risk capital requirements*.
#'
#'   Christoffersen, P. F. (1998). *International Economic Review*, 39, 841-862.
#'
#'   Fissler, T. and Ziegel, J. F. (2016). *Annals of Statistics*, 44,
#'   1680-1707.
#'
#'   Gibbs, I. and Candes, E. (2021). *Advances in Neural Information Processing
#'   Systems*, 34, 1660-1672.
#'
#'   Kupiec, P. H. (1995). *Journal of Derivatives*, 3, 73-84.
#'
#'   McNeil, A. J. and Frey, R. (2000). *Journal of Empirical Finance*, 7,
#'   271-300.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' gjr <- vol_garch(dax, asymmetric = TRUE)
#' vol_risk(gjr, horizon = c(1, 10), value = 1e6)
#' risk <- vol_risk(vol_backtest(list(gjr = gjr, garch = vol_garch(dax)), 750))
#' risk
#' plot(risk)
#' @order 1
#' @export
vol_risk <- function(x, returns = NULL, level = c(0.975, 0.99),
                     method = "simulation", side = "long", value = NULL,
                     horizon = 1, ahead = NULL, units = NULL, model = NULL) {
  if (inherits(x, "vol_backtest")) {
    x <- as_backtest(x)
    model <- leading_model(x, model)
    check_unvalued(x, value)
  } else if (!is.null(model)) {
    abort_ignored("model", "except for a backtest or a race", "Leave it out.")
  }
  request <- list(
    level = check_risk_levels(level), stated = as_stated(units),
    method = check_risk_method(method, x),
    side = check_choice(side, "side", c("long", "short")),
    value = check_values(value, x)
  )
  if (inherits(x, "vol_model")) {
    horizon <- if (!missing(horizon)) horizon
    return(risk_of_fit(x, returns, request, horizon, ahead, parent.frame()))
  }
  if (!is.data.frame(x) && !inherits(x, "vol_backtest")) {
    abort_argument("x", "a fit or a backtest", x, "Make one with vol_race().")
  }
  check_no_horizon(horizon, ahead)
  if (is.data.frame(x)) {
    if (!missing(method)) {
      abort_ignored("method", "for a table", "Leave it out.")
    }
    return(risk_of_given(x, returns, request, !missing(side)))
  }
  risk_of_backtest(x, returns, request, model)
}

check_risk_method <- function(method, x) {
  method <- check_choice(method, "method", c("simulation", "history", "model"))
  if (method == "model" && inherits(x, "vol_backtest")) {
    abort(
      "argument", "`method = \"model\"` is for a fit, and `x` is a backtest.",
      remedy = c(
        "Leave `method` out. To test a fit's own figures on later rows, pass ",
        "the result of vol_filter()."
      )
    )
  }
  method
}

check_no_horizon <- function(horizon, ahead) {
  unused <- c(horizon = !isTRUE(all.equal(horizon, 1)), ahead = !is.null(ahead))
  if (any(unused)) {
    abort_ignored(
      names(which(unused))[1L], "except for a fit",
      "Leave it out. A backtest has the horizons that it was run with."
    )
  }
}

check_unvalued <- function(x, value) {
  if (!is.null(value) && !is.null(x$market$portfolio$record$gross)) {
    abort_ignored(
      "value", "for a portfolio of `quantities`, which has its own value",
      "Leave it out."
    )
  }
}

check_values <- function(value, x) {
  if (is.null(value) || !is_across_assets(x) || is.null(names(value))) {
    return(if (!is.null(value)) check_number(value, "value", 0))
  }
  value <- by_matched_assets(value, x$market)
  if (!is.numeric(value) || !all(names(x$forecasts) %in% names(value))) {
    abort_argument(
      "value", "one number, or one named for each asset", value,
      c("The assets are ", asset_list(x$market), ".")
    )
  }
  vapply(value[names(x$forecasts)], check_number, 0, "value", 0)
}

# `...` are further arguments of risk_of_view().
risk_of_backtest <- function(x, returns, request, leader, ...) {
  settled <- over_assets(x, returns, function(view, returns, value) {
    risk_of_view(view, returns, replace(request, "value", list(value)), ...)
  }, request$value %||% list(NULL))
  risk <- if (is_across_assets(x)) {
    structure(
      list(
        format = saved_format, kind = "backtest", assets = settled$values,
        failed = settled$failed, summed = x$plan$cumulative, side = request$side
      ),
      class = c("vol_risk", "vol_assets")
    )
  } else {
    settled$values[[1L]]
  }
  risk$leader <- leader
  risk$spellings <- x$market$spellings
  risk$portfolio <- portfolio_of_risk(x, unique(risk$beyond$model))
  risk
}

check_risk_levels <- function(level) {
  if (!is.numeric(level) || length(level) == 0L || anyDuplicated(level) > 0L ||
        !isTRUE(all(level > 0.5 & level < 1))) {
    abort_argument(
      "level", "distinct numbers between 0.5 and 1", level,
      "For the value that is exceeded on 1% of days, use 0.99."
    )
  }
  sort(as.double(level))
}
