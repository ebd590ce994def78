# Every kind of model, as a function of the data from fake_market(). The tests
# of the contract, the backtest and saved objects run over this list, so a new
# model joins them by a line here.
every_model <- list(
  kernel = function(d) vol_kernel(ret ~ vix, data = d),
  kernel_proxy = function(d) {
    vol_kernel(ret ~ vix, data = d, proxy = "rv", kernel = "triweight")
  },
  kernel_arch = function(d) {
    vol_kernel(ret ~ 1, data = d, lags = 2, bandwidth = "undersmooth")
  },
  kernel_joint = function(d) vol_kernel(ret ~ rv + ret, data = d),
  garch = function(d) vol_garch(ret ~ 1, data = d),
  gjr = function(d) {
    vol_garch(ret ~ 1, data = d, asymmetric = TRUE, mean = "estimate")
  },
  arch_x = function(d) vol_garch(ret ~ rv, data = d, beta = FALSE),
  garch_x = function(d) vol_garch(ret ~ rv + vix, data = d, asymmetric = TRUE)
)

fit_every <- function(name, data) ignoring_edges(every_model[[name]](data))

# The stand-alone fit that a backtest's window must equal, when the bandwidth is
# chosen on that window.
fit_as_backtest <- function(name, data) fit_every(name, data)

backtest_rows <- function(...) as.data.frame(ignoring_edges(vol_backtest(...)))
