#' Methods of every fit
#'
#' These methods print a fitted model and extract its results. They work in the
#' same way for every model in the package. Each model returns a *fit*, which is
#' a list of class `c("vol_<name>", "vol_model")`.
#'
#' `coef()`, `vcov()` and `confint()` give an error if the model has no
#' coefficients or no covariance matrix.
#'
#' Other methods have their own pages: [predict.vol_model()],
#' [plot.vol_model()], [vol_filter()], [simulate.vol_model()],
#' [update.vol_model()], [tidy.vol_model()], [logLik.vol_model()], [bandwidth()]
#' and [vol_curve()].
#'
#' @param object,x A fit.
#' @param type A string. For `vcov()`, `confint()` and `summary()`, it is the
#'   kind of covariance matrix; the model's help page lists the choices. For
#'   `residuals()`, it is `"standardized"` (divided by the fitted standard
#'   deviation) or `"raw"`. By default, residuals are standardised for a model
#'   of returns, and raw for other models.
#' @param parm A vector of names or positions of coefficients. The default is
#'   all the coefficients.
#' @param level The confidence level, a number between 0 and 1.
#' @param digits A whole number of significant digits.
#' @param ... Not used.
#' @return
#' * `fitted()` and `residuals()` give one value for each row that the fit kept,
#'   oldest first. The value is `NA` where the lags of a row are missing. For a
#'   model of returns, the fitted value is the variance.
#' * `sigma()` gives the standard deviation by which standardised residuals are
#'   divided. This is each row's conditional standard deviation, or one number
#'   if the errors have a constant variance.
#' * `nobs()` gives the number of rows that were used in the estimate.
#' * `summary()` gives a list whose element `coefficients` is the table from
#'   [tidy()].
#' @examples
#' fit <- vol_garch(100 * diff(log(EuStockMarkets[, "FTSE"])))
#' coef(fit)
#' confint(fit, type = "hessian")
#' head(sqrt(fitted(fit)))
#' @name vol_model
NULL

abort_unavailable <- function(fit, what) {
  contract <- contract_of(fit)
  abort(
    "unavailable", "This model (", contract$describe(as_estimated(fit))$title,
    ") has no ", what, ".",
    remedy = if (is.null(contract$curve)) {
      "summary() shows what it estimates."
    } else {
      "summary() and vol_curve() show what it estimates."
    }
  )
}

#' @rdname vol_model
#' @export
fitted.vol_model <- function(object, ...) {
  check_no_dots(...)
  object$fitted
}

#' @rdname vol_model
#' @export
residuals.vol_model <- function(object, type = NULL, ...) {
  check_no_dots(...)
  types <- c("standardized", "raw")
  type <- type %||% types[2L - contract_of(object)$returns]
  if (check_choice(type, "type", types) == "raw") {
    object$residuals
  } else {
    object$residuals / object$sd
  }
}

#' @rdname vol_model
#' @export
nobs.vol_model <- function(object, ...) {
  sum(!is.na(row_statuses(as_estimated(object))))
}

# NA for a row that lacks its lags.
row_statuses <- function(fit) {
  fit[["status"]] %||% c("ok", NA)[1L + is.na(fit$fitted)]
}

#' @rdname vol_model
#' @export
coef.vol_model <- function(object, ...) {
  object$coefficients %||% abort_unavailable(object, "coefficients")
}

#' @rdname vol_model
#' @export
vcov.vol_model <- function(object, type = NULL, ...) {
  check_no_dots(...)
  types <- names(object$covariance) %||%
    abort_unavailable(object, "covariance matrix")
  object$covariance[[check_choice(type %||% types[1L], "type", types)]]
}

select_coefficients <- function(parm, labels) {
  chosen <- if (is.numeric(parm)) labels[parm] else parm
  if (!is.character(chosen) || !all(chosen %in% labels)) {
    abort_argument(
      "parm", paste("among", listed(quoted(labels), most = 12L)), parm
    )
  }
  chosen
}

interval_matrix <- function(lower, upper, level) {
  tails <- 100 * c(1 - level, 1 + level) / 2
  limits <- cbind(lower, upper)
  colnames(limits) <- paste(format(tails, trim = TRUE, digits = 3L), "%")
  limits
}

#' @rdname vol_model
#' @export
confint.vol_model <- function(object, parm, level = 0.95, type = NULL, ...) {
  check_no_dots(...)
  se <- sqrt(diag(vcov(object, type)))
  margin <- stats::qnorm((1 + check_level(level)) / 2) * se
  limits <- interval_matrix(coef(object) - margin, coef(object) + margin, level)
  if (missing(parm)) {
    limits
  } else {
    limits[select_coefficients(parm, rownames(limits)), , drop = FALSE]
  }
}

#' @rdname vol_model
#' @importFrom stats sigma
#' @export
sigma.vol_model <- function(object, ...) {
  check_no_dots(...)
  check_format(object)
  object$sd
}

covariate_coefficients <- function(x) {
  if (ncol(x) == 1L) "pi" else sprintf("pi_%s", colnames(x))
}
