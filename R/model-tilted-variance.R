# A variance function and its standard errors.

# The `estimate` and `status` at each row of `at`, and with `errors` its `se`.
variance_function <- function(core, params, at, errors = FALSE) {
  x <- params$x
  squares <- params$residuals^2
  result <- cpp_variance_function(core, x, squares, at, thread_count())
  if (!errors) {
    return(result)
  }
  if (core$additive) {
    result$se <- additive_se(x, squares, at, core$how, result$residuals)
    return(result)
  }
  shaped <- core$shape != "any"
  free <- if (shaped) smooth_at(x, squares, at, core$how) else result
  result$se <- smooth_se(x, squares, at, core$how, free$estimate)
  # One row alone has no spread about itself.
  lone <- (result$se <= 1e-12 * abs(free$estimate)) %in% TRUE
  result$se[lone] <- NA
  if (!shaped) result$status[lone & result$estimate > 0] <- "few points"
  result
}

# From the weights of the first round, which is exact for independent
# covariates.
additive_se <- function(x, y, at, how, residuals) {
  vapply(seq_len(nrow(at)), function(i) {
    weights <- lapply(seq_len(ncol(x)), function(j) {
      own <- replace(how, "h", how$h[[j]])
      cpp_smoother_weights(x[, j, drop = FALSE], y, at[i, j], own)
    })
    weights <- Reduce(`+`, weights) - (ncol(x) - 1) / nrow(x)
    sqrt(sum((weights * residuals)^2))
  }, 0)
}
