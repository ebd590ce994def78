#' HAR with time-varying coefficients
#'
#' The model of [vol_har()] with each coefficient a smooth function of
#' \eqn{\tau = t/n}, estimated by kernel regression in time (Chen, Gao, Li and
#' Silvapulle, 2013). A fit takes linear time for any bandwidth and kernel.
#'
#' | `bandwidth` | Minimises the squared error of |
#' |---|---|
#' | `"cv"` | Each row, fitted without it and the `max(periods)` rows after it |
#' | `"loo"` | Each row, fitted without it alone, as in the paper |
#' | `"forecast"` | Each row of the later half, forecast from earlier rows |
#'
#' The paper's score falls toward the smallest bandwidths, because a response is
#' still among the next rows' regressors; `"loo"` takes its lowest interior
#' minimum. A forecast uses the fit at the boundary, which wants a wider
#' bandwidth. So with `"cv"`, `predict()` and [vol_backtest()] use the
#' `"forecast"` rule, and the printout shows both. The search runs from 0.02, or
#' more in a short sample, up to 2.
#'
#' Forecasts follow the paper's multi-stage method: each joins the data as a
#' pseudo-observation before the next step is fitted. In a crisis the
#' coefficients at the boundary describe a rise, and would carry it on for ever.
#' So those of each stage must be stable: stationary, with a mean at least one
#' standard deviation inside the range of the data. If they are not, they move a
#' quarter of the way at a time toward the constant coefficients of [vol_har()]
#' until they are. They then serve for the later steps, which are flagged
#' `"stabilised"`.
#'
#' `coef()` is a matrix with one row per regression row. A row whose local
#' design is singular is `NA`, with a warning and the status `"singular"`.
#'
#' [vol_curve()] gives the coefficients at \eqn{\tau}, by default at every row,
#' with the standard errors of the paper's Proposition 1, and intervals that
#' allow for the bias and for errors of changing variance; `confint()` gives
#' those as a matrix. [vol_bands()] gives bootstrap bands, which can be
#' simultaneous. `plot()` takes its result as `bands`. See also
#' [constancy_test()] and [vol_calibrate()].
#'
#' @inheritParams vol_har
#' @param bandwidth `"cv"`, `"loo"`, `"forecast"`, or a positive number in units
#'   of \eqn{\tau}.
#' @param kernel `"epanechnikov"`, `"triweight"` or `"gaussian"`.
#' @param degree `1` for local linear, or `0` for local constant.
#' @param stable `FALSE` for the paper's forecasts, which iterate whatever the
#'   coefficients are, and are flagged `"explosive"` from the first stage that
#'   is.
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

# A row is among the regressors of the next ones, so they are left out with it.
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
