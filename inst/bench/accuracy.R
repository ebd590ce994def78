# Backtests every daily model over a folder of markets, and prints the tables of
# vignette("accuracy").
#
#   Rscript inst/bench/accuracy.R <folder of files with date, ret and rv> [file]
#
# It uses the installed npvol. `file` gets each market's losses, as CSV.
# NPVOL_MODELS, a pattern of names, keeps to some of the models.

library(npvol)
arguments <- commandArgs(trailingOnly = TRUE)
files <- list.files(arguments[1L], "[.]csv$", full.names = TRUE)
if (length(files) == 0L) {
  stop("Give a folder of CSV files as the first argument.", call. = FALSE)
}
quietly <- function(code) suppressMessages(suppressWarnings(code))
markets <- do.call(rbind, lapply(files, function(file) {
  table <- quietly(read_series(file))[c("date", "ret", "rv")]
  cbind(market = sub("[.]csv$", "", basename(file)), table)
}))

d <- markets[markets$market == markets$market[1L], ]
models <- quietly(list(
  har = vol_har(rv ~ 1, d),
  path = vol_path(rv ~ 1, d, returns = "ret"),
  path_variance = vol_path(rv ~ 1, d, returns = "ret", target = "variance"),
  path_no_returns = vol_path(rv ~ 1, d),
  har_leverage = vol_har(rv ~ 1, d, leverage = "ret"),
  har_garch = vol_har(rv ~ 1, d, garch = TRUE),
  tvc_har = vol_tvc_har(rv ~ 1, d),
  calibrated = vol_calibrate(vol_tvc_har(rv ~ 1, d)),
  nonneg = vol_nonneg(rv ~ 1, d),
  ar = vol_ar(rv ~ 1, d),
  arfima = vol_arfima(rv ~ 1, d),
  ewma = vol_ewma(rv ~ 1, d),
  realized_garch = vol_realized_garch(ret ~ rv, d),
  gjr_x = vol_garch(ret ~ rv, d, asymmetric = TRUE),
  gjr = vol_garch(ret ~ 1, d, asymmetric = TRUE),
  garch = vol_garch(ret ~ 1, d),
  gjr_t = vol_garch(ret ~ 1, d, asymmetric = TRUE, distribution = "t"),
  tgarch = vol_garch(ret ~ 1, d, type = "tgarch"),
  egarch = vol_garch(ret ~ 1, d, type = "egarch"),
  semiarch = vol_semiarch(ret ~ rv, d),
  kernel = vol_kernel(ret ~ log(rv), d, degree = 1),
  tilted = vol_tilted(ret ~ 1, d)
))
kept <- grepl(Sys.getenv("NPVOL_MODELS"), names(models))
models <- models[kept | names(models) %in% c("har", "gjr_x")]
backtest <- quietly(vol_backtest(
  models, 1000, c(1, 5, 22), data = markets, cumulative = TRUE, by = "market"
))
print(backtest)
league <- quietly(vol_compare(backtest, proxy = "rv", benchmark = "har"))
if (length(arguments) > 1L) {
  utils::write.csv(as.data.frame(league), arguments[2L], row.names = FALSE)
}

markdown <- function(...) {
  cat("\n", paste0("| ", paste(..., sep = " | "), " |\n"), sep = "")
}

# The rows are: QLIKE at one day, its ratio to HAR's at each horizon, and the
# markets in which the model beat HAR.
show_league <- function(league) {
  table <- summary(league)$league
  by_horizon <- split(table, table$horizon)
  order <- order(by_horizon[[1L]]$ratio)
  columns <- function(format, name) {
    lapply(unname(by_horizon), function(at) sprintf(format, at[[name]][order]))
  }
  do.call(markdown, c(
    list(by_horizon[[1L]]$model[order], columns("%.3f", "loss")[[1L]]),
    columns("%.3f", "ratio"),
    list(do.call(paste, c(columns("%d", "ahead"), sep = ", ")))
  ))
  invisible(table)
}
table <- show_league(league)
cat(
  "\nDMW p of path against HAR:", table$dmw_p[table$model == "path"], "\n"
)

# The models of returns, one day ahead: the Gaussian quasi-likelihood loss less
# that of GJR-GARCH-X, and the markets in which it is lower.
rows <- as.data.frame(backtest)
rows <- rows[rows$horizon == 1L & rows$model %in% c(
  "path_variance", "realized_garch", "gjr_x", "gjr", "garch", "semiarch",
  "kernel", "gjr_t", "tgarch", "egarch"
), ]
loss <- tapply(
  rows$actual / rows$forecast + log(rows$forecast), rows[c("asset", "model")],
  mean, na.rm = TRUE
)
gaps <- loss - loss[, "gjr_x"]
gaps <- gaps[, order(colMeans(gaps)), drop = FALSE]
markdown(colnames(gaps), sprintf("%.3f", colMeans(gaps)), colSums(gaps < 0))

# The papers' models as vol_race() enters them. Their forms were chosen on every
# other market, from the first, so the rest are shown too.
raced <- quietly(vol_race(
  markets, by = "market", models = c("har", "kernel", "semiarch", "tvc_har")
))
table <- show_league(quietly(vol_compare(raced, benchmark = "har")))
cat("DMW p of tvc_har:", table$dmw_p[table$model == "tvc_har"], "\n")
raced <- subset(raced, assets = unique(markets$market)[c(FALSE, TRUE)])
show_league(quietly(vol_compare(raced, benchmark = "har")))
