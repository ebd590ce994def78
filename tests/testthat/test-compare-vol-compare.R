market <- fake_market(500, seed = 4)
fits <- list(
  garch = vol_garch(ret ~ 1, data = market),
  kernel = vol_kernel(ret ~ vix, data = market)
)
backtest <- vol_backtest(fits, 300, horizon = c(1, 10))
rows <- as.data.frame(backtest)
forecasts <- function(model, horizon) {
  rows$forecast[rows$model == model & rows$horizon == horizon]
}

test_that("the table holds the mean losses and their tests", {
  table <- as.data.frame(vol_compare(backtest, market$rv, benchmark = "kernel"))
  expect_named(
    table, c("model", "horizon", "n", "loss", "dmw", "dmw_p", "cpa_p", "mcs_p")
  )
  expect_identical(table$n, c(200L, 200L, 191L, 191L))
  losses <- lapply(
    names(fits),
    function(model) vol_loss(market$rv[310:500], forecasts(model, 10))
  )
  test <- dmw_test(losses[[1]], losses[[2]], horizon = 10)
  expect_equal(table$loss[3:4], vapply(losses, mean, 0))
  expect_equal(table$dmw[3:4], c(test$statistic[[1]], NA))
  expect_equal(table$dmw_p[3], test$p.value)
})

test_that("the default benchmark is the winner, and is named", {
  comparison <- vol_compare(backtest, market$rv)
  table <- as.data.frame(comparison)[1:2, ]
  expect_identical(is.na(table$dmw), table$loss == min(table$loss))
  expect_match(
    printed(comparison),
    paste(table$model[which.min(table$loss)], "has the lowest QLIKE")
  )
})

test_that("fits are compared in sample on the rows that all have", {
  table <- as.data.frame(vol_compare(fits, loss = "mse"))
  squares <- (market$ret - mean(market$ret))^2
  expect_equal(table$loss[1], mean((squares - fitted(fits$garch))[-1]^2))
  expect_identical(table$n, c(499L, 499L))
})

test_that("models on different rows are compared on their common targets", {
  shorter <- list(
    all = fits$garch, late = vol_garch(ret ~ 1, data = market[51:500, ])
  )
  table <- as.data.frame(vol_compare(vol_backtest(shorter, 300), market$rv))
  expect_identical(table$n, c(150L, 150L))
  expect_equal(table$loss[1], table$loss[2], tolerance = 1e-6)
  shifted <- list(vol_garch(ret ~ 1, data = market[1:450, ]), shorter$late)
  expect_refused(vol_compare(shifted, market$rv[1:450]), "Pass it with dates")
})

test_that("a dated proxy is joined, and its holes are reported", {
  expect_equal(
    vol_compare(backtest, market[500:1, c("date", "rv")])$table,
    vol_compare(backtest, market$rv)$table
  )
  expect_message(
    holed <- vol_compare(fits, replace(market$rv, 400, NA)),
    "1 target.*`proxy` is missing: 2002-07-15"
  )
  expect_identical(holed$table$n[1], 498L)
  expect_warning(
    vol_compare(fits, replace(market$rv, 400, 0)), "zero",
    class = "npvol_warning"
  )
  expect_refused(
    vol_compare(backtest, market$rv[301:500]), "`proxy` has 200 rows"
  )
})

test_that("a proxy on another scale gets a warning", {
  for (proxy in list(1e4 * market$rv, sqrt(market$rv), market$rv / 252)) {
    expect_match(
      capture_warnings(vol_compare(backtest, proxy)), "different scale",
      all = FALSE
    )
  }
  expect_warning(
    ignoring_edges(
      vol_kernel(ret ~ vix, data = market, proxy = 1e4 * market$rv)
    ),
    "different scale"
  )
  expect_silent(vol_compare(backtest, market$ret^2))
})

test_that("models of different series need a proxy", {
  percent <- vol_garch(I(100 * ret) ~ 1, data = market)
  expect_refused(vol_compare(list(fits$garch, percent)), "different series")
})

test_that("a range of dates cuts the table", {
  cut <- vol_compare(
    backtest, market$rv, from = format(market$date[401]), to = market$date[450]
  )
  expect_identical(unique(cut$table$n), 50L)
  expect_equal(
    cut$table$loss[1],
    mean(vol_loss(market$rv[401:450], forecasts("garch", 1)[101:150]))
  )
  expect_refused(vol_compare(backtest, from = 5), "`from` must be one date")
  expect_refused(vol_compare(backtest, from = "2030-01-01"), "No target")
})

test_that("several losses give values and ranks", {
  comparison <- vol_compare(
    fits, market$rv, list("mape", under = function(a, f) pmax(a - f, 0))
  )
  expect_identical(
    as.data.frame(comparison)$criterion, rep(c("mape", "under"), each = 2)
  )
  expect_match(printed(comparison), "MAPE +under.*\\(1\\)")
})

test_that("the summary has the Mincer-Zarnowitz regressions", {
  summary <- summary(vol_compare(backtest, market$rv, method = "newey-west"))
  line <- lm(market$rv[301:500] ~ forecasts("garch", 1))
  x <- model.matrix(line)
  bread <- solve(crossprod(x))
  covariance <- 200 * bread %*% reference_newey_west(
    x * residuals(line), 6
  ) %*% bread
  gap <- coef(line) - c(0, 1)
  expect_relative(
    unlist(summary$mincer_zarnowitz[1, 3:8]),
    c(
      rbind(coef(line), sqrt(diag(covariance))), summary(line)$r.squared,
      pchisq(drop(gap %*% solve(covariance, gap)), 2, lower.tail = FALSE)
    ),
    1e-6
  )
  expect_match(printed(summary), "Mincer-Zarnowitz")
})

test_that("backtests and comparisons plot", {
  expect_draws(backtest, proxy = market$rv, horizon = 10)
  expect_draws(backtest, which = "loss", benchmark = "garch")
  expect_draws(vol_compare(fits))
  expect_draws(vol_compare(backtest), which = "forecasts")
  expect_draws(fits$kernel, which = "bandwidth")
  expect_refused(plot(backtest, horizon = 2), "1 or 10")
  expect_refused(plot(backtest, porxy = market$rv), "`porxy`")
})

test_that("smoothers meet on equal terms in sample", {
  set.seed(1)
  y <- rnorm(400)
  quiet <- function(code) suppressWarnings(code, classes = "npvol_warning")
  fits <- quiet(list(
    kernel = vol_kernel(y, bandwidth = 1, min_points = 0),
    semi = vol_semiarch(y, degree = 0, bandwidth = 1, min_points = 0),
    tilted = vol_tilted(y, bandwidth = 1),
    jump = vol_jump_diffusion(
      cumsum(y), dt = 1, transform = "none", moments = "raw"
    )
  ))
  values <- function(...) vol_compare(fits, y^2, ...)$cases[[1]]$forecasts
  expect_relative(values()[, "semi"], values()[, "kernel"], 1e-3)
  loss <- function(...) vol_compare(fits, y^2, "mse", ...)$table$loss
  expect_true(all((loss() > loss(leave_out = FALSE))[-1]))
  tvc <- vol_tvc_har(sim_har(400), bandwidth = 0.3)
  expect_gt(
    vol_compare(tvc, leave_out = TRUE)$table$loss, vol_compare(tvc)$table$loss
  )
})

test_that("the summary has the shares of the CPA decision rule", {
  league <- vol_compare(backtest, market$rv, benchmark = "garch")
  losses <- league$scores[[1]]$losses
  decision <- summary(league)$decisions[1, ]
  expect_equal(
    decision$share,
    cpa_test(losses[, decision$model], losses[, "garch"])$estimate[[1]]
  )
})
