ftse <- read_data("ftse")
demeaned <- ftse$ret - mean(ftse$ret)

plain_fit <- function(y, start = c(omega = 0.02, alpha = 0.1, beta = 0.85)) {
  loss <- function(theta) -sum(reference_garch_loglik(theta, 100 * y))
  stats::nlminb(start, loss, lower = 1e-8)
}

versus(
  "One GARCH(1,1) fit on ftse.csv",
  function() vol_garch(ret ~ 1, data = ftse),
  if (has_peer("tseries")) {
    function() tseries::garch(demeaned, trace = FALSE)
  } else {
    function() plain_fit(demeaned)
  },
  if (has_peer("tseries")) "tseries::garch" else "plain R",
  goal = 2
)

# The peer gets the first 40 of the 828 windows.
rugarch_windows <- function() {
  spec <- rugarch::ugarchspec(
    variance.model = list(model = "gjrGARCH"),
    mean.model = list(armaOrder = c(0, 0), include.mean = FALSE)
  )
  rugarch::ugarchroll(
    spec, demeaned[1:2056], n.start = 2016, refit.every = 1,
    refit.window = "moving",
    window.size = 2016, solver = "hybrid", calculate.VaR = FALSE
  )
}
plain_windows <- function() {
  start <- c(omega = 0.02, alpha = 0.05, gamma = 0.05, beta = 0.85)
  for (first in 1:40) plain_fit(demeaned[first + 0:2015], start)
}
gjr <- vol_garch(ret ~ 1, data = ftse, asymmetric = TRUE)
versus(
  "GJR refitted daily on 2,016 rows of ftse.csv, per window",
  function() vol_backtest(gjr, window = 2016),
  if (has_peer("rugarch")) rugarch_windows else plain_windows,
  if (has_peer("rugarch")) "rugarch::ugarchroll" else "plain R",
  goal = 150, units = c(828, 40)
)
