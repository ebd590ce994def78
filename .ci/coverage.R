# Run by .ci/coverage. The core stays optimised, since the tests would take
# hours without; its routines are each tested against a plain sum.

source("inst/scripts/setup.R")
require_packages("covr")
install_npvol(".")
library(npvol)
pattern <- commandArgs(trailingOnly = TRUE)
runner <- tempfile(fileext = ".R")
writeLines(deparse(bquote(testthat::test_dir(
  .(normalizePath("tests/testthat")), filter = .(if (length(pattern)) pattern),
  package = "npvol", load_package = "installed", reporter = "check",
  stop_on_failure = FALSE
))), runner)
coverage <- covr::environment_coverage(asNamespace("npvol"), runner)

lines <- covr::tally_coverage(coverage)
missed <- lines[lines$value == 0, ]
places <- tapply(missed$line, basename(missed$filename), toString)
writeLines(strwrap(paste0(names(places), ": ", places), 80L, exdent = 2L))
cat(sprintf("%.1f%% of %d lines\n", 100 * mean(lines$value > 0), nrow(lines)))
