# GARCH-MIDAS as plain loops. `theta` is named as by coef(), `x` has one value
# for each period, and `period` numbers the period of each day from one.
reference_long_run <- function(theta, x, period, lags) {
  u <- seq_len(lags) / (lags + 1)
  weights <- u^(c(theta, w1 = 1)[["w1"]] - 1) * (1 - u)^(theta[["w2"]] - 1)
  vapply(period, function(now) {
    past <- if (now > lags) x[now - seq_len(lags)] else NA
    exp(theta[["m"]] + theta[["theta"]] * sum(weights * past) / sum(weights))
  }, 0)
}

# With `draw`, `y` holds standard shocks, and the returns are made from them.
reference_midas <- function(theta, y, x, period, lags, draw = FALSE) {
  p <- as.list(c(theta, gamma = 0))
  tau <- reference_long_run(theta, x, period, lags)
  rows <- which(!is.na(tau))
  h <- tau
  g <- 1
  for (t in rows) {
    h[t] <- tau[t] * g
    if (draw) y[t] <- p$mu + sqrt(h[t]) * y[t]
    e <- y[t] - p$mu
    g <- 1 - p$alpha - p$gamma / 2 - p$beta + p$beta * g +
      (p$alpha + p$gamma * (e < 0)) * e^2 / tau[t]
  }
  list(y = y, h = h, tau = tau, z = ((y - p$mu) / sqrt(h))[rows])
}

midas_truth <- c(
  mu = 0.03, alpha = 0.04, gamma = 0.1, beta = 0.8, m = 0.1, theta = 0.8, w2 = 4
)

# Weekdays, with each month's covariate `x` on all its days.
fake_midas <- function(months, seed = 1, theta = midas_truth, lags = 6) {
  set.seed(seed)
  starts <- seq(as.Date("1980-01-01"), by = "month", length.out = months + 1)
  date <- seq(starts[1], starts[months + 1] - 1, by = "day")
  date <- date[as.POSIXlt(date)$wday %in% 1:5]
  month <- findInterval(date, starts)
  x <- as.double(stats::arima.sim(list(ar = 0.6), months))
  z <- stats::rt(length(date), 8) * sqrt(0.75)
  ret <- reference_midas(theta, z, x, month, lags, draw = TRUE)$y
  data.frame(date, ret, x = x[month], month)
}
