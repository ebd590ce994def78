# Value at risk against a known truth, its verdicts, and its record on markets.
#
#   Rscript inst/replication/levels-risk.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "gjr.R"))

silently <- function(code) suppressMessages(quietly(code))
adverse <- c("too many", "too few", "clustered", "shortfall too small")

# Overlapping sums of normal returns, against figures `scale` times right.
judged <- function(n, horizon, scale) {
  sums <- diff(cumsum(stats::rnorm(n + horizon)), horizon) / sqrt(horizon)
  var <- stats::qnorm(0.01)
  rows <- data.frame(
    actual = sums, var = scale * var, es = -scale * stats::dnorm(var) / 0.01
  )
  tests <- npvol:::tail_tests(rows, 0.01, horizon)
  p <- unlist(tests[c("kupiec_p", "christoffersen_p", "shortfall_p")])
  verdict <- npvol:::tail_verdict(
    sums < rows$var, 0.01, horizon, tests$shortfall_p
  )$verdict
  c(
    p < 0.05 & !is.na(p), adverse = verdict %in% adverse,
    too_little = verdict == "too little data"
  )
}

times <- replications(1000)
heading("99% figures: percent rejected, ", times, " replications")
set.seed(1)
designs <- expand.grid(n = c(250, 4000), horizon = c(1, 10), scale = c(1, 0.8))
show_table(cbind(designs, t(apply(designs, 1L, function(design) {
  100 * rowMeans(replicate(times, do.call(judged, as.list(design))))
}))))

# The true 99% figures on a grid of variances: long and short, 1 and 10 days.
grid <- exp(seq(log(0.15), log(200), length.out = 12))
truth <- sapply(grid, function(variance) {
  returns <- gjr_paths(10, 1e6, variance)$returns
  sums <- cbind(returns[1L, ], colSums(returns))
  apply(cbind(sums, -sums), 2L, function(x) {
    var <- stats::quantile(x, 0.01, names = FALSE)
    c(var, mean(x[x <= var])) / sqrt(variance)
  })
})
cases <- expand.grid(
  figure = c("var", "es"), horizon = c(1, 10), side = c("long", "short"),
  stringsAsFactors = FALSE
)
against_truth <- function(n) {
  path <- lapply(gjr_paths(n + 200, 1), `[`, -(1:200))
  fit <- silently(vol_garch(path$returns, asymmetric = TRUE))
  backtest <- silently(
    vol_backtest(fit, 1000, c(1, 10), refit_every = 10, cumulative = TRUE)
  )
  risks <- lapply(c(long = "long", short = "short"), function(side) {
    list(
      backtest = vol_risk(backtest, level = 0.99, side = side),
      fit = vol_risk(fit, level = 0.99, side = side, horizon = c(1, 10))
    )
  })
  t(sapply(seq_len(nrow(cases)), function(i) {
    case <- cases[i, ]
    error <- function(rows, origins) {
      at <- rows$horizon == case$horizon
      variance <- path$after[rep_len(origins, length(at))[at]]
      true <- stats::approx(log(grid), truth[i, ], log(variance), rule = 2)$y
      mean(abs(rows[[case$figure]][at] / (true * sqrt(variance)))) - 1
    }
    risk <- risks[[case$side]]
    rows <- as.data.frame(risk$backtest)
    tests <- summary(risk$backtest)
    100 * c(
      backtest = error(rows, rows$origin), fit = error(predict(risk$fit), n),
      adverse = tests$verdict[tests$horizon == case$horizon] %in% adverse
    )
  }))
}
times <- replications(300)
heading(
  "GJR with t(5) shocks, 3,000 rows, ", times, " replications: mean percent ",
  "error of the 99% figures, and percent of adverse verdicts"
)
show_table(cbind(
  cases, rowMeans(replicate(times, against_truth(3000)), dims = 2L)
))

folder <- c(script_arguments, Sys.getenv("NPVOL_DATA"))[1L]
read_markets <- function(set) {
  files <- list.files(file.path(folder, set), "[.]csv$", full.names = TRUE)
  tables <- lapply(files, function(file) {
    table <- silently(read_series(file))
    if (is.null(table$rv)) table <- silently(range_measures(table))
    table <- stats::na.omit(table[c("date", "ret", "rv")])
    cbind(market = basename(file), table[table$rv > 0, ])
  })
  Filter(function(table) nrow(table) > 1750L, tables)
}

for (set in c("markets", "panel")) {
  markets <- read_markets(set)
  heading(
    "99% figures of the mean of path_variance and gjr_x on ", length(markets),
    " files of ", set, "/, window 1,000"
  )
  first <- markets[[1L]]
  backtest <- silently(vol_combine(vol_backtest(
    list(
      vol_path(rv ~ 1, first, returns = "ret", target = "variance"),
      vol_garch(ret ~ rv, first, asymmetric = TRUE)
    ),
    1000, c(1, 5, 10, 22), data = do.call(rbind, markets), cumulative = TRUE,
    by = "market"
  )))
  rows <- lapply(c("history", "simulation"), function(method) {
    rows <- as.data.frame(vol_risk(backtest, level = 0.99, method = method))
    rows <- rows[rows$model == "equal", ]
    rows$loss <- with(rows, npvol:::fissler_ziegel(actual, var, es, 0.01))
    rows$exceeded <- rows$actual < rows$var
    rows
  })
  both <- merge(rows[[1L]], rows[[2L]], c("asset", "origin", "horizon"))
  gains <- with(both, tapply(loss.y - loss.x, list(asset, horizon), mean))
  record <- function(rows) {
    beyond <- rows[rows$exceeded, ]
    rbind(
      percent = 100 * tapply(rows$exceeded, rows$horizon, mean),
      shortfall = tapply(beyond$actual / beyond$es, beyond$horizon, mean)
    )
  }
  table <- rbind(
    record(rows[[1L]]), record(rows[[2L]]), loss = colMeans(gains),
    wins = colSums(gains < 0)
  )
  rownames(table)[1:4] <- paste(
    rep(c("history", "simulation"), each = 2L), rownames(table)[1:4]
  )
  show_table(table)
}
