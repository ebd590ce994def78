# Installs npvol, races its models on real data, and saves the plots and a
# report.
#
#   Rscript inst/scripts/demo.R [folder for the output]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(here, "setup.R"))
install_npvol(dirname(dirname(here)))
library(npvol)

folder <- c(commandArgs(trailingOnly = TRUE), "npvol-demo")[1L]
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

if (length(install_missing("mfGARCH")) == 0L) {
  cat(
    "\nData: the S&P 500, its realized variance and the VIX, from mfGARCH.\n\n"
  )
  utils::data("df_mfgarch", package = "mfGARCH", envir = environment())
  market <- as.data.frame(df_mfgarch)[c("date", "return", "rv", "vix")]
  names(market)[2L] <- "ret"
  market <- market[stats::complete.cases(market), ]
  proxy <- market$rv
  kernel <- vol_kernel(ret ~ vix, data = market, proxy = proxy)
} else {
  cat(
    "\nmfGARCH could not be installed, so this run uses the DAX from",
    paste0(
      "datasets::EuStockMarkets.\nA smoothed squared return stands in for ",
      "both the"
    ),
    "VIX and the realized variance,\nand forecasts are scored against squared",
    "returns.\n\n"
  )
  ret <- 100 * diff(log(as.double(datasets::EuStockMarkets[, "DAX"])))
  rv <- as.double(stats::filter(0.1 * ret^2, 0.9, "recursive", init = 1))
  market <- data.frame(ret = ret, rv = rv)
  proxy <- (ret - mean(ret))^2
  kernel <- vol_kernel(ret ~ sqrt(rv), data = market)
}

models <- list(
  kernel = kernel,
  garch = vol_garch(ret ~ 1, data = market),
  gjr = vol_garch(ret ~ 1, data = market, asymmetric = TRUE),
  gjr_x = vol_garch(ret ~ rv, data = market, asymmetric = TRUE),
  semiarch = vol_semiarch(ret ~ rv, data = market, bandwidth = "silverman"),
  har = vol_har(rv ~ 1, data = market),
  tvc_har = vol_tvc_har(rv ~ 1, data = market, bandwidth = 0.5),
  nonneg = vol_nonneg(rv ~ 1, data = market)
)
print(kernel)

# The backtest's printout repeats what its warning would say.
race <- suppressWarnings(
  vol_backtest(models, window = 1008, horizon = c(1, 5), progress = TRUE),
  classes = "npvol_warning_windows"
)
cat("\n")
print(race)
league <- vol_compare(race, proxy = proxy)
cat("\n")
print(league)
if (!is.null(market$vix)) {
  cat(
    "\nrv leaves out the overnight move, which the models of returns forecast.",
    "That\nfavours har, tvc_har and nonneg, which model rv itself.\n"
  )
}

save_plot <- function(name, ...) {
  grDevices::png(file.path(folder, paste0(name, ".png")), 1200, 750, res = 150)
  on.exit(grDevices::dev.off())
  plot(...)
}
save_plot("curve", kernel)
save_plot("volatility", kernel, which = "volatility")
save_plot("forecasts", league, which = "forecasts")
save_plot("loss", league)
cat("\nThe plots are in ", normalizePath(folder), ".\n", sep = "")

if (has_pandoc()) {
  report <- file.path(normalizePath(folder), "report.html")
  vol_report(
    race, report, proxy = proxy,
    title = "Which volatility model should I believe?"
  )
  cat("The report is ", report, ".\n", sep = "")
} else {
  cat(
    paste0(
      "No report was written, because pandoc could not be set up. Install it ",
      "and run this again.\n"
    )
  )
}
