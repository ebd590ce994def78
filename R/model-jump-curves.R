# The four curves of a jump diffusion, their smoothers and their intervals.

jump_curve <- function(fit, at, level, corrected) {
  setup <- setup_of(fit)
  pairs <- fit$params
  points <- curve_points(at, pairs$x, "")
  terms <- jump_terms(fit, points, level)
  if (corrected) {
    squares <- pairs$y^2
    total <- jump_smoother(setup, 2L)
    limits <- list(
      drift = mean_limits(
        pairs$x, pairs$y, steady_variance(pairs$x, squares, total), points$at,
        jump_smoother(setup, 1L), level, lagged = TRUE
      ),
      total = variance_limits(pairs$x, squares, points$at, total, level)
    )
    if (!is.null(pairs$jumps)) {
      limits <- c(limits, jump_limits(setup, pairs, points$at, level))
      if (!pairs$jumps$found) limits$diffusion <- limits$total
    }
    for (term in names(limits)) {
      of_term <- limits[[term]]
      of_term[1:2] <- lapply(of_term[1:2], `/`, setup$tuning$dt)
      terms[[term]] <- with_limits(terms[[term]], of_term)
    }
  }
  stack_tables(terms)
}

# Each term is a linear combination of three smoothed moments. Its standard
# error is computed from the residuals, as in a regression.
jump_terms <- function(fit, points, level) {
  setup <- setup_of(fit)
  pairs <- fit$params
  jumps <- pairs$jumps
  responses <- list(
    pairs$y, pairs$y^2,
    if (is.null(jumps)) pairs$y^4 else jumps$sd^4 * jumps$fourth
  )
  hows <- lapply(c(1L, 2L, 4L), jump_smoother, setup = setup)
  moments <- Map(
    function(y, how) smooth_at(pairs$x, y, points$at, how), responses, hows
  )
  size <- fit$coefficients[["jump_variance"]]
  if (isFALSE(jumps$found)) size <- Inf
  mix <- rbind(
    drift = c(1, 0, 0), total = c(0, 1, 0),
    diffusion = c(0, 1, -1 / (3 * size)), intensity = c(0, 0, 1 / (3 * size^2))
  ) / setup$tuning$dt
  covariances <- lapply(seq_along(points$x), function(i) {
    crossprod(vapply(1:3, function(k) {
      y <- responses[[k]]
      cpp_smoother_weights(pairs$x, y, points$at[i, ], hows[[k]]) *
        (y - moments[[k]]$estimate[i])
    }, pairs$y))
  })
  estimates <- do.call(cbind, lapply(moments, `[[`, "estimate"))
  # Where the fourth cumulant is negative, the whole variance is diffusion.
  below <- which(estimates[, 3L] < 0 & is.finite(size))
  estimates[below, 3L] <- 0
  lapply(stats::setNames(nm = rownames(mix)), function(term) {
    used <- if (all(mix[term, ] == 0)) 3L else which(mix[term, ] != 0)
    weight <- mix[term, used]
    estimate <- drop(estimates[, used, drop = FALSE] %*% weight)
    se <- vapply(
      covariances,
      function(v) sqrt(max(drop(weight %*% v[used, used] %*% weight), 0)), 0
    )
    status <- Reduce(
      function(a, b) ifelse(a == "ok", b, a),
      lapply(moments[used], `[[`, "status")
    )
    floor <- if (term == "drift") -Inf else 0
    status[c(which(estimate < floor), below[term == "intensity"])] <- "negative"
    curve_table(
      list(term = term, x = points$x), pmax(estimate, floor), se, level, status,
      floor
    )
  })
}

# The confidence limits of the diffusion and the intensity, for one step. A few
# large jumps determine both estimates, so the sample residuals say little about
# the estimation error. The error is computed from the fitted distribution of a
# change instead. It has a local part, and a part for the estimation of that
# distribution, which comes from simulated draws.
jump_limits <- function(setup, pairs, at, level) {
  jumps <- pairs$jumps
  changes <- pairs$y / jumps$sd
  n <- length(changes)
  # If no jumps were found, the limit is for jumps whose size is three standard
  # deviations.
  law <- if (jumps$found) jumps$law else c(1, 0, 9)
  per_jump <- 3 * law[3L]^2
  scale <- local_variance(setup, pairs$x, changes, at)
  laws <- cbind(law[1L] * scale, law[2L] * scale, law[3L])
  how <- pivot_smoother(pairs$x, setup$tuning$h[["h4"]], "epanechnikov")
  pivot <- function(y) {
    cpp_pivots(pairs$x, y, rep(1, n), at, how, thread_count())
  }
  rate <- pivot(jumps$fourth / per_jump)
  share <- stats::qnorm((1 + level) / 2)^2 * pmax(rate$squares - 1 / n, 0)
  intensity <- rate_limits(rate$centre, laws, share)
  if (!jumps$found) {
    return(list(intensity = list(lower = 0, upper = intensity$upper)))
  }
  ends <- apply(
    jumps$draws, 2L, stats::quantile, (1 + c(level, -level)) / 2, na.rm = TRUE
  )
  slope <- -1 / (3 * law[3L])
  centre <- pivot(changes^2 + slope * jumps$fourth)$centre
  centre <- pmax(centre, laws[, 1L] / 10)
  local <- pmax(rate$squares - 1 / n, 0) * cpp_step_variance(laws, 1, slope)
  # The error is skewed: a large jump lowers the estimate of the diffusion more
  # than anything can raise it. With z standard normal, a jump adds z^2 - z^4 /
  # 3, whose cube has the mean -160.
  shape <- 4 * local^3 / (160 * laws[, 2L] * law[3L]^3 * rate$cubes)^2
  shape <- pmin(pmax(shape, 0.5, na.rm = TRUE), 1e6)
  margin <- function(end) {
    reach <- stats::qgamma((1 + c(-level, level)[end]) / 2, shape) - shape
    sqrt(local * reach^2 / shape + (scale * (ends[end, 1L] - law[1L]))^2)
  }
  list(
    diffusion = list(
      lower = jumps$sd^2 * centre * exp(-margin(1L) / centre),
      upper = jumps$sd^2 * (centre + margin(2L)),
      thin = rate$squares > thin_squares
    ),
    intensity = c(
      widen_rate(rate$centre, intensity, log(ends[, 2L] / law[2L])),
      list(thin = rate$squares > thin_squares)
    )
  )
}

# A score interval: it holds every jump rate for which the estimate `centre` is
# within sampling error of that rate. The variance of the estimate is assumed to
# be linear in the rate. `share` is the squared normal quantile times the sum of
# the squared weights.
rate_limits <- function(centre, laws, share) {
  variance <- function(rate) {
    cpp_step_variance(cbind(laws[, 1L], rate, laws[, 3L]), 0, 1) /
      (3 * laws[, 3L]^2)^2
  }
  step <- pmax(laws[, 2L], 1e-6)
  none <- share * variance(0)
  half <- (share * variance(step) - none) / step / 2
  root <- sqrt(pmax(none + 2 * half * pmax(centre, 0) + half^2, 0))
  list(
    lower = pmax(pmax(centre, 0) + half - root, 0),
    upper = pmax(centre, 0) + half + root
  )
}

# Widens the `limits` to allow for the error in the whole sample's jump rate.
# `errors` has the upper and then the lower quantile of that error, in logs.
widen_rate <- function(centre, limits, errors) {
  centre <- pmax(centre, limits$upper / 4)
  apart <- function(limit, error) sqrt(log(limit / centre)^2 + error^2)
  list(
    lower = centre * exp(-apart(limits$lower, errors[1L])),
    upper = centre * exp(apart(limits$upper, max(errors[2L], -10)))
  )
}

jump_smoother <- function(setup, power) {
  h <- setup$tuning$h[[paste0("h", min(power, 4L))]]
  smoother(h, "epanechnikov", if (power == 1L) "linear" else "tilted")
}

local_variance <- function(setup, x, changes, at, loo = FALSE) {
  how <- smoother(setup$tuning$h[["h2"]], "epanechnikov", min_points = 100L)
  smooth_at(x, changes^2, at, how, loo)$estimate
}
