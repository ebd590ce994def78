#' The likelihood of a fit
#'
#' `logLik()`, and through it `AIC()` and `BIC()`.
#'
#' | Model | The likelihood is of |
#' |---|---|
#' | [vol_garch()], [vol_additive()] | The returns |
#' | [vol_kernel()], [vol_semiarch()], [vol_tilted()] | The returns, as normal |
#' | [vol_realized_garch()] | The returns and the log measure together |
#' | [vol_har()], [vol_ar()], [vol_arfima()] | The transformed measure |
#' | [vol_path()] | The log measure |
#'
#' Likelihoods compare only if they are of the same thing, on the same rows. A
#' model with a lag loses its first row, which GARCH without covariates keeps.
#' [vol_table()] says when either differs.
#'
#' A smoother is scored with each row in its own estimate, as a parametric model
#' is. Its effective degrees of freedom are the sum of the weights that the rows
#' have in their own fitted values, which is the trace of the hat matrix (Hastie
#' and Tibshirani, 1990). Its mean and any coefficients are added. The choice of
#' bandwidth is not counted.
#'
#' @param object A fit.
#' @param ... Not used.
#' @return An object of class `logLik`. A model not in the table gives an error.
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

# A row's own weight is the share of the way that it pulls the estimate from
# where the other rows put it. A row that is there already shows nothing, and is
# given the mean weight. One with no estimate from others has all of it.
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
