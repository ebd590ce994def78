# The Box-Cox autoregression of vol_ar(). The core divides the series by its
# geometric mean before the transform. The results that users see are converted,
# so that they refer to the transform of the undivided series.

box_cox_contract <- function() {
  list(
    target = "measure",
    paper = "Preve, Eriksson and Yu (working paper)",
    resets = list(transform = "lambda"),
    min_rows = function(spec, series) 10L,
    domain = check_powerable,
    working = function(fit) box_cox(log(fit$series$y), fit$params$theta[1L]),
    fit = box_cox_fit,
    core = box_cox_core,
    describe = box_cox_describe,
    density = function(fit) fit$series$name,
    simulate = function(fit, shocks) {
      cpp_box_cox_simulate(fit$params$theta, log(fit$series$y[1L]), shocks)
    }
  )
}

box_cox_core <- function(setup) {
  list(name = "box_cox", lambda = setup$lambda %||% NaN)
}

box_cox <- function(logs, lambda) {
  if (lambda == 0) logs else expm1(lambda * logs) / lambda
}

# Converts the core's lambda, intercept and AR coefficient to the values for the
# undivided series.
box_cox_coefficients <- function(centred, log_centre) {
  intercept <- exp(centred[1L] * log_centre) * centred[2L] +
    (1 - centred[3L]) * box_cox(log_centre, centred[1L])
  c(lambda = centred[1L], intercept = intercept, ar1 = centred[3L])
}

box_cox_fit <- function(setup, series) {
  params <- estimate_in_core(box_cox_core(setup), series)
  theta <- params$theta
  if (params$status == "singular") abort_collinear("The autoregression")
  if (params$status == "estimate on an edge") {
    warn(
      "edge", "The search for lambda ended on an edge of its range.",
      remedy = "Fix `lambda`, or use another `transform`."
    )
  }
  fixed <- !is.null(setup$lambda)
  n <- length(series$y) - 1L
  rows <- cpp_box_cox_rows(theta, log(series$y), fixed, default_lags(n))
  jacobian <- apply(diag(1e-6, 3L), 2L, function(step) {
    (box_cox_coefficients(theta[1:3] + step, theta[5L]) -
       box_cox_coefficients(theta[1:3] - step, theta[5L])) / 2e-6
  })
  shown <- (1L + fixed):3L
  coefficients <- box_cox_coefficients(theta[1:3], theta[5L])[shown]
  types <- c(if (!anyNA(rows$jackknife)) "jackknife", "newey-west")
  unit <- exp(theta[1L] * theta[5L])
  list(
    params = params, coefficients = coefficients,
    covariance = lapply(rows[types], function(centred) {
      whole <- jacobian %*% centred %*% t(jacobian)
      named_square(whole[shown, shown], names(coefficients))
    }),
    fitted = c(NA, rows$fitted), residuals = c(NA, unit * rows$residuals),
    sd = unit * sqrt(theta[4L]),
    loglik = gaussian_loglik(theta[4L], n) - n * theta[5L], df = 4L - fixed
  )
}

box_cox_describe <- function(fit) {
  list(
    title = "Box-Cox AR(1)",
    equation = paste0(
      "h[t] = intercept + ar1 h[t-1] + error; h[t] = (", fit$series$name,
      "[t]^lambda - 1) / lambda"
    ),
    details = c(
      lambda = if (!is.null(fit$spec$lambda)) paste("fixed at", fit$spec$lambda)
    ),
    notes = c(
      switch(
        fit$params$status,
        `estimate on an edge` =
          "The search for lambda ended on an edge of its range.",
        explosive = "The root is 1 or more, so forecasts do not converge."
      ),
      if (is.null(fit$spec$lambda)) {
        paste(
          "The estimate of lambda assumes normal errors. With fat-tailed",
          "errors, its 95% interval covers the true value about 91% of the",
          "time."
        )
      }
    )
  )
}
