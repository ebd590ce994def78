#' Simulate from a fit
#'
#' Draws series of the length of the data. Covariates stay as they were
#' observed, and the series' own past is simulated.
#'
#' @param object A fit.
#' @param nsim A whole number of series.
#' @param seed `NULL`, or a whole number that fixes the draws and leaves the
#'   session's own random numbers as they were.
#' @param innovations `"normal"`, or `"bootstrap"` to resample the standardized
#'   residuals.
#' @param ... Not used.
#' @return A data frame with one column per series, in the units of the data.
#' @examples
#' fit <- vol_garch(100 * diff(log(EuStockMarkets[, "FTSE"])))
#' head(simulate(fit, nsim = 3, seed = 1))
#' @export
simulate.vol_model <- function(object, nsim = 1, seed = NULL,
                               innovations = "normal", ...) {
  check_no_dots(...)
  contract <- contract_of(object)
  object <- as_estimated(object)
  n <- length(object$series$y)
  nsim <- check_count(nsim, "nsim")
  check_size(as.double(n) * nsim, "nsim")
  innovations <- check_choice(
    innovations, "innovations", c("normal", "bootstrap")
  )
  if (!exists(".Random.seed", globalenv())) stats::runif(1L)
  state <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    on.exit(assign(".Random.seed", state, globalenv()))
    set.seed(
      check_count(seed, "seed", -.Machine$integer.max, .Machine$integer.max)
    )
  }
  shocks <- if (innovations == "normal") {
    stats::rnorm(n * nsim)
  } else {
    pool <- contract$shocks(object)
    sample(as.vector(scale(pool[is.finite(pool)])), n * nsim, replace = TRUE)
  }
  paths <- as.data.frame(contract$simulate(object, matrix(shocks, n, nsim)))
  names(paths) <- paste0("sim_", seq_len(nsim))
  broken <- sum(!vapply(paths, function(path) all(is.finite(path)), NA))
  if (broken > 0L) {
    warn(
      "undefined", broken, " of ", counted(nsim, "simulated path"),
      " left the range in which the model is defined, and are not finite ",
      "there.",
      remedy = "Use a model that keeps the variance positive and stable."
    )
  }
  structure(paths, seed = seed %||% state)
}

# Calls a user's function, which must give one positive number per value.
call_variance_function <- function(m, values, name = "m") {
  if (!is.function(m)) abort_argument(name, "a function", m)
  variance <- m(values)
  if (!is.numeric(variance) || length(variance) != length(values) ||
        !all(is.finite(variance) & variance > 0)) {
    abort(
      "argument", ticked(name),
      " must return one positive number for each value, but gave ",
      describe_value(variance), ".",
      remedy = "Use a vectorised function such as function(x) 0.01 + 0.1 * x^2."
    )
  }
  variance
}

# Paths that begin with `start` and go on by step(state, shock, t), where
# `state` has a row per path of its last values, newest first.
simulate_lagged <- function(start, shocks, step) {
  lags <- seq_along(start)
  paths <- shocks
  paths[lags, ] <- start
  for (t in seq_len(nrow(shocks))[-lags]) {
    paths[t, ] <- step(t(paths[t - lags, , drop = FALSE]), shocks[t, ], t)
  }
  paths
}
