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
  goal = 8
)

# The peer gets the first 40 of the 828 windows.
plain_windows <- function() {
  start <- c(omega = 0.02, alpha = 0.05, gamma = 0.05, beta = 0.85)
  for (first in 1:40) plain_fit(demeaned[first + 0:2015], start)
}
gjr <- vol_garch(ret ~ 1, data = ftse, asymmetric = TRUE)
versus(
  "GJR refitted daily on 2,016 rows of ftse.csv, per window",
  function() vol_backtest(gjr, window = 2016),
  if (has_peer("rugarch")) {
    function() rugarch_windows(ftse$ret, 2016, 40)
  } else {
    plain_windows
  },
  if (has_peer("rugarch")) "rugarch::ugarchroll" else "plain R",
  goal = 500, units = c(828, 40)
)
if (has_peer("garchx")) {
  versus(
    "The same, against the fastest peer",
    function() vol_backtest(gjr, window = 2016),
    function() garchx_windows(100 * ftse$ret, 2016, 40), "garchx", goal = 200,
    units = c(828, 40)
  )
}
for (i in seq_len(if (has_peer("rugarch")) nrow(rival_types) else 0L)) {
  kind <- as.list(rival_types[i, ])
  fit <- do.call(vol_garch, c(list(ftse$ret, asymmetric = TRUE), kind))
  versus(
    paste("The same for", kind$type, "with", kind$distribution, "errors"),
    function() vol_backtest(fit, window = 2016),
    function() do.call(rugarch_windows, c(list(ftse$ret, 2016, 15), kind)),
    "rugarch::ugarchroll", goal = 300, units = c(828, 15)
  )
}
if (has_peer("rugarch")) {
  full <- list(arma = c(1, 0), distribution = "skew-t")
  fit <- do.call(vol_garch, c(list(ftse$ret, asymmetric = TRUE), full))
  versus(
    "The same for AR(1)-GJR with skewed t errors",
    function() vol_backtest(fit, window = 2016),
    function() {
      do.call(rugarch_windows, c(list(ftse$ret, 2016, 15, mean = TRUE), full))
    },
    "rugarch::ugarchroll", goal = 300, units = c(828, 15)
  )
  versus(
    "One component GARCH fit on ftse.csv",
    function() vol_garch(ftse$ret, type = "component"),
    function() rugarch::ugarchfit(rugarch_spec("component"), 100 * demeaned),
    "rugarch::ugarchfit", goal = 10
  )
}
if (has_peer("mfGARCH")) {
  macro <- mfGARCH::df_mfgarch
  versus(
    "GARCH-MIDAS on 11,938 days, with 52 weekly lags",
    function() vol_midas(return ~ nfci, data = macro),
    function() mfgarch_fit(macro, "nfci", low.freq = "year_week", K = 52),
    "mfGARCH", goal = 50
  )
  versus(
    "The same with 36 monthly lags",
    function() vol_midas(return ~ dindpro, data = macro, lags = 36),
    function() mfgarch_fit(macro, "dindpro", low.freq = "year_month", K = 36),
    "mfGARCH", goal = 50
  )
}
growth("One GJR fit", function(n) {
  y <- sim_ar_arch(n)
  function() vol_garch(y, asymmetric = TRUE)
}, 1e5, limit = NA)
