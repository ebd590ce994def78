# Chen, Gao, Li and Silvapulle (2013): each table and figure.
#
#   Rscript inst/replication/chen-gao-li-silvapulle.R <data folder> [figure
#   folder]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# The paper's tick data are not public; this series starts eight months later.
spx <- read_data("spx")
spx$z <- log(1e4 * spx$rv)
between <- function(from, to) spx[spx$date >= from & spx$date <= to, ]
sample <- between("2000-01-01", "2010-10-26")
har <- vol_har(z ~ 1, data = sample, transform = "none")
tvc <- vol_tvc_har(z ~ 1, data = sample, bandwidth = 0.1862, transform = "none")
set.seed(1)

heading("Section 4.1, Table 1, and Figures 1 to 3")
checks <- vol_diagnose(z ~ 1, data = sample, exponent = "henry")
print(checks)
breaks <- c("2000-03-11", "2002-10-10", "2007-07-16")
show_table(tidy(har, type = "classical")[1:3])
print(subsample_test(har, breaks, type = "classical"))
save_figure("chen-1-2", plot(checks))
save_figure("chen-3", in_panels(2L, 2L, {
  period <- findInterval(as.Date(sample$date), as.Date(breaks))
  for (part in split(sample, period)) {
    stats::acf(
      part$z, 125L, main = "", xlab = paste("Lag, from", part$date[1L])
    )
  }
}))

heading("Section 4.2, and Figures 4 and 5")
smooths <- list(
  linear = tvc, constant = update(tvc, degree = 0, bandwidth = 0.1444)
)
show_table(sapply(smooths, function(fit) {
  vapply(
    c(loo = "loo", cv = "cv"),
    function(rule) bandwidth(update(fit, bandwidth = rule)), 0
  )
}))
show_table(
  vapply(
    c(list(har = har), smooths),
    function(fit) mean(residuals(fit)^2, na.rm = TRUE), 0
  ),
  5L
)
for (method in c("fixed", "recursive")) {
  print(constancy_test(tvc, draws = 200, method = method))
}
save_figure("chen-4", in_panels(2L, 2L, for (name in names(smooths)) {
  plot(residuals(smooths[[name]]), type = "l", main = name, ylab = "Residual")
  stats::qqnorm(residuals(smooths[[name]]), main = name)
}))
save_figure(
  "chen-5", plot(tvc, bands = vol_bands(tvc, draws = 200, method = "fixed"))
)

heading("Tables 2 and 3, and Figures 6 and 7")
early <- update(tvc, data = between("2002-07-01", "2007-11-13"))
manual <- list(0:2, c(0, 4), c(0, 3), 1:2)
for (figure in 6:7) {
  calibrated <- vol_calibrate(early, if (figure == 7L) manual)
  show_table(tidy(calibrated)[c(1:2, 5L)])
  print(constancy_test(early, calibrated, draws = 200))
  save_figure(
    paste0("chen-", figure),
    plot(calibrated, bands = vol_bands(early, draws = 200))
  )
}

heading("Mean squared errors of the log, rolling 1,345 rows")
later <- between("2002-07-01", "2009-07-16")
tvc <- update(tvc, data = later, bandwidth = 0.19, stable = FALSE)
backtest <- quietly(vol_backtest(
  list(
    har = update(har, data = later),
    har_garch = update(har, data = later, garch = TRUE), tvc = tvc,
    tvc_wide = update(tvc, bandwidth = 0.5), automatic = vol_calibrate(tvc),
    manual = vol_calibrate(tvc, manual)
  ),
  window = 1345, horizon = c(1, 5, 22)
))
show_table(
  stats::xtabs(
    loss ~ model + horizon, as.data.frame(vol_compare(backtest, loss = "mse"))
  )
)

heading("Tables 4 to 7: CPA p-values by the paper's lag and by the horizon")
rows <- as.data.frame(backtest)
cases <- expand.grid(
  horizon = c(1, 5, 22), period = c("full", "pre-GFC", "post-GFC"),
  first = c("har", "har_garch"),
  second = c("har", "tvc", "automatic", "manual"), stringsAsFactors = FALSE
)
cases <- cases[cases$first != cases$second, ]
tests <- Map(function(horizon, period, first, second) {
  late <- rows$target >= as.Date("2008-09-01")
  of_model <- rows[
    rows$horizon == horizon &
      switch(period, full = TRUE, `pre-GFC` = !late, late),
  ]
  losses <- split((of_model$actual - of_model$forecast)^2, of_model$model)
  test <- function(...) {
    cpa_test(losses[[first]], losses[[second]], horizon, ...)
  }
  paper <- test(instrument_lag = 1, lags = horizon - 1)
  c(
    paper_p = paper$p.value, second_preferred = paper$estimate[[2L]],
    p = test()$p.value
  )
}, cases$horizon, cases$period, cases$first, cases$second)
show_table(cbind(cases, round(do.call(rbind, tests), 3L)))
