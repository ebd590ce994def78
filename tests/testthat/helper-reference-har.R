# The HAR family as plain regressions.

# One more row than the response: the last is for the forecast.
reference_har_design <- function(z, periods = c(1, 5, 22), x = NULL) {
  rows <- max(periods):length(z)
  means <- vapply(
    periods,
    function(k) vapply(rows, function(t) mean(z[t + 1 - seq_len(k)]), 0),
    as.double(rows)
  )
  cbind(1, means, x[rows])
}

reference_har_rows <- function(z, periods = c(1, 5, 22), x = NULL) {
  design <- reference_har_design(z, periods, x)
  list(
    x = design[-nrow(design), ], y = z[-seq_len(max(periods))],
    ahead = design[nrow(design), ]
  )
}

# Equation (6) of Chen, Gao, Li and Silvapulle at row t, without some rows.
reference_tvc <- function(rows, t, h, kernel = "epanechnikov", degree = 1,
                          without = NULL) {
  n <- length(rows$y)
  u <- (seq_len(n) - t) / (n * h)
  weights <- if (kernel == "gaussian") {
    stats::dnorm(u)
  } else {
    pmax(1 - u^2, 0)^(if (kernel == "triweight") 3 else 1)
  }
  weights[without[without <= n]] <- 0
  design <- if (degree == 1) cbind(rows$x, rows$x * u) else rows$x
  unname(
    stats::lm.wfit(
      design, rows$y, weights, tol = 1e-12
    )$coefficients[seq_len(ncol(rows$x))]
  )
}
