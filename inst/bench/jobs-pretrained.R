# 500 stocks over ten years, from prices to a portfolio's value at risk. The
# data have fewer such stocks, so a stock enters again with earlier years.
stocks <- utils::read.csv(file.path(folder, "training", "us_stocks.csv.xz"))
stocks <- Filter(function(one) nrow(one) >= 5000L, split(stocks, stocks$asset))
days <- utils::tail(stocks[[1L]]$date, 2520L)
long <- do.call(rbind, lapply(1:500, function(i) {
  one <- stocks[[(i - 1L) %% length(stocks) + 1L]]
  rows <- nrow(one) - 500L * ((i - 1L) %/% length(stocks)) - 2519:0
  transform(one[rows, ], asset = paste0("S", i), date = as.Date(days))
}))
weights <- stats::setNames(rep(0.002, 500L), unique(long$asset))
rm(stocks)

if (has_peer("garchx")) {
  returns <- 100 * diff(log(read_data("ohlc/spy")$close))
  fit_time <- seconds(function() garchx_windows(returns, 1000, 100)) / 100
  time <- system.time(peak <- peak_memory(function() {
    suppressMessages(vol_risk(vol_portfolio(
      vol_race(long, by = "asset", models = "pretrained"), weights
    )))
  }))[["elapsed"]]
  report("500 stocks by the pretrained model, to a portfolio's risk", sprintf(
    "%s, or %.0f fits by garchx (limit 3,000); peak %.0f MB (limit 2,000)",
    format_time(time), time / fit_time, peak
  ), time < 3000 * fit_time && peak < 2000)
}
