# Size and power of the Mincer-Zarnowitz test, on forecasts that are the true
# conditional means.
#
#   Rscript inst/replication/levels-bias.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "common.R"))

# The `values`, and a function that gives each row's forecast `k` steps on.
measure <- function(n) {
  state <- as.vector(
    stats::filter(stats::rnorm(n, sd = 0.22), 0.97, "recursive")
  )
  list(
    values = exp(state + stats::rnorm(n, -0.08, 0.4)),
    ahead = function(k) {
      exp(0.97^k * state + 0.22^2 * (1 - 0.97^(2 * k)) / (1 - 0.97^2) / 2)
    }
  )
}
squares <- function(n) {
  values <- garch_shocks(n, 0.08, 0.9, 6)^2
  variance <- stats::filter(0.02 + 0.08 * values, 0.9, "recursive", init = 1)
  list(
    values = values,
    ahead = function(k) 1 + (as.vector(variance) - 1) * 0.98^(k - 1)
  )
}

# The forecasts are raised to the `power`, which biases them.
rejects <- function(draw, n, steps, power = 1) {
  drawn <- draw(200 + n + max(steps))
  rows <- 200 + seq_len(n)
  total <- function(f) Reduce(`+`, lapply(steps, f)) / length(steps)
  npvol:::mincer_zarnowitz(
    total(function(k) drawn$values[rows + k]),
    total(function(k) drawn$ahead(k)[rows])^power, max(steps), "cosine"
  )$p_value < 0.05
}

times <- replications(500)
cells <- expand.grid(horizon = c(1, 5, 22), n = c(250, 1000, 4000))
heading("Percent rejected at 5%, ", times, " replications")
rows <- split(cells, seq_len(nrow(cells)))
show_table(cbind(cells, over_designs(rows, function(cell) {
  summed <- seq_len(cell$horizon)
  100 * rowMeans(replicate(times, c(
    `measure, sum` = rejects(measure, cell$n, summed),
    `measure, one day` = rejects(measure, cell$n, cell$horizon),
    `squares, sum` = rejects(squares, cell$n, summed),
    `squares, one day` = rejects(squares, cell$n, cell$horizon),
    power = rejects(measure, cell$n, summed, 1.3)
  )))
})))
