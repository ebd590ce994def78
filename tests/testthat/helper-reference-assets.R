# Pooling and the correlations as plain sums, for assets that share their dates
# and their close. Matrices have a row for each date.

reference_pool_terms <- function(forecasts, ratios, shocks, days, steps) {
  n <- nrow(forecasts)
  lags <- outer(1:n, 1:n, `-`)
  weights <- function(half_life) (lags >= 0) * 2^(-abs(lags) / half_life)
  both <- function(x) {
    x[is.na(x)] <- 0
    cbind(x, weights(3) %*% x * sqrt(1 - 2^(-2 / 3)))
  }
  u <- 2 * sqrt(pmin(ratios, 16)) - 2
  z <- pmin(pmax(shocks, -4), 4) / 2
  slow <- weights(32) / rowSums(weights(32))
  level <- 2 * (log(forecasts) - slow %*% log(forecasts))
  lapply(seq_len(ncol(forecasts)), function(i) {
    relative <- both(u[, i] - rowMeans(u))
    spikes <- pmax(relative[, 1] - 0.75, 0)
    spikes <- spikes - cumsum(spikes) / 1:n
    ago <- function(quarters, slack = 0) {
      vapply(1:n, function(t) {
        then <- sum(days <= days[t] - 91 * quarters)
        rows <- intersect(then + (1 - slack):(steps + slack), 1:t)
        if (then > 0) sum(spikes[rows]) else 0
      }, 0)
    }
    cbind(
      relative, both(rowMeans(u)), both(z[, i] - rowMeans(z)),
      both(rowMeans(z)), both(2 * abs(z[, i]) - 0.8),
      level[, i] - rowMeans(level),
      2 * (ago(1) + ago(2) + ago(3)) / sqrt(3 * steps),
      2 * ago(4) / sqrt(steps),
      2 * (ago(1, 2) + ago(4, 2)) / sqrt(2 * (steps + 4))
    )
  })
}

# `outcomes` are over their forecasts, by origin.
reference_pool <- function(terms, outcomes, steps) {
  x <- do.call(rbind, terms)
  y <- 2 * sqrt(pmin(c(outcomes), 16)) - 2
  origin <- c(row(outcomes)) - 1
  raw <- trusted <- NA * y
  for (period in setdiff(origin %/% 21, 0)) {
    known <- which((origin + steps) %/% 21 < period & !is.na(y))
    now <- origin %/% 21 == period
    centred <- sweep(x, 2, colMeans(x[known, ]))
    ridge <- diag(30 * length(terms) * steps^0.3, ncol(x))
    slopes <- solve(
      crossprod(centred[known, ]) + ridge, crossprod(centred[known, ], y[known])
    )
    raw[now] <- pmin(pmax(centred[now, ] %*% slopes, -1.5), 1.5)
    known <- known[!is.na(raw[known])]
    if (length(known) > 0) {
      slope <- cov(raw[known], y[known]) / var(raw[known])
      trusted[now] <- raw[now] * min(max(slope, 0), 1)
    }
  }
  trusted
}

# One step after the last row of the standardised returns `z`.
reference_correlation <- function(z) {
  n <- nrow(z)
  count <- ncol(z)
  means <- function(x, half_life, t = n) {
    weighted.mean(x[1:t], 2^((1:t - t) / half_life))
  }
  products <- function(half_life) {
    weights <- 2^((1:n - n) / half_life)
    crossprod(z * weights, z) / sum(weights)
  }
  usual <- cov2cor(0.4 * products(125) + 0.6 * products(1000))
  squares <- rowSums(z^2)
  common <- rowSums(z)^2 / count
  shares <- 0:9 / 10
  first <- function(t) {
    mixed <- function(x) {
      shares * means(x, 4, t) + (1 - shares) * means(x, 500, t)
    }
    count * mixed(common) / mixed(squares)
  }
  loss <- rowSums(vapply(22:n, function(t) {
    large <- first(t - 1)
    small <- (count - large) / (count - 1)
    log(large) + common[t] / large + (count - 1) * log(small) +
      (squares[t] - common[t]) / small
  }, shares))
  odds <- first(n) / (count - first(n))
  gain <- odds[which.min(loss)] / odds[1] - 1
  explained <- function(m) tcrossprod(rowSums(m)) / sum(m)
  rest <- usual - explained(usual)
  usual <- usual - count / (count + 300) * (1 - cov2cor(rest)^2)^2 * rest
  cov2cor(usual + gain * explained(usual))
}
