#' The bandwidth of a fit
#'
#' @param object A fit that has a bandwidth, such as one from [vol_kernel()].
#' @param path `TRUE` for a data frame of the search instead: each bandwidth
#'   scanned and its score, or each improvement for [vol_semiarch()].
#' @param ... Not used.
#' @return A number in the units of the smoothed variable: the standard
#'   deviation of a Gaussian kernel, or the half-width of a compact one. A fit
#'   with several bandwidths gives a named vector.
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
