#' Semiparametric ARCH-X
#'
#' Use this model to estimate a news impact curve without assuming its shape,
#' while a persistent covariate such as a realized variance explains the level
#' of volatility. The model is \eqn{\sigma_t^2 = m(y_{t-1}) + \pi' x_{t-1}}
#' (Zhang and Han, 2013), where \eqn{m} is the unknown news impact curve. It is
#' estimated in two steps: first \eqn{\pi}, and then \eqn{m}.
#'
#' @section Results:
#' [vol_curve()] gives \eqn{m} as the term `"news"`. Its confidence intervals
#' allow for the estimation error in \eqn{\pi}. [vol_bands()] gives bootstrap
#' bands, which you can pass to `plot()` as `bands`. `plot()` also takes
#' `parametric = TRUE`, which adds the parabola of the GJR-ARCH-X model.
#'
#' `vcov()` has three types:
#'
#' * `"scaled"`, the default, assumes that the variance of a squared return is a
#'   constant times \eqn{\sigma_t^4}. It takes \eqn{\sigma_t^2} from the
#'   variances for the weights (see "Step one"), even with `weighted = FALSE`.
#'   Like [vol_curve()], it allows for any volatility clustering that those
#'   variances do not explain.
#' * `"robust"` is White's estimator, which uses each row's own residual.
#' * `"classical"` is the paper's estimator. It assumes a constant error
#'   variance, which contradicts the model.
#'
#' To forecast \eqn{k} steps ahead, both steps are repeated with the squared
#' return \eqn{k} rows later as the response. The forecast is flagged if its
#' \eqn{\pi} is constrained to zero.
#'
#' @section Step one:
#' \eqn{\pi} is estimated by Robinson's regression. The squared return is
#' regressed on the covariate, after the kernel mean given the last return is
#' subtracted from each. A negative estimate is outside the model. It is
#' constrained to zero, with a warning.
#'
#' A few extreme days dominate that regression. `weighted = TRUE` weights each
#' row by \eqn{1 / \sigma_t^4}, in the kernel means as well as in the
#' regression. On real data, the weighted estimate is several times as precise.
#' The printout says when the weighted and unweighted estimates are far apart.
#'
#' The variances for the weights come from three iterations that start at the
#' paper's estimate. In these iterations, \eqn{m} is interpolated between about
#' 17 quantiles of the returns, and the variances are kept above 1% of the
#' sample variance.
#'
#' @section Step two:
#' \eqn{m} is estimated by local Gaussian likelihood, with a Gaussian kernel.
#' Where \eqn{\pi' x} already exceeds the local variance, the likelihood has no
#' interior maximum. So the estimate has two limits:
#'
#' * \eqn{m} is kept between 1e-6 times the sample variance and the largest
#'   squared return.
#' * \eqn{\log m} may change by at most 5 over one bandwidth, or over a fifth of
#'   the returns' standard deviation if that distance is shorter.
#'
#' Points on a limit have the status `"boundary"` in [vol_curve()], [augment()]
#' and forecasts. Where the data are dense, fitted values are interpolated
#' between exact fits, with a relative error of at most 1e-5.
#'
#' @section Cross-validation:
#' `bandwidth = "cv"` minimises the leave-one-out quasi-likelihood loss, with
#' \eqn{\pi} estimated again at each bandwidth. The search runs from 1/4 to 64
#' times Silverman's bandwidth. A very wide bandwidth is a valid result: it
#' makes \eqn{\log m} a straight line. `bandwidth(fit, path = TRUE)` gives
#' Silverman's bandwidth, and then each bandwidth that improved the score.
#'
#' The paper's criterion is not used, for two reasons. It depends on the units
#' of the returns, and its iteration can end with a worse score than it began
#' with.
#'
#' @inheritParams vol_kernel
#' @param x A series, matrix or data frame of covariates that are never
#'   negative, on the same days as `y`. Leave it `NULL` if there are no
#'   covariates, or if `y` is a formula.
#' @param bandwidth The string `"cv"` or `"silverman"`, or a positive number in
#'   the units of the returns.
#' @param degree The number `1` for a local exponential-linear \eqn{m}, or `0`
#'   for a local constant.
#' @param min_points A whole number. Where the data are sparse, the bandwidth is
#'   widened to reach this many observations; see [vol_curve()]. `NULL` gives
#'   20, and `0` gives the paper's estimator.
#' @param weighted `TRUE` to estimate \eqn{\pi} efficiently, by weighted least
#'   squares.
#' @return A fit of class `vol_semiarch`; see [vol_model] for its methods. Its
#'   coefficient is `pi`, or `pi_<name>` for each of several covariates.
#' @references Zhang, S. and Han, H. (2013). Semiparametric ARCH-X model for
#'   leverage effect and long memory in stock return volatility. Working paper.
#' @examples
#' set.seed(1)
#' fit <- vol_semiarch(y ~ x, data = sim_semiarch(2000), bandwidth = 0.5)
#' summary(fit)
#' plot(fit, parametric = TRUE)
#' @export
vol_semiarch <- function(y, x = NULL, data = NULL, bandwidth = "cv",
                         degree = 1, min_points = NULL, weighted = FALSE) {
  series <- as_series(y, x, data)
  spec <- list(
    bandwidth = check_bandwidth(bandwidth, c("cv", "silverman")),
    degree = check_count(degree, "degree", 0, 1),
    min_points = check_min_points(min_points),
    weighted = check_flag(weighted, "weighted")
  )
  fit_model("vol_semiarch", spec, series)
}

vol_semiarch_contract <- function() {
  list(
    target = "variance",
    returns = TRUE,
    paper = "Zhang and Han (2013)",
    earlier = function(spec) {
      if ("min_points" %in% names(spec)) spec else c(spec, min_points = 0L)
    },
    min_rows = function(spec, series) 20L + 5L * ncol(series$x),
    domain = function(spec, series) {
      check_nonnegative_covariates(series, ", as the paper does")
    },
    tune = semiarch_tune,
    fit = semiarch_fit,
    held_out = semiarch_held_out,
    smoothed = function(fit) {
      list(
        variance = fit$fitted, held = semiarch_held_out(fit),
        df = 1 + length(fit$coefficients)
      )
    },
    core = function(setup) c(list(name = "semiarch"), news_smoother(setup)),
    theta = function(params) params$mean,
    describe = semiarch_describe,
    simulate = semiarch_simulate,
    curve = semiarch_curve,
    bands = semiarch_bands,
    regression = function(fit) {
      pairs <- lagged_pairs(cbind(fit$residuals), fit$residuals^2)
      list(
        x = pairs$x, squares = pairs$y,
        linear = fit$series$x[pairs$rows - 1L, , drop = FALSE]
      )
    },
    charts = list(
      curve = chart_news, volatility = chart_volatility,
      bandwidth = chart_bandwidth
    )
  )
}

semiarch_tune <- function(spec, series) {
  tuning <- if (is.numeric(spec$bandwidth)) {
    list(h = spec$bandwidth, rule = "given")
  } else {
    list(h = scaled_bandwidth(cbind(series$y)), rule = "Silverman's rule")
  }
  tuning$min_points <- spec$min_points %||% slope_points
  if (identical(spec$bandwidth, "cv")) {
    found <- semiarch_cross_validate(c(spec, list(tuning = tuning)), series)
    tuning[names(found)] <- found
  }
  tuning
}

semiarch_cross_validate <- function(pilot, series) {
  pairs <- semiarch_pairs(series)
  if (isTRUE(pilot$weighted)) pairs <- with_variances(pairs, pilot)
  choice <- cpp_semiarch_bandwidth(
    pairs, news_smoother(pilot, pairs$sd), thread_count()
  )
  if (nrow(choice$path) == 0L) abort_collinear("pi")
  # A very wide bandwidth gives one curve for all the returns. That is a valid
  # fit, so the upper limit of the search needs no warning.
  choice$search$edge <- min(choice$search$edge, 0L)
  tuning <- searched_bandwidth(
    choice$search, pilot$tuning$h, "cross-validated by quasi-likelihood"
  )
  tuning$h <- tuning$h * pairs$sd
  path <- as.data.frame(
    t(t(choice$path) * c(pairs$sd, rep(pairs$sd^2, ncol(pairs$x)), 1))
  )
  names(path) <- c("bandwidth", covariate_coefficients(series$x), "score")
  tuning$path <- cbind(round = seq_len(nrow(path)) - 1L, path)
  tuning
}

semiarch_fit <- function(setup, series) {
  pairs <- with_variances(semiarch_pairs(series), setup)
  params <- list(mean = mean(series$y), variance = pairs$variance)
  core <- semiarch_core(setup, pairs)
  if (anyNA(core$pi)) {
    abort_collinear(
      "pi",
      "Leave out a covariate that repeats another, or use a larger `bandwidth`."
    )
  }
  unit <- pairs$sd^2
  labels <- covariate_coefficients(series$x)
  fitted <- c(NA, unit * (core$m + drop(pairs$x %*% core$pi)))
  fit <- list(
    params = params, fitted = fitted, residuals = series$y - params$mean,
    sd = sqrt(fitted),
    status = c(NA, core$status), constrained = labels[core$pi == 0]
  )
  if (length(labels) > 0L) {
    fit$coefficients <- stats::setNames(unit * core$pi, labels)
    types <- c("scaled", "robust", "classical")
    fit$covariance <- lapply(core[types], function(v) {
      named_square(unit^2 * v, labels)
    })
    if (!pairs$weighted) fit$params$efficient <- efficient_pi(setup, pairs)
  }
  if (length(fit$constrained) > 0L) {
    warn(
      "constrained", "The estimate of ", listed(labels[core$unconstrained < 0]),
      " is negative (",
      listed(format_numbers(unit * core$unconstrained[core$unconstrained < 0])),
      "), which is outside the model. ", listed(fit$constrained),
      " is constrained to zero.",
      remedy = c(
        "Leave that covariate out, or use one that rises with the variance."
      )
    )
  }
  fit
}

# The weighted `estimate` of pi and its standard `error`, for comparison with
# the paper's estimate.
efficient_pi <- function(setup, pairs) {
  pairs$weighted <- TRUE
  core <- semiarch_core(setup, pairs, 0)
  lapply(
    list(estimate = core$pi, error = sqrt(diag(core$scaled))), `*`, pairs$sd^2
  )
}

efficient_note <- function(fit) {
  other <- fit$params[["efficient"]]
  gaps <- abs(fit$coefficients - other$estimate)
  far <- which(gaps > 3 * other$error & gaps > 0.1 * other$estimate)
  if (length(far) > 0L) {
    paste0(
      "The weighted estimate is far from this one: ",
      listed(paste0(
        names(fit$coefficients)[far], " is ",
        format_numbers(other$estimate[far], 3L), " with a standard error of ",
        format_numbers(other$error[far], 2L)
      )),
      ". It is the more precise; see `weighted = TRUE`."
    )
  }
}

semiarch_simulate <- function(fit, shocks) {
  pairs <- fitted_pairs(fit)
  paths <- cpp_semiarch_simulate(
    pairs, news_smoother(setup_of(fit), pairs$sd), shocks, thread_count()
  )
  fit$params$mean + pairs$sd * paths
}

semiarch_held_out <- function(fit) {
  pairs <- fitted_pairs(fit)
  variance <- cpp_semiarch_held_out(
    pairs, news_smoother(setup_of(fit), pairs$sd), thread_count()
  )
  c(NA, pairs$sd^2 * variance)
}

semiarch_describe <- function(fit) {
  series <- fit$series
  shock <- paste0(series$name, "[t-1]")
  terms <- sprintf(
    " + %s %s", covariate_coefficients(series$x), covariate_labels(series)
  )
  flagged <- sum(fit$status == "boundary", na.rm = TRUE)
  list(
    title = "Semiparametric ARCH-X",
    equation = paste0(
      "variance[t] = m(", shock, ")", paste(terms, collapse = "")
    ),
    details = c(
      Curve = if (fit$spec$degree == 1L) {
        "local exponential-linear"
      } else {
        "local constant"
      },
      Bandwidth = describe_bandwidth(fit$tuning),
      Weights = if (isTRUE(fit$spec$weighted)) "one over the squared variance"
    ),
    notes = c(
      edge_note(fit$tuning),
      if (fit$tuning$h > 5 * stats::sd(series$y)) {
        "The bandwidth spans all the returns, so m is a global fit."
      },
      thin_note(fit), efficient_note(fit),
      if (length(fit$constrained) > 0L) {
        paste0("Constrained to zero: ", listed(fit$constrained), ".")
      },
      if (flagged > 0L) {
        paste0(
          "m is at its boundary on ", counted(flagged, "row"),
          "; augment() marks them."
        )
      }
    ),
    axes = paste("demeaned", shock), rug = cbind(fit$residuals)
  )
}
