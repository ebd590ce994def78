source(file.path(here, "..", "replication", "assets.R"), local = TRUE)

tickers <- sub("[.]csv$", "", list.files(file.path(folder, "panel")))
panel <- do.call(rbind, lapply(tickers, function(id) {
  cbind(id, read_data(file.path("panel", id)))
}))
race_time <- system.time(race <- vol_race(panel, by = "id"))[["elapsed"]]
pool_time <- seconds(function() {
  vol_pool(vol_pool(race, "path", "again"), "path_variance", "once more")
})
matrix_time <- seconds(function() vol_covariance(race))
share <- (pool_time + matrix_time) / (race_time - pool_time)
report("Both pooled models and the covariance of 40 assets", sprintf(
  "%s and %s: %.1f%% of the %s of the race without them (limit 25%%)",
  format_time(pool_time), format_time(matrix_time), 100 * share,
  format_time(race_time - pool_time)
), share < 0.25)
rm(race, panel)

# A matrix for each of these days would take 3,000 MB.
long <- true_assets(2000, rep(3, 500))
fit <- vol_garch(ret ~ 1, data = long[1:2000, ])
backtest <- vol_backtest(fit, 500, refit_every = 100, data = long, by = "id")
weights <- stats::setNames(rep(0.002, 500L), unique(long$id))
jobs <- alist(NULL, vol_covariance(backtest), vol_portfolio(backtest, weights))
for (job in jobs) {
  time <- system.time(peak <- peak_memory(function() eval(job)))[["elapsed"]]
  report(
    paste(
      "500 assets of 2,000 rows:", if (is.null(job)) "at rest" else job[[1L]]
    ),
    sprintf("%s; peak %.0f MB", format_time(time), peak), NA
  )
}
