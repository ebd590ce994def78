#' npvol: nonparametric and semiparametric volatility
#'
#' Fits volatility models, races them out of sample, and says which to believe.
#' Start with [vol_race()] and `vignette("npvol")`. `vignette("models")` says
#' which model suits which data.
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
#' * **Act:** [vol_risk()], [vol_report()].
#' * **Test:** [vol_loss()], [dmw_test()], [cpa_test()], [fluctuation_test()],
#'   [model_confidence_set()], [constancy_test()], [subsample_test()],
#'   [shape_test()].
#' * **Building blocks:** [local_smooth()], [eve()], [sim_har()],
#'   [sim_nonneg()], [sim_semiarch()], [sim_ar_arch()], [sim_near_integrated()].
#'
#' @section Input:
#' Every model takes a numeric vector, a `ts`, `zoo` or `xts` series, or a
#' formula with `data`; see [npvol-formulas]. Dates are found in an index, in a
#' column, or in names or row names, in any spelling that [read_series()] knows.
#' Dates that can be read in two ways are refused.
#'
#' * Dated series are joined on their dates and sorted. An undated series is
#'   matched to the rows as they were passed in, and must have their length.
#' * A row with a missing value is dropped, with a message that gives its
#'   position. The rows on either side then count as neighbours.
#' * Pass same-day rows. The package does the lagging.
#' * Results are in the units of the data. Models of returns give variances.
#'   [npvol-units] tells how they become annual percentages.
#' * A warning says when returns were plainly computed from prices that stood
#'   newest first.
#' * A message names any return that looks like an unadjusted split or a bad
#'   tick: one of over 12 robust standard deviations, both of the sample and of
#'   the 20 rows on either side, or of over 8 if it has the size of a split or
#'   the next return undoes it. It is kept, since a crash looks the same.
#'
#' @section Conditions:
#' Errors inherit from `npvol_error`, warnings from `npvol_warning`, and
#' messages from `npvol_message`. Each has a subclass, such as
#' `npvol_error_input` or `npvol_warning_edge`.
#'
#' @section Threads:
#' `options(npvol.threads = )` sets the number of threads, two by default.
#' Results do not depend on it.
#'
#' @section Limits:
#' A model takes up to 50 covariates or lags, a bootstrap up to 100,000 draws,
#' and a forecast up to 100,000 steps. A request for over 200 million numbers is
#' refused before any work. Data must be of a size between 1e-50 and 1e50.
#'
#' @section Saved objects:
#' Fits and backtests are plain lists that carry their data and a format
#' version. One saved by [saveRDS()] opens in every later release. Read it
#' through its methods, since the layout of the list may change.
#'
#' @keywords internal
#' @useDynLib npvol, .registration = TRUE
#' @importFrom Rcpp sourceCpp
#' @importFrom stats coef confint fitted logLik nobs predict residuals simulate
#' @importFrom stats update vcov weights
"_PACKAGE"
