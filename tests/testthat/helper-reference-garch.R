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
