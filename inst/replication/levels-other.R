# Size of the tests of constant variance, and coverage of the
# nonnegative model's intervals.
#
#   Rscript inst/replication/levels-other.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

garch_series <- function(n, alpha, beta) {
  y <- stats::rnorm(n + 200)
  h <- 1
  for (t in seq_along(y)[-1L]) {
    h <- 1 - alpha - beta + alpha * y[t - 1L]^2 + beta * h
    y[t] <- sqrt(h) * y[t]
  }
  y[-(1:200)]
}

times <- replications(1000)
heading(
  "Constant variance, n = 1000: share rejected at 5%, ", times, " replications"
)
designs <- list(
  normal = function() stats::rnorm(1000),
  `t with 6 df` = function() stats::rt(1000, 6),
  `GARCH 0.1, 0.6` = function() garch_series(1000, 0.1, 0.6),
  `GARCH 0.08, 0.9` = function() garch_series(1000, 0.08, 0.9),
  `sd up 20%` = function() rep(c(1, 1.2), each = 500) * stats::rnorm(1000)
)
set.seed(1)
show_table(sapply(designs, function(design) {
  rowMeans(replicate(times, {
    checks <- vol_diagnose(design())
    table <- utils::tail(as.data.frame(checks), 2L)
    rejected <- table$p_value < 0.05 & !checks$persistent
    c(stats::setNames(rejected, table$test), `no verdict` = checks$persistent)
  }))
}))

times <- replications(300)
heading(
  "Nonnegative model, lambda = -0.28, phi = 0.64, MA 0.15: 95% coverage, ",
  times, " replications"
)
set.seed(3)
show_table(sapply(c(`T = 200` = 200, `T = 800` = 800), function(n) {
  rowMeans(replicate(times, {
    y <- sim_nonneg(n)
    covers <- function(lambda) {
      limits <- confint(quietly(vol_nonneg(y, lambda = lambda)), draws = 199)
      limits[, 1L] <= c(-0.28, 0.64) & c(-0.28, 0.64) <= limits[, 2L]
    }
    c(covers(c(-2, 0)), `phi, lambda known` = covers(-0.28)[[2L]])
  }))
}))
