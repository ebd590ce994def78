# Races of the returns of many assets on two workers, then a row more, and the
# risk of a portfolio of them all.
source(file.path(here, "..", "replication", "assets.R"), local = TRUE)
require_packages("future.apply")
future::plan(future::multisession, workers = 2L)

per_asset <- vapply(c(50L, 500L), function(count) {
  long <- true_assets(4001, rep(3, count))[c("id", "date", "ret")]
  last <- long$date == max(long$date)
  weights <- stats::setNames(rep(1 / count, count), unique(long$id))
  times <- double()
  timed <- function(code) {
    times[length(times) + 1L] <<- system.time(code)[["elapsed"]]
    code
  }
  peak <- peak_memory(function() {
    race <- timed(vol_race(long[!last, ], by = "id"))
    race <- timed(update(race, long[last, ]))
    timed(vol_risk(vol_portfolio(race, weights)))
  })
  report(paste(count, "assets of 4,000 rows"), sprintf(
    "race %s, update %s, portfolio's risk %s; peak %.0f MB (limit 4,000)",
    format_time(times[1L]), format_time(times[2L]), format_time(times[3L]), peak
  ), peak < 4000)
  sum(times) / count
}, 0)
ratio <- per_asset[2L] / per_asset[1L]
report(
  "The time per asset, 500 over 50", sprintf("%.2f (limit 1.3)", ratio),
  ratio <= 1.3
)
future::plan("sequential")
