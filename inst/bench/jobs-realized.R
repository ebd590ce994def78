growth("realized_measures() every 5 minutes, 20,000 ticks a day", function(n) {
  day <- 86400 * ((seq_len(n) - 1L) %/% 20000L)
  time <- .POSIXct(
    sort(
      1.7e9 - 1.7e9 %% 86400 + day + 34200 +
        round(stats::runif(n, 0, 23400), 1L)
    ),
    "UTC"
  )
  price <- round(100 * exp(cumsum(stats::rnorm(n, sd = 7e-5))), 2L)
  function() realized_measures(price, time, every = "5 min")
}, 1e6)
