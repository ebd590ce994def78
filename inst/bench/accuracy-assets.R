# Pooling, the covariance and portfolios on real markets: those tables of
# vignette("accuracy").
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

heading("Portfolios of 20 of the panel: percent exceeded at 99%, and the loss")
cat("at 97.5% less GJR's, at 1 and 5 days\n")
sides <- list(long = rep(0.05, 20L), `long and short` = rep(c(0.1, -0.1), 10L))
show_table(over_designs(sides, function(weights) {
  found <- replicate(5L, {
    names(weights) <- sample(tickers, 20L)
    tests <- summary(vol_risk(quietly(vol_portfolio(panel, weights))))
    value <- function(name, model, level) {
      tests[[name]][
        tests$model == model & tests$level == level & tests$horizon < 22L
      ]
    }
    models <- c("univariate", "covariance", "combination")
    losses <- sapply(models, value, name = "loss", level = 0.975) -
      value("loss", "gjr", 0.975)
    cbind(exceeded = 100 * value("rate", "combination", 0.99), losses)
  })
  cbind(apply(found, 1:2, mean), ahead = rowSums(found[, "combination", ] < 0))
}))
