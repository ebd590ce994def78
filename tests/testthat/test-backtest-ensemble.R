skip_on_cran()

bars <- true_bars(700)
closes <- bars[c("date", "close")]
race <- quick_race(closes)

# A model's forecasts at one horizon, by the origins of the ensemble's weights.
at_origins <- function(x, model, origins, horizon = 1) {
  rows <- model_rows(view_of(x), model, horizon, beyond = TRUE)
  (rows$forecast + rows$excess)[match(origins, rows$origin)]
}

test_that("the core's ensemble is the plain one", {
  set.seed(1)
  for (horizons in list(c(1L, 5L), c(3L, 4L, 9L))) {
    forecasts <- lapply(horizons, function(horizon) {
      values <- horizon * exp(matrix(rnorm(1200, sd = 0.8), 300))
      replace(values, c(sample(1200, 400), 300 * 0:3 + 50), NA)
    })
    outcomes <- cbind(rt(300, 3)^2, replace(rexp(300), sample(300, 30), NA))
    priors <- c(1, 0.5, 0.2, 0.1)
    found <- cpp_ensemble(forecasts, horizons, priors, outcomes, 0.03, 500)
    plain <- reference_ensemble(forecasts, horizons, priors, outcomes)
    expect_relative(found$forecasts, plain$forecasts)
    expect_relative(found$weights, plain$weights)
  }
})

test_that("the weights add to one, move slowly, and give the forecast", {
  table <- weights(race)
  expect_named(table, c("origin", "model", "weight"))
  wide <- tapply(table$weight, table[c("origin", "model")], c)
  expect_equal(unname(rowSums(wide)), rep(1, 681))
  expect_setequal(
    colnames(wide),
    c("pretrained", "path_variance", "gjr", "garch", "kernel", "tilted")
  )
  expect_identical(unname(wide[1:231, "pretrained"]), rep(1, 231))
  expect_lt(max(abs(diff(wide[-(1:231), "pretrained"]))), 0.05)
  origins <- unique(table$origin)
  members <- sapply(colnames(wide), at_origins, x = race, origins = origins)
  gaps <- rowSums(wide * members, na.rm = TRUE) /
    at_origins(race, "ensemble", origins) - 1
  expect_gt(mean(abs(gaps) < 1e-7), 0.95)
  expect_draws(race, "weights")
  expect_refused(weights(subset(race, "gjr")), "no ensemble")
  expect_refused(weights(race, model = "gjr"), "`model`")
})

test_that("no later row moves a weight, and an update gives a new run's", {
  held <- function(x, until = Inf) {
    table <- weights(x)
    table <- table[table$weight > 0 & as.double(table$origin) <= until, ]
    `rownames<-`(table, NULL)
  }
  for (data in list(bars[1:330, ], closes[1:330, ])) {
    whole <- quick_race(data)
    for (rows in c(20, 250, 251, 329)) {
      early <- quick_race(data[1:rows, ])
      expect_equal(held(early), held(whole, data$date[rows]), tolerance = 1e-5)
      expect_equal(
        rows_beyond(view_of(early), "ensemble")$forecast,
        sapply(c(1, 5), function(horizon) {
          made <- model_rows(
            view_of(whole), "ensemble", horizon, pending = TRUE
          )
          made$forecast[made$origin == data$date[rows]]
        }),
        tolerance = 1e-5
      )
      later <- quietly(update(early, data[(rows + 1):330, ]))
      expect_equal(forecasts_of(later), forecasts_of(whole), tolerance = 1e-5)
      expect_equal(held(later), held(whole), tolerance = 1e-5)
    }
  }
})

test_that("a flagged or absent member gives up its weight for that day", {
  origins <- closes$date[300:700]
  outside <- data.frame(origin = origins, forecast = 1.6e-4)[-(101:110), ]
  warning_on_mondays <- vol_spec(NULL, function(fit, data, horizon) {
    if (format(max(data$date), "%u") == "1") warning("It is Monday.")
    rep(var(data$ret), horizon)
  })
  table <- weights(quietly(vol_add(
    race, file = vol_forecasts(outside), own = warning_on_mondays
  )))
  table <- table[table$origin %in% origins, ]
  without <- function(model) {
    table$origin[table$model == model & table$weight == 0]
  }
  expect_identical(without("file"), origins[101:110])
  expect_identical(without("own"), origins[format(origins, "%u") == "1"])
})

test_that("a true model earns weight, and a wild one does no harm", {
  set.seed(1)
  variance <- 1e-4 * exp(rnorm(1200, sd = 0.8))
  data <- data.frame(
    date = as.Date("2015-01-01") + 1:1200, ret = sqrt(variance) * rnorm(1200)
  )
  x <- quick_race(data, horizon = 1, refit_every = 50)
  added <- function(forecast) {
    table <- data.frame(origin = data$date, forecast = c(forecast[-1], 1e-4))
    quietly(vol_add(x, mine = vol_forecasts(table)))
  }
  last <- function(x) last_weights(x, "ensemble")["mine"]
  expect_gt(last(added(variance)), 0.4)
  wild <- added(1e4 * variance)
  expect_lt(last(wild), 1e-6)
  expect_relative(
    forecasts_of(wild, "ensemble")$forecast,
    forecasts_of(x, "ensemble")$forecast, 0.15
  )
})

test_that("what is made of the ensemble follows it when a model is added", {
  mine <- vol_spec(NULL, function(fit, data, horizon) rep(1e-4, horizon))
  combine <- function(x) vol_combine(x, models = c("ensemble", "gjr"))
  expect_equal(
    forecasts_of(vol_add(combine(race), mine = mine), "equal"),
    forecasts_of(combine(vol_add(race, mine = mine)), "equal")
  )
  expect_false("ensemble" %in% vol_combine(race)$stages$equal$members)
})

test_that("the ensemble may be asked for or kept alone", {
  own <- forecasts_of(race, "ensemble")
  asked <- quick_race(closes, models = "ensemble")
  expect_identical(forecasts_of(asked, "ensemble"), own)
  kept <- subset(quick_race(closes[1:690, ]), "ensemble")
  expect_equal(
    forecasts_of(quietly(update(kept, closes[691:700, ]))), own,
    tolerance = 1e-5
  )
  expect_identical(summary(quick_race(closes, models = "gjr"))$model, "gjr")
})

test_that("pooled models join it across assets", {
  long <- fake_assets(330, c(1, 1, 1, 1))
  table <- weights(quick_race(long, by = "id", refit_every = 20))
  expect_named(table, c("asset", "origin", "model", "weight"))
  last <- table[table$origin == max(table$origin), ]
  expect_gt(min(last$weight[last$model == "pooled_variance"]), 0.1)
})

test_that("after a large move of either sign, the answer rises", {
  figures <- function(x) {
    risk <- predict(vol_risk(subset(x, "ensemble"), level = 0.99))
    c(rows_beyond(view_of(x), "ensemble")$forecast, -risk$var)
  }
  # The 672nd return renews the tail's shape. A second move follows the first.
  x <- quick_race(closes[1:671, ], refit_every = 20)
  for (z in list(c(3.1, -3.1), c(-3.1, 3.1), c(-12, 3.1), c(12, -3.1))) {
    later <- x
    data <- closes[1:671, ]
    for (row in 672:673) {
      before <- figures(later)
      move <- z[row - 671] * sqrt(before[1])
      data[row, ] <- list(closes$date[row], data$close[row - 1] * exp(move))
      later <- quietly(update(later, data[row, ]))
      least <- if (abs(z[row - 671]) > 10) 1.1 else 1
      expect_gt(min(figures(later) / before), least)
    }
  }
})

test_that("no model gives an absurd volatility after a stock halves", {
  for (name in c("afl", "amgn", "dltr")) {
    prices <- read_data(file.path("panel", name))[2800:4000, 1:5]
    prices[1201, -1] <- prices[1201, -1] / 2
    x <- quick_race(prices, window = 1170, horizon = c(1, 5, 22))
    ahead <- quietly(predict(x))
    # That day's own move is about 1,100% a year.
    expect_lt(max(ahead$volatility), 20)
    expect_lt(max(ahead$volatility[ahead$model == "ensemble"]), 5)
    measures <- quietly(range_measures(prices))
    fit <- quietly(vol_har(rv ~ 1, measures, leverage = "ret"))
    expect_lte(quietly(predict(fit))$forecast, 10 * measures$rv[1201])
  }
})

test_that("the running maximum is the plain one", {
  set.seed(1)
  values <- rnorm(200)
  for (count in c(1, 2, 7, 64, 199, 500)) {
    plain <- sapply(1:200, function(t) max(tail(values[1:t], count)))
    expect_identical(running_max(values, count), plain)
  }
})

test_that("a program that names its own model \"ensemble\" still runs", {
  expect_message(own <- vol_combine(race, name = "ensemble"), "takes that name")
  expect_identical(own$stages$ensemble$kind, "combination")
  mine <- vol_spec(NULL, function(fit, data, horizon) rep(1e-4, horizon))
  expect_message(added <- vol_add(race, pretrained = mine), "takes that name")
  expect_lt(last_weights(added, "ensemble")[["pretrained"]], 0.5)
})

test_that("a member that has lost its weight still counts when it is higher", {
  forecasts <- list(cbind(rep(100, 600), 1))
  found <- cpp_ensemble(
    forecasts, 1L, c(1, 0.5), cbind(rep(1, 600)), 0.003, 500
  )
  expect_lt(found$weights[600, 1], 0.45)
  expect_equal(found$forecasts[600], sum(found$weights[600, ] * c(100, 1)))
})

test_that("each ensemble starts from the pretrained model of its own target", {
  market <- true_market(260)
  first <- function(x, model) names(last_weights(x, model))[1]
  both <- quick_race(market)
  expect_identical(first(both, "ensemble"), "pretrained")
  expect_identical(first(both, "ensemble_measure"), "pretrained_measure")
  alone <- quick_race(market[c("date", "rv")])
  expect_identical(first(alone, "ensemble"), "pretrained")
  expect_identical(view_of(alone)$models$ensemble$target, "measure")
})

test_that("a member that was left out can be replaced", {
  flat <- function(size) {
    vol_spec(NULL, function(fit, data, horizon) rep(size, horizon))
  }
  without <- subset(vol_add(race, mine = flat(1e-4)), model_labels(race))
  expect_identical(
    forecasts_of(vol_add(without, mine = flat(2e-4))),
    forecasts_of(vol_add(race, mine = flat(2e-4)))
  )
})
