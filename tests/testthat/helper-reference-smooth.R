# Plain sums for the smoother, one point at a time.

reference_weights <- function(x, point, h, kernel, min_points = 0) {
  u <- t((t(x) - point) / h)
  distance <- if (kernel == "gaussian") {
    sqrt(rowSums(u^2))
  } else {
    Reduce(pmax, asplit(abs(u), 2))
  }
  widening <- if (min_points > 0) max(1, sort(distance)[min_points]) else 1
  u <- u / widening
  if (kernel == "gaussian") {
    return(exp(-0.5 * (rowSums(u^2) - min(rowSums(u^2)))))
  }
  if (min_points > 0 && min(distance) / widening > 1 - 1e-9) {
    return(as.double(distance / widening <= 1 + 1e-9))
  }
  power <- if (kernel == "triweight") 3 else 1
  as.vector(Reduce(`*`, asplit(pmax(1 - u^2, 0)^power, 2)))
}

reference_line <- function(x, y, w, point) {
  if (ncol(x) > 1) {
    fit <- stats::lm.wfit(cbind(1, t(t(x) - point)), y, w)
    return(if (fit$rank <= ncol(x)) NA else fit$coefficients[[1]])
  }
  # About the heaviest point, so that tiny weights keep their digits. Those
  # near underflow have none to keep.
  w[w < exp(-650)] <- 0
  top <- which.max(w)
  s <- x[, 1] - x[top, 1]
  z <- y - y[top]
  centre <- sum(w * s) / sum(w)
  spread <- sum(w * (s - centre)^2)
  if (spread == 0) {
    return(if (point == x[top, 1]) sum(w * y) / sum(w) else NA)
  }
  y[top] + sum(w * z) / sum(w) +
    sum(w * (s - centre) * z) / spread * (point - x[top, 1] - centre)
}

reference_smooth <- function(x, y, at = x, h, kernel = "gaussian",
                             method = "constant",
                             loo = FALSE, min_points = 0) {
  at <- as.matrix(at)
  x <- as.matrix(x)
  vapply(seq_len(nrow(at)), function(i) {
    rows <- if (loo) -i else seq_along(y)
    near <- x[rows, , drop = FALSE]
    w <- reference_weights(near, at[i, ], h, kernel, min_points)
    if (sum(w) == 0) {
      NA_real_
    } else if (method == "constant") {
      sum(w * y[rows]) / sum(w)
    } else {
      reference_line(near, y[rows], w, at[i, ])
    }
  }, 0)
}

# Equation (10) of Han and Zhang, scored by their QLIKE up to a constant.
reference_kernel_score <- function(y, x, h, proxy = NULL, min_points = 0) {
  squares <- ((y - mean(y))^2)[-1]
  m <- reference_smooth(
    x[-length(x)], squares, h = h, loo = TRUE, min_points = min_points
  )
  mean((if (is.null(proxy)) squares else proxy[-1]) / m + log(m))
}

reference_newey_west <- function(z, lags) {
  z <- as.matrix(z)
  n <- nrow(z)
  total <- crossprod(z)
  for (j in seq_len(lags)) {
    lagged <- crossprod(
      z[-seq_len(j), , drop = FALSE], z[seq_len(n - j), , drop = FALSE]
    )
    total <- total + (1 - j / (lags + 1)) * (lagged + t(lagged))
  }
  total / n
}

# The local log-linear likelihood, by Newton's method with short steps.
reference_log_linear <- function(x, y, point, h, min_points = 0) {
  w <- reference_weights(x, point, h, "gaussian", min_points)
  design <- cbind(1, t(t(x) - point))
  theta <- c(log(sum(w * y) / sum(w)), 0 * point)
  for (i in 1:200) {
    ratio <- y / exp(drop(design %*% theta))
    step <- solve(
      crossprod(design, w * ratio * design), colSums(w * (ratio - 1) * design)
    )
    theta <- theta + step / max(1, 4 * abs(step))
  }
  exp(theta[[1]])
}
