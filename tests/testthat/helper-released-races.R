# Races, backtests and portfolios as release 495c190 could make them. Each case
# has a `table` and a function that makes the object from some of its rows.
# fixtures/make-races.R ran them there, and kept what they gave.

race_case <- function(table, make) list(table = table, make = make)

quick_race_of <- function(...) function(data) quick_race(data, ...)

one_asset_cases <- function() {
  bars <- fake_prices(340)
  gappy <- fake_market(330, 2)
  gappy$rv[c(1:5, 300)] <- NA
  gappy$ret[200] <- NA
  split <- true_bars(400)[c("date", "close")]
  split$close[1:349] <- 10 * split$close[1:349]
  list(
    bars = race_case(bars, quick_race_of(name = "Bars")),
    closes = race_case(
      bars[c("date", "close")], quick_race_of(horizon = c(2, 22))
    ),
    implied = race_case(gappy, quick_race_of()),
    measure = race_case(fake_market(320, 3)[c("date", "rv")], quick_race_of()),
    split = race_case(split, quick_race_of(models = "combination")),
    undated = race_case(
      data.frame(close = EuStockMarkets[1:330, "DAX"]),
      quick_race_of(models = c("gjr", "tilted"))
    ),
    fits = race_case(fake_market(320, 4), function(data) {
      models <- list(
        gjr = vol_garch(ret ~ 1, data = data, asymmetric = TRUE),
        tilted = vol_tilted(ret ~ 1, data = data),
        kernel = vol_kernel(ret ~ vix, data = data),
        own = stats::var
      )
      x <- vol_backtest(models, 250, c(1, 3), refit_every = 4)
      vol_combine(vol_combine(x), "performance", c("gjr", "kernel"))
    })
  )
}

many_asset_cases <- function() {
  long <- fake_assets(330, c(1, 1, 3, 3))
  attr(long, "shocks") <- NULL
  long <- long[order(long$date), ][-(1:2), ]
  hours <- c(a001 = 1, a002 = 1, a003 = 3, a004 = 3)
  across <- quick_race_of(
    by = "id", models = c("pooled_variance", "combination")
  )
  held <- function(closes) {
    function(data) {
      vol_portfolio(across(data), c(a001 = 1, a003 = -0.5), closes = closes)
    }
  }
  list(
    long = race_case(long, across),
    wide = race_case(
      data.frame(date = fake_market(320)$date, EuStockMarkets[1:320, 1:2]),
      quick_race_of(models = c("gjr", "garch"))
    ),
    templates = race_case(long, function(data) {
      first <- data[data$id == "a003", ]
      models <- list(
        har = vol_har(rv ~ 1, first, leverage = "ret"),
        nonneg = vol_nonneg(rv ~ 1, first)
      )
      x <- vol_backtest(
        models, 250, 1:2, refit_every = 20, data = data, by = "id"
      )
      vol_combine(vol_pool(x, closes = hours))
    }),
    portfolio = race_case(long, held(0)),
    staggered = race_case(long, held(hours))
  )
}

# The object without the last eight rows of its table, and those rows.
early_race <- function(case) {
  quietly(case$make(utils::head(case$table, -8)))
}

last_rows <- function(case) utils::tail(case$table, 8)

# The forecasts, the risk figures and the printouts of a backtest.
race_results <- function(x) {
  quietly({
    league <- vol_compare(x)
    # A race of a measure alone has no risk.
    risk <- tryCatch(
      vol_risk(x, level = c(0.9, 0.99)), npvol_error_argument = function(e) NULL
    )
    shown <- list(x, predict(x), league, risk)
    list(
      class = class(x), forecasts = as.data.frame(x), counts = summary(x),
      beyond = as.data.frame(predict(x, dates = TRUE)), estimates = coef(x),
      bandwidths = bandwidth(x), league = as.data.frame(league),
      risk = if (!is.null(risk)) list(predict(risk), summary(risk)),
      printouts = lapply(shown, function(one) utils::capture.output(print(one)))
    )
  })
}

# What format 4 adds: a user's model with its state, forecasts made elsewhere,
# a template, and hidden models.
own_model_case <- function() {
  market <- fake_market(330, 5)[1:3]
  own <- local(envir = new.env(parent = baseenv()), npvol::vol_spec(
    function(data) mean(data$ret^2),
    function(fit, data, horizon) rep(fit + data$rv[nrow(data)], horizon) / 2
  ))
  outside <- data.frame(origin = market$date, forecast = market$rv)
  race_case(market, function(data) {
    race <- vol_add(
      quick_race(data, models = "combination", refit_every = 5), own = own,
      file = vol_forecasts(outside), ar = vol_ar(rv ~ 1, data)
    )
    subset(race, c("combination", "own", "file", "ar"))
  })
}

# What format 5 adds: the pretrained models, the ensembles, and a short history
# that the other models join in the update.
short_case <- function() {
  race_case(true_bars(205), function(data) vol_race(data, horizon = c(1, 3)))
}

every_race_case <- function() {
  c(
    one_asset_cases(), many_asset_cases(),
    list(own = own_model_case(), short = short_case())
  )
}
