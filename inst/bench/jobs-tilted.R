rate <- read_data("tbill")$rate
fourth <- diff(log(rate))^4
before <- rate[-length(rate)]
at <- sort(unique(before))

versus(
  paste("The tilted fourth moment at", length(at), "distinct rates"),
  function() {
    suppressMessages(
      local_smooth(before, fourth, at, 2.135, "epanechnikov", "tilted")
    )
  },
  function() reference_tilted(before, fourth, at, 2.135),
  "plain R with uniroot",
  goal = 100
)
growth("The tilted smooth on a grid of 200", function(n) {
  x <- stats::rnorm(n)
  y <- (1 + 0.4 * x^2) * stats::rnorm(n)^2
  function() {
    local_smooth(
      x, y, seq(-2, 2, length.out = 200L), 0.3, "epanechnikov", "tilted"
    )
  }
}, 1e5)
growth("vol_tilted() with both bandwidths cross-validated", function(n) {
  y <- sim_ar_arch(n, phi = 0.4)
  function() suppressWarnings(vol_tilted(y))
}, 1e4, limit = NA)
