# Zhang and Han's two steps as plain sums. Returns should be of order one.

reference_semiarch_rows <- function(y, x) {
  e <- y - mean(y)
  n <- length(y)
  list(
    z = e[-n], squares = e[-1]^2, x = as.matrix(x)[-n, , drop = FALSE],
    last = e[n]
  )
}

# Equation (3), as a regression of the two sets of residuals.
reference_robinson <- function(rows, h) {
  weights <- stats::dnorm(outer(rows$z, rows$z, "-") / h)
  both <- cbind(rows$squares, rows$x)
  residuals <- both - weights %*% both / rowSums(weights)
  x <- residuals[, -1, drop = FALSE]
  fit <- stats::lm.fit(x, residuals[, 1])
  bread <- solve(crossprod(x))
  list(
    pi = unname(fit$coefficients),
    robust = bread %*% crossprod(x * fit$residuals) %*% bread,
    classical = bread * mean(fit$residuals^2)
  )
}

# Equation (5), by a general-purpose optimiser.
reference_news <- function(rows, pi, h, at, degree = 1, without = NULL) {
  u <- (rows$z - at) / h
  weights <- replace(stats::dnorm(u), without, 0)
  offset <- drop(rows$x %*% pi)
  loss <- function(theta) {
    v <- exp(pmin(theta[1] + if (degree == 1) theta[2] * u else 0, 200)) +
      offset
    sum(weights * (rows$squares / v + log(v))) / sum(weights)
  }
  start <- c(log(0.3 * mean(rows$squares)), if (degree == 1) 0)
  exp(
    stats::nlminb(
      start, loss, control = list(rel.tol = 1e-14, x.tol = 1e-12)
    )$par[1]
  )
}
