#' Kernel volatility on a persistent covariate
#'
#' Use this model when the variance of returns is an unknown function of a
#' persistent covariate, such as the VIX. It estimates
#' \eqn{\sigma_t^2 = m(x_{t-1})} by a kernel average of the squared demeaned
#' returns (Han and Zhang, 2012).
#'
#' Without a covariate, it fits the nonparametric ARCH model
#' \eqn{m(y_{t-1}, \dots, y_{t-p})}. To fit \eqn{m(x_{t-1}, y_{t-1})}, name the
#' return among the covariates, as in `ret ~ rv + ret`.
#'
#' @section Results:
#' [vol_curve()] gives the function \eqn{m} with confidence intervals. Its
#' option `interval = "paper"` gives the intervals of the paper's Theorem 1. See
#' also [vol_bands()] and [shape_test()].
#'
#' With two covariates, `plot()` draws the curve in each covariate at a low, a
#' middle and a high value of the other covariate. Each curve covers only the
#' range in which there are data.
#'
#' Each value of `fitted()` is computed without its own row. `logLik()` uses
#' other values, which include that row; see [logLik.vol_model()]. To forecast
#' \eqn{k} steps ahead, the squared return \eqn{k} rows later is regressed on
#' today's covariate, with the same bandwidth.
#'
#' @section Where the data are sparse:
#' Where the covariate leaves the range of the data, the paper's estimate equals
#' a single squared return, which can be near zero. The argument `min_points`
#' prevents this by widening the bandwidth there. [vol_curve()] describes the
#' rule.
#'
#' `degree = 1` is an addition to the paper. At each point, it fits a straight
#' line to the log of the variance, by local Gaussian likelihood. The resulting
#' curve is smooth, and it continues to rise where the covariate leaves the
#' range of the data. It suits a covariate in logs, as in `ret ~ log(vix)`. With
#' a very wide bandwidth, it gives a single log-linear curve.
#'
#' @section Cross-validation:
#' `bandwidth = "cv"` minimises the QLIKE loss of the fitted values against
#' `proxy`; [npvol-package] defines QLIKE and proxy. Without a proxy, it
#' minimises the Gaussian quasi-likelihood loss of the squared returns. That
#' loss ranks bandwidths in the same order as QLIKE, and is also defined when a
#' return is zero.
#'
#' The search first scans a grid from 1/30 to 30 times Silverman's bandwidth,
#' and then refines the best value. With `degree = 1`, the grid starts at a
#' third of Silverman's bandwidth. The search warns if it ends at a limit of its
#' range. Its time is linear in the number of rows for one covariate, and also
#' for two covariates with the Gaussian kernel and `degree = 0`.
#'
#' @param y Returns, as a numeric vector or a `ts`, `zoo` or `xts` series; or a
#'   formula such as `ret ~ vix` or `ret ~ 1`. See [npvol-package] for how dates
#'   and missing values are treated.
#' @param x A series, matrix or data frame of covariates, on the same days as
#'   `y`. The package lags them for you. Leave it `NULL` if there are no
#'   covariates, or if `y` is a formula.
#' @param data A data frame, matrix or multivariate series for the formula.
#' @param bandwidth A string that names a rule, or one positive number for each
#'   covariate, in that covariate's units. `"cv"` is cross-validation.
#'   `"silverman"` gives \eqn{sd(x) n^{-1/5}}. `"undersmooth"` gives
#'   \eqn{sd(x) n^{-2/5}}, for which the bias of the estimate is small compared
#'   with its standard error. `"paper"` gives the paper's rate,
#'   \eqn{sd(x) n^{-1/6}}.
#' @param kernel A string: `"gaussian"`, `"epanechnikov"` or `"triweight"`.
#' @param proxy For `bandwidth = "cv"`, a series that measures each day's
#'   variance, or the name of such a column of `data`. Rows with a missing proxy
#'   stay in the fit, but do not count in the choice of bandwidth.
#' @param lags A whole number of past returns, for a model without covariates.
#' @param min_points A whole number \eqn{k}. If the \eqn{k}-th nearest
#'   observation is more than one bandwidth away from a point, the bandwidth at
#'   that point is widened to reach it. `NULL` gives 5, or 100 with
#'   `degree = 1`. `0` gives the paper's estimator.
#' @param degree The number `0` for a local mean, or `1` for the local
#'   log-linear likelihood.
#' @return A fit of class `vol_kernel`; see [vol_model] for its methods.
#' @references Han, H. and Zhang, S. (2012). Non-stationary non-parametric
#'   volatility model. *The Econometrics Journal*, 15, 204-225.
#' @examples
#' set.seed(1)
#' sim <- sim_near_integrated(1000)
#' fit <- vol_kernel(y ~ x, data = sim)
#' fit
#' vol_curve(fit, at = c(-0.5, 0, 0.5))
#' plot(fit)
#' @export
vol_kernel <- function(y, x = NULL, data = NULL, bandwidth = "cv",
                       kernel = "gaussian", proxy = NULL, lags = 1,
                       min_points = NULL, degree = 0) {
  series <- as_series(y, x, data, proxy)
  lags <- check_lags(lags, series)
  spec <- list(
    bandwidth = check_bandwidth(
      bandwidth, c("cv", "silverman", "undersmooth", "paper"),
      max(lags, ncol(series$x))
    ),
    kernel = check_kernel(kernel),
    lags = lags,
    min_points = check_min_points(min_points),
    degree = check_count(degree, "degree", 0, 1)
  )
  if (!is.null(proxy) && !identical(spec$bandwidth, "cv")) {
    abort_ignored(
      "proxy", "unless `bandwidth = \"cv\"`",
      "Pass it to vol_compare() instead."
    )
  }
  fit_model("vol_kernel", spec, series)
}

vol_kernel_contract <- function() {
  list(
    target = "variance",
    returns = TRUE,
    paper = "Han and Zhang (2012)",
    earlier = function(spec) {
      if (is.null(spec$degree) && identical(spec$bandwidth, "undersmooth")) {
        spec$bandwidth <- "paper"
      }
      spec
    },
    min_rows = function(spec, series) {
      spec$lags + max(if (is_sloped(spec)) 20L else 10L, spec$min_points + 1L)
    },
    check = check_kernel_proxy,
    tune = kernel_tune,
    fit = kernel_fit,
    held_out = TRUE,
    smoothed = function(fit) {
      setup <- setup_of(fit)
      pairs <- kernel_pairs(setup, fit$series)
      in_sample <- kernel_smooth(setup, pairs, pairs$x)$estimate
      list(
        variance = pad_front(in_sample, length(fit$fitted)), held = fit$fitted,
        df = 1
      )
    },
    core = function(setup) {
      list(name = "kernel", how = kernel_smoother(setup), lags = setup$lags)
    },
    theta = function(params) params$mean,
    describe = kernel_describe,
    simulate = kernel_simulate,
    curve = kernel_curve,
    bands = variance_bands,
    regression = function(fit) {
      setup <- setup_of(fit)
      pairs <- kernel_pairs(setup, fit$series)
      colnames(pairs$x) <- kernel_names(setup, fit$series)
      list(x = pairs$x, squares = pairs$y, how = kernel_smoother(setup))
    },
    charts = list(
      curve = chart_kernel, volatility = chart_volatility,
      bandwidth = chart_bandwidth
    )
  )
}

check_kernel_proxy <- function(spec, series) {
  if (is.null(series$proxy) || !identical(spec$bandwidth, "cv")) {
    return(invisible())
  }
  missing <- which(is.na(series$proxy))
  if (length(missing) > 0L) {
    inform(
      "proxy", "`proxy` is missing at ", describe_series_rows(series, missing),
      ". Those rows do not count in the choice of bandwidth."
    )
  }
  squares <- (series$y - mean(series$y))^2
  if (!warn_if_volatility(series$proxy, squares, "the squared returns")) {
    warn_if_rescaled(series$proxy, squares, "the squared returns")
  }
}

# The inputs of the variance function, as known at the end of each row.
kernel_state <- function(setup, series, centre) {
  if (ncol(series$x) > 0L) {
    series$x
  } else {
    lag_matrix(series$y - centre, setup$lags)
  }
}

kernel_pairs <- function(setup, series) {
  centre <- mean(series$y)
  lagged_pairs(kernel_state(setup, series, centre), (series$y - centre)^2)
}

is_sloped <- function(spec) identical(spec$degree, 1L)

kernel_smoother <- function(setup, h = setup$tuning$h) {
  smoother(
    h, setup$kernel, if (is_sloped(setup)) "log-linear" else "constant",
    min_points_of(setup), variance = TRUE
  )
}

kernel_smooth <- function(setup, pairs, at, loo = FALSE) {
  smooth_at(pairs$x, pairs$y, at, kernel_smoother(setup), loo)
}

kernel_tune <- function(spec, series) {
  state <- kernel_state(spec, series, mean(series$y))
  spec$min_points <- spec$min_points %||% if (is_sloped(spec)) 100L else 5L
  tuning <- switch(
    if (is.numeric(spec$bandwidth)) "given" else spec$bandwidth,
    given = list(h = spec$bandwidth, rule = "given"),
    silverman = list(h = scaled_bandwidth(state), rule = "Silverman's rule"),
    undersmooth = list(
      h = scaled_bandwidth(state, 2 / (4 + ncol(state))),
      rule = "undersmoothing rule"
    ),
    paper = list(h = scaled_bandwidth(state, 1 / 6), rule = "n^(-1/6) rule"),
    cv = kernel_cross_validate(spec, series, scaled_bandwidth(state))
  )
  if (length(tuning$h) > 1L) names(tuning$h) <- kernel_names(spec, series)
  c(tuning, list(min_points = spec$min_points))
}

kernel_cross_validate <- function(spec, series, pilot) {
  pairs <- kernel_pairs(spec, series)
  proxy <- series$proxy[pairs$rows]
  if (!is.null(proxy) && sum(!is.na(proxy)) < 5L) {
    abort(
      "input", "`proxy` has fewer than 5 values on the rows in use.",
      remedy = "Check that its dates overlap those of the returns."
    )
  }
  unit <- mean(pairs$y)
  how <- kernel_smoother(spec, pilot)
  choice <- cpp_choose_bandwidth(
    pairs$x, pairs$y / unit, (proxy %||% pairs$y) / unit, how, FALSE,
    thread_count()
  )
  # A very wide bandwidth gives one log-linear curve. That is a valid fit, so
  # the upper limit of the search needs no warning.
  if (is_sloped(spec)) choice$edge <- pmin(choice$edge, 0L)
  searched_bandwidth(
    choice, pilot,
    paste(
      "cross-validated by",
      if (is.null(proxy)) "quasi-likelihood" else "QLIKE against the proxy"
    )
  )
}

kernel_fit <- function(setup, series) {
  params <- list(mean = mean(series$y))
  pairs <- kernel_pairs(setup, series)
  smooth <- kernel_smooth(setup, pairs, pairs$x, loo = TRUE)
  smooth <- checked_forecast(smooth$estimate, smooth$status)
  warn_if_unfitted(
    series, pairs$rows, smooth$forecast, smooth$status,
    "`min_points` or `bandwidth`"
  )
  fitted <- pad_front(smooth$forecast, length(series$y))
  list(
    params = params, fitted = fitted, residuals = series$y - params$mean,
    sd = sqrt(fitted), status = pad_front(smooth$status, length(series$y))
  )
}

kernel_curve <- function(fit, at, level, corrected) {
  setup <- setup_of(fit)
  pairs <- kernel_pairs(setup, fit$series)
  colnames(pairs$x) <- kernel_names(setup, fit$series)
  points <- curve_points(at, pairs$x, "variance")
  how <- kernel_smoother(setup)
  smooth <- kernel_smooth(setup, pairs, points$at)
  excess <- max(mean(residuals(fit)^4, na.rm = TRUE) - 1, 0)
  relative <- if (is_sloped(setup)) {
    smooth_se(pairs$x, pairs$y, points$at, how, errors = sqrt(excess))
  } else {
    roughness <- cpp_kernel_roughness(setup$kernel)^ncol(pairs$x)
    sqrt(excess * roughness / smooth$mass)
  }
  curve <- curve_table(
    points, smooth$estimate, smooth$estimate * relative, level, smooth$status,
    floor = 0
  )
  if (!corrected) {
    return(curve)
  }
  with_limits(curve, variance_limits(pairs$x, pairs$y, points$at, how, level))
}

kernel_describe <- function(fit) {
  series <- fit$series
  arch <- ncol(series$x) == 0L
  inputs <- if (arch) {
    paste0(series$name, "[t-", seq_len(fit$spec$lags), "]")
  } else {
    covariate_labels(series)
  }
  list(
    title = if (arch) "Nonparametric ARCH" else "Kernel volatility model",
    equation = paste0("variance[t] = m(", paste(inputs, collapse = ", "), ")"),
    details = c(
      Kernel = fit$spec$kernel,
      Curve = if (is_sloped(fit$spec)) "local log-linear",
      Bandwidth = describe_bandwidth(fit$tuning)
    ),
    notes = c(edge_note(fit$tuning), thin_note(fit)),
    axes = if (arch) paste("demeaned", inputs) else inputs,
    rug = kernel_pairs(fit$spec, series)$x
  )
}

kernel_simulate <- function(fit, shocks) {
  setup <- setup_of(fit)
  centre <- fit$params$mean
  pairs <- kernel_pairs(setup, fit$series)
  if (ncol(fit$series$x) > 0L) {
    variance <- c(mean(pairs$y), kernel_smooth(setup, pairs, pairs$x)$estimate)
    return(centre + sqrt(variance) * shocks)
  }
  setup$tuning$min_points <- max(min_points_of(setup), 1L)
  start <- fit$residuals[seq_len(setup$lags)]
  centre + simulate_lagged(start, shocks, function(state, shock, t) {
    sqrt(kernel_smooth(setup, pairs, state)$estimate) * shock
  })
}
