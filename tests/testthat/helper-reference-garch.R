# The GARCH recursion as a plain loop. `theta` is named as by coef(). The result
# has one more variance than there are rows.
reference_garch_variance <- function(theta, y, x = NULL, centre = mean(y),
                                     rows = length(y)) {
  term <- function(name) if (name %in% names(theta)) theta[[name]] else 0
  e <- y - if ("mu" %in% names(theta)) theta[["mu"]] else centre
  start <- mean(e[seq_len(rows)]^2)
  drive <- if (is.null(x)) {
    0 * y
  } else {
    as.matrix(x) %*% theta[grep("^pi", names(theta))]
  }
  h <- if (is.null(x)) {
    term("omega") + (term("alpha") + term("gamma") / 2 + term("beta")) * start
  } else {
    start
  }
  for (t in seq_along(y)) {
    h[t + 1] <- term("omega") +
      (term("alpha") + term("gamma") * (e[t] < 0)) * e[t]^2 +
      term("beta") * h[t] + drive[t]
  }
  list(e = e, h = h)
}

# The log-likelihood of each scored row.
reference_garch_loglik <- function(theta, y, x = NULL) {
  path <- reference_garch_variance(theta, y, x)
  rows <- if (is.null(x)) seq_along(y) else seq_along(y)[-1]
  stats::dnorm(path$e[rows], sd = sqrt(path$h[rows]), log = TRUE)
}

# Central differences, with a column per parameter.
numeric_jacobian <- function(f, theta, step) {
  vapply(seq_along(theta), function(j) {
    move <- replace(0 * theta, j, step[j])
    (f(theta + move) - f(theta - move)) / (2 * step[j])
  }, f(theta))
}

# The same for TGARCH and EGARCH.
reference_state_variance <- function(theta, y, x, type) {
  term <- function(name) if (name %in% names(theta)) theta[[name]] else 0
  e <- y - if ("mu" %in% names(theta)) theta[["mu"]] else mean(y)
  drive <- term("pi") * if (is.null(x)) 0 * y else x
  nu <- if ("nu" %in% names(theta)) theta[["nu"]] else Inf
  size <- 2 * stats::integrate(
    function(z) z * exp(unit_t_density(z, nu)), 0, Inf, rel.tol = 1e-12
  )$value
  first <- y - mean(y)
  h <- if (type == "tgarch") mean(abs(first))^2 else mean(first^2)
  for (t in seq_along(y)) {
    sd <- sqrt(h[t])
    h[t + 1] <- if (type == "tgarch") {
      news <- (term("alpha") + term("gamma") * (e[t] < 0)) * abs(e[t])
      (term("omega") + news + term("beta") * sd + drive[t])^2
    } else {
      news <- term("alpha") * (abs(e[t]) / sd - size) +
        term("gamma") * e[t] / sd
      exp(term("omega") + news + term("beta") * log(h[t]) + drive[t])
    }
  }
  list(e = e, h = h)
}

# The log density of Student's t with unit variance.
unit_t_density <- function(z, nu) {
  scale <- sqrt(1 - 2 / nu)
  stats::dt(z / scale, nu, log = TRUE) - log(scale)
}

reference_type_loglik <- function(theta, y, x, type) {
  path <- if (type == "garch") {
    reference_garch_variance(theta, y, x)
  } else {
    reference_state_variance(theta, y, x, type)
  }
  rows <- if (is.null(x)) seq_along(y) else seq_along(y)[-1]
  nu <- if ("nu" %in% names(theta)) theta[["nu"]] else Inf
  sd <- sqrt(path$h[rows])
  unit_t_density(path$e[rows] / sd, nu) - log(sd)
}
