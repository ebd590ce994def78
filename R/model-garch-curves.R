# The news impact curve of the GARCH family.

# The derivatives of the next state with respect to each coefficient, with a row
# for each `shock`. The state is the variance, the standard deviation or the log
# variance. The news of earlier rows is set to its expected value.
news_design <- function(fit, shock, law) {
  variance <- mean(fit$fitted, na.rm = TRUE)
  sd <- sqrt(variance)
  squares <- list(shock^2, pmin(shock, 0)^2)
  # The derivatives for the first alpha, the first gamma, later alphas, later
  # gammas, and each beta.
  slopes <- switch(
    garch_type(fit$spec),
    garch = c(squares, variance * c(1, law$fall, 1)),
    tgarch = c(
      list(abs(shock), -pmin(shock, 0)), sd * c(law$size, law$size / 2, 1)
    ),
    egarch = list(abs(shock) / sd - law$size, shock / sd, 0, 0, log(variance)),
    component = c(
      Map(`-`, squares, variance * c(1, 0.5)),
      variance * c(0, law$fall - 0.5, 0)
    )
  )
  names <- garch_names(fit$spec, fit$series)
  lags <- function(group, first) slopes[first + 2L * (seq_along(group) > 1L)]
  columns <- c(
    1, lags(names$alpha, 1L), lags(names$gamma, 2L),
    colMeans(variance_series(fit$spec, fit$series)$x),
    rep(slopes[5L], length(names$beta)),
    if (!is.null(names$long)) c(variance, slopes[1L])
  )
  matrix(
    unlist(lapply(columns, rep_len, length(shock))), length(shock),
    length(columns), dimnames = list(NULL, unlist(names)[seq_along(columns)])
  )
}

garch_curve <- function(fit, at, level, corrected) {
  shocks <- fit$residuals[!is.na(fit$residuals)]
  points <- curve_points(at, cbind(shock = shocks), "news")
  type <- if (is_in_variance(fit$spec)) "garch" else garch_type(fit$spec)
  shape <- fitted_shape(fit)
  law <- cpp_error_moments(shape)
  design <- news_design(fit, points$at[, 1L], law)
  state <- drop(design %*% fit$coefficients[colnames(design)])
  if (type == "egarch") {
    alpha <- fit$coefficients[[colnames(design)[2L]]]
    slopes <- stats::setNames(-alpha * law$slopes, names(shape))
    design <- cbind(design, outer(rep(1, nrow(design)), slopes))
  }
  covariance <- fit$covariance[[1L]][colnames(design), colnames(design)]
  # A coefficient that was held on its bound adds no uncertainty.
  if (!all(is.na(covariance))) covariance[is.na(covariance)] <- 0
  estimate <- switch(
    type, garch = state, tgarch = state * abs(state), egarch = exp(state)
  )
  se <- sqrt(pmax(rowSums((design %*% covariance) * design), 0)) *
    switch(type, garch = 1, tgarch = 2 * abs(state), egarch = estimate)
  curve <- curve_table(
    points, estimate, se, level,
    ifelse(estimate > 0, "ok", "variance not positive"),
    floor = pmin(estimate, 0)
  )
  # The confidence limits are symmetric in the log of the variance.
  logged <- which(corrected & estimate > 0)
  factor <- exp(stats::qnorm((1 + level) / 2) * se / estimate)[logged]
  curve$lower[logged] <- estimate[logged] / factor
  curve$upper[logged] <- estimate[logged] * factor
  curve
}
