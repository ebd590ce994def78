# Size and power of the tests in vol_risk(); and on a folder of markets, how
# often its limits are passed and forecast intervals cover.
#
#   Rscript inst/replication/levels-risk.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# Overlapping sums of normal returns, against limits that are `scale` times
# right.
rejects <- function(n, horizon, scale) {
  sums <- diff(cumsum(stats::rnorm(n + horizon)), horizon) / sqrt(horizon)
  limit <- stats::qnorm(0.01)
  rows <- data.frame(
    actual = sums, var = scale * limit, es = -scale * stats::dnorm(limit) / 0.01
  )
  tests <- npvol:::tail_tests(rows, 0.01, horizon)
  p <- unlist(tests[c("kupiec_p", "christoffersen_p", "shortfall_p")])
  stats::setNames(p < 0.05 & !is.na(p), names(p))
}

times <- replications(1000)
heading("99% limits: percent rejected at 5%, ", times, " replications")
set.seed(1)
designs <- expand.grid(n = c(250, 4000), horizon = c(1, 10), scale = c(1, 0.8))
show_table(cbind(designs, t(apply(designs, 1L, function(design) {
  100 * rowMeans(replicate(times, do.call(rejects, as.list(design))))
}))))

folder <- c(script_arguments, Sys.getenv("NPVOL_DATA"))[1L]
markets <- lapply(
  sub("[.]csv$", "", list.files(file.path(folder, "markets"), "[.]csv$")),
  function(name) cbind(market = name, read_data(file.path("markets", name)))
)
silently <- function(code) suppressMessages(quietly(code))
models <- list(
  path = function(d) vol_path(rv ~ 1, d, returns = "ret"),
  path_variance = function(d) {
    vol_path(rv ~ 1, d, returns = "ret", target = "variance")
  },
  har = function(d) vol_har(rv ~ 1, d),
  nonneg = function(d) vol_nonneg(rv ~ 1, d),
  gjr = function(d) vol_garch(ret ~ 1, d, asymmetric = TRUE)
)

heading("99% limits on ", length(markets), " markets, window 1,000")
templates <- lapply(models[-4L], function(fit) silently(fit(markets[[1L]])))
tests <- summary(silently(vol_risk(
  vol_backtest(
    templates, 1000, c(1, 10), data = do.call(rbind, markets),
    cumulative = TRUE,
    by = "market"
  ),
  level = 0.99
)))
show_table(t(sapply(split(tests, tests[c("model", "horizon")]), function(own) {
  c(
    percent = 100 * sum(own$exceedances) / sum(own$n),
    colSums(own[c("kupiec_p", "christoffersen_p", "shortfall_p")] < 0.05, TRUE)
  )
})))

heading(
  "90% forecast intervals from every 50th window of 1,000: percent covered"
)
steps <- c(1, 5, 22)
covers <- function(fit, d, origin, returns) {
  window <- d[origin - 999:0, ]
  limits <- silently(predict(fit(window), 22, level = 0.9))[steps, ]
  later <- d[origin + steps, ]
  actual <- if (returns) (later$ret - mean(window$ret))^2 else later$rv
  limits$lower <= actual & actual <= limits$upper
}
show_table(t(sapply(names(models), function(name) {
  found <- lapply(markets, function(d) {
    vapply(
      seq(1000, nrow(d) - 22, by = 50), covers, logical(3L),
      fit = models[[name]],
      d = d, returns = name %in% c("path_variance", "gjr")
    )
  })
  stats::setNames(100 * rowMeans(do.call(cbind, found)), steps)
})))
