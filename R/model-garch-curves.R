# The news impact curve of the GARCH family.

# The slopes of the next state in each coefficient, after each `shock`. The
# state is the variance, the standard deviation or the log variance.
news_design <- function(fit, shock) {
  variance <- mean(fit$fitted, na.rm = TRUE)
  z <- shock / sqrt(variance)
  news <- switch(
    garch_type(fit$spec),
    garch = list(shock^2, pmin(shock, 0)^2, variance),
    tgarch = list(abs(shock), -pmin(shock, 0), sqrt(variance)),
    egarch = list(
      abs(z) - cpp_mean_size(garch_degrees(fit))[1L], z, log(variance)
    )
  )
  levels <- c(news[[3L]], colMeans(fit$series$x))
  names(levels) <- c("beta", covariate_coefficients(fit$series$x))
  ones <- rep(1, length(shock))
  design <- cbind(
    omega = ones, alpha = news[[1L]], gamma = news[[2L]], outer(ones, levels)
  )
  design[, intersect(colnames(design), names(fit$coefficients)), drop = FALSE]
}

garch_curve <- function(fit, at, level, corrected) {
  points <- curve_points(at, cbind(shock = fit$residuals), "news")
  type <- garch_type(fit$spec)
  design <- news_design(fit, points$at[, 1L])
  state <- drop(design %*% fit$coefficients[colnames(design)])
  if (type == "egarch" && is_student(fit$spec)) {
    slope <- cpp_mean_size(garch_degrees(fit))[2L]
    design <- cbind(design, nu = -fit$coefficients[["alpha"]] * slope)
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
  # The limits of a variance are symmetric in its log.
  logged <- which(corrected & estimate > 0)
  factor <- exp(stats::qnorm((1 + level) / 2) * se / estimate)[logged]
  curve$lower[logged] <- estimate[logged] / factor
  curve$upper[logged] <- estimate[logged] * factor
  curve
}
