# The pretrained model's network and the ensemble, as plain R.

# The weighted mean of the values up to row t, whose weights halve every `life`.
reference_fading <- function(values, life, t = length(values)) {
  stats::weighted.mean(values[1:t], 0.5^((t - 1:t) / life))
}

# The mean of the outputs of a `set` of networks, for one row's `inputs`.
reference_outputs <- function(inputs, set) {
  ranges <- set$ranges
  held <- pmin(pmax(inputs, ranges[, 3]), ranges[, 4])
  x <- (held - ranges[, 1]) / ranges[, 2]
  swish <- function(x) x * pmin(pmax(0.2 * x + 0.5, 0), 1)
  sizes <- c((length(x) + 1) * 80, 65 * 32, 33 * 16)
  rowMeans(apply(matrix(set$weights, sum(sizes)), 2, function(weights) {
    layers <- split(weights, rep(1:3, sizes))
    layer <- function(x, k) {
      c(matrix(layers[[k]], ncol = length(x) + 1) %*% c(x, 1))
    }
    first <- layer(x, 1)
    layer(swish(layer(swish(first[1:64]), 2)), 3) + first[65:80]
  }))
}

# `forecasts` has a matrix by row and member for each of the `horizons`.
reference_ensemble <- function(forecasts, horizons, priors, outcomes) {
  rows <- nrow(outcomes)
  delay <- horizons[1]
  made <- matrix(NA_real_, rows, length(horizons))
  weights <- matrix(0, rows, length(priors))
  regrets <- weights
  for (t in seq_len(rows)) {
    if (t > delay) {
      sums <- colSums(outcomes[t - seq_len(delay) + 1, , drop = FALSE])
      loss <- function(v) mean(sums / v + log(v), na.rm = TRUE)
      gaps <- sapply(
        forecasts[[1]][t - delay, ], loss
      ) - loss(made[t - delay, 1])
      regrets[t, ] <- ifelse(is.na(gaps), 0, pmin(pmax(gaps, -2), 2))
    }
    record <- colSums(regrets[1:t, , drop = FALSE] * 0.5^((t - 1:t) / 500))
    z2 <- if (t > 1) outcomes[t, 1] / made[t - 1, 1] * delay else NA
    for (k in seq_along(horizons)) {
      v <- forecasts[[k]][t, ]
      if (all(is.na(v))) next
      w <- proportions(priors * exp(-0.03 * record) * !is.na(v))
      if (k == 1) weights[t, ] <- w
      middle <- function(w) sort(v)[which(cumsum(w[order(v)]) >= 0.5)[1]]
      most <- 3 * max(middle(w), middle(proportions(priors * !is.na(v))))
      made[t, k] <- sum(w * pmin(pmax(v, middle(w) / 3), most), na.rm = TRUE)
      if (isTRUE(z2 > 6.25)) {
        growth <- 1 + 0.01 * min(z2, 50) / sqrt(horizons[k])
        made[t, k] <- max(made[t, k], growth * made[t - 1, k], na.rm = TRUE)
      }
    }
  }
  list(forecasts = made, weights = weights)
}
