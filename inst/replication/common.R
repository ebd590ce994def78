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

# A simulation meets searches that end on an edge, and explosive draws, as a
# matter of course.
quietly <- function(code) suppressWarnings(code, classes = "npvol_warning")

# Runs `code` into a PNG in the folder given as the second argument.
save_figure <- function(name, code) {
  folder <- c(script_arguments[-1L], "npvol-replication")[1L]
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  grDevices::png(file.path(folder, paste0(name, ".png")), 1200, 800, res = 140)
  on.exit(grDevices::dev.off())
  invisible(code)
}
