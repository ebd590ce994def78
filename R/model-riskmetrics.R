# The exponentially weighted mean of squared returns. It has no exported
# function. A race uses it for a short history that ends before the first
# pretrained weights can be used, because no other model can run there.

vol_riskmetrics_contract <- function() {
  core <- function(setup) list(name = "ewma", alpha = 0.94, returns = TRUE)
  list(
    target = "variance",
    min_rows = function(spec, series) fewest_rows_of(series),
    first_origin = function(spec, series) {
      rows <- length(series$y)
      if (is_short_and_early(series$index, spec$until)) 1L else rows + 1L
    },
    core = core,
    fit = function(setup, series) {
      fitted <- unestimated_fit(core(setup), series)$fitted
      list(
        params = list(), fitted = fitted, residuals = series$y,
        sd = sqrt(fitted)
      )
    },
    describe = function(fit) {
      list(
        title = "Exponential mean of squared returns",
        equation = "variance[t+1] = 0.94 variance[t] + 0.06 return[t]^2"
      )
    }
  )
}

# Whether an asset has daily data with fewer than `rows` rows, all of them dated
# before the first pretrained weights can be used.
is_short_and_early <- function(index, rows) {
  length(index) > 2L && length(index) < rows &&
    is.null(unlike_training(index, NA)) &&
    rows_before_weights(index, pretrained_version) == length(index)
}
