# Portfolios on real markets: those tables of vignette("accuracy").
#
#   Rscript inst/bench/accuracy-portfolios.R <data folder>
#
# It uses the installed npvol. NPVOL_RACES may name a folder that keeps the
# races of the assets between runs.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(gsub("~+~", " ", script, fixed = TRUE))
source(file.path(here, "..", "replication", "common.R"))

race_of <- function(name, table) {
  file <- file.path(Sys.getenv("NPVOL_RACES", tempdir()), paste0(name, ".rds"))
  if (!file.exists(file)) {
    race <- quietly(vol_race(table, by = "asset", refit_every = 20))
    saveRDS(subset(race, "ensemble"), file, compress = FALSE)
  }
  readRDS(file)
}

tickers <- sub("[.]csv$", "", list.files(file.path(data_folder(), "panel")))
stocks <- do.call(rbind, lapply(tickers, function(asset) {
  cbind(asset, read_data(file.path("panel", asset)))
}))
panel <- race_of("panel", stocks)

set.seed(1)
counts <- c(
  us_stocks = 10L, us_funds = 12L, us_listings = 4L, france_stocks = 5L,
  japan_stocks = 5L, crypto = 3L, currencies = 2L
)
others <- do.call(rbind, Map(function(name, count) {
  table <- read_training(name)
  table <- table[table$date >= "2010" & table$date < "2021-02-01", ]
  rows <- c(table(table$asset))
  table[table$asset %in% sample(names(rows)[rows > 20L], count), ]
}, names(counts), counts))
mixed <- race_of("mixed", others)

sizes <- function(assets) {
  stats::setNames(proportions(stats::rexp(length(assets))), assets)
}
signed <- function(assets) {
  sizes(assets) * sample(c(-1, 1), length(assets), TRUE)
}
# New holdings about once a month, of any size from a half to two.
changing <- function(table, count, draw) {
  dates <- sort(unique(table$date))
  assets <- sample(unique(table$asset), 2L * count)
  starts <- dates[sort(c(1L, sample(2:length(dates), length(dates) %/% 21L)))]
  do.call(rbind, lapply(starts, function(date) {
    weights <- draw(sample(assets, count)) * stats::runif(1L, 0.5, 2)
    data.frame(
      date, asset = assets,
      weight = ifelse(assets %in% names(weights), weights[assets], 0)
    )
  }))
}
some <- function(table, most) sample(unique(table$asset), sample(3:most, 1L))
last_closes <- vapply(split(stocks$close, stocks$asset), utils::tail, 0, 1L)
books <- list(
  long = function() vol_portfolio(panel, sizes(some(stocks, 20L))),
  `long and short` = function() vol_portfolio(panel, signed(some(stocks, 20L))),
  `changing, long` = function() {
    vol_portfolio(panel, changing(stocks, 6L, sizes))
  },
  `changing, long and short` = function() {
    vol_portfolio(panel, changing(stocks, 6L, signed))
  },
  `quantities, net zero` = function() {
    values <- 1e6 * signed(some(stocks, 20L))
    shares <- values / last_closes[names(values)]
    vol_portfolio(panel, quantities = c(shares, cash = -sum(values)))
  },
  `mixed, long` = function() vol_portfolio(mixed, sizes(some(others, 15L))),
  `mixed, long and short` = function() {
    vol_portfolio(mixed, signed(some(others, 15L)))
  },
  `mixed, changing` = function() {
    vol_portfolio(mixed, changing(others, 6L, sizes))
  }
)

times <- replications(24)
heading("Percent of the ensemble's 99% figures exceeded at 1, 5 and 22 days;")
cat("the least and the most of", times, "books at one day; and its loss less\n")
cat(
  "that of GJR on the book's returns and that of the covariance, at one day\n"
)
show_table(over_designs(books, function(book) {
  found <- replicate(times, {
    tests <- summary(vol_risk(quietly(book()), level = 0.99))
    own <- tests[tests$model == "ensemble", ]
    loss <- function(model) tests$loss[tests$model == model][1L]
    c(
      100 * own$rate,
      own$loss[1L] - c(gjr = loss("gjr"), cov = loss("covariance"))
    )
  })
  c(rowMeans(found[1:3, ]), range(found[1L, ]), rowMeans(found[4:5, ]))
}))

heading("Minimum variance of 20 stocks from 2013: annual volatility and daily")
cat("turnover, in percent\n")
few <- subset(panel, assets = tickers[1:20])
closes <- stats::xtabs(adj_close ~ date + asset, stocks)[, tickers[1:20]]
returns <- closes[-1L, ] / closes[-nrow(closes), ] - 1
rows <- which(rownames(returns) >= "2013")
origins <- rownames(returns)[rows - 1L]
least <- function(matrices) {
  t(apply(matrices, 3L, function(m) proportions(solve(m, rep(1, nrow(m))))))
}
smooth <- function(values, kept) {
  stats::filter(
    (1 - kept) * values, kept, "recursive", init = values[1L, , drop = FALSE]
  )
}
exponential <- least(vapply(rows, function(row) {
  past <- returns[seq_len(row - 1L), ]
  crossprod(past * 2^((seq_len(row - 1L) - row) / 125), past)
}, diag(20L)))
month <- least(vol_covariance(few, 22, origins))
show_table(t(vapply(list(
  `exponential mean, half-life 125` = exponential,
  `one day` = least(vol_covariance(few, 1, origins)), `22 days` = month,
  `22 days, smoothed by 0.9` = smooth(month, 0.9),
  `the mean of the first and third, smoothed by 0.9` =
    smooth((month + exponential) / 2, 0.9)
), function(weights) {
  100 * c(
    volatility = sqrt(252) * stats::sd(rowSums(weights * returns[rows, ])),
    turnover = mean(rowSums(abs(diff(weights))))
  )
}, double(2L))), 4L)
