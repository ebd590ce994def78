#' Semiparametric ARCH-X
#'
#' Estimates \eqn{\sigma_t^2 = m(y_{t-1}) + \pi' x_{t-1}} (Zhang and Han, 2013):
#' an unknown news impact curve \eqn{m}, plus a persistent covariate such as a
#' realized variance.
#'
#' **Step one** finds \eqn{\pi} by Robinson's regression of the squared return
#' on the covariate, each less its kernel mean given the last return. A negative
#' estimate is outside the model, and is constrained to zero with a warning.
#'
#' That regression is ruled by the few wildest days. `weighted = TRUE` weights
#' each row, in the kernel means too, by one over its squared variance. The
#' variances come from three passes that start at the paper's estimate, with
#' \eqn{m} interpolated between some 17 quantiles, and are kept above 1% of the
#' sample variance. On real volatility this is several times as precise, and the
#' printout says when the two are far apart.
#'
#' By default `vcov()` takes the variance of a squared return to be a constant
#' times its squared variance, with those same variances (`type = "scaled"`),
#' and allows for any clustering that they leave, as [vol_curve()] does.
#' `"robust"` is White's, from each row's own residual. `"classical"` is the
#' paper's, which assumes a constant error variance that the model rules out.
#'
#' **Step two** finds \eqn{m} by local Gaussian likelihood, with a Gaussian
#' kernel. Where \eqn{\pi' x} already exceeds the local variance, the likelihood
#' has no interior maximum. So \eqn{m} is kept between 1e-6 of the sample
#' variance and the largest squared return, and \eqn{\log m} may change by at
#' most 5 over a bandwidth or a fifth of a standard deviation, whichever is
#' shorter. Points on a limit have the status `"boundary"` in [vol_curve()],
#' [augment()] and forecasts. Fitted values among dense data are interpolated
#' between exact fits, to a relative 1e-5.
#'
#' `"cv"` minimises the leave-one-out quasi-likelihood, with \eqn{\pi} estimated
#' again at each bandwidth, from 1/4 to 64 times Silverman's. The paper's
#' criterion depends on the units of the returns, and its iteration can end on a
#' worse score than it began with. `bandwidth(fit, path = TRUE)` gives
#' Silverman's bandwidth and then each one that scored better. A very wide one
#' is a sound answer: it makes \eqn{\log m} a straight line.
#'
#' A forecast several steps ahead repeats both steps with the squared return
#' that many rows later, and is flagged if its \eqn{\pi} is constrained.
#'
#' [vol_curve()] gives \eqn{m} as the term `"news"`. Its intervals include the
#' error in \eqn{\pi}. [vol_bands()] gives bootstrap bands. `plot()` takes
#' `bands`, the result of [vol_bands()], and `parametric = TRUE` to add the
#' parabola of GJR-ARCH-X.
#'
#' @inheritParams vol_kernel
#' @param x Covariates that are never negative, on the same days as `y`: a
#'   series, matrix or data frame. `NULL` for none, and when `y` is a formula.
#' @param bandwidth `"cv"`, `"silverman"`, or a positive number in the units of
#'   the returns.
#' @param degree `1` for a local exponential-linear \eqn{m}, or `0` for a local
#'   constant.
#' @param min_points A whole number for the rule for thin data in [vol_curve()].
#'   `NULL` gives 20, and `0` the paper's estimator.
#' @param weighted `TRUE` to estimate \eqn{\pi} efficiently, by weights.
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
  # Wide windows tend to one curve for all the returns, which is a sound answer.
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

# The weighted `estimate` and its standard `error`, to set beside the paper's.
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
