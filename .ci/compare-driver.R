# Compares two outputs of driver.cpp, and prints each job's largest relative
# difference.
#
#   Rscript .ci/compare-driver.R <one output> <another>

read_jobs <- function(file) {
  fields <- strsplit(readLines(file), " ", fixed = TRUE)
  stats::setNames(
    lapply(fields, function(line) as.double(line[-1L])),
    vapply(fields, `[`, "", 1L)
  )
}
jobs <- lapply(commandArgs(trailingOnly = TRUE), read_jobs)
stopifnot(
  length(jobs[[1L]]) > 0L, identical(lengths(jobs[[1L]]), lengths(jobs[[2L]]))
)
gaps <- mapply(function(a, b) max(abs(a / b - 1)), jobs[[1L]], jobs[[2L]])
print(signif(gaps, 2L))
# This is the package's tolerance wherever an optimiser is involved.
stopifnot(gaps < 1e-5)
