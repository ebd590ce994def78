#' Semiparametric ARCH-X
#'
#' Estimates \eqn{\sigma_t^2 = m(y_{t-1}) + \pi' x_{t-1}} (Zhang and Han, 2013):
#' an unknown news impact curve \eqn{m}, plus a persistent covariate such as a
#' realized variance.
#'
#' **Step one** finds \eqn{\pi} by Robinson's regression of the squared return
#' on the covariate, each less its kernel mean given the last return. A negative
#' estimate is outside the model, and is constrained to zero with a warning.
#' `vcov()` is robust to heteroskedasticity. `type = "classical"` gives the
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
                         degree = 1, min_points = NULL) {
  series <- as_series(y, x, data)
  spec <- list(
    bandwidth = check_bandwidth(bandwidth, c("cv", "silverman")),
    degree = check_count(degree, "degree", 0, 1),
    min_points = check_min_points(min_points)
  )
  fit_model("vol_semiarch", spec, series)
}

vol_semiarch_contract <- function() {
  list(
    target = "variance",
    returns = TRUE,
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
    core = function(setup) c(list(name = "semiarch"), news_smoother(setup)),
    theta = function(params) params$mean,
    describe = semiarch_describe,
    simulate = semiarch_simulate,
    curve = semiarch_curve,
    bands = semiarch_bands,
    charts = list(
      curve = chart_news, volatility = chart_volatility,
      bandwidth = chart_bandwidth
    )
  )
}

# The regression's rows for the core, with returns in units of their `sd`.
semiarch_pairs <- function(series) {
  e <- series$y - mean(series$y)
  sd <- sqrt(sum(e * e) / length(e))
  e <- e / sd
  pairs <- lagged_pairs(series$x, e)
  list(z = e[pairs$rows - 1L], y = pairs$y^2, x = pairs$x, sd = sd)
}

# How to smooth, for returns in units of `sd`.
news_smoother <- function(setup, sd = 1) {
  list(
    h = setup$tuning$h / sd, linear = setup$degree == 1L,
    min_points = min_points_of(setup)
  )
}

semiarch_core <- function(setup, pairs, at = NULL, errors = FALSE) {
  cpp_semiarch(
    pairs, news_smoother(setup, pairs$sd), if (!is.null(at)) at / pairs$sd,
    errors, thread_count()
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
  params <- list(mean = mean(series$y))
  pairs <- semiarch_pairs(series)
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
    fit$covariance <- lapply(core[c("robust", "classical")], function(v) {
      named_square(unit^2 * v, labels)
    })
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

semiarch_simulate <- function(fit, shocks) {
  pairs <- semiarch_pairs(fit$series)
  paths <- cpp_semiarch_simulate(
    pairs, news_smoother(setup_of(fit), pairs$sd), shocks, thread_count()
  )
  fit$params$mean + pairs$sd * paths
}

semiarch_curve <- function(fit, at, level, corrected) {
  pairs <- semiarch_pairs(fit$series)
  points <- curve_points(at, cbind(pairs$sd * pairs$z), "news")
  core <- semiarch_core(setup_of(fit), pairs, points$x, errors = TRUE)
  curve <- curve_table(
    points, pairs$sd^2 * core$m, pairs$sd^2 * sqrt(core$variance), level,
    core$status, floor = 0
  )
  if (!corrected) {
    return(curve)
  }
  with_limits(curve, news_limits(fit, pairs, points$x, level))
}

# The limits of m plus a shift, moved out by the error in pi, less that shift.
news_limits <- function(fit, pairs, at, level) {
  unit <- pairs$sd^2
  h <- fit$tuning$h / pairs$sd
  variance <- fit$fitted[-1L] / unit
  pivots <- cpp_semiarch_pivots(
    pairs, variance, h, pivot_smoother(cbind(pairs$z), h, "gaussian"),
    at / pairs$sd, thread_count()
  )
  limits <- gamma_limits(pivots, excess_kurtosis(pairs$y, variance), level)
  passed <- stats::qnorm((1 + level) / 2)^2 * pivots$passed
  moved <- function(limit) sqrt((limit - pivots$centre)^2 + passed)
  centre <- pivots$centre - pivots$shift
  limits$lower <- unit * pmax(centre - moved(limits$lower), least_news)
  limits$upper <- unit * (pmax(centre, 0) + moved(limits$upper))
  limits
}

# The core keeps m above this share of the sample variance.
least_news <- 1e-6

semiarch_bands <- function(fit, at, settings) {
  if (!is.null(settings$multiplier)) {
    abort_ignored(
      "multiplier", "by this model, which resamples its residuals",
      "Leave it out."
    )
  }
  pairs <- semiarch_pairs(fit$series)
  curve <- semiarch_curve(
    fit, at %||% cbind(points_within(pairs$sd * pairs$z, 51L)), 0.5, FALSE
  )
  check_size(as.double(nrow(curve)) * settings$draws, "draws")
  band <- cpp_semiarch_bands(
    fit$residuals / pairs$sd, pairs$x, news_smoother(setup_of(fit), pairs$sd),
    curve$x / pairs$sd, settings, thread_count()
  )
  shift <- sum(colMeans(pairs$x) * fit$coefficients)
  whole <- curve$estimate + shift
  curve$se <- whole * band$se
  least <- pmin(least_news * pairs$sd^2, curve$estimate)
  curve$lower <- pmax(whole * exp(-band$half_width) - shift, least)
  curve$upper <- whole * exp(band$half_width) - shift
  curve
}

semiarch_held_out <- function(fit) {
  pairs <- semiarch_pairs(fit$series)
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
      Bandwidth = describe_bandwidth(fit$tuning)
    ),
    notes = c(
      edge_note(fit$tuning),
      if (fit$tuning$h > 5 * stats::sd(series$y)) {
        "The bandwidth spans all the returns, so m has no bend."
      },
      thin_note(fit),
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

chart_news <- function(fit, level = 0.95, at = NULL, bands = NULL,
                       parametric = FALSE) {
  about <- contract_of(fit)$describe(fit)
  band <- chosen_band(fit, at %||% supported_range, level, bands, !is.null(at))
  rows <- band$terms[[1L]]
  parabola <- if (check_flag(parametric, "parametric")) {
    rival <- vol_garch(
      fit$series, asymmetric = TRUE, beta = FALSE, positive = FALSE
    )
    theta <- coef(rival)
    values <- theta[["omega"]] + theta[["alpha"]] * rows$x^2 +
      theta[["gamma"]] * pmin(rows$x, 0)^2
    list(
      layer(
        "line", rows$x, values, label = "GJR-ARCH-X", colour = line_colours[3L],
        dashed = TRUE
      )
    )
  }
  list(curve_panel(
    rows, band$label, about$rug, "News impact curve", about$axes,
    "m, added to the variance", parabola
  ))
}
