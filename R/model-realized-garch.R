#' Realized GARCH
#'
#' Use this model to forecast the variance of returns \eqn{y} when you also have
#' a realized measure \eqn{x}, such as the daily realized variance. It fits the
#' log-linear model of Hansen, Huang and Shek (2012), by the joint Gaussian
#' quasi-likelihood of both series:
#' \deqn{\log \sigma_t^2 = \omega + \beta \log \sigma_{t-1}^2 +
#'   \sum_{j=1}^q \gamma_j \log x_{t-j},}
#' \deqn{\log x_t = \xi + \phi \log \sigma_t^2 + \tau_1 z_t +
#'   \tau_2 (z_t^2 - 1) + u_t, \quad z_t = (y_t - \mu) / \sigma_t.}
#'
#' @section Results:
#' `logLik()` gives the joint log-likelihood of the returns and the log measure.
#' The printout also gives the part that belongs to the returns. Use that part
#' for a comparison with [vol_garch()]. `vcov()` has the same types as for
#' [vol_garch()].
#'
#' [vol_curve()] gives the news impact curve: the factor by which \eqn{z_t}
#' multiplies the next variance.
#'
#' @section Method:
#' The first \eqn{q} variances share one value, which is an extra parameter. The
#' standard errors treat that parameter as known. Every row counts in the
#' likelihood.
#'
#' A forecast beyond one step is an expectation over the future surprises in the
#' measure, \eqn{\log x_t - \xi - \phi \log \sigma_t^2}. These surprises are
#' assumed to have the same distribution as in the sample.
#'
#' @param y Returns, as a numeric vector or a `ts`, `zoo` or `xts` series; or a
#'   formula such as `ret ~ rv`.
#' @param x The realized measure, a positive series, unless `y` is a formula.
#' @param data A data frame for the formula.
#' @param lags A whole number \eqn{q} up to 10: the number of lags of the
#'   measure.
#' @param mean A string. `"zero"` takes the returns as they are, as the paper
#'   does. `"sample"` subtracts the sample mean.
#' @return A fit of class `vol_realized_garch`; see [vol_model] for its methods.
#'   Its coefficients are `omega`, `beta`, `gamma` (or `gamma1`, `gamma2`, ...),
#'   `xi`, `phi`, `tau1`, `tau2`, and `sigma2_u`, the variance of \eqn{u}.
#' @references Hansen, P. R., Huang, Z. and Shek, H. H. (2012). Realized GARCH:
#'   a joint model for returns and realized measures of volatility. *Journal of
#'   Applied Econometrics*, 27, 877-906.
#' @examples
#' set.seed(1)
#' rv <- sim_har(1000)
#' fit <- vol_realized_garch(sqrt(rv) * rnorm(1000), rv)
#' summary(fit)
#' predict(fit, horizon = 5)
#' @export
vol_realized_garch <- function(y, x = NULL, data = NULL, lags = 1,
                               mean = "zero") {
  series <- as_series(y, x, data)
  spec <- list(
    lags = check_count(lags, "lags", highest = 10),
    mean = check_choice(mean, "mean", c("zero", "sample"))
  )
  if (ncol(series$x) != 1L || covariate_shifts(series) > 0L) {
    abort(
      "input", "vol_realized_garch() needs one realized measure, of the same ",
      "rows as the returns.",
      remedy = "Write `ret ~ rv`, and set its lags with `lags`."
    )
  }
  fit_model("vol_realized_garch", spec, series)
}

vol_realized_garch_contract <- function() {
  list(
    target = "variance",
    paper = "Hansen, Huang and Shek (2012)",
    returns = TRUE,
    min_rows = function(spec, series) 35L + 5L * spec$lags,
    domain = function(spec, series) {
      check_positive_series(returns_series(series), "has no logarithm there")
    },
    fit = realized_fit,
    core = realized_core,
    describe = realized_describe,
    density = function(fit) {
      paste0(fit$series$name, " and log(", colnames(fit$series$x), ")")
    },
    simulate = function(fit, shocks) {
      theta <- fit$params$theta
      noise <- array(stats::rnorm(length(shocks)), dim(shocks))
      theta[length(theta)] +
        cpp_realized_simulate(fit$spec$lags, theta, shocks, noise)
    },
    curve = realized_curve,
    charts = list(volatility = chart_volatility, curve = chart_curve)
  )
}

realized_core <- function(spec) {
  list(
    name = "realized_garch", lags = spec$lags, demean = spec$mean == "sample"
  )
}

# The core's `theta` holds the first log variance, then the coefficients, and
# then the mean. The last coefficient, sigma2_u, is stored as its log.
realized_fit <- function(setup, series) {
  core <- realized_core(setup)
  params <- estimate_in_core(core, series)
  theta <- params$theta
  if (anyNA(theta)) abort_collinear("The model", "Check the measure's column.")
  warn_if_unsettled(params$status, "Use a longer series, or fewer `lags`.")
  found <- cpp_realized_inference(core, core_series(series), theta)
  labels <- c(
    "omega", "beta", paste0("gamma", if (setup$lags > 1L) seq_len(setup$lags)),
    "xi", "phi", "tau1", "tau2", "sigma2_u"
  )
  places <- 1L + seq_along(labels)
  noise <- exp(theta[max(places)])
  slopes <- c(rep(1, length(places) - 1L), noise)
  residuals <- series$y - theta[length(theta)]
  variance <- exp(found$log_variance)
  partial <- sum(stats::dnorm(residuals, sd = sqrt(variance), log = TRUE))
  list(
    params = params,
    coefficients = stats::setNames(
      c(theta[places[-length(places)]], noise), labels
    ),
    covariance = lapply(found[c("sandwich", "hessian", "opg")], function(v) {
      v <- if (length(v) > 0L) v[places, places] else NA_real_
      named_square(v * outer(slopes, slopes), labels)
    }),
    loglik = partial +
      sum(stats::dnorm(found$noise, sd = sqrt(noise), log = TRUE)),
    returns_loglik = partial, df = max(places) + core$demean,
    fitted = variance, sd = sqrt(variance), residuals = residuals
  )
}

realized_curve <- function(fit, at, level, corrected) {
  points <- curve_points(at, cbind(z = fit$residuals / fit$sd), "news")
  z <- points$at[, 1L]
  used <- c(names(fit$coefficients)[3L], "tau1", "tau2")
  estimates <- fit$coefficients[used]
  terms <- cbind(z, z^2 - 1)
  surprise <- drop(terms %*% estimates[-1L])
  slopes <- cbind(surprise, estimates[[1L]] * terms)
  se <- sqrt(rowSums((slopes %*% vcov(fit)[used, used]) * slopes))
  factor_table(points, estimates[[1L]] * surprise, se, level)
}

realized_describe <- function(fit) {
  estimates <- fit$coefficients
  persistence <- estimates[["beta"]] +
    estimates[["phi"]] * sum(estimates[startsWith(names(estimates), "gamma")])
  measure <- colnames(fit$series$x)
  list(
    title = paste0("Realized GARCH(1,", fit$spec$lags, ")"),
    equation = paste0(
      "log variance[t] = omega + beta log variance[t-1] + ",
      paste0(
        names(estimates)[2L + seq_len(fit$spec$lags)], " log ", measure, "[t-",
        seq_len(fit$spec$lags), "]", collapse = " + "
      ),
      "; log ", measure,
      "[t] = xi + phi log variance[t] + tau1 z[t] + tau2 (z[t]^2 - 1) + u[t]"
    ),
    details = c(
      Persistence = format(persistence, digits = 4L),
      `First variance` = format_numbers(fit$fitted[1L]),
      `Returns' log-likelihood` = sprintf("%.2f", fit$returns_loglik)
    ),
    notes = garch_notes(fit, persistence),
    axes = "standardized return z[t-1]", rug = cbind(fit$residuals / fit$sd),
    value = "Factor on the variance"
  )
}
