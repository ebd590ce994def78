#' Other standard errors for a HAR, from the sandwich package
#'
#' Use these methods to get other kinds of standard errors for a fit from
#' [vol_har()]. They let you pass the fit to functions of the sandwich package,
#' such as `NeweyWest()`, `vcovHAC()`, `kernHAC()`, `vcovHC()` and `vcovCL()`.
#' The results are the same as for the equivalent regression fitted by [lm()].
#'
#' `vcov(fit)` equals `sandwich::NeweyWest(fit, lag, prewhite =
#' FALSE)`, where `lag` is the number of lags in the printout of the fit. A fit
#' with `garch = TRUE` is not a least-squares regression, so these methods
#' refuse it.
#'
#' @param object,model A fit from [vol_har()].
#' @param ... Not used.
#' @return `model.matrix()` gives the regressors, and `hatvalues()` the diagonal
#'   of the hat matrix. `sandwich::estfun()` gives each regressor times the
#'   residual. All three have one row for each of the `nobs()` rows of the
#'   regression. `sandwich::bread()` gives the inverse of \eqn{X'X / n}.
#' @examplesIf requireNamespace("sandwich", quietly = TRUE)
#' set.seed(1)
#' fit <- vol_har(sim_har(1000))
#' sqrt(diag(sandwich::NeweyWest(fit)))
#' sqrt(diag(sandwich::vcovHC(fit)))
#' @aliases estfun.vol_har bread.vol_har
#' @rawNamespace S3method(sandwich::estfun, vol_har, har_scores)
#' @rawNamespace S3method(sandwich::bread, vol_har, har_bread)
#' @importFrom stats model.matrix
#' @export
model.matrix.vol_har <- function(object, ...) {
  check_no_dots(...)
  fit <- check_fit(object, "object")
  if (fit$spec$garch) {
    abort(
      "unavailable", "A HAR with GARCH errors is not fitted by least squares.",
      remedy = c(
        "Use vcov(fit), which is its own sandwich estimate, or pass ",
        "update(fit, garch = FALSE)."
      )
    )
  }
  design <- cpp_har_design(har_data(fit$spec, fit$series))
  colnames(design) <- names(fit$coefficients)
  design
}

#' @rdname model.matrix.vol_har
#' @importFrom stats hatvalues
#' @export
hatvalues.vol_har <- function(model, ...) {
  check_no_dots(...)
  stats::hat(model.matrix(model), intercept = FALSE)
}

# The sandwich package passes its own arguments on to these two.
har_scores <- function(x, ...) {
  design <- model.matrix(x)
  design * utils::tail(as_estimated(x)$residuals, nrow(design))
}

har_bread <- function(x, ...) {
  design <- model.matrix(x)
  # A tolerance of zero keeps the columns in their order.
  inverse <- chol2inv(qr.R(qr(design, tol = 0)))
  named_square(nrow(design) * inverse, colnames(design))
}
