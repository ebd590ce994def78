#' GARCH, GJR, TGARCH and EGARCH, with covariates
#'
#' Fits by Gaussian quasi-likelihood or by Student's t, with exact first and
#' second derivatives. With \eqn{e_t = y_t - \mu}, the default `type` is
#' \deqn{\sigma_t^2 = \omega + (\alpha + \gamma 1\{e_{t-1} < 0\}) e_{t-1}^2 +
#'   \beta \sigma_{t-1}^2 + \pi' x_{t-1}.}
#'
#' | Model | Call |
#' |---|---|
#' | GARCH(1,1) | `vol_garch(ret ~ 1, data = d)` |
#' | GJR | `vol_garch(ret ~ 1, data = d, asymmetric = TRUE)` |
#' | GARCH-X | `vol_garch(ret ~ rv, data = d)` |
#' | ARCH-X | `vol_garch(ret ~ rv, data = d, beta = FALSE)` |
#' | GJR-ARCH-X | the same with `asymmetric = TRUE` |
#'
#' `"tgarch"` (Zakoian, 1994) is the same recursion in \eqn{\sigma} and
#' \eqn{|e|}. `"egarch"` (Nelson, 1991) has \eqn{z = e / \sigma} and
#' \deqn{\log \sigma_t^2 = \omega + \alpha (|z_{t-1}| - E|z|) + \gamma z_{t-1} +
#'   \beta \log \sigma_{t-1}^2 + \pi' x_{t-1}.}
#' So leverage makes its \eqn{\gamma} negative; rugarch has these two names the
#' other way round. Its \eqn{\alpha} is kept from going below zero, where the
#' recursion never forgets its start.
#'
#' The recursion starts from the mean of the squared residuals, as in
#' Fiorentini, Calzolari and Panattoni (1996), or for TGARCH from their mean
#' size. With covariates the first row has no lag and is not scored.
#' Stationarity is not imposed; the printout says when the persistence reaches
#' one.
#'
#' `vcov()` takes `type = "sandwich"` (the default, valid for returns that are
#' not Gaussian), `"hessian"` or `"opg"` (the outer product of the scores).
#' A coefficient on its bound is held there when the others' errors are
#' computed, and has none itself. [vol_curve()] gives the news impact curve,
#' with the other inputs at their sample means.
#'
#' @section Beyond one step:
#' Forecasts are expected variances, and take a fall to be as likely as a rise.
#' Under t errors EGARCH has no finite expectation, so there it and TGARCH
#' average over the standardised residuals. In those two a covariate follows an
#' AR(1).
#'
#' In GARCH and GJR, a realized measure is expected to be \eqn{k} times the
#' variance, where \eqn{k} is its mean over that of the fitted values. Any other
#' covariate follows an AR(1), which stops at zero under `positive = TRUE`. A
#' covariate is taken for a realized measure if it is positive, and \eqn{k}
#' times the fitted variance foretells it better than its mean does, and with
#' under twice the QLIKE of that AR(1). The printout says which it was.
#'
#' The printed persistence is the rate at which the forecasts decay. So it
#' includes \eqn{\pi k} for each realized measure.
#'
#' @inheritParams vol_kernel
#' @param asymmetric `TRUE` to add the term \eqn{\gamma}, which TGARCH and
#'   EGARCH have by default.
#' @param beta `FALSE` to leave out the lagged variance.
#' @param mean `"sample"` subtracts the sample mean, `"estimate"` estimates `mu`
#'   with the other coefficients, and `"zero"` takes the returns as they are.
#' @param positive `TRUE` keeps \eqn{\omega}, \eqn{\alpha}, \eqn{\alpha +
#'   \gamma}, \eqn{\beta} and \eqn{\pi} from going below zero. `FALSE` asks only
#'   that the fitted variances be positive, so a forecast can fail to be.
#' @param carry How covariates go on beyond one step: `"variance"` as realized
#'   measures, `"ar1"`, or `NULL` to tell for each from the data.
#' @param type `"garch"`, `"tgarch"` or `"egarch"`.
#' @param distribution `"normal"`, or `"t"` for Student's t with unit variance
#'   and `nu` degrees of freedom, from 2.05 to 500.
#' @return A fit of class `vol_garch`; see [vol_model] for its methods. Its
#'   coefficients are those of `mu`, `omega`, `alpha`, `gamma`, `beta`, `pi` and
#'   `nu` that were estimated. Several covariates give `pi_<name>` each.
#' @references Fiorentini, G., Calzolari, G. and Panattoni, L. (1996). Analytic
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
#' @export
vol_garch <- function(y, x = NULL, data = NULL, asymmetric = type != "garch",
                      beta = TRUE, mean = "sample", positive = TRUE,
                      carry = NULL, type = "garch", distribution = "normal") {
  series <- as_series(y, x, data)
  type <- check_choice(type, "type", c("garch", "tgarch", "egarch"))
  spec <- list(
    asymmetric = check_flag(asymmetric, "asymmetric"),
    beta = check_flag(beta, "beta"),
    mean = check_choice(mean, "mean", c("sample", "estimate", "zero")),
    positive = check_flag(positive, "positive"), type = type,
    distribution = check_choice(distribution, "distribution", c("normal", "t"))
  )
  if (type == "egarch" && !spec$positive) {
    abort_ignored(
      "positive", "by EGARCH, whose variance is always positive",
      "Leave it out."
    )
  }
  if (!is.null(carry)) {
    spec$carry <- check_choice(
      carry, "carry", c(if (type == "garch") "variance", "ar1")
    )
    if (ncol(series$x) == 0L) {
      abort_ignored("carry", "without covariates", "Leave it out.")
    }
  }
  fit_model("vol_garch", spec, series)
}

vol_garch_contract <- function() {
  list(
    target = "variance",
    returns = TRUE,
    known = TRUE,
    resets = list(type = c("asymmetric", "positive", "carry")),
    min_rows = function(spec, series) 20L + 5L * ncol(series$x),
    domain = function(spec, series) {
      if (spec$positive && garch_type(spec) != "egarch") {
        check_nonnegative_covariates(series, ", or set `positive = FALSE`")
      }
    },
    check = function(spec, series) {
      design <- if (ncol(series$x) > 1L) cbind(1, series$x)
      line <- if (!is.null(design)) cpp_least_squares(design, series$y, -1L)
      if (identical(line$status, "singular")) abort_collinear("pi")
    },
    fit = garch_fit,
    core = garch_core,
    theta = garch_theta,
    describe = garch_describe,
    clustering = garch_clustering,
    degrees = garch_degrees,
    simulate = function(fit, shocks) {
      fit$params$mean + cpp_garch_simulate(
        fit$params$terms, shocks, fit$series$x, garch_type(fit$spec)
      )
    },
    curve = garch_curve,
    charts = list(volatility = chart_volatility, curve = chart_curve)
  )
}

# A weight below zero could give a path a negative variance.
garch_clustering <- function(fit) {
  terms <- unname(fit$params$terms[3:5])
  least <- min(terms[1L], terms[1L] + terms[2L], terms[3L])
  if (garch_type(fit$spec) == "garch" && least >= 0) terms
}

warn_if_unsettled <- function(status, remedy) {
  if (status != "ok") {
    warn(
      "convergence", "The quasi-likelihood has no clear maximum: ", status, ".",
      remedy = remedy
    )
  }
}

# The core's results under their names, in the order `shown`.
garch_inference <- function(result, labels, shown) {
  warn_if_unsettled(
    result$status,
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
    on_bound = replace(
      labels, labels == "gamma", "alpha + gamma"
    )[result$on_bound]
  )
}

garch_fit <- function(setup, series) {
  result <- cpp_garch_fit(garch_core(setup), core_series(series))
  params <- list(
    status = result$status, mean = result$theta[1L], terms = result$theta[-1L]
  )
  news <- c("omega", "alpha", if (setup$asymmetric) "gamma")
  beta <- if (setup$beta) "beta"
  mu <- if (setup$mean == "estimate") "mu"
  pi <- covariate_coefficients(series$x)
  nu <- if (is_student(setup)) "nu"
  c(
    garch_inference(
      result, c(news, pi, beta, mu, nu), c(mu, news, beta, pi, nu)
    ),
    list(
      params = params, fitted = result$variance, sd = sqrt(result$variance),
      residuals = series$y - params$mean,
      df = length(result$coefficients) + (setup$mean == "sample")
    )
  )
}
