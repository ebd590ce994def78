# The papers' data are not ours to ship, so they are read in place.
data_path <- function(...) {
  folder <- Sys.getenv("NPVOL_DATA")
  testthat::skip_if_not(dir.exists(folder), "NPVOL_DATA does not name a folder")
  file.path(folder, ...)
}

read_data <- function(name) utils::read.csv(data_path(paste0(name, ".csv")))

# Daily returns with leverage, a noisy realized variance, and an implied
# volatility rounded so that it has ties.
fake_market <- function(n = 400, seed = 1) {
  set.seed(seed)
  shock <- stats::rnorm(n)
  news <- c(0, -0.15 * shock[-n]) + stats::rnorm(n, sd = 0.2)
  variance <- 1e-4 * exp(as.double(stats::filter(news, 0.96, "recursive")))
  data.frame(
    date = as.Date("2001-01-01") + seq_len(n) + 2 * (seq_len(n) %/% 5),
    ret = 3e-4 + sqrt(variance) * shock,
    rv = variance * exp(stats::rnorm(n, sd = 0.3)),
    vix = round(1600 * sqrt(c(variance[-1], variance[n])), 1)
  )
}

expect_within <- function(actual, expected, margin) {
  testthat::expect_length(actual, length(expected))
  testthat::expect_lte(max(abs(unname(actual) - unname(expected)) / margin), 1)
}

# Each element on its own, where expect_equal() would average over them.
expect_relative <- function(actual, expected, tolerance = 1e-8,
                            floor = 1e-300) {
  testthat::expect_identical(
    as.vector(is.na(actual)), as.vector(is.na(expected))
  )
  error <- abs(actual - expected) / pmax(abs(expected), floor)
  testthat::expect_lte(max(0, error, na.rm = TRUE), tolerance)
}

expect_refused <- function(call, pattern) {
  testthat::expect_error(call, pattern, class = "npvol_error")
}

# Small samples often send a bandwidth search to its edge.
ignoring_edges <- function(call) {
  suppressWarnings(call, classes = "npvol_warning_edge")
}

printed <- function(x) paste(utils::capture.output(print(x)), collapse = " ")

expect_draws <- function(...) {
  file <- tempfile(fileext = ".pdf")
  grDevices::pdf(file, compress = FALSE)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  before <- graphics::par("mar", "mfrow")
  plot(...)
  testthat::expect_gt(length(grDevices::recordPlot()[[1]]), 8)
  testthat::expect_identical(graphics::par("mar", "mfrow"), before)
}

# The class of what went wrong, unless it was a refusal.
outcome <- function(code) {
  tryCatch(
    {
      suppressMessages(suppressWarnings(code, classes = "npvol_warning"))
      "fine"
    },
    npvol_error = function(e) "fine",
    condition = function(e) {
      paste(conditionMessage(e), "in", deparse(conditionCall(e))[1])
    }
  )
}

fuzz_rounds <- function() as.integer(Sys.getenv("NPVOL_FUZZ_ROUNDS", "25"))

# The same with prices, and an event that is known in advance.
fake_events <- function(n, seed = 1) {
  market <- fake_market(n, seed)
  market$close <- 100 * exp(cumsum(market$ret))
  market$event <- seq_len(n) %% 9 == 0
  market
}

# Open, high, low and close, from 20 moves a day of which the first is the
# night's.
fake_prices <- function(n, seed = 1) {
  market <- fake_market(n, seed)
  moves <- stats::rnorm(20 * n, sd = rep(sqrt(market$rv / 20), each = 20))
  day <- matrix(100 * exp(cumsum(moves)), 20)
  data.frame(
    date = market$date, open = day[1, ], high = apply(day, 2, max),
    low = apply(day, 2, min), close = day[20, ]
  )
}
