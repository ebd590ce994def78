# Shared by the scripts here, which run on the installed npvol.

library(npvol)
options(width = 100L)

script_arguments <- commandArgs(trailingOnly = TRUE)

# NPVOL_REPLICATIONS shortens every simulation, for a quick look.
replications <- function(usual) {
  as.integer(Sys.getenv("NPVOL_REPLICATIONS", usual))
}

data_folder <- function() {
  folder <- c(script_arguments, Sys.getenv("NPVOL_DATA"))[1L]
  if (!dir.exists(folder)) {
    stop(
      "Give the folder of the papers' data as the first argument.",
      call. = FALSE
    )
  }
  folder
}

read_data <- function(name) {
  utils::read.csv(file.path(data_folder(), paste0(name, ".csv")))
}

# A file of `training/`, with the same columns whatever it has.
read_training <- function(name) {
  path <- file.path(data_folder(), "training", paste0(name, ".csv.xz"))
  table <- utils::read.csv(path)
  table[setdiff(c("open", "high", "low"), names(table))] <- NA_real_
  table[c("asset", "date", "open", "high", "low", "close")]
}

heading <- function(...) cat("\n== ", ..., "\n", sep = "")

show_table <- function(table, digits = 3L) print(table, digits = digits)

# A simulation meets searches that end on an edge, explosive draws and outsized
# shocks as a matter of course.
quietly <- function(code) {
  suppressMessages(suppressWarnings(code, "npvol_warning"), "npvol_message")
}

# Runs `code` into a PNG in the folder given as the second argument.
save_figure <- function(name, code) {
  folder <- c(script_arguments[-1L], "npvol-replication")[1L]
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  grDevices::png(file.path(folder, paste0(name, ".png")), 1200, 800, res = 140)
  on.exit(grDevices::dev.off())
  invisible(code)
}

# A comparison as the papers make it.
compare_as_papers <- function(x, ...) {
  vol_compare(
    x, ..., rescale = FALSE, method = "newey-west",
    leave_out = if (!inherits(x, "vol_backtest")) FALSE
  )
}

# The losses and the DMW statistics of a comparison.
show_losses <- function(x, ...) {
  table <- as.data.frame(compare_as_papers(x, ...))
  show_table(table[c("model", "n", "loss", "dmw")], 4L)
}

# The mean and two quantiles of each row of simulated estimates, over the truth.
plot_simulated <- function(at, truth, estimates, tails, main) {
  spread <- t(apply(estimates, 1L, stats::quantile, tails, na.rm = TRUE))
  graphics::matplot(
    at, cbind(truth, rowMeans(estimates, na.rm = TRUE), spread), type = "l",
    lty = c(1L, 2L, 3L, 3L),
    col = 1L, xlab = "x", ylab = "Variance", main = main
  )
}

in_panels <- function(rows, columns, code) {
  graphics::par(mfrow = c(rows, columns), mar = c(4, 4, 2, 1))
  code
}

# A GARCH(1,1) of unit variance, with Student t shocks.
garch_shocks <- function(n, alpha = 0, beta = 0, degrees = Inf) {
  e <- stats::rt(n + 200, degrees) * sqrt(1 - 2 / degrees)
  variance <- 1
  for (t in if (alpha > 0) seq_along(e)) {
    e[t] <- sqrt(variance) * e[t]
    variance <- 1 - alpha - beta + alpha * e[t]^2 + beta * variance
  }
  e[-(1:200)]
}

# The errors that every interval and test is measured under.
standing_shocks <- list(
  normal = garch_shocks,
  t5 = function(n) garch_shocks(n, degrees = 5),
  GARCH = function(n) garch_shocks(n, 0.05, 0.9),
  `t6, GARCH` = function(n) garch_shocks(n, 0.06, 0.92, 6)
)

# `f` of each design, from its own seed, on two processes where R can fork.
over_designs <- function(designs, f) {
  old <- options(npvol.threads = 1L)
  on.exit(options(old))
  found <- parallel::mclapply(seq_along(designs), function(i) {
    set.seed(i)
    f(designs[[i]])
  }, mc.cores = if (.Platform$OS.type == "unix") 2L else 1L)
  for (result in found) if (inherits(result, "try-error")) stop(result)
  do.call(rbind, stats::setNames(found, names(designs)))
}

# For each row of the `limits` that `draw()` gives beside the `truth`, the
# percentage covered, and in brackets the median width, over the truth if
# `relative`.
coverage <- function(times, draw, relative = TRUE) {
  found <- replicate(times, simplify = "array", {
    drawn <- quietly(draw())
    ends <- drawn$limits
    cbind(
      (ends[, 1L] <= drawn$truth & drawn$truth <= ends[, 2L]) %in% TRUE,
      (ends[, 2L] - ends[, 1L]) / if (relative) abs(drawn$truth) else 1
    )
  })
  noquote(apply(found, 1L, function(row) {
    sprintf(
      "%.1f (%.2f)", 100 * mean(row[1L, ]), stats::median(row[2L, ], TRUE)
    )
  }))
}

# The log of a HAR with these errors, less 200 to warm up. `slopes` are the four
# coefficients, or a function of the share of the sample that gives them.
har_path <- function(errors, slopes = c(0, 0.29, 0.5, 0.163)) {
  n <- length(errors)
  if (is.function(slopes)) {
    slopes <- slopes(pmax(seq_len(n) - 222, 0) / (n - 222))
  }
  slopes <- matrix(slopes, n, 4L, byrow = !is.matrix(slopes))
  z <- errors
  for (t in 23:n) {
    past <- z[t - 1:22]
    z[t] <- errors[t] +
      sum(slopes[t, ] * c(1, past[1L], sum(past[1:5]) / 5, sum(past) / 22))
  }
  z[-(1:200)]
}

# Coefficients that move about as much as those estimated on the S&P 500.
moving_har <- function(tau) {
  wave <- sin(pi * tau)
  cbind(-0.25 * wave, 0.45 - 0.3 * wave, 0.3 + 0.2 * wave, 0.2 - 0.1 * wave)
}

# Returns of variance news(y) + pi x, for a given covariate and shocks.
semiarch_path <- function(x, shocks, pi, news = gjr_news) {
  y <- shocks
  for (t in seq_along(y)[-1L]) {
    y[t] <- sqrt(news(y[t - 1L]) + pi * x[t - 1L]) * shocks[t]
  }
  data.frame(y = y, x = x)
}

gjr_news <- function(y) 0.2 + (0.02 + 0.1 * (y < 0)) * y^2

# Returns whose variance is `curve` of the last value of the covariate `x`.
kernel_path <- function(x, shocks, curve) {
  data.frame(y = sqrt(curve(c(x[1L], x[-length(x)]))) * shocks, x = x)
}
