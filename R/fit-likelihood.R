#' The likelihood of a fit
#'
#' `logLik()` gives the log-likelihood of a fit, so that you can compare models
#' with `AIC()` and `BIC()`. The models differ in the variable whose likelihood
#' they compute:
#'
#' | Model | The likelihood is of |
#' |---|---|
#' | [vol_garch()], [vol_midas()], [vol_additive()] | The returns |
#' | [vol_kernel()], [vol_semiarch()], [vol_tilted()] | The returns, as normal |
#' | [vol_realized_garch()] | The returns and the log measure together |
#' | [vol_har()], [vol_ar()], [vol_arfima()] | The transformed measure |
#' | [vol_ar()] with `transform = "box-cox"` | The measure, not transformed |
#' | [vol_path()] | The log measure |
#' | [vol_path()] with `target = "variance"` | The returns |
#'
#' Here "measure" means the realized measure, such as a realized variance.
#'
#' Two likelihoods are comparable only if they describe the same variable on the
#' same rows. For example, a model with a lag loses the first row, but a GARCH
#' without covariates keeps that row. [vol_table()] tells you when the variables
#' or the rows differ.
#'
#' @section Method:
#' For a kernel smoother, the likelihood uses fitted values that include each
#' row in its own estimate, as the fitted values of a parametric model do. For
#' [vol_kernel()], these values differ from `fitted()`, which leaves each row
#' out. In the likelihood, each row thus has some weight in its own fitted
#' value. The effective degrees of freedom are the sum of these weights, which
#' is the trace of the hat matrix (Hastie and Tibshirani, 1990). The degrees of
#' freedom for the mean and for any coefficients are added. The choice of
#' bandwidth is not counted.
#'
#' @param object A fit.
#' @param ... Not used.
#' @return An object of class `logLik`. A model without a likelihood gives an
#'   error.
#' @references Hastie, T. J. and Tibshirani, R. J. (1990). *Generalized Additive
#'   Models*. Chapman and Hall.
#' @examples
#' set.seed(1)
#' sim <- sim_semiarch(1000)
#' AIC(
#'   vol_semiarch(y ~ x, data = sim), vol_kernel(y ~ x, data = sim),
#'   vol_garch(y ~ x, data = sim)
#' )
#' @export
logLik.vol_model <- function(object, ...) {
  likelihood_of(object) %||% abort_unavailable(object, "likelihood")
}

# NULL for a model without one.
likelihood_of <- function(fit) {
  smoothed <- contract_of(fit)$smoothed
  fit <- as_estimated(fit)
  rows <- nobs(fit)
  if (!is.null(smoothed)) {
    smooth <- smoothed(fit)
    smooth$variance[which(smooth$variance <= 0)] <- NA
    rows <- sum(!is.na(fit$residuals + smooth$variance))
    fit$loglik <- normal_loglik(fit$residuals, smooth$variance)
    fit$df <- smooth$df + hat_trace(
      fit$residuals^2, smooth$variance, smooth$held
    )
  }
  if (!is.null(fit$loglik)) {
    structure(fit$loglik, df = fit$df, nobs = rows, class = "logLik")
  }
}

normal_loglik <- function(residuals, variance) {
  sum(stats::dnorm(residuals, 0, sqrt(variance), log = TRUE), na.rm = TRUE)
}

# The trace of the hat matrix. A row's weight in its own estimate is (fitted -
# held) / (y - held), where `held` is the leave-one-out estimate. If y is very
# close to `held`, that ratio is uninformative, and the row gets the mean
# weight. A row with no leave-one-out estimate has a weight of one.
hat_trace <- function(y, fitted, held) {
  used <- !is.na(y + fitted)
  gap <- (y - held)[used]
  weights <- pmin(pmax((fitted - held)[used] / gap, 0), 1)
  weights[is.na(gap)] <- 1
  telling <- is.na(gap) | abs(gap) > 0.01 * abs(held[used])
  sum(used) * mean(weights[telling])
}

# What the likelihood is of, in words.
density_of <- function(fit) {
  density <- contract_of(fit)$density
  if (is.null(density)) {
    transformed_name(fit$series$name, fit$spec$transform %||% "none")
  } else {
    density(fit)
  }
}
