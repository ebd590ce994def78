# The power of the default tests on real differences in real markets, and the
# size of the CPA test under those markets' volatility.
#
#   Rscript inst/replication/levels-power.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

files <- sub("[.]csv$", "", list.files(file.path(data_folder(), "markets")))
markets <- lapply(stats::setNames(nm = files), function(name) {
  table <- read_data(file.path("markets", name))
  table[is.finite(table$rv) & table$rv > 0, c("date", "rv")]
})
horizons <- c(1, 5, 22)

heading("Markets of ", length(markets), " in which each test rejects at 5%")
cat("HAR against a 1,000-day mean; and the bias of the last value\n")
found <- over_designs(markets, function(table) {
  backtest <- quietly(vol_backtest(
    list(
      har = vol_har(rv ~ 1, table), flat = function(y) mean(y),
      last = function(y) y[length(y)]
    ),
    1000, horizons
  ))
  pair <- quietly(
    vol_compare(subset(backtest, c("har", "flat")), benchmark = "har")
  )
  flat <- subset(as.data.frame(pair), model == "flat")
  bias <- summary(quietly(vol_compare(backtest)))$mincer_zarnowitz
  c(
    flat$dmw_p, flat$cpa_p, flat$mcs_p, bias$p_value[bias$model == "last"]
  ) < 0.05
})
show_table(matrix(
  colSums(found), ncol = 3L, byrow = TRUE,
  dimnames = list(
    c("DMW", "CPA", "confidence set", "Mincer-Zarnowitz"), horizons
  )
))

times <- replications(4000)
heading(
  "Percent of true nulls that CPA rejects at 5%, ", times, " replications"
)
cat("Overlapping sums of 2,000 shocks, scaled by a market's real volatility\n")
scales <- lapply(markets, function(table) {
  sqrt(stats::filter(table$rv, 0.94, "recursive", init = 16 * mean(table$rv)))
})
scales <- Filter(function(scale) length(scale) > 2100L, scales)
show_table(over_designs(list(
  t4 = function(n) stats::rt(n, 4),
  `chi-squared` = function(n) stats::rchisq(n, 1) - 1
), function(shocks) {
  vapply(stats::setNames(nm = horizons), function(horizon) {
    100 * mean(replicate(times, {
      scale <- scales[[sample(length(scales), 1L)]]
      rows <- sample(length(scale) - 2100L, 1L) + seq_len(2000L + horizon)
      gaps <- diff(cumsum(scale[rows] * shocks(length(rows))), horizon)
      level <- 100 * max(abs(gaps))
      cpa_test(level + gaps, level + 0 * gaps, horizon)$p.value < 0.05
    }))
  }, 0)
}))
