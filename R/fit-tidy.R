#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' A fit as data frames
#'
#' @param x A fit.
#' @param type A string naming the kind of covariance; see [vol_model].
#' @param ... `conf.int = TRUE` adds the limits `conf.low` and `conf.high` to
#'   `tidy()`, at `conf.level` (0.95 by default).
#' @return
#' * `tidy()`: `term`, `estimate`, `std.error`, `statistic` and `p.value` for
#'   each coefficient. A model without a vector of coefficients lists its
#'   bandwidths.
#' * `glance()`: one row of `model`, `nobs`, `bandwidth`, `logLik`, `AIC` and
#'   `BIC`, with `NA` for what the model lacks.
#' * `augment()`: the `date` (or `row`) and data of each row kept, with
#'   `.fitted`, `.resid`, `.std.resid` and `.status`.
#' @examples
#' fit <- vol_garch(100 * diff(log(EuStockMarkets[, "FTSE"])))
#' tidy(fit, conf.int = TRUE)
#' glance(fit)
#' head(augment(fit))
#' @export
tidy.vol_model <- function(x, type = NULL, ...) {
  check_format(x)
  extra <- list(...)
  estimate <- if (is.vector(x$coefficients)) {
    x$coefficients
  } else {
    c(bandwidth = x$tuning$h, mean_bandwidth = x$tuning$mean$h)
  }
  tested <- !is.null(x$covariance) || !is.null(type)
  se <- if (tested) sqrt(diag(vcov(x, type))) else NA_real_
  table <- new_table(
    term = names(estimate), estimate = estimate, std.error = se,
    statistic = estimate / se, p.value = 2 * stats::pnorm(-abs(estimate / se))
  )
  if (check_flag(extra[["conf.int"]] %||% FALSE, "conf.int")) {
    level <- check_number(extra[["conf.level"]] %||% 0.95, "conf.level", 0, 1)
    limits <- tryCatch(
      if (is.null(type)) {
        confint(x, level = level)
      } else {
        confint(x, level = level, type = type)
      },
      npvol_error_unavailable = function(e) matrix(NA_real_, nrow(table), 2L)
    )
    table$conf.low <- unname(limits[, 1L])
    table$conf.high <- unname(limits[, 2L])
  }
  table
}

#' @rdname tidy.vol_model
#' @export
glance.vol_model <- function(x, ...) {
  loglik <- x$loglik %||% NA_real_
  df <- x$df %||% NA_real_
  new_table(
    model = contract_of(x)$describe(as_estimated(x))$title, nobs = nobs(x),
    bandwidth = x$tuning$h[1L] %||% NA_real_, logLik = loglik,
    AIC = 2 * (df - loglik), BIC = log(nobs(x)) * df - 2 * loglik
  )
}

#' @rdname tidy.vol_model
#' @export
augment.vol_model <- function(x, ...) {
  check_no_dots(...)
  series <- x$series
  series$x <- labelled_covariates(series)
  data <- c(
    list(series$index, series$y),
    lapply(seq_len(ncol(series$x)), function(j) series$x[, j])
  )
  names(data) <- c(
    if (is_dated(series)) "date" else "row", series$name, colnames(series$x)
  )
  status <- row_statuses(x)
  do.call(new_table, c(data[!duplicated(names(data))], list(
    .fitted = x$fitted, .resid = x$residuals,
    .std.resid = residuals(x, "standardized"),
    .status = ifelse(is.na(status), "no lag", status)
  )))
}
