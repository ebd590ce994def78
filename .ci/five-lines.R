# The README's five lines on made-up prices, with whatever packages are there.

set.seed(1)
variance <- exp(stats::filter(stats::rnorm(1400, sd = 0.15), 0.97, "recursive"))
file <- file.path(tempdir(), "spy.csv")
utils::write.csv(row.names = FALSE, file = file, data.frame(
  date = as.Date("2015-01-01") + seq_len(1400),
  close = 100 * exp(cumsum(0.01 * sqrt(variance) * stats::rnorm(1400)))
))

library(npvol)
race <- vol_race(read_series(file))
printed <- utils::capture.output(
  race, vol_compare(race), predict(race), vol_risk(race)
)
stopifnot(startsWith(printed[1L], "spy, as of 2018-11-01"))
writeLines(printed[1:10])
report <- file.path(tempdir(), "spy.html")
invisible(vol_report(race, report))
stopifnot(file.exists(report))
