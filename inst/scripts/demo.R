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
  cat("\nData: the S&P 500 and its realized variance, from mfGARCH.\n\n")
  market <- stats::na.omit(mfGARCH::df_mfgarch[c("date", "return", "rv")])
  name <- "S&P 500"
  fit <- vol_path(rv ~ 1, market, returns = "return")
} else {
  cat(
    "\nmfGARCH could not be installed, so the data are the DAX's.\n\n"
  )
  market <- datasets::EuStockMarkets[, "DAX"]
  name <- "DAX"
  fit <- vol_garch(diff(log(market)), asymmetric = TRUE)
}

race <- vol_race(market, name = name)
league <- vol_compare(race)
risk <- vol_risk(race)
for (result in list(race, league, predict(race), risk)) {
  cat("\n")
  print(result)
}

save_plot <- function(name, code) {
  grDevices::png(file.path(folder, paste0(name, ".png")), 1400, 1000, res = 150)
  on.exit(grDevices::dev.off())
  code
}
save_plot("curves", plot(fit))
save_plot("loss", plot(league))
save_plot("outlook", {
  graphics::par(mfrow = c(2L, 1L), cex = 0.9)
  plot(race)
  plot(risk, main = "Daily returns against their 99% VaR, out of sample")
})
cat("\nThe plots are in ", normalizePath(folder), ".\n", sep = "")

report <- file.path(normalizePath(folder), "report.html")
vol_report(race, report)
cat("The report is ", report, ".\n", sep = "")
