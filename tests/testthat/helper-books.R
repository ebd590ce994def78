# Closes of assets with one common factor, on weekdays without holidays.
fake_closes <- function(n = 700, assets = c("a", "b", "c"), correlation = 0.6,
                        seed = 1) {
  set.seed(seed)
  common <- rnorm(n)
  closes <- vapply(assets, function(asset) {
    shocks <- sqrt(correlation) * common + sqrt(1 - correlation) * rnorm(n)
    100 * exp(cumsum(0.01 * shocks))
  }, double(n))
  rows <- seq_len(n) - 1
  data.frame(date = as.Date("2018-01-01") + rows + 2 * (rows %/% 5), closes)
}

book_race <- function(closes, ..., models = "gjr") {
  suppressWarnings(quick_race(closes, models = models, ...), "npvol_warning")
}

hold <- function(race, ...) quietly(vol_portfolio(race, ...))

of_answer <- function(rows, horizon = 1, model = "ensemble") {
  rows[rows$model == model & rows$horizon %in% horizon, ]
}

# The 99% figures beyond the data, and those of the past.
next_risk <- function(x, horizon = 1, ..., model = "ensemble") {
  of_answer(predict(vol_risk(x, level = 0.99, ...)), horizon, model)
}

past_risk <- function(x, horizon = 1) {
  of_answer(as.data.frame(vol_risk(x, level = 0.99)), horizon)
}

next_variance <- function(x, horizon = 1, model = "covariance") {
  of_answer(as.data.frame(quietly(predict(x))), horizon, model)$forecast
}
