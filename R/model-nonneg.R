#' The nonnegative power autoregression
#'
#' Use this model to forecast a positive realized measure, such as the realized
#' volatility, without assuming a distribution for the errors. It fits
#' \eqn{y_t^\lambda = \phi y_{t-1}^\lambda + V_t}, where the errors \eqn{V_t}
#' are never negative. It follows the working paper of Preve, Eriksson and Yu,
#' and not the later published version.
#'
#' For each \eqn{\lambda}, \eqn{\phi} is estimated by the extreme value
#' estimator [eve()]. The estimate of \eqn{\lambda} minimises the loss of the
#' one-step prediction errors.
#'
#' @section Results:
#' The loss has a local minimum on each side of \eqn{\lambda = 0}, and the two
#' losses can be close. Both sides are searched, and both minima are printed.
#' `lambda = c(-2, 0)` searches only the negative side, as the paper does. The
#' search comes no nearer to zero than 0.001.
#'
#' `residuals()` gives the \eqn{V_t}. `plot()` has `which = "profile"` for the
#' loss as a function of \eqn{\lambda}, and `which = "residuals"`. To see how
#' the estimates change over a backtest, use [plot.vol_backtest()].
#'
#' @section Forecasts:
#' The one-step forecast is the mean of
#' \eqn{(\phi y_T^\lambda + V_s)^{1/\lambda}} over the residuals \eqn{V_s}. Here
#' \eqn{y_T} is the last observation. This differs from the formula printed in
#' the paper, which has \eqn{y_s} in place of \eqn{y_T}.
#'
#' Later steps, and the intervals from `predict(level = )`, resample the
#' residuals as if they were independent. The resampling follows a fixed order,
#' and does not use R's random numbers.
#'
#' @section Confidence intervals:
#' `confint()` uses a bootstrap, and `vignette("levels")` gives its measured
#' coverage. Ordinary resampling fails for an extreme value estimator. So the
#' lowest residuals are replaced by a continuous power-law tail that is fitted
#' to them.
#'
#' The estimate of \eqn{\lambda} is biased away from zero. So each limit is the
#' wider of two candidates. One candidate comes from a one-sided quantile of the
#' bootstrap errors, which allows for the bias. The other is the limit of a
#' normal interval.
#'
#' An interval is also computed for the minimum on the other side of zero. The
#' result covers both intervals, unless the bootstrap rejects the other side.
#' To test the other side, series are drawn from the fit on that side. For each
#' series, the minimum loss on the other side is divided by the minimum loss on
#' the side of the estimate. The other side is rejected if this ratio in the
#' data exceeds the `(1 + level) / 2` quantile of the drawn ratios.
#'
#' If \eqn{\lambda} is fixed, the bootstrap does not simulate whole series. It
#' simulates only the lowest ratios \eqn{(y_t / y_{t-1})^\lambda}, from a power
#' law that starts at \eqn{\phi}. The estimate of \eqn{\phi} is never too low,
#' so it is the upper limit.
#'
#' If the errors \eqn{V_t} never come near zero, that estimate is much too high,
#' and so is the bootstrap's lower limit. The least-squares estimate of
#' \eqn{\phi} does not have this bias. So if the least-squares estimate is below
#' the bootstrap's lower limit, the lower limit comes from least squares
#' instead.
#'
#' @inheritParams vol_kernel
#' @param y A positive realized measure, as a numeric vector or a `ts`, `zoo` or
#'   `xts` series; or a formula such as `rv ~ 1`.
#' @param lambda The power. Give two numbers for the range to search, or one
#'   number other than zero to fix the power. All numbers must lie from -10
#'   to 10. `NULL` searches from -2 to 2.
#' @param loss A string: `"squared"` or `"absolute"`, the loss of a prediction
#'   error.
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
    paper = "Preve, Eriksson and Yu (working paper)",
    min_rows = function(spec, series) 10L,
    domain = check_powerable,
    fit = nonneg_fit,
    core = nonneg_core,
    theta = function(params) c(params$lambda, params$phi, params$minima),
    track = function(spec) c("lambda", "phi"),
    interval = function(params, series, steps, level) {
      last <- log(series$y[length(series$y)]) - params$centre
      paths <- exp(params$centre) * cpp_nonneg_forecast(
        params$logs, params$lambda, last, length(steps), level
      )
      list(lower = paths[, 2L], upper = paths[, 3L])
    },
    describe = nonneg_describe,
    working = function(fit) fit$series$y^fit$params$lambda,
    simulate = nonneg_simulate,
    shocks = function(fit) stats::qnorm(stats::ppoints(nobs(fit))),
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

# `logs` are the logs of the series minus their `centre`, so that the fit does
# not depend on the units.
nonneg_params <- function(setup, series) {
  logs <- log(series$y)
  params <- list(centre = mean(range(logs)))
  params$logs <- logs - params$centre
  if (max(abs(setup$lambda)) * max(params$logs) > 300) {
    abort(
      "input",
      "The series spans too many orders of magnitude for these powers.",
      remedy = "Keep `lambda` nearer to zero."
    )
  }
  estimate <- estimate_in_core(nonneg_core(setup), series)
  theta <- estimate$theta
  if (length(theta) > 2L) {
    params$minima <- matrix(
      theta[-(1:2)], 3L, dimnames = list(c("lambda", "loss", "edge"), NULL)
    )
  }
  c(params, list(lambda = theta[1L], phi = theta[2L], status = estimate$status))
}

nonneg_core <- function(spec) {
  sides <- if (length(spec$lambda) == 2L) lambda_sides(spec$lambda)
  core <- list(
    name = "nonneg", ranges = matrix(as.double(unlist(sides)), 2L),
    lambda = spec$lambda[1L], absolute = spec$loss == "absolute"
  )
  core$paths <- spec[["paths"]]
  core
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

# The errors are never negative, so they cannot be normal. Each normal shock is
# replaced by the residual at the same quantile.
nonneg_simulate <- function(fit, shocks) {
  params <- fit$params
  pool <- sort(cpp_nonneg_fit(params$logs, params$lambda)$residuals)
  errors <- matrix(
    pool[pmax(ceiling(stats::pnorm(shocks) * length(pool)), 1L)], nrow(shocks)
  )
  errors[1L, ] <- exp(params$lambda * params$logs[1L])
  powers <- apply(errors, 2L, stats::filter, params$phi, "recursive")
  exp(params$centre) * powers^(1 / params$lambda)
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

chart_profile <- function(fit) {
  params <- fit$params
  range <- if (length(fit$spec$lambda) == 2L) {
    fit$spec$lambda
  } else {
    c(-1, 1) * max(2, abs(params$lambda))
  }
  lambda <- unlist(
    lapply(
      lambda_sides(range),
      function(side) seq(side[1L], side[2L], length.out = 80L)
    )
  )
  loss <- function(lambda) {
    cpp_nonneg_loss(params$logs, lambda, fit$spec$loss == "absolute")
  }
  best <- loss(params$lambda)
  minima <- params$minima["lambda", ] %||% params$lambda
  layers <- list(
    layer("line", lambda, loss(lambda) / best),
    layer(
      "points", minima, loss(minima) / best,
      label = if (is.null(params$minima)) "fixed" else "best on each side",
      colour = line_colours[2L]
    )
  )
  list(
    panel(
      layers, "Prediction loss", "Power, lambda", "Loss relative to its minimum"
    )
  )
}

chart_residuals <- function(fit) {
  index <- fit$series$index
  list(
    panel(
      list(layer("line", index, fit$residuals)), "Residuals",
      index_label(index), "Residual"
    ),
    histogram_panel(fit$residuals, "Histogram", "Residual")
  )
}
