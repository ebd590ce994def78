# Coverage of the answer's 90% intervals on real markets. At each origin the
# ensemble's interval rests on the forecasts that had met their outcome by then.
#
#   Rscript inst/replication/levels-answer.R <data folder>

library(npvol)
folder <- c(commandArgs(trailingOnly = TRUE), Sys.getenv("NPVOL_DATA"))[1L]
files <- list.files(file.path(folder, "markets"), "[.]csv$", full.names = TRUE)
if (length(files) == 0L) {
  stop(
    "Give the folder of the papers' data as the first argument.", call. = FALSE
  )
}
quietly <- function(code) suppressMessages(suppressWarnings(code))
internal <- asNamespace("npvol")

# For each horizon, the shares of outcomes below and above the interval. `truth`
# is a proxy to judge one day by, in place of the race's own.
missed <- function(race, truth = NULL, warm_up = 250L, every = 3L) {
  race <- subset(race, "ensemble")
  league <- quietly(vol_compare(race, rescale = TRUE))
  ratios <- function(case) case$actual / c(case$forecasts)
  vapply(league$cases, function(case) {
    steps <- case$horizon
    past <- outcomes <- ratios(case)
    if (!is.null(truth) && steps == 1L) {
      judged <- quietly(vol_compare(race, truth, rescale = TRUE))$cases[[1L]]
      outcomes <- ratios(judged)[match(case$index, judged$index)]
    }
    targets <- seq(warm_up + steps, length(past), every)
    rowMeans(na.rm = TRUE, vapply(targets, function(t) {
      ends <- internal$ratio_factors(
        past[seq_len(t - steps)], steps, 0.9,
        league$against == "squared returns",
        internal$learnt_shape(race$plan$weights)
      )
      shown <- sqrt(outcomes[t])
      c(shown < ends[1L], shown > ends[2L])
    }, logical(2L)))
  }, double(2L))
}

markets <- lapply(files, function(file) quietly(read_series(file)))
for (columns in list(c("date", "ret", "rv"), c("date", "ret"))) {
  shares <- 100 * vapply(markets, function(market) {
    truth <- if (!"rv" %in% columns) market[c("date", "rv")]
    missed(quietly(vol_race(market[columns])), truth)
  }, matrix(0, 2L, 3L))
  covered <- 100 - colSums(shares)
  cat("\nRaces of", toString(columns), "on", length(markets), "markets\n")
  print(data.frame(
    horizon = c(1, 5, 22), covered = rowMeans(covered),
    least = apply(covered, 1L, min), most = apply(covered, 1L, max),
    below = rowMeans(shares[1L, , ]), above = rowMeans(shares[2L, , ])
  ), digits = 3L)
}
