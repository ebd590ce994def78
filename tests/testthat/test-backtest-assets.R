skip_on_cran()

markets <- list(
  b = fake_market(330, 1), a = fake_market(300, 2),
  c = fake_market(340, 3)[-(1:9), ]
)
long <- do.call(rbind, Map(cbind, market = names(markets), markets))
long <- long[order(long$date), ]
fit_both <- function(d) {
  list(
    har = vol_har(rv ~ 1, d, leverage = "ret"),
    path = vol_path(rv ~ log(vix), d, returns = "ret")
  )
}
across <- function(data = long, models = fit_both(markets$a)) {
  vol_backtest(
    models, 200, c(1, 5), data = data, cumulative = TRUE, by = "market"
  )
}
backtest <- across()
alone <- vol_backtest(fit_both(markets$c), 200, c(1, 5), cumulative = TRUE)

test_that("each asset's results are those of its own backtest", {
  for (f in list(as.data.frame, predict, summary)) {
    table <- f(backtest)
    expect_identical(unique(table$asset), c("b", "a", "c"))
    expect_equal(table[table$asset == "c", -1], f(alone), ignore_attr = TRUE)
  }
  table <- as.data.frame(vol_compare(vol_combine(backtest, "performance")))
  expect_equal(
    table[table$asset == "c", -1],
    as.data.frame(vol_compare(vol_combine(alone, "performance"))),
    ignore_attr = TRUE
  )
  expect_match(printed(backtest), "2 models on 3 assets")
  expect_draws(backtest, asset = "c")
  expect_refused(plot(backtest, asset = "z"), "`asset`")
})

test_that("the league has geometric means, wins, and tests of those means", {
  league <- vol_compare(backtest, benchmark = "har")
  table <- summary(league)$league
  rows <- subset(as.data.frame(backtest), horizon == 5)
  rows$loss <- vol_loss(rows$actual, rows$forecast)
  means <- tapply(rows$loss, rows[c("asset", "model")], mean)
  expect_equal(table$ratio[4], exp(mean(log(means[, 2] / means[, 1]))))
  expect_identical(table$wins[4], sum(means[, 2] < means[, 1]))
  cells <- cbind(rows$asset, rows$model)
  counts <- table(rows[c("asset", "model")])
  moves <- (rows$loss / means[cells] - 1) / counts[cells]
  daily <- tapply(moves, rows[c("target", "model")], sum)
  daily <- sweep(daily * nrow(daily) / 3, 2, colMeans(log(means)), `+`)
  test <- dmw_test(daily[, "path"], daily[, "har"], horizon = 5)
  expect_equal(table$dmw_p[4], test$p.value)
  expect_match(printed(summary(league)), "Ratio +Wins.*QLIKE over that of har")
  for (which in c("ratios", "loss", "forecasts")) expect_draws(league, which)
})

test_that("copies of one market are no more evidence than one", {
  statistics <- lapply(c(1, 4), function(count) {
    copies <- lapply(seq_len(count), function(k) cbind(market = k, markets$c))
    summary(vol_compare(across(do.call(rbind, copies))))$league$dmw
  })
  expect_equal(statistics[[2]], statistics[[1]])
})

test_that("a proxy is a column, a vector or a long table", {
  league <- function(proxy) summary(vol_compare(backtest, proxy))$league
  expect_equal(league("rv"), league(NULL))
  expect_equal(league(long$rv), league(NULL))
  expect_equal(
    league(long[order(long$rv), c("market", "date", "rv")]), league(NULL)
  )
  expect_refused(league(1:5), "cannot be shared")
  expect_refused(league("none"), "`proxy` must be")
})

test_that("a bad asset is reported and the rest go on", {
  bad <- rbind(
    long, cbind(market = "short", fake_market(100)),
    cbind(market = "flat", transform(markets$a, rv = 1))
  )
  expect_warning(
    kept <- across(bad), "\"short\".*too long.*\"flat\".*constant",
    class = "npvol_warning_assets"
  )
  expect_identical(as.data.frame(kept), as.data.frame(backtest))
  expect_match(printed(vol_compare(kept)), "Left out \"flat\"")
  expect_refused(across(bad[bad$market == "flat", ]), "No asset could be used")
})

test_that("templates and tables are checked", {
  expect_refused(across(models = vol_har(markets$a$rv)), "cannot be a template")
  expect_refused(across(long[-1]), "`by` must be")
  expect_refused(across(NULL), "`data` must be")
  long$market[3] <- NA
  expect_refused(across(long), "names no asset at row 3")
})

test_that("functions and every kind of fit serve as templates", {
  d <- long[c("market", "date", "rv")]
  rows <- as.data.frame(across(d, list(last = function(y) y[length(y)])))
  expect_identical(rows$forecast[1], markets$b$rv[200])
  two <- long[long$date < "2001-11-10" & long$market != "c", ]
  for (name in names(every_model)) {
    template <- list(m = fit_every(name, markets$c))
    alone <- suppressMessages(ignoring_flags(across(two, template)))
    expect_named(alone$forecasts, c("b", "a"))
  }
})

test_that("workers give the same numbers", {
  skip_if_not_installed("future.apply")
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_identical(across(), backtest)
})

test_that("the league's tests never contradict its ranking", {
  # One wild asset decides the arithmetic mean, and three calm ones the other.
  set.seed(1)
  scores <- lapply(c(0.8, 0.8, 0.8, 1.2), function(ratio) {
    n <- sample(300:400, 1)
    losses <- ratio^40 * cbind(a = 1, b = ratio * rgamma(n, 50, 50)) * rexp(n)
    list(
      criterion = "mse", horizon = 1L, index = seq_len(n), losses = losses,
      unshared = 0L, table = list(model = c("a", "b"), loss = colMeans(losses))
    )
  })
  league <- pool_scores(scores, "a", "cosine")
  expect_lt(league$table$ratio[2], 1)
  expect_lt(league$table$dmw[2], -3)
  expect_identical(league$table$mcs_p[2], 1)
  expect_relative(colMeans(league$losses), log(league$table$loss))
})
