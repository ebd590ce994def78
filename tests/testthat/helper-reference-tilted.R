# Equations (3), (7) and (8) of Xu and Phillips, with uniroot().

reference_tilted_weights <- function(x, point, h, kernel = "epanechnikov") {
  u <- (x - point) / h
  k <- if (kernel == "gaussian") {
    stats::dnorm(u)
  } else {
    pmax(1 - u^2, 0)^(if (kernel == "triweight") 3 else 1)
  }
  z <- u * k
  if (min(z) < 0 && max(z) > 0) {
    poles <- -(1 - 1e-10) / c(max(z), min(z))
    lambda <- stats::uniroot(
      function(l) sum(z / (1 + l * z)), poles, tol = 1e-14, maxiter = 5000
    )$root
    k <- k / (1 + lambda * z)
  }
  k / sum(k)
}

reference_tilted <- function(x, y, at, h, kernel = "epanechnikov") {
  vapply(
    at, function(point) sum(reference_tilted_weights(x, point, h, kernel) * y),
    0
  )
}

# Remark 5: the level has a closed form, which leaves a search over the slope.
reference_exponential <- function(x, y, at, h) {
  vapply(at, function(point) {
    u <- (x - point) / h
    k <- pmax(1 - u^2, 0)
    u[k == 0] <- 0
    level <- function(b) sum(k * y * exp(b * u)) / sum(k * exp(2 * b * u))
    level(
      stats::optimize(
        function(b) sum(k * (y - level(b) * exp(b * u))^2), c(-5, 5),
        tol = 1e-12
      )$minimum
    )
  }, 0)
}
