# Times npvol beside its peers, in one run and on one thread unless a job says
# two.
#
#   Rscript inst/bench/run.R <data folder> [pattern of job files]
#
# It times the installed npvol, and installs any peer that those jobs lack.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
arguments <- commandArgs(trailingOnly = TRUE)
folder <- c(arguments, Sys.getenv("NPVOL_DATA"))[1L]
if (!dir.exists(folder)) {
  stop(
    "Give the folder of the papers' data as the first argument.", call. = FALSE
  )
}
source(file.path(here, "..", "scripts", "setup.R"))
source(file.path(here, "peers.R"))
source(file.path(here, "harness.R"))
prepare_library()
jobs <- list.files(here, "^jobs-", full.names = TRUE)
jobs <- jobs[grepl(c(arguments[-1L], "")[1L], basename(jobs))]
use_peers(peers_of(jobs))

library(npvol)
options(npvol.threads = 1L, np.messages = FALSE)
read_data <- function(name) {
  utils::read.csv(file.path(folder, paste0(name, ".csv")))
}

# The plain sums of the tests stand in where there is no peer.
tests <- file.path(here, "..", "..", "tests", "testthat")
for (file in list.files(tests, "^helper-reference", full.names = TRUE)) {
  source(file)
}

# Each file of jobs gets a process of its own where the system can fork, so that
# its peak memory is not another's.
run_file <- function(file) {
  cat("\n", basename(file), "\n", sep = "")
  set.seed(1)
  suppressMessages(source(file, local = new.env()), "npvol_message")
  NULL
}
for (file in jobs) {
  if (.Platform$OS.type == "unix") {
    failure <- parallel::mccollect(parallel::mcparallel(run_file(file)))[[1L]]
    if (!is.null(failure)) stop(failure, call. = FALSE)
  } else {
    run_file(file)
  }
}
