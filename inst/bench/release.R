# Times the jobs of an earlier release in that release and in the installed
# npvol, by turns, each in a process of its own on one thread. It prints the
# least of four rounds, in milliseconds.
#
#   Rscript inst/bench/release.R <data folder> <library with the earlier npvol>

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
script <- normalizePath(gsub("~+~", " ", script, fixed = TRUE))
arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) < 2L || !all(dir.exists(arguments[1:2]))) {
  stop("Give the data folder, and then the earlier library.", call. = FALSE)
}

released_jobs <- function(folder) {
  read <- function(name) {
    utils::read.csv(file.path(folder, paste0(name, ".csv")))
  }
  spx <- read("spx")
  ftse <- read("ftse")
  bill <- read("tbill")
  trades <- read("ibm_trades")
  fits <- list(
    garch = function() vol_garch(ret ~ 1, data = ftse),
    gjr_x = function() vol_garch(ret ~ rv, data = spx, asymmetric = TRUE),
    kernel = function() vol_kernel(ret ~ vix, data = spx),
    semiarch = function() vol_semiarch(ret ~ rv, data = ftse),
    tilted = function() vol_tilted(ret ~ 1, data = ftse),
    jump = function() vol_jump_diffusion(rate ~ 1, data = bill),
    har = function() vol_har(rv ~ 1, data = spx),
    tvc_har = function() vol_tvc_har(rv ~ 1, data = spx),
    nonneg = function() vol_nonneg(sqrt(rv) ~ 1, data = ftse),
    arfima = function() vol_arfima(rv ~ 1, data = spx),
    ewma = function() vol_ewma(rv ~ 1, data = spx)
  )
  made <- lapply(fits, function(fit) fit())
  races <- lapply(made, function(fit) {
    function() vol_backtest(fit, length(fitted(fit)) - 200, c(1, 5))
  })
  backtest <- vol_backtest(made[c("gjr_x", "kernel")], 1000)
  c(fit = fits, backtest = races, list(
    predict = function() predict(made$gjr_x),
    predict_22 = function() predict(made$gjr_x, 22),
    predict_har = function() predict(made$har, 22),
    compare = function() vol_compare(backtest, spx$rv),
    curve = function() vol_curve(made$kernel),
    bands = function() vol_bands(made$tvc_har, draws = 99),
    read = function() read_series(file.path(folder, "sp500_1946_2004.csv")),
    realized = function() realized_measures(trades$price, trades$datetime)
  ))
}

if (length(arguments) == 3L) {
  library(npvol, lib.loc = arguments[2L])
  source(file.path(dirname(script), "harness.R"))
  options(npvol.threads = 1L)
  times <- suppressMessages(suppressWarnings(
    vapply(released_jobs(arguments[1L]), seconds, 0)
  ))
  saveRDS(times, arguments[3L])
  quit()
}

time_in <- function(library) {
  file <- tempfile()
  system2(
    file.path(R.home("bin"), "Rscript"),
    shQuote(c(script, arguments[1L], library, file))
  )
  readRDS(file)
}
libraries <- c(earlier = arguments[2L], now = dirname(find.package("npvol")))
rounds <- replicate(4L, sapply(libraries, time_in), simplify = FALSE)
times <- Reduce(pmin, rounds)
print(round(cbind(1000 * times, ratio = times[, 2L] / times[, 1L]), 2L))
