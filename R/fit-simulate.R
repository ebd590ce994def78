#' Simulate from a fit
#'
#' Draws series of the length of the data. Covariates stay as they were
#' observed, and the series' own past is simulated.
#'
#' @section Paths beyond the data:
#' With `horizon`, it draws paths that go on from the last row, with a row for
#' each step. [predict.vol_model()] gives their mean, or for a model of returns
#' their variance.
#'
#' * Paths of [vol_garch()] and [vol_midas()] follow the model's own equations.
#'   Paths of other models of returns cluster as a GJR fitted to the same
#'   returns does. Where the series is a level, as in [vol_jump_diffusion()],
#'   they are its shocks. Covariates are not simulated: they follow their own
#'   forecasts.
#' * A path of a measure is its forecast times errors whose logs follow an
#'   autoregression fitted to the log measure. Their spread at one step is that
#'   of the model's own errors. A series that takes both signs has its errors
#'   added.
#'
#' @param object A fit.
#' @param nsim A whole number of series.
#' @param seed `NULL`, or a whole number that fixes the draws and leaves the
#'   session's own random numbers as they were.
#' @param innovations `"normal"`; `"bootstrap"` to resample the standardized
#'   residuals; or `NULL` for the fit's own `distribution`, which is normal
#'   unless the fit has another.
#' @param ... Not used.
#' @param horizon `NULL`, or a whole number of steps beyond the data.
#' @param ahead With `horizon`, the values of any `known()` terms, as in
#'   [predict.vol_model()].
#' @return A data frame with one column per series, in the units of the data.
#' @examples
#' fit <- vol_garch(100 * diff(log(EuStockMarkets[, "FTSE"])))
#' head(simulate(fit, nsim = 3, seed = 1))
#' simulate(fit, nsim = 3, seed = 1, horizon = 5)
#' @export
simulate.vol_model <- function(object, nsim = 1, seed = NULL,
                               innovations = NULL, ..., horizon = NULL,
                               ahead = NULL) {
  check_no_dots(...)
  contract <- contract_of(object)
  draw <- if (is.null(horizon)) {
    if (!is.null(ahead)) {
      abort_ignored("ahead", "without `horizon`", "Pass both.")
    }
    sample_drawer(contract, as_estimated(object))
  } else {
    forecast_drawer(contract, object, horizon, ahead, parent.frame())
  }
  n <- draw$rows
  nsim <- check_count(nsim, "nsim")
  check_size(as.double(n) * nsim, "nsim")
  shape <- if (is.null(innovations)) contract$shape(object)
  innovations <- check_choice(
    innovations %||% "normal", "innovations", c("normal", "bootstrap")
  )
  if (!exists(".Random.seed", globalenv())) stats::runif(1L)
  state <- get(".Random.seed", globalenv())
  if (!is.null(seed)) {
    on.exit(assign(".Random.seed", state, globalenv()))
    set.seed(
      check_count(seed, "seed", -.Machine$integer.max, .Machine$integer.max)
    )
  }
  pool <- if (innovations == "bootstrap") draw$pool()
  shocks <- if (is.null(pool)) {
    draw_errors(n * nsim, shape)
  } else {
    sample(pool, n * nsim, replace = TRUE)
  }
  paths <- as.data.frame(draw$paths(matrix(shocks, n, nsim), pool))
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
      "argument", backquoted(name),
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
