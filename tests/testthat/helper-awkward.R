# Series that are hard to model: fat, tied, wandering, flat, spiked or of a wild
# size.
awkward <- function(n) {
  values <- switch(
    sample(7, 1),
    stats::rnorm(n), stats::rt(n, 1), round(stats::rnorm(n)),
    cumsum(stats::rnorm(n)),
    stats::rnorm(n) * (seq_len(n) > n / 2),
    c(stats::rnorm(n), 1e9)[seq_len(n) + 1], rep_len(c(-1, 1), n)
  )
  values[stats::runif(n) < sample(c(0, 0, 0.1), 1)] <- NA
  values * 10^sample(c(0, 0, 0, -30, 30, -200, 200), 1)
}
