# A program written against release a931850. fixtures/make-release.R ran it
# there, and kept what it gave. `old` holds the arguments that bring back a
# corrected default.
released_program <- function(old = FALSE) {
  d <- fake_market(400)
  bill <- data.frame(date = d$date, rate = 5 * exp(cumsum(d$ret)))
  with_old <- function(f, ..., then) {
    do.call(f, c(list(...), if (old) then), quote = TRUE)
  }
  garch <- vol_garch(ret ~ 1, NULL, d, TRUE)
  fits <- list(
    garch = garch,
    garch_x = with_old(vol_garch, d$ret, d$rv, then = list(carry = "ar1")),
    kernel = vol_kernel(d$ret, d$vix, NULL, "cv", "gaussian", d$rv),
    semiarch = with_old(
      vol_semiarch, ret ~ rv, NULL, d, "silverman", then = list(min_points = 0)
    ),
    tilted = with_old(
      vol_tilted, d$ret, bandwidth = 0.05, mean_bandwidth = 0.05,
      then = list(min_points = 0)
    ),
    har = vol_har(d$rv, NULL, NULL, c(1, 5), "sqrt", FALSE),
    tvc = with_old(
      vol_tvc_har, d$rv, bandwidth = 0.5, then = list(stable = FALSE)
    ),
    nonneg = vol_nonneg(rv ~ 1, d, c(-2, 0)), ar = vol_ar(rv ~ 1, d, "none"),
    arfima = vol_arfima(rv ~ 1, d, 0), ewma = vol_ewma(rv ~ 1, d, 0.9)
  )
  fits$calibrated <- vol_calibrate(fits$tvc, 0:1)
  race <- vol_backtest(
    list(a = garch, b = vol_garch(ret ~ 1, data = d), c = function(y) var(y)),
    300,
    c(1, 5), "rolling", 10
  )
  papers <- list(method = "newey-west")
  league <- with_old(vol_compare, race, d$rv, "qlike", "a", then = papers)
  losses <- cbind(a = d$rv, b = d$ret^2)
  test <- function(x) unclass(x)[c("statistic", "p.value")]
  file <- tempfile(fileext = ".csv")
  utils::write.csv(d, file, row.names = FALSE)
  set.seed(1)
  list(
    classes = lapply(c(fits, list(race = race, league = league)), class),
    fitted = lapply(fits, fitted), residuals = lapply(fits, residuals),
    predict = lapply(fits, predict, 3),
    tidy = Map(function(fit, name) {
      if (old && name == "semiarch") tidy(fit, "robust") else tidy(fit)
    }, fits, names(fits)),
    glance = lapply(fits, glance), augment = lapply(fits, augment),
    what_if = predict(fits$kernel, 1, c(10, 20)),
    interval = predict(fits$nonneg, 2, NULL, 0.8),
    confint = confint(garch, "beta", 0.9, "hessian"),
    simulate = simulate(garch, 2, 1), bandwidth = bandwidth(fits$kernel),
    curve = with_old(
      vol_curve, fits$kernel, c(12, 16), 0.9, then = list(interval = "paper")
    ),
    jumps = coef(with_old(
      vol_jump_diffusion, rate ~ 1, bill, then = list(moments = "raw")
    )),
    backtest = as.data.frame(vol_combine(race, "equal")),
    counts = summary(race),
    league = as.data.frame(league), bias = summary(league)$mincer_zarnowitz,
    dmw = test(with_old(dmw_test, losses[, 1], losses[, 2], then = papers)),
    cpa = test(with_old(cpa_test, losses[, 1], losses[, 2], 5, then = papers)),
    set = as.data.frame(with_old(
      model_confidence_set, losses, 0.9, 99, then = list(method = "block")
    )),
    bands = vol_bands(fits$tvc, 0.9, 19, at = 0.5),
    constancy = test(constancy_test(fits$tvc, NULL, 19)),
    subsample = test(
      with_old(subsample_test, fits$har, 200, then = list(type = "newey-west"))
    ),
    diagnose = as.data.frame(vol_diagnose(ret ~ 1, d))[1:8, ],
    read = read_series(file), returns = log_returns(bill$rate, TRUE),
    months = realized_measures(bill$rate, bill$date, "month"),
    smooth = local_smooth(d$vix, d$rv, 16, 2, "epanechnikov", "tilted"),
    loss = vol_loss(d$rv, d$ret^2, "mse"), eve = eve(d$rv, -0.5),
    designs = list(
      sim_har(50), sim_nonneg(50), sim_ar_arch(50), sim_semiarch(50),
      sim_near_integrated(50)
    )
  )
}

# The same for release 4c9b6fe, of what that added.
released_program_2 <- function(old = FALSE) {
  d <- fake_events(420)
  history <- if (old) list(method = "history")
  risk_of <- function(...) {
    do.call(vol_risk, c(list(...), history), quote = TRUE)
  }
  fits <- list(
    path = vol_path(rv ~ 1, NULL, d[1:400, ], "ret"),
    variance = vol_path(rv ~ log(vix), d, returns = "ret", target = "variance"),
    realized = vol_realized_garch(ret ~ rv, d),
    leverage = vol_har(rv ~ 1, d, leverage = "ret"),
    sloped = vol_kernel(ret ~ log(rv), d, bandwidth = 0.5, degree = 1),
    lagged = vol_har(rv ~ lag(vix, 2), d)
  )
  known <- vol_har(rv ~ known(event), d)
  long <- rbind(cbind(id = "a", d), cbind(id = "b", fake_events(420, 2)))
  backtest <- vol_backtest(fits[2:4], 250, c(1, 5), cumulative = TRUE)
  assets <- vol_backtest(fits[3:4], 350, data = long, by = "id")
  race <- vol_race(d[c("date", "ret", "rv")], 250, c(1, 5))
  # NEWS names the models that a race now enters otherwise.
  same <- function(rows) rows[rows$model %in% c("path", "har", "gjr_x"), ]
  risk <- risk_of(race, NULL, 0.9)
  given <- data.frame(ret = d$ret, var = -1.64 * sqrt(c(1e-4, d$rv[-420])))
  list(
    classes = lapply(
      c(fits, list(race = race, assets = assets, risk = risk)), class
    ),
    fitted = lapply(fits, fitted), tidy = lapply(fits, tidy),
    predict = lapply(fits, predict, 3, cumulative = TRUE, dates = TRUE),
    interval = predict(fits$leverage, 2, level = 0.9),
    ahead = predict(known, ahead = c(TRUE, FALSE)),
    filter = augment(vol_filter(fits$path, d)),
    ranges = range_measures(fake_prices(100)),
    backtest = as.data.frame(backtest),
    beyond = predict(backtest, dates = TRUE),
    league = as.data.frame(vol_compare(backtest, d$rv))[1:6],
    assets = summary(vol_compare(assets, "rv"))$league[1:8],
    race = same(as.data.frame(race)), next_days = same(predict(race)),
    dated = same(predict(race, dates = TRUE)),
    risk = same(as.data.frame(risk)), next_risk = same(predict(risk)),
    tests = same(summary(risk))[1:7],
    fit_risk = predict(risk_of(fits$realized)),
    given = summary(vol_risk(given, level = 0.95))[1:7]
  )
}

released_programs <- list(
  a931850 = released_program, `4c9b6fe` = released_program_2
)

# The arguments of every exported function and registered method.
public_arguments <- function() {
  space <- asNamespace("npvol")
  methods <- getNamespaceInfo(space, "S3methods")
  functions <- c(
    stats::setNames(nm = getNamespaceExports(space)),
    stats::setNames(methods[, 3], paste0(methods[, 1], ".", methods[, 2]))
  )
  lapply(functions, function(name) names(formals(get(name, space))))
}
