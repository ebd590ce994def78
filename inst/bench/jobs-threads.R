ftse <- read_data("ftse")
gjr <- vol_garch(ret ~ 1, data = ftse, asymmetric = TRUE)
semi <- vol_semiarch(ret ~ rk, data = ftse, bandwidth = "silverman")
tvc <- vol_tvc_har(rk ~ 1, data = ftse, bandwidth = 0.2)
nonneg <- vol_nonneg(reference_monthly(read_data("sp500_1946_2004")))

threaded("TVC-HAR bands, 999 draws", function() vol_bands(tvc))
threaded("The constancy test, 999 draws", function() constancy_test(tvc))
threaded(
  "Semiparametric bands, 199 draws", function() vol_bands(semi, draws = 199)
)
threaded("The GJR backtest", function() vol_backtest(gjr, 2016))
threaded(
  "The semiparametric backtest",
  function() suppressWarnings(vol_backtest(semi, 2016))
)
threaded(
  "The nonnegative backtest",
  function() vol_backtest(nonneg, 354, scheme = "expanding")
)
threaded(
  "The TVC-HAR backtest, which R steps through",
  function() suppressWarnings(vol_backtest(tvc, 2016))
)
