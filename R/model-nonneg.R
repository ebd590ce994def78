#' The nonnegative power autoregression
#'
#' Fits \eqn{y_t^\lambda = \phi y_{t-1}^\lambda + V_t} with nonnegative errors
#' of unknown distribution, following the working paper of Preve, Eriksson and
#' Yu, not its later published version. For each \eqn{\lambda}, \eqn{\phi} is
#' the extreme value estimate [eve()]; \eqn{\lambda} minimises the one-step
#' prediction errors.
#'
#' The loss has a minimum on each side of zero, and they can be close. Both are
#' searched and printed. `lambda = c(-2, 0)` keeps to the paper's side. A search
#' comes no nearer to zero than 0.001.
#'
#' The one-step forecast averages \eqn{(\phi y_T^\lambda + V_s)^{1/\lambda}}
#' over the residuals; the paper prints \eqn{y_s} for \eqn{y_T}. Later steps,
#' and the intervals from `predict(level = )`, resample the residuals as if they
#' were independent, in a fixed order that uses none of R's random numbers.
#' `residuals()` are the \eqn{V_t}.
#'
#' `confint()` is a bootstrap. Plain resampling fails for an extreme value
#' estimator, so the lowest residuals are replaced by a continuous power-law
#' tail fitted to them. Draws keep \eqn{\lambda} on the estimate's side of zero,
#' and the intervals are symmetric. With \eqn{\lambda} fixed, the draws are of
#' the lowest ratios themselves, and the estimate of \eqn{\phi}, which is never
#' too low, is the upper limit. `vignette("monthly")` gives the measured
#' coverage.
#'
#' `plot()` has `which = "profile"` for the loss against \eqn{\lambda}, and
#' `"residuals"`. For their paths over a backtest, see [plot.vol_backtest()].
#'
#' @inheritParams vol_kernel
#' @param y A positive realized measure, as a numeric vector or a `ts`, `zoo` or
#'   `xts` series; or a formula such as `rv ~ 1`.
#' @param lambda `NULL` to search from -2 to 2; two numbers, the range to
#'   search; or one number other than zero to fix it. All lie from -10 to 10.
#' @param loss `"squared"` or `"absolute"` prediction errors.
#' @return A fit of class `vol_nonneg`, with the coefficients `lambda` and
#'   `phi`; see [vol_model] for its methods.
#' @references Preve, D., Eriksson, A. and Yu, J. Forecasting realized
#'   volatility using a nonnegative semiparametric model. Working paper.
#' @examples
#' set.seed(1)
#' fit <- vol_nonneg(sim_nonneg(400))
#' fit
#' predict(fit, horizon = 3, level = 0.9)
#' confint(fit, draws = 99)
#' plot(fit, which = "profile")
#' @export
vol_nonneg <- function(y, data = NULL, lambda = NULL, loss = "squared") {
  series <- as_series(y, NULL, data)
  check_no_covariates(series, "vol_nonneg")
  spec <- list(
    lambda = check_lambda(lambda %||% c(-2, 2), 1:2),
    loss = check_choice(loss, "loss", c("squared", "absolute"))
  )
  if (length(spec$lambda) == 1L && loss != "squared") {
    abort_ignored("loss", "when `lambda` is fixed", "Leave it out.")
  }
  fit_model("vol_nonneg", spec, series)
}

vol_nonneg_contract <- function() {
  list(
    target = "measure",
    min_rows = function(spec, series) 10L,
    domain = check_powerable,
    fit = nonneg_fit,
    refit = function(setup, series, previous) nonneg_params(setup, series),
    forecast = function(setup, params, series, steps) {
      positive_forecast(nonneg_paths(params, series, steps)[, 1L])
    },
    interval = function(setup, params, series, steps, level) {
      paths <- nonneg_paths(params, series, steps, level)
      list(lower = paths[, 2L], upper = paths[, 3L])
    },
    roll = nonneg_roll,
    track = function(params) c(lambda = params$lambda, phi = params$phi),
    describe = nonneg_describe,
    simulate = nonneg_simulate,
    charts = list(
      volatility = chart_volatility, profile = chart_profile,
      residuals = chart_residuals
    )
  )
}

check_powerable <- function(spec, series) {
  check_positive_series(series, "the model needs a positive series")
}

check_lambda <- function(lambda, lengths = 1L) {
  shaped <- is.numeric(lambda) && length(lambda) %in% lengths &&
    isTRUE(all(abs(lambda) <= 10))
  usable <- shaped && switch(
    length(lambda), abs(lambda) >= 1e-6, length(lambda_sides(lambda)) > 0L
  )
  if (!usable) {
    wanted <- paste0(
      "a number from -10 to 10 and at least 1e-6 from zero",
      if (2L %in% lengths) ", or an increasing pair"
    )
    abort_argument("lambda", wanted, lambda)
  }
  as.double(lambda)
}

# The parts of a range on each side of zero.
lambda_sides <- function(range) {
  sides <- list(
    c(range[1L], min(range[2L], -1e-3)), c(max(range[1L], 1e-3), range[2L])
  )
  Filter(function(side) side[1L] < side[2L], sides)
}

# `logs` are about their `centre`, which makes the model free of units.
nonneg_params <- function(setup, series) {
  logs <- log(series$y)
  params <- list(centre = mean(range(logs)), lambda = setup$lambda)
  params$logs <- logs - params$centre
  if (max(abs(setup$lambda)) * max(params$logs) > 300) {
    abort(
      "input",
      "The series spans too many orders of magnitude for these powers.",
      remedy = "Keep `lambda` nearer to zero."
    )
  }
  if (length(setup$lambda) == 2L) {
    params$minima <- vapply(lambda_sides(setup$lambda), function(side) {
      cpp_nonneg_search(
        params$logs, side[1L], side[2L], setup$loss == "absolute"
      )
    }, c(lambda = 0, loss = 0, edge = 0))
    params$lambda <-
      params$minima[["lambda", which.min(params$minima["loss", ])]]
  }
  params$phi <- exp(min(params$lambda * diff(logs)))
  params
}

nonneg_roll <- function(setup, race) {
  if (length(setup$lambda) == 2L) {
    rolled <- cpp_roll_nonneg(
      race, do.call(cbind, lambda_sides(setup$lambda)), setup$loss == "absolute"
    )
    rownames(rolled$tracked) <- c("lambda", "phi")
    rolled
  }
}

nonneg_edge <- function(params) {
  best <- params$minima["lambda", ] == params$lambda
  if (any(params$minima["edge", best] != 0)) {
    "The search for lambda ended on an edge of its range."
  }
}

nonneg_fit <- function(setup, series) {
  params <- nonneg_params(setup, series)
  edge <- nonneg_edge(params)
  if (!is.null(edge)) {
    warn(
      "edge", edge,
      remedy = c(
        "Widen `lambda`; or, if it is near zero, see vol_ar() for a model in ",
        "logs."
      )
    )
  }
  core <- cpp_nonneg_fit(params$logs, params$lambda)
  unit <- exp(params$lambda * params$centre)
  list(
    params = params, coefficients = c(lambda = params$lambda, phi = params$phi),
    fitted = c(NA, exp(params$centre + core$log_fitted)),
    residuals = c(NA, unit * core$residuals),
    sd = unit * stats::sd(core$residuals)
  )
}

nonneg_paths <- function(params, series, steps, level = NA_real_) {
  last <- log(series$y[length(series$y)]) - params$centre
  exp(params$centre) * cpp_nonneg_forecast(
    params$logs, params$lambda, last, steps[length(steps)], level
  )[steps, , drop = FALSE]
}

# Errors cannot be normal here, so each shock picks the residual of its rank.
nonneg_simulate <- function(fit, shocks) {
  params <- fit$params
  pool <- sort(cpp_nonneg_fit(params$logs, params$lambda)$residuals)
  errors <- matrix(
    pool[pmax(ceiling(stats::pnorm(shocks) * length(pool)), 1L)], nrow(shocks)
  )
  errors[1L, ] <- exp(params$lambda * params$logs[1L])
  exp(params$centre) * apply(
    errors, 2L, stats::filter, params$phi, "recursive"
  )^(1 / params$lambda)
}

nonneg_describe <- function(fit) {
  name <- fit$series$name
  minima <- fit$params$minima
  search <- if (is.null(minima)) {
    c(lambda = "fixed")
  } else {
    excess <- 100 * (minima["loss", ] / min(minima["loss", ]) - 1)
    found <- paste0(
      "lambda = ", format_numbers(minima["lambda", ]),
      ifelse(excess == 0, " (best)", sprintf(" (loss %.2f%% higher)", excess))
    )
    c(
      Search = paste(
        fit$spec$loss, "errors, lambda from", fit$spec$lambda[1L], "to",
        fit$spec$lambda[2L]
      ),
      Minima = listed(found)
    )
  }
  list(
    title = "Nonnegative power autoregression",
    equation = paste0(
      name, "[t]^lambda = phi ", name, "[t-1]^lambda + V[t], V >= 0"
    ),
    details = search, notes = nonneg_edge(fit$params)
  )
}

#' @rdname vol_nonneg
#' @param object A fit from `vol_nonneg()`.
#' @param parm `"lambda"`, `"phi"` or their positions; both by default.
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of bootstrap draws, fixed by [set.seed()].
#' @param ... Not used.
#' @export
confint.vol_nonneg <- function(object, parm, level = 0.95, draws = 499, ...) {
  check_no_dots(...)
  check_format(object)
  level <- check_level(level)
  estimate <- coef(object)
  params <- object$params
  fixed <- length(object$spec$lambda) == 1L
  settings <- bootstrap_settings(draws)
  errors <- if (fixed) {
    rbind(
      0,
      cpp_endpoint_bootstrap(
        params$logs, params$lambda, settings, thread_count()
      )
    )
  } else {
    sides <- lambda_sides(object$spec$lambda)
    side <- Find(function(side) side[1L] * params$lambda > 0, sides)
    drawn <- cpp_nonneg_bootstrap(
      params$logs, params$lambda, side[1L], side[2L],
      object$spec$loss == "absolute", settings, thread_count()
    )
    abs(t(drawn) - estimate)
  }
  margin <- apply(errors, 1L, stats::quantile, level, type = 6L, na.rm = TRUE)
  limits <- interval_matrix(
    pmax(estimate - margin, c(-Inf, 0)), estimate + if (fixed) 0 else margin,
    level
  )
  if (missing(parm)) {
    limits
  } else {
    limits[select_coefficients(parm, names(estimate)), , drop = FALSE]
  }
}

#' The extreme value estimator
#'
#' Estimates \eqn{\phi} in \eqn{y_t^\lambda = \phi y_{t-1}^\lambda + V_t} by the
#' least ratio \eqn{(y_t / y_{t-1})^\lambda}. For nonnegative errors it is
#' consistent even when they are serially dependent, and it is never too low.
#'
#' @param y A positive series: a numeric vector, or a `ts`, `zoo` or `xts`.
#' @param lambda The power, a number other than zero, from -10 to 10.
#' @param path `TRUE` for the estimate from the rows up to each row.
#' @return A number; or with `path`, one per row kept, the first being `NA`.
#' @examples
#' set.seed(1)
#' y <- sim_nonneg(100, lambda = 1, phi = 0.5, theta = 0.75)
#' eve(y)
#' plot(eve(y, path = TRUE), type = "s")
#' @export
eve <- function(y, lambda = 1, path = FALSE) {
  series <- as_series(y)
  check_no_covariates(series, "eve")
  check_rows(series, 2L)
  check_powerable(NULL, series)
  ratios <- (series$y[-1L] / series$y[-length(series$y)])^check_lambda(lambda)
  if (check_flag(path, "path")) c(NA, cummin(ratios)) else min(ratios)
}
