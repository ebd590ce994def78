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
  path = vol_path(rv ~ 1, data = spx, returns = "ret"),
  path_variance = vol_path(rv ~ 1, spx, returns = "ret", target = "variance"),
  realized_garch = vol_realized_garch(ret ~ rv, data = spx),
  har = vol_har(rv ~ 1, data = spx),
  har_leverage = vol_har(rv ~ 1, data = spx, leverage = "ret"),
  har_garch = vol_har(rv ~ 1, data = spx, garch = TRUE),
  tvc_har = tvc, calibrated = vol_calibrate(tvc),
  nonneg = vol_nonneg(sqrt(rv) ~ 1, data = spx),
  ar = vol_ar(rv ~ 1, data = spx), arfima = vol_arfima(rv ~ 1, data = spx),
  arfima_ar = vol_arfima(rv ~ 1, data = spx, p = 1),
  ewma = vol_ewma(rv ~ 1, data = spx)
))

# Seconds per window. rugarch gets the first 100 of the 4,009.
peer <- if (has_peer("rugarch")) {
  rugarch_windows(spx$ret, 1008, 2)
  seconds(function() rugarch_windows(spx$ret, 1008, 100)) / 100
} else {
  NA
}
cat("  Refitted daily on 1,008 rows of spx.csv; rugarch's GJR takes")
cat("", if (is.na(peer)) "an unknown time" else format_time(peer), "a window\n")

for (name in names(models)) {
  for (steps in c(1L, 22L)) {
    on_threads <- function(threads) {
      options(npvol.threads = threads)
      seconds(function() {
        suppressWarnings(vol_backtest(models[[name]], 1008, seq_len(steps)))
      })
    }
    time <- on_threads(1L)
    ratio <- peer / (time / 4009)
    goal <- if (steps > 1L) 100 else if (name == "har") 5000 else 1000
    gain <- if (time > 0.5) time / on_threads(2L) else NA
    report(
      paste0(name, ", steps 1 to ", steps),
      paste0(
        format_time(time), ": ", signif(ratio, 3L), " times faster (goal ",
        goal, ")",
        if (!is.na(gain)) sprintf("; two threads gain %.2f (goal 1.7)", gain)
      ),
      ratio >= goal && !isTRUE(gain < 1.7)
    )
  }
}
options(npvol.threads = 1L)
