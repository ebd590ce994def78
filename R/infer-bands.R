#' Bootstrap confidence bands for the estimated functions
#'
#' Use this function to show the sampling uncertainty of a function that a model
#' has estimated. It gives bands for the variance curves of [vol_kernel()] and
#' [vol_tilted()], the time-varying coefficients of [vol_tvc_har()] (a TVC-HAR),
#' and the news impact curve of [vol_semiarch()]. Draw the bands with
#' `plot(fit, bands = )`.
#'
#' A pointwise band should contain the true value at each point, taken
#' separately. A simultaneous band should contain the whole function. If
#' volatility clusters more than the curve explains, a simultaneous band covers
#' the curve less often than `level` says. A message tells you when that
#' applies.
#'
#' @section Method for variance curves:
#' The band of a kernel or tilted model is built around the local quadratic
#' estimate of [vol_curve()], which corrects for smoothing bias. The covariates
#' are held at their observed values. A GARCH(1,1) is fitted to the standardised
#' residuals, to capture any clustering that remains. Each bootstrap draw
#' simulates squared residuals from that GARCH, with resampled shocks. With
#' `method = "fixed"`, the squared residuals are drawn independently instead.
#'
#' The band extends further above the estimate than below it. For a simultaneous
#' band, the spread of the draws is measured in logs, separately above and below
#' the curve. Both spreads are then multiplied by one common factor. That factor
#' is chosen so that the share `level` of the draws lies inside the band at all
#' points at once.
#'
#' The band of a semiparametric ARCH-X is made in the same way. Each draw also
#' estimates \eqn{\pi} again, so the band includes the estimation error in
#' \eqn{\pi}.
#'
#' @section Method for a TVC-HAR:
#' Each draw rebuilds the series from the fitted model, by a wild bootstrap of
#' the centred residuals. The model is then estimated again with the same
#' bandwidth. The band is symmetric about the estimate. `se` is the root mean
#' square of the difference between the draws and the estimate, so it includes
#' the bias as well as the variance.
#'
#' A rule for the bandwidth can choose a value so large that it smooths away
#' real changes in the coefficients. So if a rule chose the bandwidth, the model
#' is fitted a second time with half that bandwidth. The series are rebuilt from
#' this second fit, and the draws are compared with this second fit.
#'
#' `method = "fixed"` is the bootstrap of Chen, Gao, Li and Silvapulle (2013).
#' It holds the lagged values at their observed values, and never uses a second
#' fit. Its bands are too narrow; see `vignette("levels")`.
#'
#' A rebuilt series counts as explosive if it departs from the data by more than
#' ten times the range of the data. Such a series is drawn again, up to 20
#' times. A warning gives the number of explosive series.
#'
#' @param fit A fit from [vol_kernel()], [vol_tilted()], [vol_tvc_har()] or
#'   [vol_semiarch()].
#' @param level The confidence level, a number between 0 and 1.
#' @param draws A whole number of bootstrap draws, from 19 to 100,000. Use
#'   [set.seed()] to make them reproducible.
#' @param method A string. `"recursive"` builds each bootstrap value from the
#'   earlier values of the same draw. `"fixed"` builds it from the observed
#'   earlier values.
#' @param type A string: `"pointwise"`, or `"simultaneous"` for a band that
#'   should contain the whole of each function.
#' @param multiplier A string, for a TVC-HAR only: the distribution of the wild
#'   bootstrap's multipliers. It is `"normal"` (the default), `"rademacher"` or
#'   `"mammen"`.
#' @param at A numeric vector of points at which to compute the band. For a
#'   TVC-HAR these are values of rescaled time \eqn{\tau}, and the nearest row
#'   to each is used. Its default is every row, or 5,000 evenly spaced rows in a
#'   longer sample. For the other models, the default points span the middle 98%
#'   of the data.
#' @return A data frame with the same columns as the result of [vol_curve()].
#'   Its attributes are `level`, `type` and `explosive`, which is the number of
#'   explosive series.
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
      "level", "Volatility clusters beyond what this curve explains. Under ",
      "fat tails, a 95% simultaneous band may then contain the whole curve in ",
      "only 85% of samples."
    )
  }
  structure(
    flag_collapsed(table), level = settings$level, type = type,
    explosive = attr(table, "explosive") %||% 0
  )
}
