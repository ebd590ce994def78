# Coverage of the intervals and bands of the semiparametric ARCH-X.
#
#   Rscript inst/replication/levels-semiarch.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

on_measure <- function(x, degrees, ...) {
  x <- x[!is.na(x)]
  function() {
    shocks <- garch_shocks(length(x), ..., degrees = degrees)
    list(data = semiarch_path(x, shocks, 1.2), pi = 1.2)
  }
}
ftse <- 1e4 * read_data("ftse")$rk
designs <- list(
  `paper, 1,000` = function() list(data = sim_semiarch(1000), pi = 0.5),
  `paper, 3,000` = function() list(data = sim_semiarch(3000), pi = 0.5),
  `FTSE, normal` = on_measure(ftse, Inf), `FTSE, t6` = on_measure(ftse, 6),
  `FTSE, GARCH` = on_measure(ftse, Inf, 0.05, 0.9),
  `FTSE, t6, GARCH` = on_measure(ftse, 6, 0.06, 0.92),
  `DAX, t5` = on_measure(1e4 * read_data("markets/dax")$rv, 5),
  `gold, t6` = on_measure(1e4 * read_data("markets/gold")$rv[1:1500], 6)
)

times <- replications(500)
heading(
  "95% intervals for pi at Silverman's bandwidth, ", times, " replications: ",
  "percent covered, and median width"
)
show_table(noquote(over_designs(designs, function(design) {
  ends <- replicate(times, {
    drawn <- design()
    fit <- quietly(
      vol_semiarch(y ~ x, data = drawn$data, bandwidth = "silverman")
    )
    weighted <- quietly(update(fit, weighted = TRUE))
    rbind(
      confint(fit), confint(fit, type = "robust"),
      confint(fit, type = "classical"), confint(weighted)
    ) - drawn$pi
  })
  covered <- 100 * rowMeans(ends[, 1L, ] * ends[, 2L, ] < 0)
  widths <- apply(ends[, 2L, ] - ends[, 1L, ], 1L, stats::median)
  stats::setNames(
    sprintf("%.1f (%.2f)", covered, widths),
    c("default", "robust", "classical", "weighted")
  )
})))

times <- replications(300)
heading(
  "90% bands for m at the default bandwidth, n = 2000, ", times,
  " replications: percent covered (median width)"
)
at <- -3:3
news <- function(y) 0.1 + (0.02 + 0.15 * (y < 0)) * y^2
covariates <- list(
  `S&P 500` = 1e4 * read_data("spx")$rv[2001:4000], FTSE = ftse[1:2000]
)
runs <- expand.grid(x = names(covariates), weighted = c(FALSE, TRUE))
runs <- split(runs, paste(runs$x, ifelse(runs$weighted, "weighted", "default")))
table <- over_designs(runs, function(run) {
  coverage(times, relative = FALSE, function() {
    shocks <- garch_shocks(2000, degrees = 7)
    data <- semiarch_path(covariates[[run$x]], shocks, 1, news)
    fit <- vol_semiarch(y ~ x, data = data, weighted = run$weighted)
    band <- vol_bands(fit, draws = 99, at = at)
    list(limits = cbind(band$lower, band$upper), truth = news(at))
  })
})
colnames(table) <- at
show_table(noquote(table))
