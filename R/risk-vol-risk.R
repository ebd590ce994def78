#' Value at risk and expected shortfall
#'
#' Use this function to turn volatility forecasts into value at risk (VaR) and
#' expected shortfall (ES), and to test how reliable these figures have been. It
#' takes a [race][vol_race], a backtest or a fitted model. It can also test
#' figures that another program made. The section "Terms" of [npvol-package]
#' defines row, origin, horizon, target, realized measure and QLIKE.
#'
#' The value at risk, `var`, is a quantile of the return. A worse return should
#' occur with probability `1 - level`, and is called an *exceedance*. The
#' expected shortfall, `es`, is the mean return given an exceedance. Both
#' figures are returns: negative for a long position, and positive for a short
#' position.
#'
#' For a backtest, each figure uses only the data that were known at its
#' forecast origin. For a cumulative backtest, such as a race, the figure is for
#' the log return summed over the horizon. For other backtests, it is for the
#' return of the last row of the horizon alone. The printout and the report show
#' a race's [ensemble][npvol-ensemble] first. If there is no ensemble, they show
#' first the model with the lowest QLIKE loss at the shortest horizon.
#'
#' For a fit, the figures are for the rows after its data, summed over each
#' `horizon`. The tests of a fit are in sample and for one step only, so they
#' make the model look better than it is.
#'
#' @section Tests:
#' `summary()` gives the tests, with one row for each model, horizon and level.
#' Its column `verdict` sums them up. The verdict is the first entry of this
#' table that applies, or `NA` if nothing was tested. `vignette("levels")` gives
#' how often each verdict is right.
#'
#' | Verdict | When |
#' |---|---|
#' | `"too many"`, `"too few"` | The rate's interval excludes `1 - level` |
#' | `"clustered"` | `clustered_p` is under 0.025 |
#' | `"shortfall too small"` | `shortfall_p` is under 0.025 |
#' | `"too little data"` | A rate of twice `1 - level` would not be rejected |
#' | `"not rejected"` | Otherwise; this does not prove that the VaR is right |
#'
#' The other columns are:
#'
#' * `n`, `exceedances`, `expected` and `rate`: the number of figures tested,
#'   the actual and the expected number of exceedances, and the rate of
#'   exceedances.
#' * `periods`: the number of periods that do not overlap, which is `n` divided
#'   by the horizon.
#' * `rate_lower` and `rate_upper`: the 95% Clopper-Pearson interval for the
#'   rate, with `periods` as the sample size.
#' * `kupiec` and `kupiec_p`: the likelihood ratio test of the rate (Kupiec,
#'   1995). Its p-value is exact.
#' * `christoffersen` and `christoffersen_p`: the joint test of the rate and of
#'   the independence of the exceedances (Christoffersen, 1998). Its p-value is
#'   simulated from 1,999 draws, which are the same in every call.
#' * `clustered_p`: the p-value of a test of whether exceedances follow each
#'   other too closely. An exceedance counts as close if it comes on the next
#'   row, or within a tenth of the mean gap between exceedances.
#' * `shortfall`: the mean ratio of the return to `es` on the days with an
#'   exceedance. `shortfall_p` is the p-value of a t test whose null hypothesis
#'   is that this mean is at most one. The test needs three separate spells of
#'   exceedances.
#' * `loss` and `rank`: the mean Fissler-Ziegel loss, which scores `var` and
#'   `es` together, and the model's rank by that loss. They use only the targets
#'   for which all the models have a figure.
#' * `recent`: the number of exceedances among the last 250 one-day figures at
#'   99%. `zone` is the traffic light of the Basel Committee (1996) for that
#'   number: `"green"` up to 4, `"amber"` from 5 to 9, and `"red"` from 10. Both
#'   columns are `NA` at other horizons and levels, and with under 250 figures.
#'
#' At a horizon of \eqn{h} steps, the returns of neighbouring rows overlap. The
#' rows are therefore split into \eqn{h} sets, within which the returns do not
#' overlap. Each set is tested, and the smallest p-value is multiplied by
#' \eqn{h}.
#'
#' @section Figures made elsewhere:
#' To test figures from another program, pass a data frame as `x`. The names of
#' its columns may be in upper or lower case. It has:
#'
#' * the value at risk, named `var`;
#' * optionally the expected shortfall, named `es` or `cvar`;
#' * the outcome that each figure was for. Name it `ret`, `actual`, `realized`
#'   or `pnl` if it is a return, or `loss` if it is a loss.
#'
#' A negative `var` is read as a return, and a positive `var` as a loss. With
#' `side = "short"`, `var` refers to the upper tail of the returns, whatever its
#' sign. `es` may have either sign.
#'
#' The function stops with an error in two cases, because the convention is then
#' unclear.
#'
#' * Under 90% of the nonzero values of `var`, or of `es`, have the same sign.
#'   Give all the values in that column one sign.
#' * `var` is positive, you did not pass `side`, and the figures fit the upper
#'   tail of the returns but not the lower tail. Pass `side = "short"` for the
#'   upper tail, or `side = "long"` for the loss of a long position.
#'
#' @section Simulation:
#' `method = "simulation"` is the default. The model's forecast gives the scale
#' of the return. A forecast of a realized measure is first put on the scale of
#' the squared returns in its window. The shape of the distribution is the same
#' for every model, and comes from filtered historical simulation (Barone-Adesi,
#' Giannopoulos and Vosper, 1999):
#'
#' 1. A GJR-GARCH model is fitted to the latest returns: at least 60, and at
#'    most 2,500. Its persistence is limited to 0.995. A backtest refits this
#'    model every 42 rows.
#' 2. The lowest tenth and the highest tenth of the standardised residuals are
#'    each replaced by a generalised Pareto tail (McNeil and Frey, 2000). The
#'    shape parameter of each tail is shrunk towards 0.12.
#' 3. Paths of returns are simulated with these residuals as shocks, starting
#'    from the median variance. A backtest uses 16,384 paths, and a fit uses
#'    131,072. Levels over 0.995 may need more paths.
#' 4. The volatility beyond the first step is itself uncertain. So from its
#'    second step on, each path is multiplied by a lognormal factor. The log of
#'    that factor has a standard deviation of 0.15.
#' 5. The quantile and the tail mean of the simulated returns are divided by the
#'    standard deviation of those returns. Multiplying them by the model's
#'    forecast standard deviation gives `var` and `es`.
#' 6. In a backtest, each model's scale is slowly corrected by its own past
#'    exceedances (Gibbs and Candes, 2021). After each outcome, the log of the
#'    scale changes by \eqn{0.006 (I - 0.025) / h}. Here \eqn{h} is the shortest
#'    horizon. \eqn{I} is one if the 97.5% value at risk at that horizon was
#'    exceeded, and zero otherwise. The total correction stays between a half
#'    and two.
#'
#' A race, and a fit of [vol_pretrained()], start from GJR parameters and shocks
#' that were learnt from many assets. With under 60 returns, only the learnt
#' values are used. The share of the asset's own estimates then grows linearly,
#' and reaches one at 960 returns.
#'
#' For a race's models `ensemble` and `pretrained`, a refitted shape takes
#' effect only on a calm day. A day is calm if its squared return is at most
#' three times the exponentially weighted mean of the earlier squared returns,
#' with a decay of 0.94. Without this rule, the refit could lower the risk
#' figures just after a large move.
#'
#' The mean return is taken to be zero. The exception is a mean that is a loss
#' for the position and is over three standard errors from zero. A figure for a
#' summed return never shows less risk than the figure at a shorter horizon. For
#' a fit with `known()` terms, the effect of those terms is removed from the
#' returns before step 1.
#'
#' The simulation has its own stream of random numbers. Its results are the same
#' in every call, and with any number of threads.
#'
#' @section Autocorrelated returns:
#' The returns of an illiquid fund are often positively autocorrelated. The
#' variance of their sum is then larger than the sum of their variances. The
#' simulation corrects for this. It multiplies the summed forecast by the
#' variance ratio
#' \deqn{\mathrm{Var}(r_1 + \dots + r_h) / \sum_{i=1}^h \mathrm{Var}(r_i),}
#' and the printout says so. The annualised volatility of a race has the same
#' correction. The race's column `forecast` remains the sum of the variances.
#'
#' The variance ratio is computed from an autoregression with five lags, which
#' is fitted to the last 1,000 returns. Each return is first demeaned, divided
#' by the recent standard deviation, and clipped to lie between -3 and 3.
#'
#' The ratio is exactly one if the absolute t statistic of the first
#' autocorrelation is under 2.5. The correction is phased in as that statistic
#' rises from 2.5 to 4. Each later lag is phased in as its own t statistic rises
#' from 1.5 to 3. The ratio is never below 0.25.
#'
#' The ratio is not used for a portfolio whose holdings close at different
#' hours, because that portfolio's covariance already includes the first lag.
#' The correction does not forecast the mean of the next returns. For such a
#' forecast, see `arma` in [vol_garch()].
#'
#' @section History:
#' `method = "history"` uses the model's own past forecast errors. Each past
#' return is divided by its forecast standard deviation. The figures come from
#' the empirical tail of the last 1,000 of these standardised returns, with no
#' fitted distribution. For sums over \eqn{h} rows, the last \eqn{1000 h} sums
#' are used.
#'
#' A figure needs enough standardised returns to estimate the quantile: for
#' example, 99 at a level of 0.99. If \eqn{h} is over 4, it needs \eqn{h / 4}
#' times as many. Beyond one step, this method has few periods that do not
#' overlap, and its value at risk is exceeded too often.
#'
#' @section The fit's own model:
#' `method = "model"` is for a fitted model of returns. Use it to compare
#' distributions, or to reproduce the results of another program. With normal
#' errors, it usually understates the risk at 99%.
#'
#' The one-step value at risk is \eqn{\mu + \sigma q}. Here \eqn{\mu} and
#' \eqn{\sigma} are the fit's forecasts of the mean and the standard deviation,
#' and \eqn{q} is a quantile of the fit's error distribution. That distribution
#' is normal, unless the model was fitted with another `distribution`. For
#' longer horizons, 131,072 paths are drawn from the model as in
#' [simulate.vol_model()], and the returns of each path are summed. The random
#' numbers are the same in every call.
#'
#' @param x A race, a backtest, a fit, or a data frame of figures made
#'   elsewhere.
#' @param returns The returns, in any form that [vol_compare()] accepts as
#'   `proxy`. Returns with dates are matched by date. `NULL` uses the returns
#'   that the models have.
#' @param level Numbers between 0.5 and 1: the confidence levels. For a data
#'   frame, give just one number.
#' @param method A string: `"simulation"`, `"history"`, or for a fit `"model"`.
#'   Each method has a section below.
#' @param side A string: `"long"` for the lower tail of the returns, or
#'   `"short"` for the upper tail.
#' @param value `NULL`, or a positive number: the value of the position in
#'   money. With several assets, it may be a vector named by the assets. It adds
#'   the columns `var_value` and `es_value`: the money that is lost if the
#'   return equals `var` or `es`. A long position cannot lose more than its
#'   value. A portfolio of quantities has these columns without `value`. Its
#'   past rows also have `actual_value`, the money that was actually lost.
#' @param horizon For a fit, whole numbers: the numbers of rows over which the
#'   returns are summed.
#' @param ahead For a fit with `known()` terms, the values of those terms at
#'   each step, as in [predict.vol_model()]. Without `horizon`, the returns are
#'   summed over all the rows of `ahead`.
#' @param units Strings that give the units, as in [npvol-units], or `NULL`.
#'   Simple returns are converted to log returns before they are summed.
#' @param model For a backtest, a string that names the model which the printout
#'   and the plot show first. `NULL` gives the ensemble, or the model with the
#'   lowest loss if there is no ensemble. The tables of results always have
#'   every model.
#' @return An object of class `vol_risk`.
#'
#'   For a backtest, `as.data.frame()` gives the past figures. Its columns are
#'   `model`, `origin`, `target`, `horizon`, `level`, `var`, `es` and the
#'   `actual` return. `predict()` gives the figures for the period after the
#'   data. For a fit, both functions give `level`, `var` and `es`. They also
#'   give `horizon` if you asked for one.
#'
#'   `plot()` draws the returns and the value at risk. It takes the arguments
#'   `model`, `horizon`, `level` and `asset`. By default it draws the model that
#'   the printout shows first, at the shortest horizon and the highest level.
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
