# Size, power and coverage of the inference for the time-varying HAR.
#
#   Rscript inst/replication/levels-har.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# 1,378 regression rows.
draws <- 99
ends <- standing_shocks[c(1L, 4L)]
times <- replications(500)
measure <- function(shocks, ...) exp(har_path(0.5 * shocks(1600), ...))
# The daily coefficient alone is constant.
others_moving <- function(tau) {
  slopes <- moving_har(tau)
  slopes[, 2L] <- 0.25
  slopes
}

heading("Constancy tests: percent rejected at 5%, ", times, " replications")
show_table(over_designs(ends, function(shocks) {
  100 * rowMeans(replicate(times, quietly({
    p <- function(fit, ...) constancy_test(fit, draws = draws, ...)$p.value
    fit <- function(...) vol_tvc_har(measure(shocks, ...), bandwidth = 0.19)
    constant <- fit()
    moving <- fit(moving_har)
    c(
      size = p(constant), power = p(moving),
      `paper's` = p(constant, method = "fixed"),
      `daily: size` = p(fit(others_moving), parm = "daily"),
      `daily: power` = p(moving, parm = "daily"),
      `intercept: size` = p(constant, parm = "intercept")
    ) <= 0.05
  })))
}))

heading("95% bands: percent covered, ", times, " replications")
tau <- seq(0.02, 1, by = 0.02)
covers <- function(series) {
  fixed <- vol_tvc_har(series, bandwidth = 0.19)
  share <- function(fit, over = mean, ...) {
    band <- vol_bands(fit, 0.95, draws, at = tau, ...)
    truth <- as.vector(moving_har(unique(band$x)))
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
table <- over_designs(ends, function(shocks) {
  found <- quietly(replicate(times, covers(measure(shocks, moving_har))))
  100 * apply(found, 1:2, mean)
})
rownames(table) <- paste0(rep(names(ends), each = 4L), ": ", rownames(table))
show_table(table)

heading(
  "The size of the constancy test, with the bandwidth by cross-validation"
)
show_table(over_designs(ends, function(shocks) {
  100 * mean(replicate(times, quietly({
    constancy_test(vol_tvc_har(measure(shocks)), draws = 39)$p.value <= 0.05
  })))
}))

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
