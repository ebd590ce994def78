#' Tilted estimation of a variance function
#'
#' Use this model to estimate how both the mean and the variance of a response
#' depend on covariates, or on its own past values. The model is
#' \eqn{Y = m(X) + \sigma(X) \varepsilon} (Xu and Phillips, 2011). The mean is
#' estimated by local linear regression. The variance is then estimated by
#' smoothing the squared residuals.
#'
#' The default smoother is the tilted estimator. It has the small bias of the
#' local linear estimator, but it cannot be negative. [local_smooth()] describes
#' the methods and their flags.
#'
#' @section Cross-sections and time series:
#' With covariates, \eqn{X} is on the **same row** as \eqn{Y}, as in a
#' cross-section. `predict()` then needs `newdata`.
#'
#' Without covariates, \eqn{X} is the last `lags` values of \eqn{Y}, and you can
#' forecast and backtest the model. To forecast \eqn{k} steps ahead, the squared
#' residual \eqn{k} rows later is smoothed. This is the one-step residual of
#' that later row, and not the error of a \eqn{k}-step forecast of the mean. The
#' forecast is the variance around the fitted mean curve. So the column `actual`
#' of a backtest is the squared error of that curve. [vol_compare()] explains
#' how such a backtest is compared with other models.
#'
#' @section Results:
#' [vol_curve()] gives the terms `"variance"` and `"mean"`. With several
#' covariates, each curve is a slice along one covariate, and that covariate's
#' name is added to the name of the term.
#'
#' `plot()` has two more charts. `which = "methods"` draws the estimates of the
#' four methods over the squared residuals. `which = "sensitivity"` draws the
#' estimates at the points `at` against a vector of `bandwidths`.
#'
#' @section Method:
#' `"cv"` is leave-one-out least-squares cross-validation. The tilted and
#' exponential methods use the bandwidth that is chosen for the local linear
#' method, as the paper's Remark 4 allows. That choice takes time linear in the
#' number of rows. For the variance, the outer 2.5% of each covariate does not
#' count in the criterion. If a bandwidth leaves a row without neighbours, the
#' row is predicted from its nearest neighbours.
#'
#' The standard error `se` of the variance is \eqn{\sqrt{s^2 \sum_i w_i^2}}.
#' Here \eqn{w_i} are the tilted weights, and \eqn{s^2} is the local variance of
#' the squared residuals under the untilted weights. The paper's Remark 6 uses
#' tilted weights for \eqn{s^2} too, and misplaces \eqn{n}. Near a boundary, one
#' row then takes nearly all the weight, and the paper's standard error falls to
#' zero.
#'
#' An additive variance is estimated by backfitting. The sum of its functions
#' can fall below zero. It is then raised to 1% of the mean squared residual,
#' and flagged `"floored"`.
#'
#' A `shape` is imposed on the estimate at 201 equally spaced points. Each point
#' is weighted by the amount of data near it. A monotone shape constrains the
#' values at these points, and a convex shape constrains the slopes between
#' them. The curve is linear between the points. It keeps the standard error of
#' the unconstrained estimate.
#'
#' @inheritParams vol_kernel
#' @param y The response, as a numeric vector or a `ts`, `zoo` or `xts` series;
#'   or a formula such as `prestige ~ income` or `y ~ 1`.
#' @param x A series, matrix or data frame of covariates, on the same rows as
#'   `y`. Leave it `NULL` for an autoregression, or if `y` is a formula.
#' @param bandwidth,mean_bandwidth The bandwidths for the variance and for the
#'   mean. Each is the string `"cv"` for cross-validation, the string `"rot"`
#'   for the rule of thumb of Fan and Gijbels (1996), or one positive number for
#'   each covariate, in that covariate's units.
#' @param kernel A string: `"epanechnikov"`, `"triweight"` or `"gaussian"`.
#' @param method A string: `"tilted"`, `"linear"`, `"constant"` or
#'   `"exponential"`.
#' @param mean The string `"estimate"` or `"zero"`, or a known mean. Give a
#'   known mean as one number, a number for each row, or a function of \eqn{X}.
#' @param lags A whole number of past values, for a model without covariates.
#' @param additive `TRUE` for a variance that is a sum of functions, one for
#'   each covariate.
#' @param shape A string: `"any"`, `"increasing"`, `"decreasing"` or `"convex"`.
#'   A shape can be imposed only with one covariate.
#' @param min_points A whole number. Where the data are sparse, the bandwidth is
#'   widened to reach this many observations; see [vol_curve()]. `NULL` gives 20
#'   for an autoregression or the exponential method. Otherwise it gives 0,
#'   which is the paper's estimator.
#' @return A fit of class `vol_tilted`, whose fitted values are variances; see
#'   [vol_model] for its methods. `bandwidth()` gives the bandwidth of the
#'   variance. `tidy()` also gives the bandwidth of the mean.
#' @references Xu, K.-L. and Phillips, P. C. B. (2011). Tilted nonparametric
#'   estimation of volatility functions with empirical applications. *Journal of
#'   Business and Economic Statistics*, 29, 518-528.
#' @examples
#' fit <- vol_tilted(accel ~ times, data = MASS::mcycle, bandwidth = 8)
#' fit
#' plot(fit)
#' plot(fit, which = "methods")
#' @export
vol_tilted <- function(y, x = NULL, data = NULL, bandwidth = "cv",
                       mean_bandwidth = "cv", kernel = "epanechnikov",
                       method = "tilted", mean = "estimate", lags = 1,
                       additive = FALSE, shape = "any", min_points = NULL) {
  series <- as_series(y, x, data, lagged = FALSE)
  lags <- check_lags(lags, series)
  covariates <- max(lags, ncol(series$x))
  spec <- list(
    bandwidth = check_bandwidth(bandwidth, c("cv", "rot"), covariates),
    mean_bandwidth = check_bandwidth(
      mean_bandwidth, c("cv", "rot"), covariates, "mean_bandwidth"
    ),
    kernel = check_kernel(kernel),
    method = check_choice(method, "method", rev(smoothing_methods)),
    mean = if (is.character(mean)) {
      check_choice(
        mean, "mean",
        c("estimate", "zero", if (!is.null(series$offset)) "known")
      )
    } else {
      "known"
    },
    lags = lags, additive = check_flag(additive, "additive"),
    shape = check_choice(
      shape, "shape", c("any", "increasing", "decreasing", "convex")
    ),
    min_points = check_min_points(min_points)
  )
  check_tilted_spec(spec, covariates)
  if (!is.character(mean)) series$offset <- known_mean(mean, spec, series)
  fit_model("vol_tilted", spec, series)
}

vol_tilted_contract <- function() {
  list(
    target = "variance",
    paper = "Xu and Phillips (2011)",
    lagged = FALSE,
    min_rows = function(spec, series) {
      spec$lags + max(8L + 2L * ncol(series$x), spec$min_points + 1L)
    },
    same_row = function(series) ncol(series$x) > 0L,
    check = check_known_mean,
    tune = tilted_tune,
    fit = tilted_fit,
    held_out = tilted_held_out,
    smoothed = tilted_smoothed,
    core = tilted_core,
    theta = function(params) params$residuals,
    moving_mean = function(spec) spec$mean != "zero",
    describe = tilted_describe,
    simulate = tilted_simulate,
    curve = tilted_curve,
    bands = variance_bands,
    regression = function(fit) {
      list(
        x = fit$params$x, squares = fit$params$residuals^2,
        how = tilted_core(setup_of(fit))$how
      )
    },
    charts = list(
      curve = chart_mean_variance, methods = chart_methods,
      sensitivity = chart_sensitivity,
      volatility = chart_volatility, bandwidth = chart_bandwidth
    )
  )
}

check_tilted_spec <- function(spec, covariates) {
  if (spec$mean != "estimate" && !identical(spec$mean_bandwidth, "cv")) {
    abort_ignored("mean_bandwidth", "when the mean is known", "Leave it out.")
  }
  if (spec$additive && covariates == 1L) {
    abort_ignored("additive", "with one covariate", "Leave it out.")
  }
  if (spec$shape != "any" && covariates > 1L) {
    abort_argument("shape", "\"any\" with several covariates", spec$shape)
  }
  if (spec$additive && spec$method == "exponential") {
    abort_argument(
      "method", "one that allows negative components when `additive = TRUE`",
      spec$method
    )
  }
}

known_mean <- function(mean, spec, series) {
  n <- length(series$y)
  if (is.function(mean)) {
    check_rows(series, spec$lags + 2L)
    pairs <- tilted_pairs(spec, series)
    values <- mean(if (ncol(pairs$x) == 1L) pairs$x[, 1L] else pairs$x)
    usable <- length(values) %in% c(1L, length(pairs$y))
    values <- if (usable) {
      c(double(n - length(pairs$y)), rep_len(values, length(pairs$y)))
    }
  } else {
    values <- if (length(mean) == 1L) {
      rep(mean, n)
    } else {
      if (length(mean) == series$n_input) mean[series$row]
    }
  }
  if (!is.numeric(values) || !all(is.finite(values))) {
    abort_argument(
      "mean",
      "one finite number, one for each row, or a function that gives them", mean
    )
  }
  as.double(values)
}

tilted_pairs <- function(spec, series) {
  pairs <- if (ncol(series$x) > 0L) {
    lagged_pairs(series$x, series$y, 0L)
  } else {
    lagged_pairs(lag_matrix(series$y, spec$lags), series$y)
  }
  colnames(pairs$x) <- kernel_names(spec, series)
  pairs
}

# vol_filter() cannot know a mean that was given row by row.
check_known_mean <- function(spec, series) {
  if (spec$mean == "known" && anyNA(series$offset)) {
    abort(
      "input", "`mean` is not known at ",
      describe_series_rows(series, which(is.na(series$offset))), ".",
      remedy = "Give `mean` again, for all the rows."
    )
  }
}

# The rows of the regression with their `residuals`.
tilted_params <- function(setup, series) {
  pairs <- tilted_pairs(setup, series)
  pairs$residuals <- setup$tuning$for_fit %||%
    estimate_in_core(tilted_core(setup), series)$theta
  if (mean(pairs$residuals^2) <= 1e-24 * mean(pairs$y^2)) {
    abort(
      "input", "The mean fits ", backquoted(series$name %||% "y"),
      " exactly, which leaves no variance to estimate.",
      remedy = "Use a larger `mean_bandwidth`, or check the data."
    )
  }
  pairs
}

tilted_tune <- function(spec, series) {
  papers <- ncol(series$x) > 0L && spec$method != "exponential"
  spec$min_points <- spec$min_points %||% if (papers) 0L else slope_points
  pairs <- tilted_pairs(spec, series)
  mean <- if (spec$mean == "estimate") {
    regression_bandwidth(spec$mean_bandwidth, pairs$x, pairs$y, spec)
  }
  # The residuals do not depend on the bandwidth of the variance. They are
  # needed here only if a rule chooses that bandwidth.
  trial <- list(h = rep(1, ncol(pairs$x)), mean = mean)
  residuals <- if (!is.numeric(spec$bandwidth)) {
    tilted_params(c(spec, list(tuning = trial)), series)$residuals
  }
  squares <- if (!is.null(residuals)) residuals^2
  method <- if (spec$method == "constant") "constant" else "linear"
  choose <- function(x) {
    regression_bandwidth(spec$bandwidth, x, squares, spec, method, trim = 0.025)
  }
  tuning <- if (spec$additive && !is.numeric(spec$bandwidth)) {
    parts <- lapply(
      seq_len(ncol(pairs$x)), function(j) choose(pairs$x[, j, drop = FALSE])
    )
    list(
      h = vapply(parts, `[[`, 0, "h"), rule = parts[[1L]]$rule,
      edge = unlist(lapply(parts, `[[`, "edge"))
    )
  } else {
    choose(pairs$x)
  }
  if (length(tuning$h) > 1L) names(tuning$h) <- colnames(pairs$x)
  c(
    tuning, list(mean = mean, min_points = spec$min_points, for_fit = residuals)
  )
}

tilted_fit <- function(setup, series) {
  params <- tilted_params(setup, series)
  smooth <- variance_function(tilted_core(setup), params, params$x)
  params$backfit <- smooth$backfit
  if (setup$shape != "any" && all(is.na(smooth$estimate))) abort_no_curve()
  warn_if_unfitted(
    series, params$rows, smooth$estimate, smooth$status, "`bandwidth`"
  )
  n <- length(series$y)
  fitted <- pad_front(smooth$estimate, n)
  list(
    params = params, fitted = fitted,
    residuals = pad_front(params$residuals, n),
    sd = sqrt(replace(fitted, fitted <= 0, NA)),
    status = pad_front(smooth$status, n)
  )
}

# Leave-one-out variances. For an additive or shape-constrained fit, leaving a
# row out is assumed to change the fit by the same factor as it changes the
# unconstrained smooths.
tilted_held_out <- function(fit) {
  core <- tilted_core(setup_of(fit))
  x <- fit$params$x
  squares <- fit$params$residuals^2
  change <- function(x, how) {
    smooth_at(x, squares, x, how, loo = TRUE)$estimate /
      smooth_at(x, squares, x, how)$estimate
  }
  factor <- if (core$additive) {
    Reduce(`*`, lapply(seq_len(ncol(x)), function(j) {
      change(x[, j, drop = FALSE], replace(core$how, "h", core$how$h[[j]]))
    }))
  } else {
    change(x, core$how)
  }
  held <- fit$fitted * pad_front(factor, length(fit$fitted))
  replace(held, !is.finite(held) | held <= 0, NA)
}

tilted_smoothed <- function(fit) {
  params <- fit$params
  df <- if (fit$spec$mean == "estimate") {
    how <- mean_smoother(setup_of(fit))
    held <- smooth_at(params$x, params$y, params$x, how, loo = TRUE)$estimate
    hat_trace(
      params$y, smooth_at(params$x, params$y, params$x, how)$estimate, held
    )
  }
  list(variance = fit$fitted, held = tilted_held_out(fit), df = df %||% 0)
}

tilted_simulate <- function(fit, shocks) {
  params <- fit$params
  if (ncol(fit$series$x) > 0L) {
    return(params$y - params$residuals + sqrt(pmax(fit$fitted, 0)) * shocks)
  }
  setup <- setup_of(fit)
  setup$tuning$min_points <- max(min_points_of(setup), 1L)
  cpp_tilted_simulate(
    tilted_core(setup), core_series(fit$series), params$residuals, shocks
  )
}

tilted_describe <- function(fit) {
  spec <- fit$spec
  name <- fit$series$name
  inputs <- if (ncol(fit$series$x) > 0L) {
    colnames(fit$series$x)
  } else {
    paste0(name, "[t-", seq_len(spec$lags), "]")
  }
  of <- paste0("(", paste(inputs, collapse = ", "), ")")
  flagged <- fit$status[!is.na(fit$status)]
  list(
    title = paste0(
      c(
        tilted = "Tilted", linear = "Local linear", constant = "Local constant",
        exponential = "Local exponential"
      )[[spec$method]],
      if (spec$additive) " additive", " variance function",
      if (spec$shape != "any") paste0(", ", spec$shape)
    ),
    equation = paste0(name, " = mean", of, " + sd", of, " * error"),
    details = c(
      Kernel = spec$kernel, Bandwidth = describe_bandwidth(fit$tuning),
      Mean = if (spec$mean == "estimate") {
        paste("local linear, bandwidth", describe_bandwidth(fit$tuning$mean))
      } else {
        spec$mean
      }
    ),
    notes = c(
      edge_note(fit$tuning),
      if (any(fit$tuning$mean$edge != 0L)) {
        sub("The bandwidth", "The mean's bandwidth", edge_note(fit$tuning$mean))
      },
      if (any(flagged != "ok")) {
        paste0(
          "Flagged rows, which augment() marks: ", describe_statuses(flagged),
          "."
        )
      }
    ),
    axes = inputs
  )
}
