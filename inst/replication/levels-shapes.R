# The size and power of shape_test(), and the coverage of simultaneous bands.
#
#   Rscript inst/replication/levels-shapes.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(500)
n <- 2000
persistent <- function() {
  as.vector(stats::filter(stats::rnorm(n, sd = 0.07), 0.98, "recursive"))
}
measure <- 1e4 * utils::head(stats::na.omit(read_data("ftse")$rk), n)

kernel_on <- function(covariate, curve) {
  function(shocks) {
    sim <- kernel_path(covariate(), shocks(n), curve)
    vol_kernel(y ~ x, data = sim, bandwidth = "silverman")
  }
}
semiarch_on <- function(news) {
  function(shocks) {
    sim <- semiarch_path(measure, shocks(n), 1.2, news)
    vol_semiarch(y ~ x, data = sim, bandwidth = "silverman")
  }
}
level <- function() exp(persistent())
own_lag <- function(shocks) vol_kernel(shocks(n), bandwidth = "silverman")
leverage <- function(y) 0.2 + 0.3 * (y < 0) * y^2

# A null, and the fit of a sample. Shocks that cluster leave a symmetric curve
# of past returns symmetric, but not a parabola, which gets the first two alone.
cases <- list(
  `constant` = list("constant", kernel_on(level, function(x) 1)),
  `power` = list("power", kernel_on(level, function(x) x^2)),
  `symmetric, covariate` = list(
    "symmetric", kernel_on(persistent, function(x) 0.1 + abs(x))
  ),
  `symmetric, own lag` = list("symmetric", own_lag),
  `symmetric, semiarch` = list(
    "symmetric", semiarch_on(function(y) 0.2 + 0.1 * y^2)
  ),
  `gjr, covariate` = list("gjr", kernel_on(persistent, gjr_news)),
  `gjr, semiarch` = list("gjr", semiarch_on(gjr_news), 1:2),
  `POWER: constant` = list("constant", kernel_on(level, identity)),
  `POWER: power` = list("power", kernel_on(level, function(x) 1 + x^6)),
  `POWER: symmetric` = list("symmetric", semiarch_on(leverage)),
  `POWER: gjr` = list("gjr", semiarch_on(function(y) 0.2 + (y < 0)), 1:2)
)
heading("Percent rejected at 5%, ", times, " replications of 199 draws")
show_table(over_designs(cases, function(case) {
  vapply(stats::setNames(nm = names(standing_shocks)), function(name) {
    if (length(case) > 2L && !name %in% names(standing_shocks)[case[[3L]]]) {
      return(NA)
    }
    100 * mean(replicate(times, {
      fit <- quietly(case[[2L]](standing_shocks[[name]]))
      shape_test(fit, case[[1L]], 199)$p.value <= 0.05
    }))
  }, 0)
}))

heading("The FTSE: p-values")
ftse <- read_data("ftse")
fits <- quietly(list(
  semiarch = vol_semiarch(ret ~ rk, data = ftse),
  kernel = vol_kernel(ret ~ 1, data = ftse),
  tilted = vol_tilted(ret ~ 1, data = ftse)
))
set.seed(1)
show_table(sapply(c("constant", "symmetric", "power", "gjr"), function(null) {
  vapply(fits, function(fit) shape_test(fit, null)$p.value, 0)
}))

# The tilted model's band is made by the same code.
heading(
  "The kernel model's simultaneous band at 11 points: percent that hold the ",
  "whole curve (median width over the truth), ", times, " times 199 draws"
)
bowl <- function(x) 0.1 + x^2
show_table(over_designs(standing_shocks[c(1L, 4L)], function(shocks) {
  found <- replicate(times, {
    sim <- kernel_path(persistent(), shocks(n), bowl)
    at <- stats::quantile(sim$x, seq(0.01, 0.99, length.out = 11L))
    fit <- quietly(vol_kernel(y ~ x, data = sim))
    band <- quietly(vol_bands(fit, 0.95, 199, type = "simultaneous", at = at))
    c(
      all(band$lower <= bowl(at) & bowl(at) <= band$upper),
      stats::median((band$upper - band$lower) / bowl(at))
    )
  })
  sprintf("%.1f (%.2f)", 100 * mean(found[1L, ]), stats::median(found[2L, ]))
}))
