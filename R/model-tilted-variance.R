# The smoothers of a variance function, its curves, and their standard errors.

tilted_curve <- function(fit, at, level, corrected) {
  setup <- setup_of(fit)
  params <- fit$params
  points <- curve_points(at, params$x, "")
  slices <- if (identical(points$term, "")) "" else paste0(":", points$term)
  points$term <- paste0("variance", slices)
  table <- tilted_variance(tilted_core(setup), params, points, level, corrected)
  if (setup$mean != "estimate") {
    return(table)
  }
  how <- mean_smoother(setup)
  mean <- cpp_smooth_mean(params$x, params$y, points$at, how, thread_count())
  se <- smooth_se(params$x, params$y, points$at, how, errors = params$residuals)
  points$term <- paste0("mean", slices)
  means <- curve_table(points, mean$estimate, se, level, mean$status)
  if (corrected) {
    spread <- steady_variance(
      params$x, params$residuals^2, tilted_core(setup)$how
    )
    means <- with_limits(means, mean_limits(
      params$x, params$y, spread, points$at, how, level,
      lagged = ncol(fit$series$x) == 0L && setup$lags == 1L
    ))
  }
  stack_tables(list(table, means))
}

# The `estimate` and `status` at each row of `at`.
variance_function <- function(core, params, at) {
  cpp_variance_function(
    core, params$x, params$residuals^2, at, as.list(params$backfit),
    thread_count()
  )
}

tilted_variance <- function(core, params, points, level, corrected) {
  x <- params$x
  squares <- params$residuals^2
  at <- points$at
  result <- variance_function(core, params, at)
  se <- if (core$additive) {
    additive_se(x, squares, at, core$how, result$backfit$residuals)
  } else {
    free_se(x, squares, at, core$how, corrected)
  }
  lone <- is.na(se) & result$estimate > 0 & core$shape == "any"
  result$status[which(lone)] <- "few points"
  table <- curve_table(
    points, result$estimate, se, level, result$status, floor = 0
  )
  table$upper <- pmax(table$upper, 0)
  if (!corrected) {
    return(table)
  }
  with_limits(table, variance_limits(x, squares, at, core$how, level))
}

# The standard error of the unconstrained estimate. Near a boundary, one row can
# take nearly all the tilted weight, and its residual is then near zero. So the
# `corrected` standard error uses the standard deviation of the squares under
# the ordinary kernel weights. With only one row in reach, the result is NA.
free_se <- function(x, squares, at, how, corrected) {
  free <- smooth_at(x, squares, at, how)$estimate
  se <- if (corrected) {
    plain <- replace(how, "method", "constant")
    moment <- function(power) smooth_at(x, squares^power, at, plain)$estimate
    spread <- sqrt(pmax(moment(2L) * (1 - 1e-9) - moment(1L)^2, 0))
    spread * smooth_se(x, squares, at, how, errors = 1)
  } else {
    smooth_se(x, squares, at, how, free)
  }
  replace(se, which(se <= 1e-12 * abs(free)), NA)
}

# The standard error of an additive fit. It uses the weights of the first round
# of backfitting, which is exact for independent covariates.
additive_se <- function(x, y, at, how, residuals) {
  vapply(seq_len(nrow(at)), function(i) {
    weights <- lapply(seq_len(ncol(x)), function(j) {
      smoother_j <- replace(how, "h", how$h[[j]])
      cpp_smoother_weights(x[, j, drop = FALSE], y, at[i, j], smoother_j)
    })
    weights <- Reduce(`+`, weights) - (ncol(x) - 1) / nrow(x)
    sqrt(sum((weights * residuals)^2))
  }, 0)
}

mean_smoother <- function(setup) {
  smoother(setup$tuning$mean$h, setup$kernel, "linear", min_points_of(setup))
}

tilted_core <- function(setup) {
  c(
    setup[c("mean", "lags", "additive", "shape")],
    list(
      name = "tilted", mean_how = mean_smoother(setup),
      how = smoother(
        setup$tuning$h, setup$kernel, setup$method, min_points_of(setup),
        variance = !setup$additive
      )
    )
  )
}
