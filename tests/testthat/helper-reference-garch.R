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

# The log density of the errors, whose `shape` is empty, nu, or nu and the skew
# of Fernandez and Steel (1998). It has mean zero and variance one.
error_density <- function(z, shape) {
  nu <- c(shape, Inf)[[1]]
  if (length(shape) < 2) {
    return(unit_t_density(z, nu))
  }
  skew <- shape[[2]]
  size <- 2 * sqrt(nu - 2) / ((nu - 1) * beta(0.5, nu / 2))
  centre <- size * (skew - 1 / skew)
  spread <- sqrt(skew^2 + skew^-2 - 1 - centre^2)
  u <- centre + spread * z
  log(2 * spread / (skew + 1 / skew)) +
    unit_t_density(ifelse(u < 0, u * skew, u / skew), nu)
}

shape_in <- function(theta) theta[intersect(c("nu", "skew"), names(theta))]

# GJR of any order, or a component model, with any model of the mean. `w` is the
# covariate of the mean, and `start` is the variance before the first row.
reference_general <- function(theta, y, w, start) {
  # Each group of coefficients, padded with zeros to five lags.
  groups <- c(
    "mu", "b", "delta", "ar", "ma", "alpha", "gamma", "beta", "rho", "phi"
  )
  p <- lapply(stats::setNames(nm = groups), function(name) {
    c(
      unname(theta[grep(paste0("^", name, "[0-9]*$"), names(theta))]), double(5)
    )[1:5]
  })
  component <- "rho" %in% names(theta)
  u <- e <- double(5)
  squares <- h <- q <- rep(start, 5)
  falls <- squares / 2
  rows <- if (is.null(w)) seq_along(y) else seq_along(y)[-1]
  out <- matrix(NA, length(y), 2, dimnames = list(NULL, c("e", "h")))
  for (t in rows) {
    level <- theta[["omega"]] + sum(p$rho * q + p$phi * (squares - h))
    from <- component * q
    now <- level + sum(
      p$alpha * (squares - from) + p$gamma * (falls - from / 2) +
        p$beta * (h - from)
    )
    if (component && t == 1) now <- level <- start
    deviation <- y[t] - p$mu[1] - sum(p$b[1] * w[t - 1]) -
      p$delta[1] * sqrt(now)
    shock <- deviation - sum(p$ar * u + p$ma * e)
    out[t, ] <- c(shock, now)
    u <- c(deviation, u[-5])
    e <- c(shock, e[-5])
    squares <- c(shock^2, squares[-5])
    falls <- c(shock^2 * (shock < 0), falls[-5])
    h <- c(now, h[-5])
    q <- c(level, q[-5])
  }
  list(
    e = out[, "e"], h = out[, "h"],
    loglik = error_density(
      out[rows, "e"] / sqrt(out[rows, "h"]), shape_in(theta)
    ) -
      log(out[rows, "h"]) / 2
  )
}

# Checks a fit against the log-likelihood of each of its `rows`: its value, that
# it is a peak, and the standard errors from its scores and its Hessian.
expect_peak <- function(fit, rows) {
  theta <- stats::coef(fit)
  testthat::expect_equal(as.numeric(stats::logLik(fit)), sum(rows(theta)))
  se <- sqrt(diag(stats::vcov(fit, type = "opg")))
  free <- !is.na(se)
  inner <- function(values) rows(replace(theta, free, values))
  scores <- function(values) numeric_jacobian(inner, values, 1e-4 * se[free])
  found <- scores(theta[free])
  testthat::expect_lt(max(abs(colSums(found) * se[free])), 0.01)
  hessian <- numeric_jacobian(
    function(values) colSums(scores(values)), theta[free], 1e-3 * se[free]
  )
  ours <- c(se[free], sqrt(diag(stats::vcov(fit, type = "hessian")))[free])
  plain <- sqrt(c(diag(solve(crossprod(found))), diag(solve(-hessian))))
  testthat::expect_lt(max(abs(ours / plain - 1)), 0.01)
}
