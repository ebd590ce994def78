# Size, power and coverage of the inference for the time-varying HAR.
#
#   Rscript inst/replication/levels-har.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# 1,378 regression rows, and coefficients that move about as much as those
# estimated on the S&P 500.
n <- 1400
draws <- 199
times <- replications(500)
moving <- function(tau) {
  wave <- sin(pi * tau)
  cbind(-0.25 * wave, 0.45 - 0.3 * wave, 0.3 + 0.2 * wave, 0.2 - 0.1 * wave)
}

heading("Constancy test: share rejected at 5%, ", times, " replications")
rejects <- function(series) {
  fixed <- vol_tvc_har(series, bandwidth = 0.19)
  p <- function(fit, ...) constancy_test(fit, draws = draws, ...)$p.value
  c(
    `default, h = 0.19` = p(fixed), `default, h by CV` = p(vol_tvc_har(series)),
    `paper's, h = 0.19` = p(fixed, method = "fixed")
  ) <= 0.05
}
set.seed(1)
show_table(quietly(rbind(
  size = rowMeans(replicate(times, rejects(sim_har(n)))),
  power = rowMeans(replicate(times, rejects(sim_har(n, moving))))
)))

heading("90% bands: coverage, ", times, " replications")
tau <- seq(0.02, 1, by = 0.02)
covers <- function(series) {
  fixed <- vol_tvc_har(series, bandwidth = 0.19)
  share <- function(fit, over = mean, ...) {
    band <- vol_bands(fit, draws = draws, at = tau, ...)
    truth <- as.vector(moving(unique(band$x)))
    tapply(
      band$lower <= truth & truth <= band$upper, band$term, over
    )[unique(band$term)]
  }
  rbind(
    `pointwise, h = 0.19` = share(fixed),
    `pointwise, h by CV` = share(vol_tvc_har(series)),
    `simultaneous, h = 0.19` = share(fixed, all, type = "simultaneous"),
    `paper's, h = 0.19` = share(fixed, method = "fixed")
  )
}
set.seed(2)
show_table(
  apply(quietly(replicate(times, covers(sim_har(n, moving)))), 1:2, mean)
)

heading(
  "CPA test on 420 overlapping differences: share rejected at 5%, ", 10 * times,
  " replications"
)
# The default test is measured by levels-compare.R.
cpa_rejects <- function(horizon) {
  sums <- stats::filter(stats::rnorm(419 + horizon), rep(1, horizon), sides = 1)
  d <- utils::tail(as.vector(sums), 420) / sqrt(horizon)
  p <- function(...) {
    cpa_test(d, 0 * d, horizon, lags = horizon - 1, ...)$p.value
  }
  c(`known lag` = p(), `paper's lag` = p(instrument_lag = 1)) < 0.05
}
set.seed(3)
show_table(sapply(c(`1` = 1, `5` = 5, `22` = 22), function(horizon) {
  rowMeans(replicate(10 * times, cpa_rejects(horizon)))
}))
