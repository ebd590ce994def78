# Pooling and correlations on simulated markets, and the size of the league's
# test.
#
#   Rscript inst/replication/levels-assets.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(here, "common.R"))
source(file.path(here, "assets.R"))

backtest_of <- function(data, horizon = c(1, 5, 22)) {
  fit <- quietly(vol_path(rv ~ 1, data[data$id == "a001", ], returns = "ret"))
  quietly(vol_backtest(
    fit, 1000, horizon, refit_every = 20, data = data, cumulative = TRUE,
    by = "id"
  ))
}

times <- replications(12)
heading("Independent assets of 3,000 rows: QLIKE of pooled over path at 1, 5")
cat("and 22 days; the mean of", times, "replications, then the worst\n")
show_table(over_designs(list(`4` = 4, `8` = 8, `40` = 40), function(count) {
  ratios <- replicate(times, {
    x <- vol_pool(backtest_of(true_assets(3000, rep(3, count), 0, 5)))
    league <- summary(vol_compare(x, benchmark = "path"))$league
    league$ratio[league$model == "pooled"]
  })
  c(rowMeans(ratios), apply(ratios, 1L, max))
}), 4L)

heading("The same for 8 assets, where the model is the true GARCH")
show_table(over_designs(standing_shocks[3:4], function(shocks) {
  ratios <- replicate(times, {
    data <- data.frame(
      id = rep(1:8, each = 3000), ret = c(replicate(8, shocks(3000)))
    )
    x <- quietly(vol_pool(vol_backtest(
      vol_garch(ret ~ 1, data = data[1:3000, ]), 1000, c(1, 5, 22),
      refit_every = 20,
      data = data, cumulative = TRUE, by = "id"
    )))
    league <- summary(vol_compare(x, benchmark = "garch"))$league
    league$ratio[league$model == "pooled"]
  })
  c(rowMeans(ratios), apply(ratios, 1L, max))
}), 4L)

heading("Three sessions, two assets to each, and a correlation of 0.6")
cat("The correlation of the first and last to close, and that of the first's\n")
cat("correction with the news after its close:", times, "replications\n")
show_table(over_designs(list(found = NULL, ignored = 0), function(closes) {
  rowMeans(replicate(times, {
    data <- true_assets(3000, rep(1:3, each = 2L), 0.6, 5)
    x <- quietly(vol_pool(backtest_of(data, 1), closes = closes))
    rows <- subset(as.data.frame(x), asset == "a001")
    later <- rowSums(attr(data, "shocks")$volatility[, 2:3])
    by_model <- split(rows, rows$model)
    c(
      correlation = stats::cov2cor(quietly(vol_covariance(x)))[1L, 6L],
      news = stats::cor(
        log(by_model$pooled$forecast / by_model$path$forecast),
        later[match(by_model$path$origin, data$date)]
      )
    )
  }))
}))

times <- replications(500)
heading("The league's DMW test of equal models on 8 assets of unequal size and")
cat("length: percent rejected at 5%,", times, "replications\n")
show_table(over_designs(standing_shocks, function(shocks) {
  100 * mean(replicate(times, {
    # The day's size is common to the models, and part of their luck to the
    # assets.
    size <- shocks(1000)^2
    luck <- function() cbind(a = stats::rexp(1000), b = stats::rexp(1000))
    common <- luck()
    scores <- lapply(1:8, function(i) {
      rows <- (50 * i):1000
      losses <- 2^i * (size * (common + luck()))[rows, ]
      list(
        horizon = 1L, index = rows, losses = losses, unshared = 0L,
        criterion = "mse",
        table = list(model = c("a", "b"), loss = colMeans(losses))
      )
    })
    npvol:::pool_scores(scores, "a", "cosine")$table$dmw_p[2L] < 0.05
  }))
}))
