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
#' These methods return the results of a fit as data frames, in the style of the
#' broom package. Use them to build your own tables and plots. `tidy()`
#' describes the coefficients, `glance()` describes the whole fit, and
#' `augment()` describes each row of the data.
#'
#' @param x A fit.
#' @param type A string naming the kind of covariance matrix; see [vol_model].
#' @param data `NULL`, or a data frame to which `augment()` adds its columns,
#'   such as the data that the fit was made from. Rows are matched by date.
#'   Without dates, they are matched by position to the data that you passed to
#'   the model.
#' @param ... For `tidy()`, `conf.int = TRUE` adds the confidence limits
#'   `conf.low` and `conf.high`. `conf.level` sets their level, which is 0.95 by
#'   default.
#' @return
#' * `tidy()` gives `term`, `estimate`, `std.error`, `statistic` and `p.value`
#'   for each coefficient. A model without a vector of coefficients lists its
#'   bandwidths instead.
#' * `glance()` gives one row with `model`, `nobs`, `bandwidth`, `logLik`,
#'   `AIC`, `BIC`, `r.squared` and `adj.r.squared`. An entry is `NA` if the
#'   model does not have it. [vol_har()] and [vol_tvc_har()] have an R-squared.
#' * `augment()` gives the `date` (or `row`) and the data of each row that the
#'   fit kept, with `.fitted`, `.resid`, `.std.resid` and `.status`. If the
#'   model is fitted to a log or a power of the series, the residuals are on
#'   that scale. `.fitted.transformed` is then the fitted value on the same
#'   scale.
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
      if (!is.vector(x$coefficients)) {
        abort_unavailable(x, "vector of coefficients")
      } else if (is.null(type)) {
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
  likelihood <- likelihood_of(x)
  figure <- function(f) if (is.null(likelihood)) NA_real_ else f(likelihood)
  r_squared <- r_squared_of(x)
  new_table(
    model = contract_of(x)$describe(as_estimated(x))$title, nobs = nobs(x),
    bandwidth = x$tuning$h[1L] %||% NA_real_, logLik = figure(as.double),
    AIC = figure(stats::AIC), BIC = figure(stats::BIC),
    r.squared = r_squared[1L], adj.r.squared = r_squared[2L]
  )
}

# The plain and the adjusted R-squared.
r_squared_of <- function(fit) {
  own <- contract_of(fit)[["r_squared"]]
  if (is.null(own)) rep(NA_real_, 2L) else own(as_estimated(fit))
}

#' @rdname tidy.vol_model
#' @export
augment.vol_model <- function(x, data = NULL, ...) {
  check_no_dots(...)
  working <- contract_of(x)$working(x)
  status <- row_statuses(x)
  added <- table_of(c(
    list(
      .fitted = x$fitted, .resid = x$residuals,
      .std.resid = residuals(x, "standardized"),
      .status = ifelse(is.na(status), "no lag", status)
    ),
    if (!is.null(working)) list(.fitted.transformed = working - x$residuals)
  ))
  if (is.null(data)) {
    return(list2DF(c(series_columns_of(x$series), added)))
  }
  added <- added[rows_of_fit(data, x$series), ]
  added$.status[is.na(added$.status)] <- "not in the fit"
  if (!is.data.frame(data)) data <- as.data.frame(data)
  data[names(added)] <- added
  data
}

# For each row of `data`, its place among those of the series.
rows_of_fit <- function(data, series) {
  dates <- as_table(data, "data")$dates
  if (is.null(dates) || !is_dated(series)) {
    if (NROW(data) != series$n_input) {
      abort_lengths("data", NROW(data), series$name, series$n_input)
    }
    return(match(seq_len(NROW(data)), series$row))
  }
  dates <- common_dates(list(fit = series$index, data = dates))
  check_unique_dates(dates$data, "data")
  match(unclass(dates$data), unclass(dates$fit))
}

series_columns_of <- function(series) {
  series$x <- labelled_covariates(series)
  data <- c(
    list(series$index, series$y),
    lapply(seq_len(ncol(series$x)), function(j) series$x[, j])
  )
  names(data) <- c(
    if (is_dated(series)) "date" else "row", series$name, colnames(series$x)
  )
  lapply(data[!duplicated(names(data))], unname)
}
