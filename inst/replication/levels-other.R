# Size of the tests of constant variance.
#
#   Rscript inst/replication/levels-other.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

times <- replications(1000)
heading(
  "Constant variance, n = 1000: share rejected at 5%, ", times, " replications"
)
designs <- list(
  normal = function() stats::rnorm(1000),
  `t with 6 df` = function() stats::rt(1000, 6),
  `GARCH 0.1, 0.6` = function() garch_shocks(1000, 0.1, 0.6),
  `GARCH 0.08, 0.9` = function() garch_shocks(1000, 0.08, 0.9),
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
