spx <- read_data("spx")
tvc <- vol_tvc_har(rv ~ 1, data = spx)
models <- suppressWarnings(list(
  kernel = vol_kernel(ret ~ vix, data = spx),
  kernel_arch = vol_kernel(ret ~ 1, data = spx),
  garch = vol_garch(ret ~ 1, data = spx),
  gjr = vol_garch(ret ~ 1, data = spx, asymmetric = TRUE),
  gjr_x = vol_garch(ret ~ rv, data = spx, asymmetric = TRUE),
  semiarch = vol_semiarch(ret ~ rv, data = spx),
  tilted = vol_tilted(ret ~ 1, data = spx),
  jump_diffusion = vol_jump_diffusion(vix ~ 1, data = spx),
  har = vol_har(rv ~ 1, data = spx),
  har_garch = vol_har(rv ~ 1, data = spx, garch = TRUE),
  tvc_har = tvc, calibrated = vol_calibrate(tvc),
  nonneg = vol_nonneg(sqrt(rv) ~ 1, data = spx),
  ar = vol_ar(rv ~ 1, data = spx), arfima = vol_arfima(rv ~ 1, data = spx),
  ewma = vol_ewma(rv ~ 1, data = spx)
))

times <- vapply(
  models,
  function(model) {
    system.time(suppressWarnings(vol_backtest(model, 1008)))[["elapsed"]]
  },
  0
)
limit <- if (has_peer("rugarch")) {
  seconds(function() rugarch_windows(spx$ret, 1008, 100))
} else {
  NA
}
report(
  "Each model refitted daily over the 4,009 windows of spx.csv",
  paste0(
    paste(names(times), vapply(times, format_time, ""), collapse = "; "),
    "\n    together ", format_time(sum(times)),
    if (!is.na(limit)) {
      paste("; rugarch on 100 windows of GJR", format_time(limit))
    }
  ),
  max(times) < limit
)
