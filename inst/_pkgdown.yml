template:
  bootstrap: 5

reference:
  - title: Get the answer
    contents:
      [npvol-package, vol_race, vol_compare, predict.vol_backtest, vol_risk,
       vol_report, plot.vol_backtest, update.vol_backtest, npvol-ensemble,
       summary.vol_backtest]
  - title: Get data
    contents:
      [read_series, log_returns, range_measures, realized_measures,
       vol_diagnose, npvol-units, npvol-formulas]
  - title: Many assets
    contents:
      [vol_pool, vol_covariance, vol_portfolio, npvol-holdings, npvol-closes,
       npvol-events]
  - title: Model a realized measure
    contents:
      [vol_path, vol_har, vol_tvc_har, vol_calibrate, vol_nonneg, vol_ar,
       vol_arfima, vol_ewma]
  - title: Model a variance
    contents:
      [vol_garch, vol_midas, vol_realized_garch, vol_kernel, vol_semiarch,
       vol_additive, vol_tilted, vol_jump_diffusion, vol_pretrained]
  - title: Use a fit
    contents:
      [vol_model, predict.vol_model, vol_filter, simulate.vol_model,
       plot.vol_model, autoplot.vol_model, vol_curve, vol_bands, vol_table,
       bandwidth, tidy.vol_model, logLik.vol_model, update.vol_model,
       model.matrix.vol_har]
  - title: Backtest your own models
    contents:
      [vol_spec, vol_forecasts, vol_add, subset.vol_backtest, vol_backtest,
       vol_combine]
  - title: Test
    contents:
      [vol_loss, dmw_test, cpa_test, fluctuation_test, model_confidence_set,
       constancy_test, subsample_test, shape_test]
  - title: Building blocks
    contents: [local_smooth, eve, starts_with("sim_")]

articles:
  - title: Use
    navbar: ~
    contents: [npvol, models, own-model, workflow]
  - title: The papers' models
    navbar: The papers' models
    contents: [leverage, har, variance, monthly]
  - title: Evidence
    navbar: Evidence
    contents: [accuracy, levels, performance, replication, architecture]
