#' npvol: nonparametric and semiparametric volatility
#'
#' The package fits volatility models, compares their forecasts out of sample,
#' and shows which models forecast best. Start with [vol_race()] and
#' `vignette("npvol")`. `vignette("models")` says which model suits which data.
#'
#' @section Terms:
#' The help pages use these terms.
#'
#' * **Row:** one observation of the data, such as one trading day. Windows,
#'   lags and horizons are counted in rows, not in calendar days.
#' * **Origin:** the last row whose data a forecast may use. It is also called
#'   the forecast origin.
#' * **Horizon:** the number of rows from the origin to the row that is
#'   forecast. With daily data, a horizon of 1 is the next trading day. A
#'   cumulative forecast, such as a race makes, is the sum over all the rows
#'   after the origin, up to the horizon.
#' * **Target:** the row, or the date, that is forecast. Some functions also
#'   have an *argument* `target`, which has another meaning. It says whether a
#'   model forecasts the variance of returns or a realized measure.
#' * **Window:** the consecutive rows, ending at an origin, on which a model is
#'   estimated in a backtest. A rolling window has a fixed length. An expanding
#'   window always starts at the first row.
#' * **Realized measure**, or *measure* for short: an estimate of one row's
#'   variance, computed from the prices within that row's period. Examples are
#'   the sum of squared five-minute returns ([realized_measures()]) and an
#'   estimate from the day's high and low ([range_measures()]).
#' * **Proxy:** the observed series against which variance forecasts are scored,
#'   because the true variance cannot be observed. It is usually a realized
#'   measure or the squared return.
#' * **QLIKE:** the loss function \eqn{a/f - \log(a/f) - 1}, where \eqn{f} is
#'   the forecast of the variance and \eqn{a} is the proxy. It is zero if
#'   \eqn{f = a}, and lower is better. See [vol_loss()].
#' * **Race:** an out-of-sample backtest of several models on the same data.
#'   [vol_race()] runs a race of the models that suit your data.
#'   [vol_backtest()] runs the models that you choose.
#' * **League:** the table that ranks the models of a race by their average
#'   loss. [vol_compare()] computes it.
#'
#' @section Functions by task:
#' * **Get data:** [read_series()], [log_returns()], [range_measures()],
#'   [realized_measures()], [vol_diagnose()].
#' * **Model a realized measure:** [vol_path()], [vol_har()], [vol_tvc_har()],
#'   [vol_calibrate()], [vol_nonneg()], [vol_ar()], [vol_arfima()],
#'   [vol_ewma()].
#' * **Model a variance:** [vol_pretrained()], [vol_garch()], [vol_midas()],
#'   [vol_realized_garch()], [vol_kernel()], [vol_semiarch()], [vol_additive()],
#'   [vol_tilted()], [vol_jump_diffusion()].
#' * **Use a fit:** [predict.vol_model()], [vol_filter()], [plot.vol_model()],
#'   [vol_curve()], [vol_bands()], [vol_diagnose()], [vol_table()],
#'   [bandwidth()], and the methods in [vol_model].
#' * **Race:** [vol_race()], [vol_backtest()], [vol_combine()], [vol_compare()],
#'   [update.vol_backtest()], [subset.vol_backtest()], [npvol-ensemble].
#' * **Race your own model:** [vol_spec()], [vol_forecasts()], [vol_add()].
#' * **Many assets:** [vol_pool()], [vol_covariance()], [vol_portfolio()],
#'   [npvol-holdings], [npvol-events].
#' * **Measure risk and report:** [vol_risk()], [vol_report()].
#' * **Test:** [vol_loss()], [dmw_test()], [cpa_test()], [fluctuation_test()],
#'   [model_confidence_set()], [constancy_test()], [subsample_test()],
#'   [shape_test()].
#' * **Building blocks:** [local_smooth()], [eve()], [sim_har()],
#'   [sim_nonneg()], [sim_semiarch()], [sim_ar_arch()], [sim_near_integrated()].
#'
#' @section Input:
#' Every model takes a numeric vector, a `ts`, `zoo` or `xts` series, or a
#' formula with `data`; see [npvol-formulas]. The dates may be in an index, in a
#' column, or in the names or row names. They may have any format that
#' [read_series()] knows. Ambiguous dates, such as dates whose day and month
#' could be swapped, give an error.
#'
#' * Series with dates are joined on their dates and sorted. A series without
#'   dates is matched to the rows in the order in which you passed them, and
#'   must have one value for each row.
#' * A row with a missing value is dropped, and a message gives its position.
#'   The rows before and after it are then treated as consecutive.
#' * Do not lag covariates yourself. Put the values of one day in one row, and
#'   the package lags them.
#' * Results are in the units of the data. Models of returns give variances.
#'   [npvol-units] explains how these are converted to annual percentages.
#' * You get a warning if the returns were clearly computed from prices that
#'   were sorted newest first.
#' * A message names any return that looks like an unadjusted stock split or a
#'   bad tick (a wrongly recorded price). The return is kept, because a real
#'   crash looks the same.
#'
#' A return gets that message if it exceeds 12 robust standard deviations. It
#' must do so relative to the whole sample, and also relative to the 20 rows on
#' either side. The limit is 8 instead of 12 if the return has the size of a
#' stock split, or if the next return reverses it.
#'
#' @section Conditions:
#' Errors inherit from the class `npvol_error`, warnings from `npvol_warning`,
#' and messages from `npvol_message`. Each also has a subclass, such as
#' `npvol_error_input` or `npvol_warning_edge`.
#'
#' @section Threads:
#' `options(npvol.threads = )` sets the number of threads, which is two by
#' default. Results do not depend on the number of threads.
#'
#' @section Limits:
#' A model can have up to 50 covariates or lags. A bootstrap can have up to
#' 100,000 draws, and a forecast up to 100,000 steps. A request whose result
#' would hold over 200 million numbers gives an error before any work is done.
#' The largest absolute value of each series must lie between 1e-50 and 1e50.
#'
#' @section Saved objects:
#' Fits and backtests are plain lists, which contain their data and a format
#' version. If you save one with [saveRDS()], every later release of the package
#' can open it. Use its methods to read its contents, because the layout of the
#' list may change.
#'
#' @keywords internal
#' @useDynLib npvol, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom stats coef confint fitted logLik nobs predict residuals simulate
#' @importFrom stats update vcov weights
"_PACKAGE"
