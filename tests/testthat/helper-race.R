# The five lines, and markets whose truth is known.

quick_race <- function(data, ..., window = 250, horizon = c(1, 5)) {
  suppressMessages(vol_race(data, window, horizon, ...))
}

# Bars on weekdays with clustered volatility, fat tails and a night. Their mean
# annualised volatility is `volatility`, in decimals.
true_bars <- function(n, volatility = 0.2, seed = 1) {
  set.seed(seed)
  state <- stats::filter(stats::rnorm(n, sd = 0.12), 0.95, "recursive")
  variance <- exp(state) / stats::rchisq(n, 12)
  variance <- as.double(variance / mean(variance)) * volatility^2 / 252
  shares <- c(0.15, rep(0.85 / 39, 39))
  moves <- matrix(stats::rnorm(40 * n), 40) * sqrt(outer(shares, variance))
  day <- matrix(50 * exp(cumsum(moves)), 40)
  rows <- seq_len(n) - 1
  data.frame(
    date = as.Date("2015-01-05") + rows + 2 * (rows %/% 5), open = day[1, ],
    high = apply(day, 2, max), low = apply(day, 2, min), close = day[40, ]
  )
}

# The same market as returns and a measure.
true_market <- function(...) {
  range_measures(true_bars(...))[-1, c("date", "ret", "rv")]
}

# What a user would act on, in no units.
answer_of <- function(race, size = 1) {
  beyond <- suppressMessages(predict(race))
  risk <- vol_risk(race, level = 0.9)
  list(
    losses = as.data.frame(vol_compare(race))$loss,
    volatility = size * beyond$volatility, var = size * predict(risk)$var,
    reported = reported_volatility(race)
  )
}

volatility_of <- function(race, model = "combination") {
  beyond <- suppressMessages(predict(race))
  beyond$volatility[beyond$model == model & beyond$horizon == 5]
}

forecasts_of <- function(race, models = NULL, until = Inf) {
  rows <- as.data.frame(race)
  rows <- rows[as.double(rows$origin) <= as.double(until), ]
  rows <- rows[rows$model %in% (models %||% rows$model), ]
  `rownames<-`(rows[c("model", "origin", "horizon", "forecast")], NULL)
}

# An update without the message of what it added.
updating <- function(...) {
  suppressMessages(update(...), classes = "npvol_message_updated")
}

# An update that has nothing to say but what it added.
plain_update <- function(...) {
  said <- testthat::capture_messages(x <- update(...))
  testthat::expect_match(said, "^Added [0-9]+ rows?[^.]*[.]\n$")
  x
}
