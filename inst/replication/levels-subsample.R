# The size and power of subsample_test().
#
#   Rscript inst/replication/levels-subsample.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# A HAR whose daily coefficient falls by `change` after the first subsample.
har_path <- function(errors, first, change) {
  z <- errors
  for (t in 23:length(z)) {
    daily <- 0.29 - change * (t > first + 200)
    z[t] <- daily * z[t - 1L] + 0.5 * mean(z[t - 1:5]) +
      0.163 * mean(z[t - 1:22]) + errors[t]
  }
  z[-(1:200)]
}

shocks <- list(
  normal = stats::rnorm,
  `t5` = function(n) stats::rt(n, 5),
  skewed = function(n) stats::rexp(n) - 1,
  `t6, GARCH` = function(n) {
    e <- stats::rt(n, 6) / sqrt(1.5)
    variance <- 1
    for (t in seq_len(n)) {
      e[t] <- sqrt(variance) * e[t]
      variance <- 0.02 + 0.06 * e[t]^2 + 0.92 * variance
    }
    e
  }
)
layouts <- list(
  quarters = list(n = 1000, breaks = c(250, 500, 750)),
  `first of 26` = list(n = 2711, breaks = c(49, 1400))
)

times <- replications(500)
heading("Percent rejected at 5%, ", times, " replications of 199 draws")
set.seed(1)
designs <- expand.grid(
  shocks = names(shocks), layout = names(layouts), stringsAsFactors = FALSE
)
show_table(cbind(designs, t(mapply(function(shock, layout) {
  layout <- layouts[[layout]]
  p_values <- function(change, types) {
    errors <- shocks[[shock]](layout$n + 200)
    z <- har_path(errors, layout$breaks[2L], change)
    fit <- quietly(vol_har(z, transform = "none"))
    vapply(types, function(type) {
      subsample_test(fit, layout$breaks, type, 199)$p.value
    }, 0)
  }
  100 * rowMeans(replicate(times, c(
    p_values(0, c("bootstrap", "newey-west", "classical")),
    power = p_values(0.2, "bootstrap")
  )) <= 0.05)
}, designs$shocks, designs$layout, USE.NAMES = FALSE))))
