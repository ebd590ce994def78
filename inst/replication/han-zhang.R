# Han and Zhang (2012): each table and figure.
#
#   Rscript inst/replication/han-zhang.R <data folder> [figure folder]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(10000)
heading("Table 1 and Figures 1 and 2, ", times, " replications")
at <- seq(-1, 1, by = 0.02)
truth <- 0.01 + 0.1 * at^2
designs <- data.frame(n = c(500, 2000, 2000), root_n = c(500, 500, 2000))
set.seed(1)
for (dependent in c(TRUE, FALSE)) {
  estimates <- Map(function(n, root_n) {
    replicate(times, {
      sim <- sim_near_integrated(n, dependent, 1 - 1 / root_n)
      local_smooth(sim$x[-n], sim$y[-1L]^2, at, stats::sd(sim$x) * n^-0.2)
    })
  }, designs$n, designs$root_n)
  figures <- vapply(estimates, function(m) {
    c(
      bias = mean(m - truth), sd = mean(apply(m, 1L, stats::sd)),
      mse = mean((m - truth)^2)
    )
  }, double(3L))
  show_table(cbind(dependent, designs, t(figures)))
  save_figure(paste0("han-zhang-", 2L - dependent), in_panels(1L, 2L, {
    for (i in 1:2) {
      plot_simulated(
        at, truth, estimates[[i]], c(0.025, 0.975), paste("n =", designs$n[i])
      )
    }
  }))
}

heading("Table 2: the VIX")
vix <- read_data("vix")
vix <- vix$vix[vix$date >= "1996-01-03" & vix$date <= "2009-02-27"]
show_table(vapply(c(intercept = FALSE, trend = TRUE), function(trend) {
  before <- cbind(1, vix[-length(vix)], if (trend) seq_along(vix[-1L]))
  c(
    ar1 = stats::lm.fit(before, vix[-1L])$coefficients[[2L]],
    adf = urca::ur.df(
      vix, if (trend) "trend" else "drift", 28L, "BIC"
    )@teststat[1L],
    kpss = urca::ur.kpss(vix, if (trend) "tau" else "mu", "long")@teststat
  )
}, double(3L)), 4L)

# The Dow stands in for the paper's S&P 500 on the paper's dates.
for (name in c("dow", "spx")) {
  data <- read_data(name)
  kernel <- vol_kernel(ret ~ vix, data = data, proxy = "rk", min_points = 0)
  fits <- list(
    garch = vol_garch(ret ~ 1, data = data),
    arch = vol_kernel(ret ~ 1, data = data, proxy = "rk", min_points = 0),
    silverman = update(kernel, bandwidth = "silverman"), kernel = kernel
  )
  heading(
    "Table 3 on ", name, ", with bandwidth ", signif(bandwidth(kernel), 4L)
  )
  show_table(tidy(fits$garch, type = "hessian")[1:3])
  show_losses(fits, data$rk, benchmark = "kernel")

  heading("Table 4 on ", name)
  fixed <- lapply(
    fits[c("arch", "kernel")],
    function(fit) update(fit, bandwidth = bandwidth(fit))
  )
  widened <- quietly(update(fixed$kernel, min_points = 5))
  entrants <- c(fits["garch"], fixed, list(min_points_5 = widened))
  backtest <- quietly(vol_backtest(entrants, 1008))
  show_losses(backtest, data$rk, benchmark = "kernel")
  save_figure(paste0("han-zhang-3-", name), plot(kernel, at = 10:80))
  save_figure(
    paste0("han-zhang-4-", name), plot(vol_compare(fits, data$rk), "forecasts")
  )
  save_figure(paste0("han-zhang-5-", name), plot(backtest, proxy = data$rk))
}
