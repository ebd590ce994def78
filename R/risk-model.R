# The value at risk of a fit by its own mean and distribution.

check_own_risk <- function(fit, given) {
  if (contract_of(fit)$target != "variance") {
    abort(
      "unavailable", "`method = \"model\"` needs a model of returns, and this ",
      "fit is of a realized measure.", remedy = "Leave `method` out."
    )
  }
  if (!is.null(given)) {
    abort_ignored(
      "returns", "by `method = \"model\"`, which uses the fit's own returns",
      "Leave it out."
    )
  }
}

# The `var` and `es` of the errors, times the `sign` of the position.
error_tails <- function(shape, level, sign) {
  quantile <- function(p) {
    sign * error_quantile(if (sign > 0) p else 1 - p, shape)
  }
  share <- 1 - level
  # The substitution p = share u^4 removes the singularity of the integrand at p
  # = 0.
  shortfall <- stats::integrate(
    function(u) 4 * u^3 * quantile(pmax(share * u^4, 1e-15)), 0, 1,
    rel.tol = 1e-7, stop.on.error = FALSE
  )
  list(var = quantile(share), es = shortfall$value)
}

# The cumulative returns of `paths` simulated paths, with a column for each of
# the `steps`. `to_log` converts the model's returns to log returns.
summed_paths <- function(drawer, shape, steps, paths, to_log) {
  shocks <- unit_shocks(error_quantile((seq_len(paths) - 0.5) / paths, shape))
  sums <- matrix(0, paths, length(steps))
  batches <- split(seq_len(paths), ceiling(seq_len(paths) * max(steps) / 2e6))
  for (at in batches) {
    drawn <- cpp_fixed_draws(shocks, max(steps), at[1L], length(at))
    returns <- running_sums(to_log(drawer$paths(drawn, NULL)), max(steps))
    sums[at, ] <- t(matrix(returns, max(steps))[steps, , drop = FALSE])
  }
  if (!all(is.finite(sums))) {
    abort(
      "undefined", "Some paths of this model leave the range in which it is ",
      "defined, so it has no value at risk of its own over ",
      counted(max(steps), "step"), ".",
      remedy = "Leave `method` out, or use a shorter `horizon`."
    )
  }
  sums
}

# A function that converts a fit's returns, which `own` describes, to the kind
# of returns that `part` describes. The kinds differ only if simple returns are
# to be summed.
as_risk_returns <- function(own, part) {
  if (identical(own$kind, part$kind)) {
    return(identity)
  }
  size <- unit_sizes[[part$units]]
  function(returns) log1p(pmax(returns * size, -0.999)) / size
}

# The method "model", with the same interface as the methods in risk-tails.R.
# The first step is exact, and later steps are simulated.
own_tails <- function(fit, steps, request, ahead, env, to_log) {
  contract <- contract_of(fit)
  shape <- contract$shape(fit)
  sign <- side_sign(request$side)
  drawer <- forecast_drawer(contract, fit, max(steps), ahead, env)
  means <- contract$outcome(fit$spec, fit$series)$y - fit$residuals
  first <- drawer$paths(matrix(0, max(steps), 1L), NULL)[1L]
  sums <- if (max(steps) > 1L) {
    paths <- max(path_counts(request$level, max(steps), "fit"))
    sign * summed_paths(drawer, shape, steps, paths, to_log)
  }
  function(rows, level, step) {
    if (step > 1L) {
      beyond <- round((1 - level) * nrow(sums))
      sorted <- sort.int(sums[, match(step, steps)], partial = beyond + 0:1)
      return(list(
        var = mean(sorted[beyond + 0:1]), es = mean(sorted[seq_len(beyond)])
      ))
    }
    centre <- means[places_in(rows$target, fit$series$index)]
    centre[is.na(rows$target)] <- first
    lapply(error_tails(shape, level, sign), function(tail) {
      sign * to_log(centre + sign * sqrt(rows$forecast) * tail)
    })
  }
}

# Words for the parts of a fit that only `method = "model"` uses: its model of
# the mean, and its error distribution if that is not normal.
own_risk_parts <- function(fit) {
  contract <- contract_of(fit)
  shape <- contract$shape(fit)
  c(
    if (contract$outlook(fit$spec)) "mean",
    if (length(shape) > 0L) paste(distribution_name(shape), "distribution")
  )
}

# What a printout says of where a fit's tail comes from.
method_note <- function(x) {
  if (identical(x[["method"]], "model")) {
    paste0(
      "The figures come from the fit's own mean and its ", x$distribution,
      " distribution."
    )
  } else if (length(x[["unused"]]) > 0L) {
    paste0(
      "The tail comes from past returns. To use the fit's own ",
      listed(x$unused), ", pass `method = \"model\"`."
    )
  }
}
