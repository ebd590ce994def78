spy <- read_data("ohlc/spy")
if (has_peer("rugarch")) {
  returns <- diff(log(spy$close))
  rugarch_windows(returns, 1000, 2)
  versus(
    "vol_race() on ohlc/spy.csv", function() suppressMessages(vol_race(spy)),
    function() rugarch_windows(returns, 1000, 100), "100 windows of rugarch",
    goal = 1
  )
}

# What is held beyond the result should not grow with the assets.
market <- read_data("markets/dax")
fit <- vol_path(rv ~ 1, market, returns = "ret")
for (assets in c(8L, 80L)) {
  long <- cbind(
    id = rep(seq_len(assets), each = nrow(market)),
    market[rep(seq_len(nrow(market)), assets), ], row.names = NULL
  )
  held <- function() sum(gc()[, 2L])
  before <- held()
  peak <- peak_memory(function() {
    race <<- vol_backtest(
      fit, 1000, 1:5, refit_every = 20, data = long, by = "id"
    )
  })
  report(
    paste("The path model on", assets, "assets"),
    sprintf("result %.0f MB; peak %.0f MB", held() - before, peak), NA
  )
  rm(race)
}
