# Coverage for the rivals' coefficients and the additive model's curves, and the
# size of the tests of GARCH-MIDAS and of a fit's residuals.
#
#   Rscript inst/replication/levels-rivals.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(500)
n <- 2000
show_coverage <- function(title, labels, designs, draw) {
  heading(title, ": percent covered (median width), ", times, " replications")
  table <- over_designs(designs, function(design) {
    coverage(times, function() draw(design), relative = FALSE)
  })
  colnames(table) <- labels
  show_table(noquote(table))
}

# Each recursion gives the next standard deviation from the last, and its shock.
recursions <- list(
  garch = list(c(0.03, 0.1, 0.9), function(sd, z) {
    sqrt(0.02 + ((0.03 + 0.1 * (z < 0)) * z^2 + 0.9) * sd^2)
  }),
  tgarch = list(c(0.04, 0.1, 0.9), function(sd, z) {
    0.03 + ((0.04 + 0.1 * (z < 0)) * abs(z) + 0.9) * sd
  }),
  egarch = list(c(0.15, -0.1, 0.97), function(sd, z) {
    exp((0.15 * (abs(z) - 0.75) - 0.1 * z) / 2 + 0.97 * log(sd))
  })
)
returns_of <- function(type, z) {
  z * Reduce(recursions[[type]][[2L]], z[-length(z)], 1, accumulate = TRUE)
}
types <- stats::setNames(nm = names(recursions))
terms <- c("alpha", "gamma", "beta", "nu")
show_coverage("t(6) errors", terms, types, function(type) {
  fit <- vol_garch(
    returns_of(type, garch_shocks(n, degrees = 6)), asymmetric = TRUE,
    type = type, distribution = "t"
  )
  list(limits = confint(fit, terms), truth = c(recursions[[type]][[1L]], 6))
})

terms <- c("ar1", "delta", "nu", "skew")
show_coverage("AR-GJR in mean, skewed t", terms, list(full = 1), function(...) {
  z <- npvol:::draw_errors(n, c(6, 0.9))
  e <- returns_of("garch", z)
  fit <- vol_garch(
    0.1 * e / z + c(stats::filter(e, 0.2, "recursive")), asymmetric = TRUE,
    arma = c(1, 0), in_mean = TRUE, distribution = "skew-t"
  )
  list(limits = confint(fit, terms), truth = c(0.2, 0.1, 6, 0.9))
})

midas_sample <- function(theta, weights = "restricted") {
  x <- c(stats::arima.sim(list(ar = 0.8), 212L))
  date <- as.Date("2001-01-01") + 0:6080
  date <- date[as.POSIXlt(date)$wday %in% 1:5]
  month <- 12L * (as.POSIXlt(date)$year - 100L) + as.POSIXlt(date)$mon
  level <- stats::filter(x, (12:1)^3 / sum((12:1)^3), sides = 1L)[month]
  ret <- exp(theta * level / 2) *
    returns_of("garch", garch_shocks(length(date), degrees = 6))
  vol_midas(
    ret ~ 1, stats::ts(x, 2000, frequency = 12), data.frame(date, ret),
    weights = weights
  )
}
show_coverage("GARCH-MIDAS, 200 months", "theta", list(0.5), function(x) {
  list(limits = confint(midas_sample(x), "theta"), truth = x)
})

heading("GARCH-MIDAS without an effect: the z of theta, ", times, " times")
kinds <- stats::setNames(nm = c("restricted", "unrestricted"))
show_table(over_designs(kinds, function(weights) {
  z <- replicate(times, {
    fit <- quietly(midas_sample(0, weights))
    abs(coef(fit)[["theta"]]) / sqrt(vcov(fit)["theta", "theta"])
  })
  c(
    `over 1.96, %` = 100 * mean(z > 1.96, na.rm = TRUE),
    stats::quantile(z, 0.95, na.rm = TRUE)
  )
}))

show_coverage(
  "Box-Cox, lambda = -0.2", c("lambda", "ar1"), standing_shocks,
  function(shocks) {
    h <- stats::filter(0.2 * shocks(700), 0.7, "recursive")
    fit <- vol_ar(c(1 - 0.2 * h)^-5, transform = "box-cox")
    list(limits = confint(fit, c("lambda", "ar1")), truth = c(-0.2, 0.7))
  }
)

# Shocks that cluster would change the true curve of past returns.
at <- data.frame(news = c(-2, 0, 2), x = c(0.5, 1, 2))
show_coverage(
  "The additive model", c(paste0("m(", at$news, ")"), paste0("f(", at$x, ")")),
  standing_shocks[1:2], function(shocks) {
    x <- exp(c(stats::filter(stats::rnorm(n, sd = 0.3), 0.9, "recursive")))
    sim <- semiarch_path(x^0.7, shocks(n), 1, function(y) 0.5)
    fit <- vol_additive(sim$y, x)
    curve <- vol_curve(fit, at)
    list(
      limits = cbind(curve$lower, curve$upper),
      truth = c(rep(0.5, 3L), at$x^0.7)
    )
  }
)

heading("A true GJR's residuals: percent rejected at 5%, ", 2 * times, " times")
show_table(over_designs(standing_shocks[1:2], function(shocks) {
  100 * rowMeans(replicate(2 * times, {
    y <- returns_of("garch", shocks(n))
    p <- function(...) {
      table <- as.data.frame(vol_diagnose(quietly(vol_garch(y, ...))))
      stats::setNames(table$p_value, table$test)
    }
    tests <- c("ljung_box", "ljung_box_squares", "arch_lm", "joint_bias")
    c(p(asymmetric = TRUE)[tests], power = p()[["joint_bias"]]) < 0.05
  }))
}))
