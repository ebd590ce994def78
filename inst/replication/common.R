# Shared by the scripts here, which run on the installed npvol.

library(npvol)
options(width = 100L)

script_arguments <- commandArgs(trailingOnly = TRUE)

# NPVOL_REPLICATIONS shortens every simulation, for a quick look.
replications <- function(usual) {
  as.integer(Sys.getenv("NPVOL_REPLICATIONS", usual))
}

read_data <- function(name) {
  folder <- c(script_arguments, Sys.getenv("NPVOL_DATA"))[1L]
  if (!dir.exists(folder)) {
    stop(
      "Give the folder of the papers' data as the first argument.",
      call. = FALSE
    )
  }
  utils::read.csv(file.path(folder, paste0(name, ".csv")))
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
