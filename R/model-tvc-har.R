#' HAR with time-varying coefficients
#'
#' Use this model to see whether the dynamics of a realized measure change over
#' time, and to forecast with the latest dynamics. It is the model of
#' [vol_har()], but each coefficient is a smooth function of the time
#' \eqn{\tau = t/n}. The functions are estimated by kernel regression in time
#' (Chen, Gao, Li and Silvapulle, 2013). The computing time of a fit is linear
#' in the number of rows, for any bandwidth and kernel.
#'
#' @section Results:
#' `coef()` gives a matrix with one row for each row of the regression. If the
#' local design matrix of a row is singular, its coefficients are `NA`. The fit
#' then warns, and the row has the status `"singular"`.
#'
#' [vol_curve()] gives the coefficients at chosen times \eqn{\tau}, and by
#' default at every row. Its standard errors come from the paper's
#' Proposition 1. Its confidence intervals allow for the smoothing bias and for
#' heteroskedastic errors. `confint()` gives the same intervals as a matrix.
#'
#' [vol_bands()] gives bootstrap bands, which can be simultaneous. Pass them to
#' `plot()` as `bands`. See also [constancy_test()] and [vol_calibrate()].
#'
#' @section The bandwidth:
#' | `bandwidth` | Minimises the squared error of |
#' |---|---|
#' | `"cv"` | Each row, fitted without it and the `max(periods)` rows after it |
#' | `"loo"` | Each row, fitted without that row only, as in the paper |
#' | `"forecast"` | Each row of the later half, forecast from earlier rows |
#'
#' The paper's criterion falls toward the smallest bandwidths, because the
#' response that is left out is still among the regressors of the next rows. So
#' `"loo"` takes the lowest interior minimum of the criterion.
#'
#' A forecast uses the fit at the end of the sample, which needs a wider
#' bandwidth. So with `"cv"`, `predict()` and [vol_backtest()] use the
#' `"forecast"` rule, and the printout shows both bandwidths. The search runs
#' from 0.02 up to 2. In a short sample, it starts above 0.02.
#'
#' @section Forecasts:
#' Forecasts follow the paper's multi-stage method. Each forecast is added to
#' the data as a pseudo-observation, and the model is fitted again for the next
#' step.
#'
#' In a crisis, the coefficients at the end of the sample describe rising
#' volatility, and iterating them would continue the rise for ever. So the
#' coefficients of each step must be stable. This means that the autoregression
#' is stationary, and that its mean lies at least one standard deviation inside
#' the range of the data.
#'
#' Unstable coefficients are moved toward the constant coefficients of
#' [vol_har()], a quarter of the way at a time, until they are stable. The
#' adjusted coefficients are then used for all later steps, and those forecasts
#' are flagged `"stabilised"`.
#'
#' @inheritParams vol_har
#' @param bandwidth The string `"cv"`, `"loo"` or `"forecast"`, or a positive
#'   number in units of \eqn{\tau}.
#' @param kernel A string: `"epanechnikov"`, `"triweight"` or `"gaussian"`.
#' @param degree The number `1` for a local linear fit, or `0` for a local
#'   constant fit.
#' @param stable `TRUE` to stabilise the coefficients for forecasts. `FALSE`
#'   gives the paper's forecasts, which iterate the coefficients even if they
#'   are unstable. These forecasts are flagged `"explosive"` from the first step
#'   ahead whose coefficients are explosive.
#' @return A fit of class `vol_tvc_har`; see [vol_model] for its methods.
#' @references Chen, X. B., Gao, J., Li, D. and Silvapulle, P. (2013).
#'   Nonparametric estimation and parametric calibration of time-varying
#'   coefficient realized volatility models. Monash University working paper
#'   21/13.
#' @examples
#' set.seed(1)
#' rv <- sim_har(2000, function(tau) cbind(0, 0.1 + 0.5 * tau, 0.3, 0))
#' fit <- vol_tvc_har(rv, bandwidth = 0.3)
#' fit
#' plot(fit)
#' @export
vol_tvc_har <- function(y, x = NULL, data = NULL, bandwidth = "cv",
                        kernel = "epanechnikov", degree = 1,
                        periods = c(1, 5, 22), transform = "log",
                        stable = TRUE) {
  series <- as_series(y, x, data)
  spec <- list(
    bandwidth = check_bandwidth(bandwidth, c("cv", "loo", "forecast")),
    kernel = check_kernel(kernel), degree = check_count(degree, "degree", 0, 1),
    periods = check_periods(periods), transform = check_transform(transform),
    stable = check_flag(stable, "stable")
  )
  fit_model("vol_tvc_har", spec, series)
}

vol_tvc_har_contract <- function() {
  list(
    target = "measure",
    paper = "Chen, Gao, Li and Silvapulle (2013)",
    known = TRUE,
    min_rows = function(spec, series) {
      har_min_rows(spec, series, 10L) + max(spec$periods)
    },
    domain = check_transformable,
    working = working_measure,
    tune = tvc_tune,
    retune = function(spec, series) {
      if (identical(spec$bandwidth, "cv")) tvc_tune(spec, series, "forecast")
    },
    fit = tvc_fit,
    held_out = tvc_held_out,
    core = tvc_core,
    theta = function(params) params$variance,
    describe = tvc_describe,
    simulate = function(fit, shocks) {
      har_simulate(fit, shocks, fit$coefficients)
    },
    r_squared = har_r_squared,
    curve = tvc_curve,
    bands = tvc_bands,
    charts = list(
      curve = chart_coefficients, volatility = chart_volatility,
      bandwidth = chart_bandwidth
    )
  )
}

tvc_core <- function(setup, name = "tvc") {
  c(
    list(name = name, stable = !isFALSE(setup$stable)), tvc_smoothing(setup),
    setup[c("periods", "transform")]
  )
}

tvc_tune <- function(spec, series, rule = spec$bandwidth) {
  if (is.numeric(rule)) {
    return(list(h = rule, rule = "given"))
  }
  choice <- cpp_tvc_bandwidth(
    har_data(spec, series), tvc_smoothing(spec, 1), rule, thread_count()
  )
  searched_bandwidth(choice, 1, switch(
    rule,
    cv = "block cross-validation", loo = "leave-one-out, interior minimum",
    forecast = "one-sided forecast error"
  ))
}

tvc_fit <- function(setup, series) {
  har <- har_data(setup, series)
  core <- cpp_tvc_fit(
    har, tvc_smoothing(setup), FALSE, thread_count(), har_terms(setup, series)
  )
  n <- length(series$y)
  lags <- n - length(core$residuals)
  status <- rep(c(NA, "ok"), c(lags, n - lags))
  if (anyNA(core$residuals)) {
    singular <- lags + which(is.na(core$residuals))
    status[singular] <- "singular"
    warn_if_unfitted(series, singular, NA, status[singular], "`bandwidth`")
  }
  c(
    list(
      params = list(har = har, variance = core$variance),
      coefficients = core$coefficients, status = status
    ),
    measure_rows(series, setup$transform, core$residuals, core$variance, har$z)
  )
}

# A row's response is among the regressors of the next rows, so those rows are
# left out together with it.
tvc_held_out <- function(fit) {
  smoothing <- c(tvc_smoothing(setup_of(fit)), skip = max(fit$spec$periods))
  har <- fit$params$har
  core <- cpp_tvc_fit(har, smoothing, FALSE, thread_count(), character())
  measure_rows(
    fit$series, fit$spec$transform, core$residuals, fit$params$variance, har$z
  )$fitted
}

tvc_describe <- function(fit) {
  paths <- fit$coefficients
  spans <- vapply(colnames(paths), function(term) {
    ends <- format_fixed(
      stats::quantile(paths[, term], c(0, 1), na.rm = TRUE, names = FALSE), 3L
    )
    paste0(
      ends[1L], " to ", ends[2L], "; ",
      format_fixed(paths[nrow(paths), term], 3L), " at the end"
    )
  }, "")
  singular <- sum(fit$status == "singular", na.rm = TRUE)
  list(
    title = "Time-varying HAR",
    equation = har_equation(fit),
    details = c(
      Smoother = paste0(
        if (fit$spec$degree == 1L) "local linear, " else "local constant, ",
        fit$spec$kernel
      ),
      Bandwidth = describe_bandwidth(fit$tuning),
      `To forecast` = if (!is.null(fit$forecasting)) {
        describe_bandwidth(fit$forecasting$tuning)
      },
      `Residual MSE` = format_numbers(fit$params$variance),
      `R-squared` = format_fixed(har_r_squared(fit)[1L], 3L), spans
    ),
    notes = c(
      edge_note(fit$tuning),
      if (singular > 0L) {
        paste0(
          "The local design is singular on ", counted(singular, "row"), "."
        )
      }
    )
  )
}
