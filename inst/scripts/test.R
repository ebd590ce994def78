# Installs npvol and what its tests need, then runs them.
#
#   Rscript inst/scripts/test.R [pattern of test files]
#
# Tests on the papers' data run when NPVOL_DATA names the folder that holds it.
# The files run in two processes, or in as many as TESTTHAT_CPUS says. Set
# TESTTHAT_PARALLEL=false to run them in this one. With a pattern, the vignettes
# are not installed.

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
here <- dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE)))
source(file.path(here, "setup.R"))
root <- dirname(dirname(here))

pattern <- commandArgs(trailingOnly = TRUE)
install_npvol(root, vignettes = length(pattern) == 0L)
suggested <- declared_packages(root, "Suggests")
require_packages(suggested[c("testthat", "withr")])
invisible(has_pandoc())
lacking <- install_missing(suggested)
if (length(lacking) > 0L) {
  message("Tests that need these will be skipped: ", toString(lacking))
}

Sys.setenv(
  NOT_CRAN = "true", TESTTHAT_PARALLEL = Sys.getenv("TESTTHAT_PARALLEL", "true")
)
if (nzchar(Sys.getenv("NPVOL_DATA"))) {
  Sys.setenv(
    NPVOL_DATA = normalizePath(Sys.getenv("NPVOL_DATA"), mustWork = FALSE)
  )
}
results <- as.data.frame(testthat::test_dir(
  file.path(root, "tests", "testthat"),
  filter = if (length(pattern) > 0L) pattern[1L],
  package = "npvol", load_package = "installed", reporter = "summary",
  stop_on_failure = FALSE
))
failed <- results$failed > 0L | results$error
skipped <- results$skipped & !failed
cat(
  sum(!failed & !skipped), " passed, ", sum(failed), " failed",
  if (any(skipped)) c(", ", sum(skipped), " skipped"), "\n",
  sep = ""
)
quit(status = as.integer(any(failed)))
