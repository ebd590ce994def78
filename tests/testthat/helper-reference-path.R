# The path model as ?vol_path states it, in plain sums.

reference_mean <- function(x, life, start) {
  keep <- if (life > 0) 0.5^(1 / life) else 0
  Reduce(function(m, v) keep * m + (1 - keep) * v, x, start, accumulate = TRUE)
}

reference_ridge <- function(x, y, centre, penalty, weights = 1) {
  drop(solve(
    crossprod(x, weights * x) + diag(penalty, ncol(x)),
    crossprod(x, weights * y) + penalty * centre
  ))
}

# The effect on each row, and on the dates `ahead`.
reference_events <- function(l, dates, ahead) {
  n <- length(l)
  near <- 0.5^(abs(outer(1:n, 1:n, "-")) / 8) - diag(n)
  depart <- function(x) drop(x - near %*% x / rowSums(near))
  all <- c(dates, ahead)
  day <- as.POSIXlt(all)
  end <- format(all, "%m%d") >= "1222" | format(all, "%m%d") == "0101"
  d <- pmin(pmax(depart(l), -4), 4)
  slope <- reference_ridge(cbind(depart(end[1:n])), d, -0.5, 20)
  d <- d - slope * depart(end[1:n])
  noise <- mean(d^2)
  weekday <- sapply(day$wday, function(k) {
    sum(d[day$wday[1:n] == k]) / (sum(day$wday[1:n] == k) + 100)
  })
  d <- pmin(pmax(d - weekday[1:n], -2), 2)
  size <- d + d^2 / 4 - mean(d + d^2 / 4)
  nth <- paste((day$mday - 1) %/% 7, day$wday)
  keys <- list(
    format(all, "%m%d"), paste(day$mon, nth), paste(day$mon %% 3, nth),
    as.integer(all) %% 91
  )
  seasons <- sapply(keys, function(key) {
    sapply(seq_along(all), function(t) {
      others <- setdiff(which(key[1:n] == key[t]), t)
      sum(size[others]) / (length(others) + 3)
    })
  })
  weights <- pmax(reference_ridge(seasons[1:n, ], d, 0.2, 120 * noise), 0)
  slope * (end - mean(end[1:n])) + weekday + drop(seasons %*% weights)
}

reference_splines <- function(x) {
  away <- abs(outer(x, c(-1.5, 0, 1.5), "-"))
  ifelse(away < 1.5, away^2 / 3, away - 0.75)
}

# Fitted values and forecasts, under the usual penalties.
reference_path <- function(d, ahead) {
  n <- nrow(d)
  level <- mean(log(d$rv))
  events <- reference_events(log(d$rv) - level, d$date, ahead)
  l <- log(d$rv) - level - events[1:n]
  start <- mean(l[1:10])
  held <- l
  for (t in 1:n) {
    last <- tail(reference_mean(held[seq_len(t - 1)], 4, start), 1)
    held[t] <- min(max(l[t], last - 2.5), last + 2.5)
  }
  lives <- c(0, 1.5, 4, 16, 128)
  means <- mapply(reference_mean, list(held), lives, c(rep(start, 4), 0))[-1, ]
  z <- d$ret / exp(reference_mean(held, 32, start)[1:n] / 2)
  z <- pmin(pmax(z / mean(abs(z)) * sqrt(2 / pi), -5), 5)
  spans <- c(0, 2, 6, 32, 128)
  trends <- lapply(spans, function(life) {
    keep <- 0.5^(1 / life)
    trend <- reference_mean(z, life, 0)[-1] / sqrt((1 - keep) / (1 + keep))
    cbind(trend, reference_splines(trend))
  })
  x <- cbind(
    means, reference_splines(means[, 1]), reference_splines(means[, 3]),
    do.call(cbind, trends)
  )
  weights <- 0.5 + (0:(n - 2)) / (n - 1)
  b <- reference_ridge(
    cbind(x, 1)[-n, ], held[-1],
    c(0.2, 0.25, 0.25, 0.2, 0.05, rep(0, 6), rep(c(0, 0, 0.08, 0), 5), 0),
    c(rep(500, 4), 1e5, rep(2000, 6), rep(c(250, 4000, 1000, 4000), 5), 0),
    weights
  )[1:31]
  x <- scale(x, scale = FALSE)
  keep <- 0.5^(1 / c(lives, rep(c(0, 4), each = 3), rep(spans, each = 4)))
  sums <- NULL
  for (k in seq_along(ahead)) {
    sums <- cbind(sums, x %*% b)
    x <- sweep(x, 2, keep, "*")
    x[, 1:5] <- x[, 1:5] +
      outer(sums[, k] * min(1, 0.995 / sum(b[1:5])), 1 - keep[1:5])
  }
  e <- l[-1] - sums[-n, 1]
  factor <- exp(level + mean(e)) *
    weighted.mean(exp(pmin(pmax(e - mean(e), -3), 3)), weights)
  spread <- sapply(seq_along(ahead), function(k) {
    e <- held[-(1:k)] - sums[1:(n - k), k]
    mean((e - mean(e))^2)
  })
  list(
    fitted = c(NA, factor * exp(sums[-n, 1] + events[2:n])),
    forecast = factor *
      exp(sums[n, ] + events[-(1:n)] + pmax(spread - spread[1], 0) / 2)
  )
}
