#' Bootstrap bands for the estimated functions
#'
#' Bands for the variance curves of [vol_kernel()] and [vol_tilted()], the
#' coefficients of [vol_tvc_har()], and the news impact curve of
#' [vol_semiarch()]. Draw them with `plot(fit, bands = )`.
#'
#' A kernel or tilted band is about the local quadratic of [vol_curve()], which
#' allows for the bias. The covariates stay as they are. Squared residuals are
#' drawn from the GARCH(1,1) that is left in the standardised residuals, with
#' its shocks resampled; `method = "fixed"` draws them independently. The band
#' reaches further up than down. A simultaneous one is one multiple of the
#' draws' spread on each side, in logs.
#'
#' The band of a semiparametric ARCH-X is made in the same way. The same draws
#' also estimate \eqn{\pi} again, so the band includes the error in \eqn{\pi}.
#'
#' If volatility clusters beyond the curve, a simultaneous band misses more
#' often than its level says, and a message tells you so.
#'
#' For a TVC-HAR, each draw rebuilds the series from the fit by the wild
#' bootstrap of its centred residuals, and estimates the model again at the same
#' bandwidth. The band is symmetric about the estimate. `se` is the root mean
#' square of draw minus estimate, so it carries the bias as well as the spread.
#' A rule can pick a bandwidth that flattens real movement. So if the bandwidth
#' came from a rule, the draws are built from a second fit at half that
#' bandwidth, and are compared with that second fit.
#'
#' `method = "fixed"` is the bootstrap of Chen, Gao, Li and Silvapulle (2013),
#' which holds the lagged values fixed and always draws about the fit itself.
#' Its bands are too narrow; see `vignette("levels")`.
#'
#' A rebuilt HAR path that strays from the data by over ten times their range is
#' explosive. It is drawn again, up to 20 times, and counted in a warning.
#'
#' @param fit A fit from one of those four functions.
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of bootstrap draws, from 19 to 100,000. They are
#'   fixed by [set.seed()].
#' @param method `"recursive"` builds each value from the draw's own past;
#'   `"fixed"` builds it from the observed past.
#' @param type `"pointwise"`, or `"simultaneous"` for a band that holds the
#'   whole of each function.
#' @param multiplier For a TVC-HAR, `"normal"` (the default), `"rademacher"` or
#'   `"mammen"`.
#' @param at A numeric vector of points. A TVC-HAR takes the nearest row to each
#'   \eqn{\tau}, and by default every row up to 5,000 evenly spaced. The other
#'   curves by default span the middle 98% of the data.
#' @return A data frame with the columns of [vol_curve()], and the attributes
#'   `level`, `type` and `explosive`, the count of explosive paths.
#' @examples
#' set.seed(1)
#' fit <- vol_tvc_har(sim_har(1000), bandwidth = 0.4)
#' bands <- vol_bands(fit, draws = 199)
#' head(bands)
#' plot(fit, bands = bands)
#' @export
vol_bands <- function(fit, level = 0.9, draws = 999, method = "recursive",
                      type = "pointwise", multiplier = NULL, at = NULL) {
  fit <- check_fit(fit)
  bands <- contract_of(fit)$bands %||% abort_unavailable(fit, "bootstrap bands")
  type <- check_choice(type, "type", c("pointwise", "simultaneous"))
  settings <- bootstrap_settings(draws, method, multiplier)
  settings$level <- check_level(level)
  settings$simultaneous <- type == "simultaneous"
  table <- bands(fit, if (!is.null(at)) as_plain_matrix(at, "at"), settings)
  if (settings$simultaneous && !is.null(clustering_note(fit))) {
    inform(
      "level", "Volatility clusters beyond this curve. Under fat tails, a 95% ",
      "simultaneous band may then hold the whole curve in only 85% of samples."
    )
  }
  structure(
    flag_collapsed(table), level = settings$level, type = type,
    explosive = attr(table, "explosive") %||% 0
  )
}
