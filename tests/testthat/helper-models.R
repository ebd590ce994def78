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
  kernel_sloped = function(d) vol_kernel(ret ~ log(vix), data = d, degree = 1),
  kernel_smoothed = function(d) vol_kernel(ret ~ smoothed(rv, 3), data = d),
  garch = function(d) vol_garch(ret ~ 1, data = d),
  gjr = function(d) {
    vol_garch(ret ~ 1, data = d, asymmetric = TRUE, mean = "estimate")
  },
  arch_x = function(d) vol_garch(ret ~ rv, data = d, beta = FALSE),
  garch_x = function(d) vol_garch(ret ~ rv + vix, data = d, asymmetric = TRUE),
  garch_t = function(d) vol_garch(ret ~ 1, data = d, distribution = "t"),
  tgarch = function(d) vol_garch(ret ~ 1, data = d, type = "tgarch"),
  egarch = function(d) {
    vol_garch(ret ~ log(rv), data = d, type = "egarch", distribution = "t")
  },
  garch_mean = function(d) {
    vol_garch(
      ret ~ 1, data = d, arma = c(1, 0), mean_x = "vix", in_mean = TRUE,
      distribution = "skew-t"
    )
  },
  garch_lags = function(d) vol_garch(ret ~ 1, data = d, order = c(2, 1)),
  component = function(d) vol_garch(ret ~ 1, data = d, type = "component"),
  midas = function(d) vol_midas(ret ~ vix, data = d, period = "week", lags = 4),
  midas_realized = function(d) vol_midas(ret ~ 1, data = d, lags = 2),
  additive_power = function(d) {
    vol_additive(ret ~ rv, data = d, knots = 2, shape = "power")
  },
  additive = function(d) vol_additive(ret ~ rv, data = d, knots = 2),
  semiarch = function(d) vol_semiarch(ret ~ rv, data = d),
  semiarch_constant = function(d) {
    vol_semiarch(ret ~ rv, data = d, bandwidth = "silverman", degree = 0)
  },
  semiarch_weighted = function(d) {
    vol_semiarch(ret ~ rv, data = d, bandwidth = "silverman", weighted = TRUE)
  },
  har = function(d) vol_har(rv ~ 1, data = d),
  har_x = function(d) {
    vol_har(rv ~ vix, data = d, transform = "sqrt", periods = c(1, 10))
  },
  har_garch = function(d) vol_har(rv ~ 1, data = d, garch = TRUE),
  har_leverage = function(d) vol_har(rv ~ 1, data = d, leverage = "ret"),
  realized_garch = function(d) vol_realized_garch(ret ~ rv, data = d),
  path = function(d) vol_path(rv ~ 1, data = d, returns = "ret"),
  path_x = function(d) vol_path(rv ~ log(vix), data = d),
  path_variance = function(d) {
    vol_path(rv ~ 1, data = d, returns = "ret", target = "variance")
  },
  tvc_har = function(d) vol_tvc_har(rv ~ 1, data = d, bandwidth = "forecast"),
  calibrate = function(d) {
    vol_calibrate(vol_tvc_har(rv ~ 1, data = d, bandwidth = 0.5))
  },
  tilted = function(d) vol_tilted(ret ~ 1, data = d),
  tilted_additive = function(d) {
    vol_tilted(
      ret ~ 1, data = d, bandwidth = "rot", mean = "zero", lags = 2,
      additive = TRUE
    )
  },
  jump_diffusion = function(d) {
    suppressMessages(vol_jump_diffusion(ret ~ 1, data = d, transform = "none"))
  },
  nonneg = function(d) vol_nonneg(rv ~ 1, data = d),
  ar = function(d) vol_ar(rv ~ 1, data = d),
  box_cox = function(d) vol_ar(rv ~ 1, data = d, transform = "box-cox"),
  arfima = function(d) vol_arfima(rv ~ 1, data = d, p = 1),
  ewma = function(d) vol_ewma(rv ~ 1, data = d)
)

fit_every <- function(name, data) ignoring_edges(every_model[[name]](data))

# Flags on a forecast are tested with each model.
ignoring_flags <- function(call) {
  suppressWarnings(
    call,
    classes = paste0("npvol_warning_", c("edge", "forecast", "windows"))
  )
}

backtest_rows <- function(...) as.data.frame(ignoring_flags(vol_backtest(...)))
