#' GARCH and its relatives, with covariates and a model of the mean
#'
#' Use this function to fit the standard parametric models of volatility by
#' maximum likelihood. A model has three parts: a mean, a variance and a
#' distribution of the errors. You can combine any choice of one part with any
#' choices of the others.
#'
#' | Model | Call |
#' |---|---|
#' | GARCH(1,1) | `vol_garch(ret ~ 1, data = d)` |
#' | GJR | `vol_garch(ret ~ 1, data = d, asymmetric = TRUE)` |
#' | GARCH-X | `vol_garch(ret ~ rv, data = d)` |
#' | ARCH-X | `vol_garch(ret ~ rv, data = d, beta = FALSE)` |
#' | GJR-ARCH-X | the same with `asymmetric = TRUE` |
#' | GARCH(2,1) | `vol_garch(ret ~ 1, data = d, order = c(2, 1))` |
#' | AR(1)-GARCH | `vol_garch(ret ~ 1, data = d, arma = c(1, 0))` |
#' | GARCH-in-mean | `vol_garch(ret ~ 1, data = d, in_mean = TRUE)` |
#' | Component GARCH | `vol_garch(ret ~ 1, data = d, type = "component")` |
#'
#' @section The variance:
#' Let \eqn{e_t} be the shock: the return minus its expected value. The default
#' `type` is
#' \deqn{\sigma_t^2 = \omega + (\alpha + \gamma 1\{e_{t-1} < 0\}) e_{t-1}^2 +
#'   \beta \sigma_{t-1}^2 + \pi' x_{t-1}.}
#' A higher `order` adds terms of the same form at later lags.
#'
#' `"tgarch"` (Zakoian, 1994) is the same recursion in \eqn{\sigma} and
#' \eqn{|e|}. `"egarch"` (Nelson, 1991) has \eqn{z = e / \sigma} and
#' \deqn{\log \sigma_t^2 = \omega + \alpha (|z_{t-1}| - E|z|) + \gamma z_{t-1} +
#'   \beta \log \sigma_{t-1}^2 + \pi' x_{t-1}.}
#' So a leverage effect makes EGARCH's \eqn{\gamma} negative. The rugarch
#' package swaps the names \eqn{\alpha} and \eqn{\gamma}. EGARCH's first
#' \eqn{\alpha} is kept at or above zero, because with a negative value the
#' effect of the starting variance never dies out.
#'
#' In `"component"` (Engle and Lee, 1999), the variance returns quickly to a
#' long-run level \eqn{q}, and that level moves slowly:
#' \deqn{\sigma_t^2 = q_t + \alpha (e_{t-1}^2 - q_{t-1}) +
#'   \beta (\sigma_{t-1}^2 - q_{t-1}),}
#' \deqn{q_t = \omega + \rho q_{t-1} + \phi (e_{t-1}^2 - \sigma_{t-1}^2) +
#'   \pi' x_{t-1}.}
#' With `asymmetric = TRUE`, the first equation also has
#' \eqn{\gamma (1\{e_{t-1} < 0\} e_{t-1}^2 - q_{t-1} / 2)}. For a long-run level
#' that follows a monthly covariate, see [vol_midas()].
#'
#' @section The mean:
#' The mean is constant, unless you give `arma`, `mean_x` or `in_mean`. With
#' \eqn{w} for the covariates in `mean_x`, the whole model of the mean is
#' \deqn{y_t = \mu + b' w_{t-1} + \delta \sigma_t + u_t, \qquad
#'   u_t = \sum_i ar_i u_{t-i} + \sum_j ma_j e_{t-j} + e_t.}
#' Like every covariate, `mean_x` acts on the next row. For a regressor of the
#' same row, such as a weekday or the market's return, write
#' `mean_x = ~ known(market)`; see [npvol-formulas].
#'
#' `fitted()` and the column `forecast` of `predict()` give the variance of the
#' shock. `predict()` also gives the `mean` and the `sd` of the return. For a
#' value at risk from this mean and the fitted distribution, use
#' `vol_risk(fit, method = "model")`.
#'
#' @section The distribution:
#' With `"normal"`, the estimates are valid for other distributions too
#' (quasi-likelihood). `"t"` is Student's t with `nu` degrees of freedom, from
#' 2.05 to 500. `"skew-t"` is the skewed t of Fernandez and Steel (1998), which
#' rugarch calls `"sstd"`. Its `skew` is between 0.1 and 10: a skew of one is
#' symmetric, and a skew under one gives a longer left tail. Each distribution
#' is scaled to mean zero and variance one.
#'
#' @section Results:
#' `vcov()` takes `type = "sandwich"` (the default, which is valid for returns
#' that are not Gaussian), `"hessian"` or `"opg"` (the outer product of the
#' scores). A coefficient on its bound has no standard error. It is held fixed
#' when the other standard errors are computed.
#'
#' [vol_curve()] gives the news impact curve, with the other inputs at their
#' sample means.
#'
#' @section Beyond one step:
#' Forecasts are expected variances under the fitted distribution. The
#' exceptions are EGARCH and TGARCH with t or skewed t errors. Their forecasts
#' average over the standardised residuals instead. EGARCH needs this rule,
#' because its expected variance is not finite with t errors. The package
#' applies the same rule to TGARCH. The term \eqn{\delta \sigma} is forecast
#' with the square root of the expected variance.
#'
#' Forecasts beyond one step also need future values of the covariates. In
#' EGARCH and TGARCH, and in the mean, each covariate is forecast by an AR(1).
#' In the variance of the other types, there are two cases, and the printout
#' says which applies:
#'
#' * A realized measure, such as the daily realized variance, is forecast as
#'   \eqn{k} times the variance. Here \eqn{k} is the mean of the covariate
#'   divided by the mean of the fitted variances.
#' * Any other covariate is forecast by an AR(1). With `positive = TRUE`, that
#'   forecast is kept at or above zero.
#'
#' A covariate is treated as a realized measure if it meets three conditions.
#' First, it is never negative, and under a tenth of its values are zero.
#' Second, \eqn{k} times the fitted variance predicts the covariate better than
#' the covariate's own mean does. Third, the QLIKE loss of that prediction is
#' less than twice the QLIKE loss of the AR(1). [npvol-package] defines QLIKE.
#'
#' The printed persistence is the rate at which the forecasts decay. So it
#' includes \eqn{\pi k} for each realized measure.
#'
#' @section Estimation:
#' The search uses exact first and second derivatives. The recursion starts from
#' the mean of the squared least-squares residuals, as in Fiorentini, Calzolari
#' and Panattoni (1996). TGARCH starts from the mean absolute residual. The ARMA
#' terms start from zero. With covariates, the first row has no lagged
#' covariate, and is left out of the likelihood. Stationarity is not imposed;
#' the printout says when the persistence reaches one.
#'
#' The likelihood often has several local maxima in three cases: in a component
#' model, with both AR and MA terms, and with several lags of the variance.
#' These models are estimated from several starting values in every window of a
#' backtest, so their backtests are slower.
#'
#' @inheritParams vol_kernel
#' @param asymmetric `TRUE` to add the term \eqn{\gamma}, which TGARCH and
#'   EGARCH have by default.
#' @param beta `FALSE` to leave out the lagged variance.
#' @param mean A string. `"sample"` subtracts the sample mean, `"estimate"`
#'   estimates `mu` with the other coefficients, and `"zero"` takes the returns
#'   as they are. With `arma`, `mean_x` or `in_mean`, the default is
#'   `"estimate"`.
#' @param positive `TRUE` keeps \eqn{\omega}, \eqn{\alpha},
#'   \eqn{\alpha + \gamma}, \eqn{\beta} and \eqn{\pi} at or above zero. `FALSE`
#'   requires only that the fitted variances are positive, so a forecast may be
#'   zero or negative.
#' @param carry A string that says how covariates are forecast beyond one step.
#'   `"variance"` treats them as realized measures, and `"ar1"` uses an AR(1).
#'   `NULL` decides for each covariate from the data.
#' @param type A string: `"garch"`, `"tgarch"`, `"egarch"` or `"component"`.
#' @param distribution A string: `"normal"`, `"t"` or `"skew-t"`.
#' @param arma Two whole numbers up to 25: the AR and the MA order of the mean.
#' @param mean_x `NULL`, or the covariates of the mean. Give names of columns of
#'   `data`, a formula with no left side, or series as for `x`.
#' @param in_mean `TRUE` to put the standard deviation in the mean.
#' @param order Two whole numbers up to 25: the number of lags of the shock, and
#'   the number of lags of the variance. `c(5, 0)` is ARCH(5).
#' @return A fit of class `vol_garch`; see [vol_model] for its methods.
#'   Depending on the model, its coefficients are some of `mu`, `ar1`, `ma1`,
#'   `b`, `delta`, `omega`, `alpha`, `gamma`, `beta`, `rho`, `phi`, `pi`, `nu`
#'   and `skew`. Several lags give `alpha1`, `alpha2` and so on. With several
#'   covariates, each has a coefficient `pi_<name>` or `b_<name>`.
#' @references Engle, R. F. and Lee, G. G. J. (1999). A long-run and short-run
#'   component model of stock return volatility. In *Cointegration, Causality,
#'   and Forecasting*, 475-497. Oxford University Press.
#'
#'   Fernandez, C. and Steel, M. F. J. (1998). On Bayesian modeling of fat tails
#'   and skewness. *Journal of the American Statistical Association*, 93,
#'   359-371.
#'
#'   Fiorentini, G., Calzolari, G. and Panattoni, L. (1996). Analytic
#'   derivatives and the computation of GARCH estimates. *Journal of Applied
#'   Econometrics*, 11, 399-417.
#'
#'   Nelson, D. B. (1991). Conditional heteroskedasticity in asset returns: a
#'   new approach. *Econometrica*, 59, 347-370.
#'
#'   Zakoian, J.-M. (1994). Threshold heteroskedastic models. *Journal of
#'   Economic Dynamics and Control*, 18, 931-955.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fit <- vol_garch(dax, asymmetric = TRUE)
#' summary(fit)
#' predict(fit, horizon = 5)
#' vol_garch(dax, type = "egarch", distribution = "t")
#'
#' full <- update(fit, arma = c(1, 0), distribution = "skew-t")
#' predict(full, horizon = 3)
#' vol_risk(full, method = "model")
#' @export
vol_garch <- function(y, x = NULL, data = NULL,
                      asymmetric = type %in% c("tgarch", "egarch"),
                      beta = TRUE, mean = "sample", positive = TRUE,
                      carry = NULL, type = "garch", distribution = "normal",
                      arma = c(0, 0), mean_x = NULL, in_mean = FALSE,
                      order = c(1, 1)) {
  mean_x <- found_or_refused(mean_x, "mean_x", "vix")
  series <- as_series(y, x, data, mean_x = mean_x)
  type <- check_choice(
    type, "type", c("garch", "tgarch", "egarch", "component")
  )
  spec <- list(
    asymmetric = check_flag(asymmetric, "asymmetric"),
    beta = check_flag(beta, "beta"),
    mean = check_choice(mean, "mean", c("sample", "estimate", "zero")),
    positive = check_flag(positive, "positive"), type = type,
    distribution = check_choice(
      distribution, "distribution", error_distributions
    )
  )
  spec <- with_garch_order(spec, order, if (!missing(beta)) beta)
  spec <- with_garch_mean(spec, arma, in_mean, series, !missing(mean))
  if (type == "egarch" && !spec$positive) {
    abort_ignored(
      "positive", "by EGARCH, whose variance is always positive",
      "Leave it out."
    )
  }
  if (!is.null(carry)) {
    spec$carry <- check_choice(
      carry, "carry", c(if (is_in_variance(spec)) "variance", "ar1")
    )
    if (length(covariate_places(series)) == 0L) {
      abort_ignored(
        "carry", "without covariates in the variance", "Leave it out."
      )
    }
  }
  fit_model("vol_garch", spec, series)
}

vol_garch_contract <- function() {
  list(
    target = "variance",
    returns = TRUE,
    known = TRUE,
    resets = list(type = c("asymmetric", "positive", "carry"), order = "beta"),
    min_rows = function(spec, series) {
      lags <- sum(pmax(garch_order(spec) - 1L, 0L), arma_order(spec))
      20L + 5L * (ncol(series$x) + lags)
    },
    domain = function(spec, series) {
      if (spec$positive && garch_type(spec) != "egarch") {
        check_nonnegative_covariates(
          variance_series(spec, series), ", or set `positive = FALSE`"
        )
      }
    },
    check = function(spec, series) {
      if (ncol(series$x) > 1L) {
        check_garch_design(variance_series(spec, series), "pi")
        check_garch_design(mean_series(spec, series), "b")
      }
    },
    moving_mean = has_mean_model,
    outlook = has_mean_model,
    own_paths = Negate(is_plain_garch),
    fit = garch_fit,
    core = garch_core,
    theta = garch_theta,
    describe = garch_describe,
    clustering = garch_clustering,
    shape = fitted_shape,
    simulate = function(fit, shocks) {
      cpp_garch_returns(
        garch_core(fit$spec), core_series(fit$series), garch_theta(fit$params),
        shocks
      )
    },
    curve = garch_curve,
    charts = list(volatility = chart_volatility, curve = chart_curve)
  )
}

check_garch_design <- function(series, name) {
  if (ncol(series$x) > 1L) {
    line <- cpp_least_squares(cbind(1, series$x), series$y, -1L)
    if (identical(line$status, "singular")) abort_collinear(name)
  }
}

# Gives alpha, gamma and beta. It gives NULL if a weight is negative, because a
# simulated path could then have a negative variance.
garch_clustering <- function(fit) {
  terms <- unname(fit$params$terms[3:5])
  least <- min(terms[1L], terms[1L] + terms[2L], terms[3L])
  if (least >= 0) terms
}

warn_if_unsettled <- function(status, remedy) {
  if (status != "ok") {
    warn(
      "convergence", "The quasi-likelihood has no clear maximum: ", status, ".",
      remedy = remedy
    )
  }
}

# Names the core's estimates by `labels`, and puts them in the order `shown`.
garch_inference <- function(result, labels, shown, remedy = NULL) {
  warn_if_unsettled(
    result$status, remedy %||%
      "Use a longer series or a simpler model, and keep `positive = TRUE`."
  )
  order <- match(shown, labels)
  covariance <- lapply(result[c("sandwich", "hessian", "opg")], function(v) {
    if (length(v) == 0L) v <- matrix(NA_real_, length(labels), length(labels))
    named_square(v[order, order, drop = FALSE], shown)
  })
  list(
    coefficients = stats::setNames(result$coefficients[order], shown),
    covariance = covariance, loglik = result$loglik,
    on_bound = sub(
      "^gamma([0-9]*)$", "alpha\\1 + gamma\\1", labels[result$on_bound]
    )
  )
}

garch_fit <- function(setup, series) {
  core <- garch_core(setup)
  data <- core_series(series)
  result <- cpp_garch_fit(core, data)
  params <- list(
    status = result$status, mean = result$theta[1L], terms = result$theta[-1L]
  )
  names <- garch_names(setup, series)
  shown <- c(
    "mu", "ar", "ma", "b", "delta", "omega", "alpha", "gamma", "beta", "long",
    "pi", "shape"
  )
  residuals <- if (has_mean_model(setup)) {
    cpp_garch_shocks(core, data, result$theta)
  } else {
    series$y - params$mean
  }
  c(
    garch_inference(
      result, unlist(names, use.names = FALSE),
      unlist(names[shown], use.names = FALSE)
    ),
    list(
      params = params, fitted = result$variance, sd = sqrt(result$variance),
      residuals = residuals,
      df = length(result$coefficients) + (setup$mean == "sample")
    )
  )
}
