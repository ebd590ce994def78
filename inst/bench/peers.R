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
  # CRAN's versions of these need a newer R than Debian's, or a system library.
  # Debian's own builds work.
  needed <- c(np = "quantreg", tvReg = "systemfit", rmgarch = "Rmpfr")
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

# rugarch's form of a model of vol_garch(), whose arguments these are.
rugarch_spec <- function(type = "garch", distribution = "normal", mean = FALSE,
                         asymmetric = TRUE, arma = c(0, 0), order = c(1, 1),
                         in_mean = FALSE, mean_x = NULL) {
  variance <- switch(
    type,
    garch = list(model = if (asymmetric) "gjrGARCH" else "sGARCH"),
    egarch = list(model = "eGARCH"), component = list(model = "csGARCH"),
    tgarch = list(model = "fGARCH", submodel = "TGARCH")
  )
  laws <- c(normal = "norm", t = "std", `skew-t` = "sstd")
  rugarch::ugarchspec(
    variance.model = c(variance, list(garchOrder = order)),
    mean.model = list(
      armaOrder = arma, include.mean = mean, archm = in_mean,
      external.regressors = mean_x
    ),
    distribution.model = laws[[distribution]]
  )
}

# mfGARCH's fit to its own data, without what it prints.
mfgarch_fit <- function(data, x, ...) {
  utils::capture.output(
    fit <- mfGARCH::fit_mfgarch(data[!is.na(data[[x]]), ], "return", x, ...)
  )
  fit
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
