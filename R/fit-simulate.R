#' Simulate from a fit
#'
#' Draws artificial series from a fitted model. Use them to check whether the
#' model can reproduce the features of your data, or to study possible future
#' paths.
#'
#' By default each series has the same length as the data. The covariates keep
#' their observed values, and the lags of the series itself are simulated.
#'
#' @section Paths beyond the data:
#' With `horizon`, the function draws future paths that start after the last row
#' of the data. The result has a row for each step. The forecast from
#' [predict.vol_model()] is the mean of these paths. For a model of returns, the
#' forecast is their variance.
#'
#' For models of returns:
#'
#' * Paths of [vol_garch()] and [vol_midas()] follow the model's own equations.
#' * Paths of other models have the volatility clustering of a GJR-GARCH that is
#'   fitted to the same returns.
#' * If the series is a level, as in [vol_jump_diffusion()], the paths are
#'   changes of the level (or of its log), and not the level itself. Their mean
#'   is constant: they do not follow the fitted drift curve.
#' * Covariates are not simulated. They follow their own forecasts.
#'
#' For a model of a realized measure, a path is the forecast multiplied by
#' random errors. The logs of the errors follow an autoregression that is fitted
#' to the log of the measure. One step ahead, they have the same standard
#' deviation as the model's own errors. If the series takes both signs, the
#' errors are added to the forecast instead.
#'
#' @param object A fit.
#' @param nsim A whole number of series.
#' @param seed `NULL`, or a whole number that makes the draws reproducible. With
#'   a seed, the state of R's random number generator is restored afterwards.
#' @param innovations A string for the distribution of the shocks: `"normal"`,
#'   or `"bootstrap"` to resample the standardised residuals. `NULL` uses the
#'   fit's own `distribution`, which is normal unless the fit has another.
#' @param ... Not used.
#' @param horizon `NULL`, or a whole number of steps beyond the data.
#' @param ahead A data frame or vector of the future values of any `known()`
#'   terms, as in [predict.vol_model()]. It needs `horizon`.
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

# Simulates paths that begin with the values in `start`. Each later value is
# step(state, shock, t). `state` has a row for each path, which holds the latest
# values of that path, newest first.
simulate_lagged <- function(start, shocks, step) {
  lags <- seq_along(start)
  paths <- shocks
  paths[lags, ] <- start
  for (t in seq_len(nrow(shocks))[-lags]) {
    paths[t, ] <- step(t(paths[t - lags, , drop = FALSE]), shocks[t, ], t)
  }
  paths
}
