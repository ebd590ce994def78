#' The bandwidth of a fit
#'
#' @param object A fit that has a bandwidth, such as one from [vol_kernel()].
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

#' @export
bandwidth.vol_model <- function(object, ...) {
  check_no_dots(...)
  object$tuning$h %||% abort_unavailable(object, "bandwidth")
}

# sd(x) n^-rate for each column. Silverman's rule has rate 1/5, with no 1.06.
scaled_bandwidth <- function(x, rate = 1 / 5) {
  spread <- vapply(seq_len(ncol(x)), function(j) stats::sd(x[, j]), 0)
  if (!all(spread > 0)) {
    abort(
      "input",
      "A covariate is constant on the rows in use, so it has no bandwidth.",
      remedy = "Supply a longer series, or leave that covariate out."
    )
  }
  spread * nrow(x)^-rate
}

# The result of a search by the core, whose grid is in logs about the `pilot`.
searched_bandwidth <- function(choice, pilot, rule) {
  if (!is.finite(choice$score)) {
    abort(
      "bandwidth",
      "Cross-validation found no `bandwidth` with a defined score.",
      remedy = "Give the bandwidth as a number, or supply more varied data."
    )
  }
  list(
    h = choice$h, rule = rule, edge = choice$edge,
    grid = new_table(
      bandwidth = pilot[1L] * exp(choice$grid[, 1L]), score = choice$grid[, 2L]
    )
  )
}

edge_note <- function(tuning) {
  ends <- unique(tuning$edge[tuning$edge != 0L])
  if (length(ends) > 0L) {
    which <- names(tuning$h)[tuning$edge != 0L]
    paste0(
      "The bandwidth search",
      if (length(which) > 0L) paste(" for", listed(ticked(which))),
      " ended on the ", listed(ifelse(ends < 0L, "lower", "upper")),
      " edge of its range."
    )
  }
}

warn_if_edge <- function(tuning) {
  if (any(tuning$edge != 0L)) {
    warn(
      "bandwidth", edge_note(tuning),
      remedy = c(
        if (any(tuning$edge > 0L)) "The data ask for little or no curvature. ",
        "To go further, give `bandwidth` as a number."
      )
    )
  }
}

describe_bandwidth <- function(tuning) {
  values <- vapply(tuning$h, format, "", digits = 4L)
  paste0(
    listed(trimws(paste(names(tuning$h), values)), most = 10L), " (",
    tuning$rule, ")"
  )
}
