# Coverage of the intervals and bands of the semiparametric ARCH-X.
#
#   Rscript inst/replication/levels-semiarch.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(1000)
heading(
  "95% interval for pi = 0.5 at Silverman's bandwidth, ", times, " replications"
)
set.seed(1)
show_table(sapply(c(`n = 1000` = 1000, `n = 3000` = 3000), function(n) {
  rowMeans(replicate(times, {
    fit <- quietly(
      vol_semiarch(y ~ x, data = sim_semiarch(n), bandwidth = "silverman")
    )
    covers <- function(type) prod(confint(fit, type = type) - 0.5) < 0
    c(
      robust = covers("robust"), classical = covers("classical"),
      `mean estimate` = coef(fit)[[1L]]
    )
  }))
}))

times <- replications(300)
heading("90% pointwise bands for m, n = 2000, ", times, " replications")
at <- c(`-1.5` = -1.5, `-0.5` = -0.5, `0.5` = 0.5, `1.5` = 1.5)
truth <- 0.3 + (0.05 + 0.2 * (at < 0)) * at^2
covers <- function(band) band$lower <= truth & truth <= band$upper
set.seed(2)
show_table(apply(replicate(times, {
  fit <- quietly(
    vol_semiarch(y ~ x, data = sim_semiarch(2000), bandwidth = "silverman")
  )
  rbind(
    bootstrap = covers(vol_bands(fit, draws = 199, at = at)),
    `vol_curve()` = covers(vol_curve(fit, at, 0.9))
  )
}), 1:2, mean))
