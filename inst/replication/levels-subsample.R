# The size and power of subsample_test().
#
#   Rscript inst/replication/levels-subsample.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

shocks <- c(standing_shocks, skewed = function(n) stats::rexp(n) - 1)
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
    later <- seq_along(errors) > layout$breaks[2L] + 200
    z <- har_path(errors, cbind(0, 0.29 - change * later, 0.5, 0.163))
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
