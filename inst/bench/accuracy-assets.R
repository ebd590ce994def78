# Pooling, the covariance and the order of closes on real markets: those tables
# of vignette("accuracy").
#
#   Rscript inst/bench/accuracy-assets.R <data folder>
#
# It uses the installed npvol, and installs the peer rmgarch if it can.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(here, "..", "scripts", "setup.R"))
source(file.path(here, "peers.R"))
source(file.path(here, "harness.R"))
prepare_library()
use_peers(c("rugarch", "rmgarch"))
source(file.path(here, "..", "replication", "common.R"))
source(file.path(here, "..", "replication", "assets.R"))
options(npvol.threads = 1L)

race_of <- function(folder, assets, ...) {
  tables <- lapply(assets, function(asset) {
    cbind(asset, read_data(file.path(folder, asset)))
  })
  quietly(vol_race(
    do.call(rbind, tables), by = "asset",
    models = c("pooled", "pooled_variance"), ...
  ))
}

# The geometric mean over the assets, leaving out each one's first 500 targets.
gains <- function(race) {
  ratios <- vapply(quietly(vol_compare(race))$assets, function(asset) {
    vapply(asset$scores, function(score) {
      loss <- colMeans(score$losses[-(1:500), ])
      loss[c("pooled", "pooled_variance")] / loss[c("path", "path_variance")]
    }, double(2L))
  }, matrix(0, 2L, 3L))
  c(t(exp(apply(log(ratios), 1:2, mean))))
}

stocks <- c("aapl", "ba", "cvx", "ibm", "jnj", "jpm", "nke", "wmt")
indices <- c(
  "aex", "aord", "bsesn", "bvsp", "dax", "dji", "ftse", "hsi", "n225", "nasdaq",
  "sp500", "ssec"
)
tickers <- sub("[.]csv$", "", list.files(file.path(data_folder(), "panel")))
panel <- race_of("panel", tickers)
heading("QLIKE, pooled over path at 1, 5 and 22 days; then of the variance")
show_table(rbind(
  stocks = gains(race_of("markets", stocks)),
  indices = gains(race_of("markets", indices)), panel = gains(panel)
))

heading("Regret on stocks25.csv, and seconds")
table <- read_data("stocks25")
returns <- as.matrix(table[-1L])
rows <- which(table$date >= "2011-12-29")
by_npvol <- function(model) {
  race <- quietly(vol_race(table, 500, 1, units = "simple", models = model))
  vol_covariance(race, origins = table$date[rows - 1L])
}
by_exponential_mean <- function() {
  vapply(rows, function(row) {
    weights <- 2^((seq_len(row - 1L) - row) / 125)
    past <- returns[seq_len(row - 1L), ]
    crossprod(past * weights, past) / sum(weights)
  }, diag(25L))
}
# Refitted every 252 days on the last 500.
by_dcc <- function() {
  garch <- rugarch::ugarchspec(
    mean.model = list(armaOrder = c(0, 0), include.mean = FALSE)
  )
  spec <- rmgarch::dccspec(rugarch::multispec(rep(list(garch), 25L)))
  blocks <- lapply(split(rows, (rows - rows[1L]) %/% 252L), function(block) {
    fit <- rmgarch::dccfit(
      spec, 100 * returns[(block[1L] - 500L):max(block), ],
      out.sample = length(block), solver = c("hybrid", "solnp"),
      fit.control = list(eval.se = FALSE)
    )
    rmgarch::rcov(rmgarch::dccforecast(fit, 1L, length(block) - 1L))
  })
  array(unlist(blocks) / 1e4, c(25L, 25L, length(rows)))
}
forecasters <- list(
  npvol = function() by_npvol("ensemble"),
  `npvol, pooled` = function() by_npvol("pooled_variance"),
  `npvol, not pooled` = function() by_npvol("combination"),
  `exponential mean` = by_exponential_mean,
  DCC = if (has_peer("rmgarch")) by_dcc
)
show_table(t(vapply(Filter(length, forecasters), function(forecaster) {
  seconds <- system.time(forecasts <- forecaster())[["elapsed"]]
  c(regret = regret(table, rows, forecasts), seconds = seconds)
}, double(2L))))

heading(
  "Percent of 150 sets of 1,500 dates in which the closes are ever split,"
)
cat("and in which they are split on the last date\n")
wide_returns <- function(table) {
  dates <- sort(unique(table$date))
  returns <- vapply(split(table, table$asset), function(one) {
    c(NA, diff(log(one$close)))[match(dates, one$date)]
  }, double(length(dates)))
  structure(returns, dimnames = list(dates, colnames(returns)))
}
closes <- lapply(
  c(
    us = "us_stocks", funds = "us_funds", france = "france_stocks",
    japan = "japan_stocks"
  ),
  function(file) wide_returns(read_training(file))
)
split_rates <- function(markets, count) {
  dates <- sort(Reduce(union, lapply(closes[markets], rownames)))
  spans <- vapply(
    closes[markets], function(one) range(rownames(one)), c("", "")
  )
  dates <- dates[dates >= max(spans[1L, ], "2000") & dates <= min(spans[2L, ])]
  100 * rowMeans(replicate(150L, {
    span <- dates[sample(length(dates) - 1500L, 1L) + 0:1499]
    returns <- do.call(cbind, lapply(closes[markets], function(one) {
      one <- one[match(span, rownames(one)), ]
      whole <- which(colMeans(is.na(one)) < 0.15)
      one[, sample(whole, min(count, length(whole))), drop = FALSE]
    }))
    groups <- npvol:::cpp_closing_groups(returns, 250L, 1L)
    c(ever = any(groups > 1), last = any(groups[1500L, ] > 1))
  }))
}
show_table(over_designs(list(
  `8 US stocks` = list("us", 8L), `25 US stocks` = list("us", 25L),
  `25 US funds` = list("funds", 25L),
  `10 US and 10 French stocks` = list(c("us", "france"), 10L),
  `3 US and 3 Japanese stocks` = list(c("us", "japan"), 3L)
), function(design) do.call(split_rates, design)))
