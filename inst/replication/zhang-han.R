# Zhang and Han (2013): each table and figure.
#
#   Rscript inst/replication/zhang-han.R <data folder> [figure folder]

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

ftse <- read_data("ftse")
garch <- function(formula, ...) {
  vol_garch(formula, data = ftse, positive = FALSE, ...)
}
semi <- vol_semiarch(
  ret ~ rk, data = ftse, bandwidth = "silverman", min_points = 0
)
fits <- list(
  garch = garch(ret ~ 1), gjr = garch(ret ~ 1, asymmetric = TRUE),
  arch_x = garch(ret ~ rk, beta = FALSE),
  gjr_arch_x = garch(ret ~ rk, beta = FALSE, asymmetric = TRUE), semi = semi,
  semi_cv = update(semi, bandwidth = "cv")
)

heading("Section 3.1: the memory of the realized kernel")
show_table(as.data.frame(vol_diagnose(rk ~ 1, data = ftse))[11L, 1:3])

heading("Table 1")
show_table(do.call(rbind, lapply(fits, function(fit) tidy(fit)[1:3])))
cat(
  "The paper's classical error of pi:",
  signif(sqrt(vcov(semi, "classical")), 3L), "\n"
)

heading("Figure 1: m times 10,000, and the days on which its left end rests")
grid <- seq(-0.09, 0.09, by = 0.002)
constant <- update(semi, degree = 0)
falls <- order(ftse$ret[-nrow(ftse)])[1:4]
show_table(data.frame(
  date = ftse$date[falls], ret = ftse$ret[falls],
  next_square = 1e4 * ftse$ret[falls + 1L]^2,
  pi_x = 1e4 * coef(semi)[[1L]] * ftse$rk[falls]
))
at <- c(semi$residuals[falls[1L]], -0.09, -0.08, -0.07, -0.06)
curves <- list(
  linear = semi, constant = constant, default = update(semi, min_points = NULL)
)
show_table(cbind(at, round(vapply(curves, function(fit) {
  1e4 * vol_curve(fit, at)$estimate
}, at), 2L)))
save_figure("zhang-han-1", plot(constant, at = grid))
save_figure("zhang-han-1-linear", plot(semi, at = grid))

heading("Model (2), which the paper sets out and does not estimate")
additive <- vol_additive(ret ~ rk, data = ftse)
print(vol_table(
  additive = additive, power = update(additive, shape = "power"), semi = semi,
  weighted = update(semi, weighted = TRUE),
  gjr_arch_x = fits$gjr_arch_x
))
save_figure("zhang-han-additive", plot(additive))

heading("Table 2, and footnote 4")
fits$joint <- vol_kernel(
  ret ~ rk + ret, data = ftse, bandwidth = "silverman", min_points = 0
)
others <- lapply(
  c(half = 0.5, double = 2),
  function(k) update(semi, bandwidth = k * bandwidth(semi))
)
show_losses(c(fits, others), ftse$rk, benchmark = "semi")

heading("Table 3")
fixed <- c("semi", "semi_cv", "joint")
fits[fixed] <- lapply(
  fits[fixed], function(fit) update(fit, bandwidth = bandwidth(fit))
)
show_losses(quietly(vol_backtest(fits, 2016)), ftse$rk, benchmark = "semi")
