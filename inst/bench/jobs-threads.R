ftse <- read_data("ftse")
semi <- vol_semiarch(ret ~ rk, data = ftse, bandwidth = "silverman")
tvc <- vol_tvc_har(rk ~ 1, data = ftse, bandwidth = 0.2)

threaded("TVC-HAR bands, 999 draws", function() vol_bands(tvc))
threaded("The constancy test, 999 draws", function() constancy_test(tvc))
threaded(
  "Semiparametric bands, 199 draws", function() vol_bands(semi, draws = 199)
)
