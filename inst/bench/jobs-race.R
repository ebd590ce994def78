spy <- read_data("ohlc/spy")

# Only one shape's paths are held at a time, whatever the days.
for (days in c(1500L, 5500L)) {
  returns <- diff(log(spy$close))[seq_len(days)]
  race <- vol_backtest(vol_garch(returns), 1000, c(1, 22), cumulative = TRUE)
  peaks <- vapply(c(0.99, 0.9999), function(level) {
    peak_memory(function() vol_risk(race, level = level))
  }, 0)
  report(
    paste("vol_risk() on", days, "days"),
    sprintf(
      "peak %.0f MB at 16,384 paths, %.0f MB at 800,000", peaks[1L], peaks[2L]
    ),
    NA
  )
}

whole <- function() vol_race(spy)
shown <- function(race) utils::capture.output(print(race))
if (has_peer("garchx")) {
  returns <- 100 * diff(log(spy$close))
  garchx_windows(returns, 1000, 2)
  for (threads in 2:1) {
    options(npvol.threads = threads)
    versus(
      paste(
        "vol_race() on ohlc/spy.csv with its printout, on",
        c("one thread", "two threads")[threads]
      ),
      function() shown(whole()), function() garchx_windows(returns, 1000, 300),
      "300 fits by garchx", goal = 1
    )
  }
  versus(
    "The same with the pretrained model alone",
    function() shown(vol_race(spy, models = "pretrained")),
    function() garchx_windows(returns, 1000, 40), "40 fits by garchx", goal = 1
  )
}
race <- vol_race(spy[-nrow(spy), ])
one_row <- function() update(race, spy[nrow(spy), ])
versus("update() with one row", one_row, whole, "the race", goal = 25)
versus("Its printout", function() shown(race), whole, "the race", goal = 10)
grDevices::pdf(NULL)
versus("Its plot", function() plot(race), whole, "the race", goal = 10)
invisible(grDevices::dev.off())
versus(
  "The race with refit_every = 20", function() vol_race(spy, refit_every = 20),
  whole, "daily refits", goal = 2
)
gap <- max(abs(
  as.data.frame(one_row())$forecast / as.data.frame(whole())$forecast - 1
))
sizes <- c(utils::object.size(race), utils::object.size(vol_risk(race))) / 1e6
report("That race and its risk", sprintf(
  "%.1f MB and %.1f MB (limit 6); the update is within %.0e of the race",
  sizes[1L], sizes[2L], gap
), sizes[1L] <= 6 && sizes[2L] <= sizes[1L] && gap < 1e-5)

for (columns in list(names(spy), c("date", "close"))) {
  run <- function() suppressMessages(vol_race(spy[columns]))
  race <- run()
  versus(
    paste("vol_risk() of a race of", nrow(summary(race)), "models"),
    function() vol_risk(race), run, "the race", goal = 1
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
