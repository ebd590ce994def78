ftse <- read_data("ftse")
fit <- vol_semiarch(ret ~ rk, data = ftse, bandwidth = "silverman")

# In percent, where the optimiser is at its best.
plain_steps <- function(rows, all_points) {
  sample <- reference_semiarch_rows(100 * ftse$ret[rows], 1e4 * ftse$rk[rows])
  h <- 100 * bandwidth(fit)
  pi <- reference_robinson(sample, h)$pi
  suppressWarnings(
    vapply(
      if (all_points) sample$z else sample$last,
      function(z) reference_news(sample, pi, h, z), 0
    )
  )
}

versus(
  "vol_semiarch() with all 2,843 fitted values",
  function() vol_semiarch(ret ~ rk, data = ftse, bandwidth = "silverman"),
  function() plain_steps(1:2844, TRUE), "plain R with nlminb",
  goal = 50
)
versus(
  "Its backtest on 2,016 rows, with pi estimated each time, per window",
  function() suppressWarnings(vol_backtest(fit, 2016)),
  function() for (first in 1:10) plain_steps(first + 0:2015, FALSE),
  "plain R with nlminb",
  goal = 100, units = c(828, 10)
)
for (rule in c("silverman", "cv")) {
  growth(paste("vol_semiarch() with bandwidth", rule), function(n) {
    sim <- sim_semiarch(n)
    function() vol_semiarch(y ~ x, data = sim, bandwidth = rule)
  }, 1e4)
}
