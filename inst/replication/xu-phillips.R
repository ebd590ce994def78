# Xu and Phillips (2011): each table and figure.
#
#   Rscript inst/replication/xu-phillips.R <data folder> [figure folder]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(1000)
set.seed(1)

# The squared residuals about the cross-validated local linear mean.
ar_arch_sample <- function(n, phi) {
  y <- sim_ar_arch(n + 1, phi)
  fit <- quietly(vol_tilted(y, bandwidth = 1, min_points = 0))
  list(
    x = y[-(n + 1)], squares = residuals(fit)[-1L]^2,
    known = (y[-1L] - phi * y[-(n + 1)])^2
  )
}
smooth <- function(sample, at, h, method, response = sample$squares) {
  suppressMessages(
    quietly(local_smooth(sample$x, response, at, h, "epanechnikov", method))
  )
}

heading("Table 1: negative local linear estimates in ", times, " replications")
samples <- replicate(times, ar_arch_sample(100, 0), simplify = FALSE)
at <- stats::setNames(nm = c(1.8, 1.6, 1.4, 1.2, 1.1, 1, 0.9, 0.8))
negatives <- sapply(stats::setNames(nm = 7:2 / 10), function(h) {
  rowSums(vapply(samples, smooth, at, at, h, "linear") < 0, na.rm = TRUE)
})
show_table(negatives)

at <- seq(-1.8, 1.8, by = 0.1)
for (figure in 1:2) {
  save_figure(paste0("xu-phillips-", figure), in_panels(2L, 2L, {
    for (method in c("constant", "linear", "tilted", "exponential")) {
      estimates <- vapply(samples, smooth, at, at, c(0.7, 1)[figure], method)
      plot_simulated(at, 1 + 0.4 * at^2, estimates, c(0.1, 0.9), method)
    }
  }))
}

heading("Table 2: root mean squared errors, and their gap from a known mean's")
at <- c(0, 1.5)
show_table(do.call(rbind, lapply(c(50, 100, 200, 400, 800), function(n) {
  samples <- replicate(times, ar_arch_sample(n, 0.4), simplify = FALSE)
  h <- vapply(samples, function(sample) stats::sd(sample$x) * n^-0.2, 0)
  do.call(rbind, lapply(1:3, function(alpha) {
    error <- function(response) {
      estimates <- mapply(
        function(sample, h) {
          smooth(sample, at, alpha * h, "tilted", sample[[response]])
        },
        samples, h
      )
      sqrt(rowMeans((estimates - 1 - 0.4 * at^2)^2, na.rm = TRUE))
    }
    rmse <- error("squares")
    gap <- abs(rmse - error("known"))
    data.frame(
      n, alpha, at_0 = rmse[1L], gap_0 = gap[1L], at_1.5 = rmse[2L],
      gap_1.5 = gap[2L], median_h = stats::median(h)
    )
  }))
})))

heading("Section 4.1, and Figures 3 to 5")
fit <- vol_tilted(
  prestige ~ income, data = carData::Prestige, bandwidth = 5000,
  mean_bandwidth = 5809
)
show_table(sapply(c("linear", "tilted", "constant"), function(method) {
  vol_curve(
    update(fit, method = method), c(711, 1000, 6000, 19211)
  )$estimate[1:4]
}), 6L)
cat("Rule of thumb:", round(bandwidth(update(fit, bandwidth = "rot"))), "\n")
incomes <- seq(711, 19211, by = 100)
save_figure("xu-phillips-3a", plot(fit, at = incomes))
save_figure("xu-phillips-3b", plot(fit, "methods", at = incomes))
save_figure(
  "xu-phillips-4", plot(update(fit, bandwidth = 3742), "methods", at = incomes)
)
save_figure(
  "xu-phillips-5",
  plot(
    fit, "sensitivity", at = c(1000, 6000),
    bandwidths = seq(1000, 10000, by = 100)
  )
)

heading("Section 4.2, and Figures 6 and 7")
tbill <- read_data("tbill")
jump <- vol_jump_diffusion(
  rate ~ 1, data = tbill, dt = 54 / 13538, moments = "raw"
)
print(jump, digits = 5L)
rates <- seq(2, 15, by = 0.1)
curves <- lapply(
  1.2^(0:2),
  function(k) vol_curve(update(jump, bandwidth = k * bandwidth(jump)), rates)
)
save_figure(
  "xu-phillips-6a",
  plot(as.Date(tbill$date), tbill$rate, type = "l", xlab = "", ylab = "Rate")
)
terms <- unique(curves[[1L]]$term)
save_figure("xu-phillips-6b-7", in_panels(2L, 2L, for (term in terms) {
  values <- vapply(
    curves, function(curve) curve$estimate[curve$term == term], rates
  )
  graphics::matplot(
    rates, values, type = "l", col = 1L, main = term, xlab = "Rate",
    ylab = "Per year"
  )
}))
