#' GARCH, GJR and their versions with covariates
#'
#' Fits by Gaussian quasi-likelihood, with exact first and second derivatives,
#' \deqn{\sigma_t^2 = \omega + (\alpha + \gamma 1\{e_{t-1} < 0\}) e_{t-1}^2 +
#'   \beta \sigma_{t-1}^2 + \pi' x_{t-1}, \quad e_t = y_t - \mu.}
#'
#' | Model | Call |
#' |---|---|
#' | GARCH(1,1) | `vol_garch(ret ~ 1, data = d)` |
#' | GJR | `vol_garch(ret ~ 1, data = d, asymmetric = TRUE)` |
#' | GARCH-X | `vol_garch(ret ~ rv, data = d)` |
#' | ARCH-X | `vol_garch(ret ~ rv, data = d, beta = FALSE)` |
#' | GJR-ARCH-X | the same with `asymmetric = TRUE` |
#'
#' The recursion starts from the mean of the squared residuals, as in
#' Fiorentini, Calzolari and Panattoni (1996). With covariates the first row has
#' no lag and is not scored. Stationarity is not imposed; the printout says when
#' the persistence reaches one.
#'
#' Beyond one step, forecasts take a fall to be as likely as a rise. A realized
#' measure is expected to be \eqn{k} times the variance, where \eqn{k} is its
#' mean over that of the fitted values. Any other covariate follows an AR(1),
#' which stops at zero under `positive = TRUE`. A covariate is taken for a
#' realized measure if it is positive, and \eqn{k} times the fitted variance
#' foretells it better than its mean does, and with under twice the QLIKE of
#' that AR(1). The printout says which it was.
#'
#' `vcov()` takes `type = "sandwich"` (the default, valid for returns that are
#' not Gaussian), `"hessian"` or `"opg"` (the outer product of the scores).
#' A coefficient on its bound is held there when the others' errors are
#' computed, and has none itself. [vol_curve()] gives the news impact curve,
#' with the other inputs at their sample means.
#'
#' @inheritParams vol_kernel
#' @param asymmetric `TRUE` to add the GJR term \eqn{\gamma}.
#' @param beta `FALSE` to leave out the lagged variance.
#' @param mean `"sample"` subtracts the sample mean, `"estimate"` estimates `mu`
#'   with the other coefficients, and `"zero"` takes the returns as they are.
#' @param positive `TRUE` keeps \eqn{\omega}, \eqn{\alpha}, \eqn{\alpha +
#'   \gamma}, \eqn{\beta} and \eqn{\pi} from going below zero. `FALSE` asks only
#'   that the fitted variances be positive, so a forecast can fail to be.
#' @param carry How covariates go on beyond one step: `"variance"` as realized
#'   measures, `"ar1"`, or `NULL` to tell for each from the data.
#' @return A fit of class `vol_garch`; see [vol_model] for its methods. Its
#'   coefficients are those of `mu`, `omega`, `alpha`, `gamma`, `beta` and `pi`
#'   that were estimated. Several covariates give `pi_<name>` each.
#' @references Fiorentini, G., Calzolari, G. and Panattoni, L. (1996). Analytic
#'   derivatives and the computation of GARCH estimates. *Journal of Applied
#'   Econometrics*, 11, 399-417.
#' @examples
#' dax <- 100 * diff(log(EuStockMarkets[, "DAX"]))
#' fit <- vol_garch(dax, asymmetric = TRUE)
#' summary(fit)
#' predict(fit, horizon = 5)
#' @export
vol_garch <- function(y, x = NULL, data = NULL, asymmetric = FALSE, beta = TRUE,
                      mean = "sample", positive = TRUE, carry = NULL) {
  series <- as_series(y, x, data)
  spec <- list(
    asymmetric = check_flag(asymmetric, "asymmetric"),
    beta = check_flag(beta, "beta"),
    mean = check_choice(mean, "mean", c("sample", "estimate", "zero")),
    positive = check_flag(positive, "positive")
  )
  if (!is.null(carry)) {
    spec$carry <- check_choice(carry, "carry", c("variance", "ar1"))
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
    min_rows = function(spec, series) 20L + 5L * ncol(series$x),
    domain = function(spec, series) {
      if (spec$positive) {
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
    simulate = function(fit, shocks) {
      fit$params$mean + cpp_garch_simulate(
        fit$params$terms, shocks, fit$series$x
      )
    },
    curve = garch_curve,
    charts = list(volatility = chart_volatility, curve = chart_curve)
  )
}

garch_core <- function(spec) {
  c(
    spec[c("asymmetric", "beta", "mean", "positive")],
    list(
      name = "garch", carry = spec$carry %||% "choose",
      stabilise = isTRUE(spec$stabilise)
    )
  )
}

# `terms` is the start variance, omega, alpha, gamma, beta and pi, with zeros
# for those that the model lacks.
garch_theta <- function(params) c(params$mean, params$terms)

# A weight below zero could give a path a negative variance.
garch_clustering <- function(fit) {
  terms <- unname(fit$params$terms[3:5])
  if (min(terms[1L], terms[1L] + terms[2L], terms[3L]) >= 0) terms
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
  c(
    garch_inference(result, c(news, pi, beta, mu), c(mu, news, beta, pi)),
    list(
      params = params, fitted = result$variance, sd = sqrt(result$variance),
      residuals = series$y - params$mean,
      df = length(result$coefficients) + (setup$mean == "sample")
    )
  )
}

garch_curve <- function(fit, at, level, corrected) {
  points <- curve_points(at, cbind(shock = fit$residuals), "news")
  shock <- points$at[, 1L]
  levels <- c(beta = mean(fit$fitted, na.rm = TRUE), colMeans(fit$series$x))
  names(levels)[-1L] <- covariate_coefficients(fit$series$x)
  used <- setdiff(names(fit$coefficients), "mu")
  design <- cbind(
    omega = rep(1, length(shock)), alpha = shock^2, gamma = pmin(shock, 0)^2,
    outer(rep(1, length(shock)), levels)
  )[, used, drop = FALSE]
  covariance <- fit$covariance[[1L]][used, used]
  # A coefficient that was held on its bound adds no uncertainty.
  if (!all(is.na(covariance))) covariance[is.na(covariance)] <- 0
  estimate <- drop(design %*% fit$coefficients[used])
  se <- sqrt(pmax(rowSums((design %*% covariance) * design), 0))
  curve <- curve_table(
    points, estimate, se, level,
    ifelse(estimate > 0, "ok", "variance not positive"),
    floor = pmin(estimate, 0)
  )
  # The limits of a variance are symmetric in its log.
  logged <- which(corrected & estimate > 0)
  factor <- exp(stats::qnorm((1 + level) / 2) * se / estimate)[logged]
  curve$lower[logged] <- estimate[logged] / factor
  curve$upper[logged] <- estimate[logged] * factor
  curve
}

garch_notes <- function(fit, persistence) {
  c(
    if (fit$params$status != "ok") "The optimiser did not converge.",
    if (length(fit$on_bound) > 0L) {
      paste0(
        "On a bound, where the usual tests do not hold: ", listed(fit$on_bound),
        "."
      )
    },
    if (isTRUE(persistence >= 1)) {
      "The persistence is 1 or more, so variance forecasts do not settle."
    }
  )
}

describe_carry <- function(fit) {
  carried <- !is_known(fit$series)
  if (any(carried)) {
    multiples <- cpp_garch_multiples(
      garch_core(fit$spec), core_series(fit$series), garch_theta(fit$params)
    )
    ways <- ifelse(
      is.na(multiples), "follows an AR(1)",
      paste("is", format_numbers(multiples, 3L), "times the variance")
    )
    paste(paste(colnames(fit$series$x), ways)[carried], collapse = "; ")
  }
}

garch_describe <- function(fit) {
  spec <- fit$spec
  x <- fit$series$x
  persistence <- sum(fit$params$terms[3:5] * c(1, 0.5, 1))
  terms <- c(
    "omega",
    if (spec$asymmetric) {
      "(alpha + gamma [e[t-1] < 0]) e[t-1]^2"
    } else {
      "alpha e[t-1]^2"
    },
    if (spec$beta) "beta variance[t-1]",
    sprintf("%s %s", covariate_coefficients(x), covariate_labels(fit$series))
  )
  list(
    title = paste0(
      if (spec$asymmetric) "GJR-", if (spec$beta) "GARCH" else "ARCH",
      if (ncol(x) > 0L) "-X" else if (spec$beta) "(1,1)" else "(1)"
    ),
    equation = paste("variance[t] =", paste(terms, collapse = " + ")),
    details = c(
      Shock = paste0("e = ", fit$series$name, switch(
        spec$mean, sample = " less its sample mean", estimate = " - mu",
        zero = ""
      )),
      Persistence = format(persistence, digits = 4L),
      `Later steps` = describe_carry(fit)
    ),
    notes = garch_notes(fit, persistence),
    axes = "shock e[t-1]", rug = cbind(fit$residuals)
  )
}
