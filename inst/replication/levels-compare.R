# Size and power of the tests that compare forecasts.
#
#   Rscript inst/replication/levels-compare.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# Columns of overlapping sums of `horizon` shocks, with a long-run variance of
# 1.
overlapping <- function(n, horizon, columns, design) {
  size <- (n + horizon + 50) * columns
  shocks <- if (design %in% c("normal", "clustered")) {
    stats::rnorm(size)
  } else {
    stats::rt(size, 4) / sqrt(2)
  }
  if (design == "persistent") {
    shocks <- 0.5 * stats::filter(shocks, 0.5, "recursive")
  } else if (design == "clustered") {
    scale <- stats::filter(stats::rnorm(size, sd = 0.1), 0.95, "recursive")
    shocks <- shocks * exp(scale - 0.01 / (1 - 0.95^2))
  }
  totals <- matrix(cumsum(shocks), ncol = columns)
  utils::tail(diff(totals, horizon), n) / horizon
}

# For power, the first model is worse by `gap` standard errors of a difference.
rejections <- function(n, horizon, design, gap = 4) {
  losses <- 10 + overlapping(n, horizon, 6L, design)
  worse <- losses
  worse[, 1L] <- worse[, 1L] + gap * sqrt(2 / n)
  test <- function(f, x, ...) {
    f(x[, 1L], x[, 2L], horizon = horizon, ...)$p.value < 0.05
  }
  removed <- function(x, ...) {
    set <- model_confidence_set(x, draws = 199, horizon = horizon, ...)
    !as.data.frame(set)$included
  }
  c(
    dmw = test(dmw_test, losses), dmw_power = test(dmw_test, worse),
    dmw_old = test(dmw_test, losses, method = "newey-west"),
    cpa = test(cpa_test, losses), cpa_power = test(cpa_test, worse),
    cpa_old = test(cpa_test, losses, method = "newey-west"),
    set = any(removed(losses)), set_power = removed(worse)[1L],
    set_old = any(removed(losses, method = "block"))
  )
}

options(npvol.threads = 1L)
times <- replications(500)
designs <- c("normal", "fat tails", "clustered", "persistent")
cells <- expand.grid(horizon = c(1, 5, 22), n = c(250, 1000, 4000))
heading(
  "Per cent rejected, least and most of the designs, ", times, " replications"
)
rates <- parallel::mclapply(seq_len(nrow(cells)), function(i) {
  set.seed(i)
  shares <- sapply(designs, function(design) {
    draws <- replicate(times, rejections(cells$n[i], cells$horizon[i], design))
    100 * rowMeans(draws)
  })
  # A persistent difference can be foreseen, so CPA is right to reject it.
  shares[startsWith(rownames(shares), "cpa"), "persistent"] <- NA
  apply(shares, 1L, function(row) {
    paste(sprintf("%.1f", range(row, na.rm = TRUE)), collapse = "-")
  })
}, mc.cores = if (.Platform$OS.type == "unix") 2L else 1L)
show_table(cbind(cells, do.call(rbind, rates)))
