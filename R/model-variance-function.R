# The forms of a variance function: free, additive, or of a given shape. Each is
# a function of the points `at` that gives an `estimate`, a `status` and, when
# `errors` is TRUE, an `se`.

variance_function <- function(setup, x, squares) {
  how <- smoother(setup$tuning$h, setup$kernel, setup$method, setup$min_points)
  evaluate <- if (setup$additive) {
    additive_function(x, squares, how)
  } else if (setup$shape != "any") {
    shaped_function(x, squares, how, setup$shape)
  } else {
    free_function(x, squares, how)
  }
  function(at, errors = FALSE) {
    result <- evaluate(at, errors)
    result$status[which(result$estimate <= 0)] <- "variance not positive"
    result
  }
}

free_function <- function(x, y, how) {
  function(at, errors = FALSE) {
    smooth <- smooth_at(x, y, at, how)
    if (errors) {
      smooth$se <- smooth_se(x, y, at, how, smooth$estimate)
      # One row alone has no spread about itself.
      lone <- which(smooth$se <= 1e-12 * abs(smooth$estimate))
      smooth$se[lone] <- NA
      smooth$status[lone] <- "few points"
    }
    smooth
  }
}

# A curve on a grid, joined up across the points where it has no value.
fill_gaps <- function(grid, values) {
  if (sum(!is.na(values)) < 2L) {
    abort(
      "bandwidth", "`bandwidth` is too small to give a curve between the data.",
      remedy = "Use a larger one."
    )
  }
  stats::approx(grid, values, grid, rule = 2L)$y
}

shaped_function <- function(x, y, how, shape) {
  grid <- seq(min(x), max(x), length.out = 201L)
  # At the very ends a tilted estimate would fall back on the local constant.
  inside <- pmin(
    pmax(grid, grid[1L] + 1e-6 * diff(range(x))),
    grid[201L] - 1e-6 * diff(range(x))
  )
  values <- smooth_at(
    x, y, cbind(if (how$method == "tilted") inside else grid), how
  )$estimate
  weights <- smooth_at(x, y, cbind(grid), smoother(how$h, how$kernel))$mass

  values <- fill_gaps(grid, values)
  sign <- if (shape == "decreasing") -1 else 1
  values <- sign * cpp_impose_shape(
    sign * values, weights + 1e-9, shape == "convex"
  )
  function(at, errors) {
    # Beyond the data a monotone curve is flat, and a convex one straight.
    place <- if (shape == "convex") {
      at[, 1L]
    } else {
      pmin(pmax(at[, 1L], grid[1L]), grid[201L])
    }
    cell <- findInterval(place, grid, all.inside = TRUE)
    share <- (place - grid[cell]) / (grid[cell + 1L] - grid[cell])
    list(
      estimate = pmax(
        values[cell] + share * (values[cell + 1L] - values[cell]), min(values)
      ),
      status = ifelse(
        at[, 1L] < grid[1L] | at[, 1L] > grid[201L], "beyond the data", "ok"
      ),
      se = if (errors) free_function(x, y, how)(at, TRUE)$se
    )
  }
}

# Smooths each covariate's partial residuals in turn until the parts settle.
backfit <- function(x, y, smooth_part) {
  parts <- matrix(0, nrow(x), ncol(x))
  for (round in seq_len(200L)) {
    before <- parts
    for (j in seq_len(ncol(x))) {
      part <- smooth_part(
        j, y - mean(y) - rowSums(parts[, -j, drop = FALSE]), x
      )$estimate
      part[is.na(part)] <- 0
      parts[, j] <- part - mean(part)
    }
    if (max(abs(parts - before)) < 1e-9 * mean(y)) {
      return(list(parts = parts, status = "ok"))
    }
  }
  list(parts = parts, status = "not converged")
}

additive_function <- function(x, y, how) {
  own <- function(j) utils::modifyList(how, list(h = how$h[[j]]))
  smooth_part <- function(j, values, at) {
    smooth_at(x[, j, drop = FALSE], values, at[, j, drop = FALSE], own(j))
  }
  fit <- backfit(x, y, smooth_part)
  residuals <- y - mean(y) - rowSums(fit$parts)
  columns <- seq_len(ncol(x))
  partial <- fit$parts + residuals
  centres <- vapply(
    columns,
    function(j) mean(smooth_part(j, partial[, j], x)$estimate, na.rm = TRUE), 0
  )
  function(at, errors) {
    estimate <- rep(mean(y) - sum(centres), nrow(at))
    status <- rep(fit$status, nrow(at))
    for (j in columns) {
      part <- smooth_part(j, partial[, j], at)
      estimate <- estimate + part$estimate
      status <- ifelse(
        status == "ok" | is.na(part$estimate), part$status, status
      )
    }
    status[which(estimate < 0.01 * mean(y))] <- "floored"
    # The weights of the first round, which is exact for independent covariates.
    se <- if (errors) {
      vapply(seq_len(nrow(at)), function(i) {
        weights <- lapply(
          columns,
          function(j) {
            cpp_smoother_weights(x[, j, drop = FALSE], y, at[i, j], own(j))
          }
        )
        sqrt(
          sum(((Reduce(`+`, weights) - (ncol(x) - 1) / nrow(x)) * residuals)^2)
        )
      }, 0)
    }
    list(estimate = pmax(estimate, 0.01 * mean(y)), status = status, se = se)
  }
}
