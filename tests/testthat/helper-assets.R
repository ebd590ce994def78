source(system.file("replication", "assets.R", package = "npvol"), local = TRUE)

fake_assets <- function(n, closes, ..., seed = 1) {
  set.seed(seed)
  true_assets(n, closes, ...)
}

# A backtest across assets that takes little time.
backtest_of <- function(data, model = "har", window = 250, horizon = c(1, 5)) {
  first <- data[data$id == data$id[1], ]
  fit <- quietly(every_model[[model]](first))
  quietly(vol_backtest(
    setNames(list(fit), model), window, horizon, refit_every = 20, data = data,
    cumulative = TRUE, by = "id"
  ))
}

quietly <- function(code) suppressMessages(ignoring_flags(code))

# The log of what pooling multiplies each forecast by.
corrections <- function(x, base = "har") {
  rows <- as.data.frame(x)
  pooled <- rows[rows$model == "pooled", ]
  pooled$change <- log(pooled$forecast / rows$forecast[rows$model == base])
  pooled[order(pooled$asset), ]
}

loss_ratios <- function(x) {
  league <- summary(vol_compare(x, benchmark = 1))$league
  league$ratio[league$model == "pooled"]
}
