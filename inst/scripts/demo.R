# Installs npvol, races its models on real data, and saves the plots.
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
  proxy <- NULL
  kernel <- vol_kernel(ret ~ sqrt(rv), data = market)
}

models <- list(
  kernel = kernel,
  kernel_arch = vol_kernel(ret ~ 1, data = market),
  garch = vol_garch(ret ~ 1, data = market),
  gjr = vol_garch(ret ~ 1, data = market, asymmetric = TRUE),
  gjr_x = vol_garch(ret ~ rv, data = market, asymmetric = TRUE)
)
print(kernel)

race <- vol_backtest(models, window = 1008, horizon = c(1, 5), progress = TRUE)
league <- vol_compare(race, proxy = proxy)
cat("\n")
print(league)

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
