#' The bandwidth of a fit
#'
#' Use this function to see how much a nonparametric model smooths. It returns
#' the bandwidth that the fit used, or the record of the search for that
#' bandwidth. A larger bandwidth gives a smoother estimate.
#'
#' @param object A fit that has a bandwidth, such as one from [vol_kernel()].
#' @param path `TRUE` to return a data frame of the search instead. It lists
#'   each bandwidth that was scanned, with its score. For [vol_semiarch()], it
#'   lists each step that improved the score.
#' @param ... Not used.
#' @return A number in the units of the variable that is smoothed over. It is
#'   the standard deviation of a Gaussian kernel, or the half-width of a compact
#'   kernel. A fit with several bandwidths gives a named vector.
#' @examples
#' dax <- diff(log(EuStockMarkets[, "DAX"]))
#' bandwidth(vol_kernel(dax, bandwidth = "silverman"))
#' @export
bandwidth <- function(object, ...) UseMethod("bandwidth")

#' @export
bandwidth.default <- function(object, ...) {
  abort_argument("object", "a fit from npvol", object)
}

#' @rdname bandwidth
#' @export
bandwidth.vol_model <- function(object, path = FALSE, ...) {
  check_no_dots(...)
  if (check_flag(path, "path")) {
    object$tuning$path %||% object$tuning$grid %||%
      abort_unavailable(object, "bandwidth search")
  } else {
    object$tuning$h %||% abort_unavailable(object, "bandwidth")
  }
}
