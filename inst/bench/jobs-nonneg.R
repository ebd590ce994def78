rv <- reference_monthly(read_data("sp500_1946_2004"))

# The package's search: nine points on each side of zero, then a refinement.
plain_fit <- function(y) {
  for (side in list(c(-2, -1e-3), c(1e-3, 2))) {
    grid <- seq(side[1L], side[2L], length.out = 9L)
    best <- which.min(
      vapply(grid, function(lambda) reference_nonneg_loss(y, lambda), 0)
    )
    bracket <- grid[c(max(best - 1L, 1L), min(best + 1L, 9L))]
    stats::optimize(
      function(lambda) reference_nonneg_loss(y, lambda), bracket, tol = 3e-6
    )
  }
}

fit <- vol_nonneg(rv)
versus(
  "vol_nonneg() at T = 708", function() vol_nonneg(rv),
  function() plain_fit(rv), "plain R", goal = 50
)
versus(
  "Its 354 expanding windows against 8 spread evenly among them, per window",
  function() vol_backtest(fit, 354, scheme = "expanding"),
  function() {
    for (last in seq(376, 685, length.out = 8L)) plain_fit(rv[seq_len(last)])
  },
  "plain R",
  goal = 100, units = c(354, 8)
)
for (model in c("vol_nonneg", "vol_arfima")) {
  growth(paste0(model, "()"), function(n) {
    series <- sim_har(n)
    function() suppressWarnings(match.fun(model)(series))
  }, 1e4, limit = if (model == "vol_nonneg") 15 else NA)
}
