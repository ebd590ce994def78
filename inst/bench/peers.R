# The packages that npvol is timed against. They live in a library of their own,
# because some need newer dependencies than the system has.

use_peers <- function(packages) {
  library <- Sys.getenv(
    "NPVOL_PEERS", file.path(tools::R_user_dir("npvol", "cache"), "peers")
  )
  dir.create(library, recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(library, .libPaths()))
  # np's dependency crs is C++17, which R before 4.3 does not assume.
  makevars <- tempfile()
  writeLines("CXX = $(CXX17) $(CXX17STD)", makevars)
  Sys.setenv(R_MAKEVARS_USER = makevars)
  on.exit(Sys.unsetenv("R_MAKEVARS_USER"))
  if ("rugarch" %in% packages) install_missing(c(Rcpp = "1.1.1"))
  # CRAN's versions of these need a newer R than Debian's, whose own builds do.
  needed <- c(np = "quantreg", tvReg = "systemfit")
  install_missing(unname(needed[names(needed) %in% packages]))
  lacking <- install_missing(packages)
  if (length(lacking) > 0L) {
    message("Could not install ", toString(lacking), "; plain R sums stand in.")
  }
}

# The first `count` windows of a GJR backtest that is refitted daily.
rugarch_windows <- function(y, window, count) {
  spec <- rugarch::ugarchspec(
    variance.model = list(model = "gjrGARCH"),
    mean.model = list(armaOrder = c(0, 0), include.mean = FALSE)
  )
  rugarch::ugarchroll(
    spec, (y - mean(y))[seq_len(window + count)], n.start = window,
    refit.every = 1,
    refit.window = "moving", window.size = window, solver = "hybrid",
    calculate.VaR = FALSE
  )
}
