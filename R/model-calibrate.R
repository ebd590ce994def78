#' Polynomial calibration of a time-varying HAR
#'
#' Use this function to summarise a fit from [vol_tvc_har()] by a parametric
#' model. It replaces each time-varying coefficient by a polynomial in
#' \eqn{\tau = t/n}, the time as a share of the sample. The polynomials minimise
#' the squared distance between their fitted values and the nonparametric fitted
#' values (Chen, Gao, Li and Silvapulle, 2013, section 2.5).
#'
#' @section Results:
#' `coef()` gives the coefficients of the ordinary powers of \eqn{\tau}. Their
#' standard errors use the variance of the model's errors, and treat the choice
#' of powers as given.
#'
#' `plot()` draws the polynomials over the nonparametric fit. Its argument
#' `bands` takes confidence bands for the nonparametric fit. To test the
#' calibration, pass it to [constancy_test()] as the argument `null`.
#'
#' @section Forecasts:
#' Polynomials extrapolate badly, so forecasts hold the coefficients at their
#' values for \eqn{\tau = 1}. The coefficients are stabilised as in
#' [vol_tvc_har()]. The polynomials are estimated from the whole sample. So they
#' use the bandwidth of the fit itself, and not the separate bandwidth that
#' [vol_tvc_har()] chooses for forecasts from the end of the sample.
#'
#' If the powers are chosen automatically, a backtest chooses them again
#' whenever it chooses the bandwidth. The argument `reselect_every` of
#' [vol_backtest()] sets how often that happens.
#'
#' @section Method:
#' The automatic choice first picks the degree of each polynomial, up to 8, by
#' Mallows's \eqn{C_p}. It then drops the least significant term, one at a time,
#' until all terms are significant at 10%. Constant terms are never dropped. The
#' intercept also keeps every power that another coefficient has. Without that
#' rule, the result would depend on the units of the realized measure.
#'
#' The computations use Legendre polynomials.
#'
#' @param fit A fit from [vol_tvc_har()].
#' @param powers The powers of \eqn{\tau} in each polynomial, as whole numbers
#'   from 0 to 12. Give a list with one vector for each coefficient, in order or
#'   by name, or give one vector for all coefficients. `NULL` chooses the powers
#'   automatically.
#' @param stable `TRUE` or `FALSE`, as in [vol_tvc_har()]. `NULL` uses the
#'   setting of `fit`.
#' @return A fit of class `vol_calibrate`; see [vol_model] for its methods.
#' @examples
#' set.seed(1)
#' rv <- sim_har(2000, function(tau) cbind(0, 0.1 + 0.5 * tau, 0.3, 0))
#' fit <- vol_tvc_har(rv, bandwidth = 0.3)
#' summary(vol_calibrate(fit))
#' plot(vol_calibrate(fit, powers = list(0:1, 0:2, 0, 0)))
#' @export
vol_calibrate <- function(fit, powers = NULL, stable = NULL) {
  fit <- check_fit(fit, class = "vol_tvc_har")
  check_whole_fit(fit)
  spec <- c(
    fit$spec, list(powers = check_powers(powers, colnames(fit$coefficients)))
  )
  if (!is.null(stable)) spec$stable <- check_flag(stable, "stable")
  assemble_fit(
    "vol_calibrate", spec, fit$series, with_powers(spec, fit$series, fit$tuning)
  )
}

vol_calibrate_contract <- function() {
  contract <- vol_tvc_har_contract()
  contract[c("bands", "retune")] <- NULL
  utils::modifyList(contract, list(
    tune = function(spec, series) {
      with_powers(spec, series, tvc_tune(spec, series))
    },
    fit = calibrate_fit,
    core = calibrate_core,
    theta = har_theta,
    describe = calibrate_describe,
    simulate = function(fit, shocks) har_simulate(fit, shocks, fit$path),
    curve = calibrate_curve,
    charts = list(curve = chart_calibration)
  ))
}

#' @export
update.vol_calibrate <- function(object, ..., powers = object$spec$powers) {
  smooth <- do.call(
    update, list(smooth_fit_of(object), ...), quote = TRUE,
    envir = parent.frame()
  )
  vol_calibrate(smooth, powers)
}

# The nonparametric fit behind a calibration.
smooth_fit_of <- function(fit) {
  spec <- fit$spec[names(fit$spec) != "powers"]
  assemble_fit(
    "vol_tvc_har", spec, fit$series, fit$tuning[names(fit$tuning) != "powers"]
  )
}

check_powers <- function(powers, terms) {
  if (is.null(powers)) {
    return(NULL)
  }
  if (!is.list(powers)) powers <- rep(list(powers), length(terms))
  if (length(powers) != length(terms) ||
        !(is.null(names(powers)) || setequal(names(powers), terms))) {
    abort(
      "argument", "`powers` must have one entry for each of ",
      listed(backquoted(terms), most = 12L), ".",
      remedy = c(
        "Give each a vector of powers of tau, such as 0:2, or 0 for a ",
        "constant."
      )
    )
  }
  if (!is.null(names(powers))) powers <- powers[terms]
  stats::setNames(
    Map(check_counts, powers, paste0("powers$", terms), 0, 12), terms
  )
}

calibrate_core <- function(setup) {
  c(tvc_core(setup, "calibrated"), setup$tuning["powers"])
}

with_powers <- function(spec, series, tuning) {
  powers <- spec$powers
  if (is.null(powers)) {
    har <- har_data(spec, series)
    # At least five rows for each term of the fullest model.
    rows <- length(har$z) - max(har$periods)
    degree <- min(8L, rows %/% (5L * length(har_terms(spec, series))) - 1L)
    powers <- cpp_choose_powers(
      har, tvc_smoothing(spec, tuning$h), degree, thread_count()
    )
    if (length(powers) == 0L) {
      abort_collinear("The time-varying fit", "Use a larger `bandwidth`.")
    }
  }
  c(tuning, list(powers = stats::setNames(powers, har_terms(spec, series))))
}

calibrate_fit <- function(setup, series) {
  core <- cpp_calibrate(
    calibrate_core(setup), har_data(setup, series), thread_count()
  )
  if (length(core) == 0L) {
    abort_collinear("The calibration", "Use fewer `powers`.")
  }
  core$params <- list(
    variance = core$theta[1L], coefficients = rbind(core$theta[-1L])
  )
  powers <- unlist(setup$tuning$powers, use.names = FALSE)
  labels <- paste0(
    rep(names(setup$tuning$powers), lengths(setup$tuning$powers)),
    ifelse(
      powers == 0L, "", ifelse(powers == 1L, ":tau", paste0(":tau^", powers))
    )
  )
  c(
    core[c("params", "path", "legendre", "distance")],
    list(
      coefficients = stats::setNames(core$coefficients, labels),
      covariance = list(
        classical = named_square(
          core$params$variance * core$unit_covariance, labels
        )
      )
    ),
    measure_rows(series, setup$transform, core$residuals, core$params$variance)
  )
}

calibrate_curve <- function(fit, at, level, corrected) {
  tau <- if (is.null(at)) seq_len(nobs(fit)) / nobs(fit) else check_tau(at)
  powers <- fit$tuning$powers
  owner <- rep(seq_along(powers), lengths(powers))
  se <- lapply(seq_along(powers), function(j) {
    basis <- outer(tau, powers[[j]], `^`)
    sqrt(
      pmax(rowSums((basis %*% vcov(fit)[owner == j, owner == j]) * basis), 0)
    )
  })
  coefficient_curves(
    names(powers), tau, cpp_evaluate_legendre(fit$legendre, tau), unlist(se),
    level
  )
}

calibrate_describe <- function(fit) {
  list(
    title = "Calibrated time-varying HAR",
    equation = har_equation(fit),
    details = c(
      Powers = if (is.null(fit$spec$powers)) {
        "chosen automatically"
      } else {
        "given"
      },
      Bandwidth = describe_bandwidth(fit$tuning),
      `Residual MSE` = format_numbers(fit$params$variance),
      Distance = paste(
        format_numbers(fit$distance),
        "(mean square, from the nonparametric fit)"
      )
    )
  )
}

chart_calibration <- function(fit, level = 0.9, bands = NULL) {
  coefficient_panels(smooth_fit_of(fit), level, bands, fit)
}
