# The ten-day value at risk with and without the allowance for autocorrelation:
# on known models, and on real markets.
#
#   Rscript inst/replication/levels-serial.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# The 99% figures of a backtest at ten days. Taking the ratio out again gives
# the figures that ignore the autocorrelation.
judged <- function(backtest) {
  risk <- vol_risk(backtest, level = 0.99)
  rows <- as.data.frame(risk)
  rows <- rows[rows$horizon == 10L, ]
  returns <- npvol:::returns_of(npvol:::view_of(backtest), NULL)
  root <- sqrt(npvol:::serial_effects(returns, rows$origin, 10L)$ratio)
  loss <- function(root) {
    mean(npvol:::fissler_ziegel(
      rows$actual, rows$var / root, rows$es / root, 0.01
    ))
  }
  c(
    changed = 100 * mean(root != 1), with = 100 * mean(rows$actual < rows$var),
    without = 100 * mean(rows$actual < rows$var / root),
    loss = loss(1) - loss(root)
  )
}

times <- replications(100)
heading(
  "GJR on 4,000 rows of t(6) GARCH shocks, ", times, " replications: percent ",
  "of figures changed, percent exceeded, and the change in the loss"
)
means <- list(
  none = list(), `AR 0.1` = list(ar = 0.1), `AR 0.3` = list(ar = 0.3),
  `AR -0.15` = list(ar = -0.15), `MA 0.6, 0.3` = list(ma = c(0.6, 0.3))
)
show_table(round(over_designs(means, function(mean) {
  rowMeans(replicate(times, quietly({
    shocks <- standing_shocks[["t6, GARCH"]](4000L)
    returns <- c(stats::arima.sim(mean, 4000L, innov = shocks))
    judged(vol_backtest(
      vol_garch(returns, asymmetric = TRUE), 1000, c(1, 10), refit_every = 50,
      cumulative = TRUE
    ))
  })))
}), 3L))

heading("The same for the pretrained model on real assets, as their means")
files <- list.files(file.path(data_folder(), "training"), "[.]csv[.]xz$")
sets <- c("markets", sub("[.].*", "", files))
assets_of <- function(set) {
  if (set == "markets") {
    files <- list.files(file.path(data_folder(), set), "[.]csv$")
    lapply(file.path(set, sub("[.]csv$", "", files)), read_data)
  } else {
    table <- read_training(set)
    split(table[c("date", "close")], table$asset)
  }
}
show_table(round(over_designs(stats::setNames(nm = sets), function(set) {
  found <- do.call(rbind, lapply(assets_of(set), function(data) {
    if (nrow(data) > 1000L) {
      tryCatch(
        quietly(judged(
          vol_race(data, horizon = c(1, 10), models = "pretrained")
        )),
        npvol_error = function(e) NULL
      )
    }
  }))
  c(
    assets = nrow(found), colMeans(found), better = sum(found[, "loss"] < 0),
    worse = sum(found[, "loss"] > 0)
  )
}), 3L))
