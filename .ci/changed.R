# Prints the pattern of the test files that bear on the changed files given as
# arguments, or nothing if none does. A file's tests are those named after it,
# or else those of its layer.

changed <- commandArgs(trailingOnly = TRUE)
tests <- sub(
  "^test-(.*)[.]R$", "\\1", list.files("tests/testthat", "^test-.*[.]R$")
)
starting <- function(start) tests[startsWith(tests, start)]

# Folders of the core whose tests go by another name.
core_tests <- c(
  calibrate = "model-tvc", realgarch = "model-realized-garch", smooth = "fit-",
  infer = "infer-", window = "backtest-", realized = "input-realized",
  input = "input-", tails = "risk-"
)

tests_of <- function(file) {
  stem <- sub("[.][^.]*$", "", basename(file))
  if (startsWith(file, "R/")) {
    named <- starting(stem)
    if (length(named) > 0L) named else starting(sub("-.*", "-", stem))
  } else if (startsWith(file, "tests/testthat/test-")) {
    intersect(sub("^test-", "", stem), tests)
  } else if (startsWith(file, "tests/")) {
    tests
  } else if (grepl("^src/(core/|bind)", file)) {
    topic <- sub("^src$", sub("^bind_", "", stem), basename(dirname(file)))
    named <- starting(
      c(core_tests[names(core_tests) == topic], paste0("model-", topic))[1L]
    )
    if (length(named) > 0L) named else tests
  }
}

chosen <- unique(unlist(lapply(changed, tests_of)))
if (length(chosen) > 0L) cat(sprintf("^(%s)$", paste(chosen, collapse = "|")))
