# Preve, Eriksson and Yu: each table and figure.
#
#   Rscript inst/replication/preve-eriksson-yu.R <data folder> [figure folder]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

prices <- read_data("sp500_1946_2004")
months <- realized_measures(prices$close, prices$date, by = "month")
fit <- vol_nonneg(vol ~ 1, data = months)
forms <- list(
  rv = months$vol, log = log(months$vol),
  power = months$vol^coef(fit)[["lambda"]]
)

heading("Tables 1 and 4, and Figures 1, 4 and 7")
print(fit)
show_table(sapply(forms, function(y) {
  checks <- vol_diagnose(y)
  table <- split(as.data.frame(checks), ~test)
  c(
    mean = mean(y), median = stats::median(y), max = max(y),
    skewness = table$skewness$estimate,
    kurtosis = table$kurtosis$estimate,
    jb_p = round(table$jarque_bera$p_value, 3L),
    rho = checks$autocorrelations$correlation[1:3], adf = table$adf$statistic
  )
}))
save_figure("preve-1", in_panels(3L, 1L, for (name in names(forms)) {
  y <- forms[[name]]
  squares <- residuals(vol_ar(y, transform = "none"))[-1L]^2
  stats::scatter.smooth(
    y[-length(y)], squares, xlab = name, ylab = "Squared residual", col = "grey"
  )
}))
save_figure("preve-4", plot(fit))
save_figure("preve-7", plot(fit, "residuals"))

set.seed(1)
y <- sim_nonneg(100, 1, 0.5, 0.75)
least_squares <- vapply(
  3:100, function(n) stats::coef(stats::lm(y[2:n] ~ y[2:n - 1L]))[[2L]], 0
)
save_figure("preve-2", in_panels(2L, 1L, {
  plot(y, type = "l", xlab = "")
  graphics::matplot(
    3:100, cbind(eve(y, path = TRUE)[3:100], least_squares), type = "l",
    col = 1L, xlab = "", ylab = "EVE, and OLS dashed"
  )
}))

times <- replications(5000)
heading("Tables 2 and 3, and Figure 3, ", times, " replications")
for (design in list(c(-0.45, 0.58, 0.05), c(-0.28, 0.64, 0.15))) {
  estimates <- lapply(c(`200` = 200, `400` = 400, `800` = 800), function(n) {
    replicate(times, {
      y <- sim_nonneg(n, design[1L], design[2L], design[3L])
      coef(quietly(vol_nonneg(y, lambda = c(-2, 0))))
    })
  })
  cat("lambda, phi and theta:", design, "\n")
  show_table(
    sapply(
      estimates, function(e) c(mean = rowMeans(e), sd = apply(e, 1L, stats::sd))
    )
  )
}
save_figure("preve-3", in_panels(1L, 2L, for (name in c("lambda", "phi")) {
  graphics::hist(estimates[["800"]][name, ], 40L, main = "", xlab = name)
}))

heading("Tables 5 and 6, and Figures 5, 6 and 8")
negative <- update(fit, lambda = c(-2, 0))
models <- list(
  smoothing = vol_ewma(vol ~ 1, months), ar = vol_ar(vol ~ 1, months, "none"),
  log_ar = vol_ar(vol ~ 1, months),
  box_cox = vol_ar(vol ~ 1, months, "box-cox"),
  arfima_0 = vol_arfima(vol ~ 1, months),
  arfima_1 = vol_arfima(vol ~ 1, months, p = 1), nonneg = fit,
  nonneg_negative = negative
)
backtest <- quietly(vol_backtest(models, 354, scheme = "expanding"))
print(backtest)
losses <- c("mae", "mape", "mse", "mspe")
print(compare_as_papers(backtest, loss = losses))
print(
  compare_as_papers(
    backtest, loss = losses, from = "1988-01-01", to = "1997-09-30"
  )
)
alone <- vol_backtest(list(nonneg = negative), 354, scheme = "expanding")
save_figure("preve-5", plot(alone))
save_figure("preve-6", plot(alone, "parameters"))
save_figure(
  "preve-8",
  plot(vol_compare(alone, from = "1988-01-01", to = "1997-09-30"), "forecasts")
)
