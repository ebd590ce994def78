# The published fits of Realized GARCH, HAR and HARQ.
#
#   Rscript inst/replication/rivals.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

heading("Hansen, Huang and Shek (2012)")
spy <- read_data("spy_hhs")[4:1495, ]
print(summary(vol_realized_garch(100 * spy$ret, 1e4 * spy$rv, lags = 2)))

heading("Bollerslev, Patton and Quaedvlieg (2016)")
days <- read_data("sp500_bpq")
days[c("rv", "rs_neg")] <- 1e4 * days[c("rv", "rs_neg")]
for (formula in c(rv ~ 1, rv ~ I(sqrt(rq) * rv), rv ~ rs_neg)) {
  print(vol_har(formula, data = days, transform = "none"))
}
