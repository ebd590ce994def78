# Coverage of the intervals of the nonnegative model.
#
#   Rscript inst/replication/levels-nonneg.R <data folder>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

prices <- read_data("sp500_1946_2004")
months <- realized_measures(prices$close, prices$date, by = "month")
pool <- stats::na.omit(residuals(vol_nonneg(vol ~ 1, data = months)))

errors <- list(
  `the paper's` = function(n) {
    draws <- stats::rexp(n + 1)
    draws[-1L] + 0.15 * draws[-(n + 1)]
  },
  lognormal = function(n) stats::rlnorm(n, 0, 0.5),
  `fat lognormal` = stats::rlnorm,
  `0.5 + exponential` = function(n) 0.5 + stats::rexp(n),
  `3 + exponential` = function(n) 3 + stats::rexp(n),
  `S&P residuals` = function(n) sample(pool, n, TRUE),
  clustered = function(n) {
    scale <- stats::filter(stats::rnorm(n, sd = 0.1), 0.9, "recursive")
    stats::rgamma(n, 2) * exp(as.vector(scale))
  }
)

times <- replications(500)
heading(
  "lambda = -0.3, phi = 0.6, 400 rows: percent covered at 95% (median width), ",
  times, " replications of 99 draws"
)
table <- over_designs(errors, function(draw) {
  coverage(times, relative = FALSE, function() {
    y <- stats::filter(draw(500), 0.6, "recursive")[-(1:100)]^(-1 / 0.3)
    limits <- function(...) confint(vol_nonneg(y, ...), draws = 99)
    list(
      limits = rbind(limits(), limits(lambda = -0.3)[2L, ]),
      truth = c(-0.3, 0.6, 0.6)
    )
  })
})
colnames(table) <- c("lambda", "phi", "phi, lambda known")
show_table(noquote(table))
