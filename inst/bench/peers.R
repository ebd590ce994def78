# The packages that npvol is timed against. They live in a library of their own,
# because some need newer dependencies than the system has.

# Those that these files of jobs ask for.
peers_of <- function(files) {
  code <- unlist(lapply(files, readLines))
  asked <- regexpr("(?<=has_peer[(]\")[^\"]+", code, perl = TRUE)
  unique(regmatches(code, asked))
}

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

# garchx has no backtest, so this fits the first `count` windows of GJR.
garchx_windows <- function(y, window, count) {
  for (first in seq_len(count)) {
    rows <- y[first - 1L + seq_len(window)]
    garchx::garchx(rows - mean(rows), asym = 1)
  }
}

# rugarch's form of a model of vol_garch() with the term gamma.
rugarch_spec <- function(type = "garch", distribution = "normal",
                         mean = FALSE) {
  rugarch::ugarchspec(
    variance.model = switch(
      type,
      garch = list(model = "gjrGARCH"), egarch = list(model = "eGARCH"),
      tgarch = list(model = "fGARCH", submodel = "TGARCH")
    ),
    mean.model = list(armaOrder = c(0, 0), include.mean = mean),
    distribution.model = c(normal = "norm", t = "std")[[distribution]]
  )
}

rival_types <- data.frame(
  type = c("garch", "tgarch", "tgarch", "egarch", "egarch"),
  distribution = c("t", "normal", "t", "normal", "t")
)

# The first `count` windows of a backtest that is refitted daily.
rugarch_windows <- function(y, window, count, ...) {
  rugarch::ugarchroll(
    rugarch_spec(...), (y - mean(y))[seq_len(window + count)],
    n.start = window, refit.every = 1, refit.window = "moving",
    window.size = window, solver = "hybrid", calculate.VaR = FALSE
  )
}
