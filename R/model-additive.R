#' The additive model of news and covariates
#'
#' Use this model when the variance of returns may depend nonlinearly on both
#' the last return (the news) and one or more covariates. It estimates
#' \eqn{\sigma_t^2 = m(y_{t-1}) + f(x_{t-1})}, which is model (2) of Zhang and
#' Han (2013). Each covariate has its own function \eqn{f}. That function is a
#' spline, or a parametric function as in the paper. [vol_semiarch()] is the
#' special case in which \eqn{f} is a straight line.
#'
#' @section Results:
#' [vol_curve()] gives the fitted functions. The term `"news"` is \eqn{m}, and
#' each covariate has a term with its own name. The argument `at` is a vector of
#' returns, or a data frame whose columns are named after the terms. The
#' confidence intervals allow for volatility clustering. They do not allow for
#' curvature of the true function between the knots.
#'
#' @section A power function:
#' `shape = "power"` fits \eqn{f(x) = \pi |x|^\lambda}, so the covariate may be
#' negative. The paper allows two classes of functions \eqn{f}. The power
#' function belongs to the class of asymptotically homogeneous functions. For
#' these functions, multiplying a large \eqn{x} by a constant multiplies
#' \eqn{f(x)} by a factor that depends only on that constant. \eqn{\lambda} is
#' kept between 0.1 and 10, and \eqn{\lambda = 1} gives a straight line.
#'
#' `coef()` gives `pi` and `lambda`. With several covariates, it gives
#' `pi_<name>` and `lambda_<name>` for each covariate. `vcov()` allows for fat
#' tails and for volatility clustering. The value of \eqn{\pi} depends on
#' \eqn{\lambda} and on the covariate's units. So use `vol_curve()`, and not the
#' p-value of `pi`, to judge whether the covariate matters.
#'
#' @section Method:
#' All the functions are fitted together by Gaussian quasi-likelihood. By
#' default each \eqn{f} is piecewise linear, with \eqn{f(0) = 0}. The function
#' \eqn{m} is piecewise linear in \eqn{e |e|}, where \eqn{e} is the demeaned
#' return. So \eqn{m} can take the shape of the GJR model's asymmetric parabola.
#'
#' The knots are sample quantiles, whose probabilities lie closer together in
#' the tails. Beyond its outermost knot, \eqn{f} is proportional to \eqn{x}, and
#' \eqn{m} is proportional to \eqn{e^2}. Each \eqn{f} is kept at or above zero,
#' and \eqn{m} is kept at or above 0.5% of the sample variance.
#'
#' To forecast \eqn{k} steps ahead, the model is fitted again with the squared
#' return \eqn{k} rows later as the response.
#'
#' @inheritParams vol_semiarch
#' @param x A series, matrix or data frame of covariates, on the same days as
#'   `y`. Leave it `NULL` if there are no covariates, or if `y` is a formula. A
#'   spline needs a covariate that is never negative.
#' @param knots A whole number from 1 to 20. It is the number of knots of each
#'   spline \eqn{f}, and the number of knots of \eqn{m} on each side of zero.
#'   Compare fits by `AIC()` to choose it.
#' @param shape A string: the shape of each \eqn{f}, `"spline"` or `"power"`.
#' @return A fit of class `vol_additive`; see [vol_model] for its methods.
#' @inherit vol_semiarch references
#' @examples
#' set.seed(1)
#' fit <- vol_additive(y ~ x, data = sim_semiarch(2000))
#' summary(fit)
#' plot(fit)
#' confint(update(fit, shape = "power"))
#' @export
vol_additive <- function(y, x = NULL, data = NULL, knots = 4,
                         shape = "spline") {
  series <- as_series(y, x, data)
  spec <- list(knots = check_count(knots, "knots", 1, 20))
  if (check_choice(shape, "shape", c("spline", "power")) == "power") {
    if (ncol(series$x) == 0L) {
      abort_ignored(
        "shape", "without a covariate", "Add a covariate, or leave `shape` out."
      )
    }
    spec$shape <- "power"
  }
  fit_model("vol_additive", spec, series)
}

vol_additive_contract <- function() {
  list(
    target = "variance",
    returns = TRUE,
    paper = "Zhang and Han (2013), model (2)",
    min_rows = function(spec, series) {
      10L + 5L * spec$knots * (2L + ncol(series$x))
    },
    domain = function(spec, series) {
      if (!has_powers(spec)) {
        check_nonnegative_covariates(series, ", or `shape = \"power\"`")
      }
    },
    fit = additive_fit,
    core = additive_core,
    theta = function(params) params$mean,
    describe = additive_describe,
    simulate = function(fit, shocks) {
      fit$params$mean + cpp_additive_simulate(
        additive_inputs(fit$series), additive_core(fit$spec), fit$params$values,
        shocks
      )
    },
    curve = additive_curve,
    charts = list(curve = chart_additive, volatility = chart_volatility)
  )
}

has_powers <- function(spec) identical(spec[["shape"]], "power")

additive_core <- function(spec) {
  list(name = "additive", knots = spec$knots, power = has_powers(spec))
}

# The demeaned return and the covariates, on every row but the last.
additive_inputs <- function(series) {
  inputs <- cbind(series$y - mean(series$y), series$x)
  colnames(inputs) <- make.unique(c("news", colnames(series$x)))
  inputs[-nrow(inputs), , drop = FALSE]
}

additive_fit <- function(setup, series) {
  centre <- mean(series$y)
  residuals <- series$y - centre
  core <- cpp_additive_fit(
    additive_inputs(series), residuals[-1L]^2, additive_core(setup)
  )
  if (anyNA(core$covariance)) abort_collinear("The additive model")
  warn_if_unsettled(core$status, "Use fewer `knots`, or a longer series.")
  fitted <- c(NA, core$variance)
  parts <- list(
    params = c(list(mean = centre), core[c("values", "covariance", "status")]),
    fitted = fitted, residuals = residuals, sd = sqrt(fitted),
    loglik = normal_loglik(residuals, fitted), df = length(core$values) + 1L
  )
  c(parts, if (has_powers(setup)) power_coefficients(core, series$x))
}

# The core's last values are the height of each f at a typical |x|, followed by
# the powers. This converts each height to the coefficient pi, in the user's
# units. The covariance matrix is converted by the delta method.
power_coefficients <- function(core, x) {
  count <- ncol(x)
  last <- utils::tail(seq_along(core$values), 2L * count)
  powers <- utils::tail(core$values, count)
  factors <- core$scales^-powers
  multiples <- core$values[last[seq_len(count)]] * factors
  slopes <- diag(c(factors, rep(1, count)))
  slopes[cbind(seq_len(count), count + seq_len(count))] <-
    -multiples * log(core$scales)
  labels <- covariate_coefficients(x)
  labels <- c(labels, sub("^pi", "lambda", labels))
  covariance <- slopes %*% core$covariance[last, last] %*% t(slopes)
  list(
    coefficients = stats::setNames(c(multiples, powers), labels),
    covariance = list(scaled = named_square(covariance, labels))
  )
}

# The points at which to evaluate each requested term.
additive_points <- function(inputs, at) {
  if (is.null(at) || identical(at, supported_range)) {
    across <- if (is.null(at)) points_across else points_within
    return(lapply(as.data.frame(inputs), function(values) {
      ends <- across(values, 2L)
      seq(ends[1L], ends[2L], length.out = 101L)
    }))
  }
  if (ncol(at) == 1L && !any(colnames(at) %in% colnames(inputs))) {
    return(list(news = at[, 1L]))
  }
  if (is.null(colnames(at)) || !all(colnames(at) %in% colnames(inputs))) {
    abort(
      "argument", "`at` has columns that are not terms of this fit.",
      remedy = c("Name them from ", listed(backquoted(colnames(inputs))), ".")
    )
  }
  as.list(as.data.frame(at))
}

additive_curve <- function(fit, at, level, corrected) {
  inputs <- additive_inputs(fit$series)
  points <- additive_points(inputs, at)
  stack_tables(Map(function(x, term) {
    j <- match(term, colnames(inputs))
    if (j > 1L && any(x < 0) && !has_powers(fit$spec)) {
      abort_argument(
        "at", paste("zero or more for", backquoted(term)), x[x < 0]
      )
    }
    core <- cpp_additive_term(
      inputs, additive_core(fit$spec), fit$params$values, j, x
    )
    variance <- rowSums((core$slopes %*% fit$params$covariance) * core$slopes)
    curve_table(
      list(term = term, x = x), core$estimate, sqrt(pmax(variance, 0)), level,
      floor = 0
    )
  }, points, names(points)))
}

additive_describe <- function(fit) {
  series <- fit$series
  inputs <- c(paste0(series$name, "[t-1]"), covariate_labels(series))
  count <- ncol(series$x)
  functions <- c("m", if (count == 1L) "f" else sprintf("f%d", seq_len(count)))
  terms <- paste0(functions, "(", inputs, ")")
  powers <- has_powers(fit$spec)
  if (powers) {
    labels <- matrix(names(fit$coefficients), count)
    terms[-1L] <- paste0(labels[, 1L], " |", inputs[-1L], "|^", labels[, 2L])
  }
  list(
    title = paste0("Additive ARCH-X", if (powers) " with a power"),
    equation = paste("variance[t] =", paste(terms, collapse = " + ")),
    details = c(Splines = paste(
      counted(fit$spec$knots, "knot"), "on each side of zero,",
      counted(length(fit$params$values), "coefficient"), "in all"
    )),
    notes = c(
      if (fit$params$status != "ok") "The optimiser did not converge.",
      if (powers) {
        power_notes(fit)
      } else if (count > 0L) {
        paste(
          "Only the condition f(0) = 0 identifies the level of each function.",
          "If f is curved near zero, the 95% intervals of the functions cover",
          "the true values 75% to 95% of the time."
        )
      }
    ),
    axes = replace(inputs, 1L, paste("demeaned", inputs[1L])),
    rug = additive_inputs(series)
  )
}

# The limits on the heights and powers must match those in additive.h.
power_notes <- function(fit) {
  names <- backquoted(colnames(fit$series$x))
  values <- matrix(
    utils::tail(fit$params$values, 2L * length(names)), ncol = 2L
  )
  idle <- values[, 1L] < 2e-6 * mean(fit$residuals^2)
  limited <- !idle & (values[, 2L] <= 0.1 | values[, 2L] >= 10)
  c(
    sprintf(
      "%s adds nothing to the variance, so its power has no meaning.",
      names[idle]
    ),
    sprintf(
      "The power of %s is at its limit, %s. Its standard error is unreliable.",
      names[limited], values[limited, 2L]
    )
  )
}

chart_additive <- function(fit, level = 0.95, at = NULL) {
  about <- additive_describe(fit)
  band <- chosen_band(fit, at %||% supported_range, level)
  lapply(match(names(band$terms), colnames(about$rug)), function(j) {
    curve_panel(
      band$terms[[colnames(about$rug)[j]]], band$label, about$rug[, j],
      if (j == 1L) "News impact curve" else "Effect of the covariate",
      about$axes[j], "Added to the variance", logged = FALSE
    )
  })
}
