#' The heterogeneous autoregression
#'
#' The heterogeneous autoregression (HAR) of Corsi (2009) is the standard model
#' for forecasts of a realized measure, such as the daily realized variance. It
#' regresses the transformed measure on its own means over the last day, week
#' and month, and on any covariates of the day before. With the log transform,
#' the regressors are means of logs.
#'
#' @section Results:
#' Coefficients and residuals are on the transformed scale. Fitted values and
#' forecasts are transformed back, with a bias correction. For the log, this is
#' the lognormal correction. For the square root, the correction adds the error
#' variance. To get all results in logs, pass the logs with
#' `transform = "none"`.
#'
#' `vcov()` gives the Newey-West covariance matrix, or the classical one with
#' `type = "classical"`. The sandwich package gives other kinds; see
#' [model.matrix.vol_har()]. With `garch = TRUE`, `vcov()` has the same types as
#' for [vol_garch()]. [subsample_test()] tests whether the coefficients are
#' stable over time.
#'
#' The printout, [glance()] and [vol_table()] give the R-squared of the one-step
#' regression. It is computed on the transformed scale, so it cannot be compared
#' between transforms.
#'
#' @section Iterated forecasts:
#' By default, forecasts beyond one step iterate the one-step regression. They
#' are flagged `"explosive"` if the autoregression has a root on or inside the
#' unit circle. Each covariate is forecast by an AR(1). The bias correction
#' allows for the errors of that AR(1), and for their correlation with the
#' errors of the HAR.
#'
#' @section Direct forecasts:
#' With `direct = TRUE`, the forecast \eqn{k} steps ahead comes from a
#' regression of the series on the regressors of \eqn{k} rows before. No
#' covariate has to be forecast, so use this form for HARQ and the semivariance
#' HAR. HARQ has a covariate that is the measure times the square root of the
#' realized quarticity. The semivariance HAR separates the realized variance of
#' negative intraday returns from the realized variance of positive ones. The
#' printed coefficients belong to the one-step regression.
#'
#' With `transform = "none"`, an iterated forecast can be unusable. This happens
#' when the forecast is not positive, and when a model with covariates has an
#' explosive autoregression. The direct forecast is then used for that step,
#' with the flag `"stabilised"`. A direct forecast that is not positive is
#' replaced by the sample mean, with the same flag (Bollerslev, Patton and
#' Quaedvlieg, 2016).
#'
#' @inheritParams vol_kernel
#' @param y A realized measure, as a numeric vector or a `ts`, `zoo` or `xts`
#'   series; or a formula such as `rv ~ 1` or `rv ~ log(vix)`. See
#'   [npvol-package] for how dates and missing values are treated.
#' @param periods Distinct whole numbers: the number of rows in each mean. The
#'   coefficients of 1, 5 and 22 are named `daily`, `weekly` and `monthly`. Any
#'   other period \eqn{k} gives the name `period_<k>`.
#' @param transform A string: `"log"`, `"sqrt"` or `"none"`. Covariates are not
#'   transformed.
#' @param garch `TRUE` for GARCH(1,1) errors. They are estimated together with
#'   the regression, by quasi-likelihood.
#' @param leverage Returns, as a series or the name of a column of `data`. For
#'   each period, \eqn{\min(r, 0)} becomes a regressor, where \eqn{r} is the
#'   mean return over that period (Corsi and Reno, 2012). So a leverage effect
#'   gives a negative coefficient. The coefficients are named `leverage_daily`
#'   and so on. Beyond one step, each such regressor is replaced by its expected
#'   value. That value assumes normal future returns, whose variance is
#'   proportional to the forecast.
#' @param direct `TRUE` to forecast each step by a separate regression.
#' @param lags A whole number: the lags of the Bartlett kernel in the Newey-West
#'   standard errors. `NULL` gives \eqn{\lceil n^{1/3} \rceil} for a regression
#'   with \eqn{n} rows, and `0` gives White's standard errors.
#' @return A fit of class `vol_har`; see [vol_model] for its methods.
#' @references Bollerslev, T., Patton, A. J. and Quaedvlieg, R. (2016).
#'   Exploiting the errors: a simple approach for improved volatility
#'   forecasting. *Journal of Econometrics*, 192, 1-18.
#'
#'   Corsi, F. (2009). A simple approximate long-memory model of
#'   realized volatility. *Journal of Financial Econometrics*, 7, 174-196.
#'
#'   Corsi, F. and Reno, R. (2012). Discrete-time volatility forecasting with
#'   persistent leverage effect and the link with continuous-time volatility
#'   modeling. *Journal of Business & Economic Statistics*, 30, 368-380.
#' @examples
#' set.seed(1)
#' fit <- vol_har(sim_har(1000))
#' summary(fit)
#' predict(fit, horizon = 5)
#' @export
vol_har <- function(y, x = NULL, data = NULL, periods = c(1, 5, 22),
                    transform = "log", garch = FALSE, leverage = NULL,
                    direct = FALSE, lags = NULL) {
  leverage <- found_or_refused(leverage, "leverage", "ret")
  if (is.logical(leverage) && length(leverage) == 1L) {
    abort_argument(
      "leverage", "returns or the name of their column", leverage,
      "Write `leverage = \"ret\"`, or leave it out."
    )
  }
  series <- as_series(y, x, data, returns = list(leverage = leverage))
  spec <- list(
    periods = check_periods(periods), transform = check_transform(transform),
    garch = check_flag(garch, "garch")
  )
  spec$direct <- if (check_flag(direct, "direct")) TRUE
  if (direct && spec$garch) {
    abort_ignored(
      "garch", "beyond one step by direct forecasts, which use least squares",
      "Leave out `garch` or `direct`."
    )
  }
  if (!is.null(lags)) {
    if (spec$garch) {
      abort_ignored(
        "lags", "with GARCH errors, whose standard errors are not Newey-West",
        "Use `lags = NULL` or `garch = FALSE`."
      )
    }
    check_rows(series, har_min_rows(spec, series, 3L))
    most <- length(series$y) - max(spec$periods) - 1L
    spec$lags <- check_count(lags, "lags", 0, most)
  }
  spec$has_returns <- if (has_returns(series)) TRUE
  fit_model("vol_har", spec, series)
}

vol_har_contract <- function() {
  list(
    target = "measure",
    paper = "Corsi (2009)",
    known = TRUE,
    min_rows = function(spec, series) {
      har_min_rows(spec, series, 3L) + 15L * spec$garch
    },
    domain = check_transformable,
    working = working_measure,
    fit = har_fit,
    core = har_core,
    theta = har_theta,
    describe = har_describe,
    simulate = har_simulate,
    r_squared = har_r_squared
  )
}

check_periods <- function(periods) {
  if (length(periods) > 30L) {
    abort_argument("periods", "at most 30 whole numbers", periods)
  }
  check_counts(periods, "periods", 1, 1e4)
}

har_min_rows <- function(spec, series, per_coefficient) {
  max(spec$periods) + per_coefficient * length(har_terms(spec, series))
}

# The model as the core takes it.
har_data <- function(spec, series) {
  har <- list(
    periods = spec$periods, z = transformed(series$y, spec$transform),
    x = series$x
  )
  if (isTRUE(spec$has_returns)) har$x <- cpp_with_leverage(har)
  har
}

har_response <- function(har) har$z[(max(har$periods) + 1L):length(har$z)]

har_terms <- function(spec, series) {
  usual <- c("daily", "weekly", "monthly")[match(spec$periods, c(1L, 5L, 22L))]
  means <- ifelse(is.na(usual), paste0("period_", spec$periods), usual)
  reserved <- c("omega", "alpha", "beta")
  make.unique(c(
    reserved, "intercept", means, colnames(series$x)[covariate_places(series)],
    if (isTRUE(spec$has_returns)) paste0("leverage_", means)
  ))[-seq_along(reserved)]
}

har_core <- function(spec) {
  c(
    list(
      name = "har", leverage = isTRUE(spec$has_returns),
      direct = isTRUE(spec[["direct"]])
    ),
    spec[c("periods", "transform", "garch")]
  )
}

# `params` holds the error `variance`, the mean's `coefficients` as one row, and
# for GARCH errors the `terms` of their recursion.
har_theta <- function(params) {
  c(params$variance, params$coefficients, params$terms)
}

har_lags <- function(spec, rows) spec[["lags"]] %||% default_lags(rows)

# The R-squared and the adjusted R-squared, on the transformed scale. A model
# with time-varying coefficients has no adjusted R-squared.
har_r_squared <- function(fit) {
  used <- !is.na(fit$residuals)
  z <- transformed(fit$series$y, fit$spec$transform)[used]
  left <- sum(fit$residuals[used]^2) / sum((z - mean(z))^2)
  count <- length(fit$coefficients) - 3L * isTRUE(fit$spec$garch)
  adjusted <- 1 - left * (length(z) - 1) / (length(z) - count)
  c(1 - left, if (is.vector(fit$coefficients)) adjusted else NA_real_)
}

har_fit <- function(setup, series, labels = har_terms(setup, series)) {
  har <- har_data(setup, series)
  design <- cpp_har_design(har)
  response <- har_response(har)
  if (setup$garch) {
    return(har_garch_fit(har, design, setup, series, labels))
  }
  line <- cpp_least_squares(design, response, har_lags(setup, length(response)))
  if (anyNA(line$coefficients)) abort_collinear("The autoregression")
  residuals <- response - drop(design %*% line$coefficients)
  params <- list(
    status = "ok", variance = mean(residuals^2),
    coefficients = rbind(line$coefficients)
  )
  c(
    list(
      params = params,
      coefficients = stats::setNames(line$coefficients, labels),
      covariance = lapply(
        list(`newey-west` = line$covariance, classical = line$classical),
        named_square, labels
      ),
      loglik = gaussian_loglik(params$variance, length(residuals)),
      df = length(labels) + 1L
    ),
    measure_rows(series, setup$transform, residuals, params$variance, har$z)
  )
}

har_garch_fit <- function(har, design, setup, series, labels) {
  result <- cpp_har_fit(har, TRUE)
  if (is.na(result$theta[1L])) abort_collinear("The autoregression")
  of_mean <- 1L + seq_along(labels)
  params <- list(
    status = result$status, variance = result$theta[1L],
    coefficients = rbind(result$theta[of_mean]),
    terms = result$theta[-c(1L, of_mean)]
  )
  residuals <- har_response(har) - drop(design %*% result$theta[of_mean])
  extra <- c("omega", "alpha", "beta")
  c(
    list(params = params, df = length(result$coefficients)),
    garch_inference(result, c(extra, labels), c(labels, extra)),
    measure_rows(series, setup$transform, residuals, result$variance, har$z)
  )
}

har_simulate <- function(fit, shocks, coefficients = fit$params$coefficients,
                         spec = fit$spec) {
  shocks <- shocks[-seq_len(max(spec$periods)), , drop = FALSE]
  errors <- if (is.null(fit$params$terms)) {
    sqrt(fit$params$variance) * shocks
  } else {
    cpp_garch_simulate(fit$params$terms, shocks)
  }
  back_transformed(
    cpp_har_simulate(har_data(spec, fit$series), coefficients, errors), 0,
    spec$transform
  )
}

har_equation <- function(fit) {
  name <- transformed_name(fit$series$name, fit$spec$transform)
  others <- covariate_labels(fit$series)[covariate_places(fit$series)]
  if (has_returns(fit$series)) {
    returns <- returns_series(fit$series)$name
    others <- c(others, paste("the negative part of those means of", returns))
  }
  paste0(
    name, "[t] on its means over the last ",
    listed(fit$spec$periods, most = 10L), " rows",
    if (length(others) > 0L) paste(", and on", listed(others, most = 10L))
  )
}

har_describe <- function(fit) {
  r_squared <- format_fixed(har_r_squared(fit), 3L)
  list(
    title = paste0(
      "HAR", if (length(covariate_places(fit$series)) > 0L) "-X",
      if (fit$spec$garch) "-GARCH",
      if (has_returns(fit$series)) " with leverage"
    ),
    equation = har_equation(fit),
    details = c(
      `Residual MSE` = format_numbers(mean(fit$residuals^2, na.rm = TRUE)),
      `R-squared` = paste0(r_squared[1L], " (adjusted ", r_squared[2L], ")"),
      `Newey-West` = if (!fit$spec$garch) {
        counted(har_lags(fit$spec, nobs(fit)), "lag")
      },
      `Later steps` = if (isTRUE(fit$spec[["direct"]])) {
        "direct, from one regression for each step"
      }
    ),
    notes = if (fit$spec$garch) garch_notes(fit, sum(fit$params$terms[3:5]))
  )
}
