# Lints the R files given as arguments, or every one. Scripts and tests share
# functions between files through source(), so those files are attached for the
# linter to see.

source(file.path("inst", "scripts", "setup.R"))
prepare_library()
require_packages("lintr")
library(testthat)
library(npvol)

shared <- attach(NULL, name = "shared")
helpers <- list.files(
  c("tests", "inst"), "[.]R$", full.names = TRUE, recursive = TRUE
)
for (expression in do.call(c, lapply(helpers, parse))) {
  if (is.call(expression) && identical(expression[[1L]], quote(`<-`)) &&
        is.name(expression[[2L]])) {
    assign(as.character(expression[[2L]]), function(...) NULL, envir = shared)
  }
}

files <- commandArgs(trailingOnly = TRUE)
lints <- if (length(files) > 0L) {
  do.call(c, lapply(setdiff(files, "R/RcppExports.R"), lintr::lint))
} else {
  c(lintr::lint_package(), lintr::lint_dir(".ci"))
}
for (lint in lints) print(lint)
quit(status = as.integer(length(lints) > 0L))
